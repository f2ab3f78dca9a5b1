"""One submission's `results.json`."""

from __future__ import annotations

import json

from cipl.grade.classes.records import Record
from cipl.grade.reports.wording import described, percent


def as_results(record: Record) -> str:
    grade, exam = record.grade, record.grade.exam
    outcomes = {result.sample.name: result for result in grade.results}
    tests, total = [], 0.0
    for program, topic in exam.programs:
        result = outcomes.get(program)
        total += (earned := exam.earned(result) if result and not grade.problem else 0)
        if not result or result.is_right:
            output = grade.problem.partition("\n")[0] or ("" if result else "It was not run.")
        else:
            output = f"{result.verdict.words}\n\n{described(result)}"
        tests.append(
            {
                "name": program,
                "score": earned,
                "max_score": exam.points(program, topic),
                "status": "failed" if output else "passed",
                "output": output,
                "visibility": "visible",
            }
        )
    mark = (
        "No mark could be given: tell your teacher."
        if grade.score is None
        else percent(grade.score)
    )
    causes = [f"-{round(cause.points, 2):g}: {cause.summary}" for cause in grade.causes]
    paragraphs = [mark, grade.problem, "\n".join(causes), "\n".join(record.notes)]
    output = "\n\n".join(filter(None, paragraphs))
    whole = {"score": round(total, 4), "output": output, "output_format": "text", "tests": tests}
    return json.dumps(whole, indent=2) + "\n"
