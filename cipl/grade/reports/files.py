"""Write grades as files: JSON, JUnit XML, CSV and a web page."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from cipl.base.console import CommandError
from cipl.base.messages import printable
from cipl.grade.judging.grades import Grade
from cipl.grade.reports.page import as_html
from cipl.grade.reports.wording import described, distinct

_FORMULA_STARTS = ("=", "+", "-", "@")


def make_folder(folder: Path) -> None:
    """Before grading, so that a wrong name does not waste the whole run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(f"cannot make {folder}: {(error.strerror or '').lower()}") from None


def write_reports(grades: Sequence[Grade], folder: Path) -> None:
    """Each one that can be written is, even when a spreadsheet holds another one open."""
    writers = {"json": as_json, "xml": as_junit, "csv": as_csv, "html": as_html}
    files = {f"report.{extension}": write(grades).encode() for extension, write in writers.items()}
    for result in distinct(grades[0].failures) if len(grades) == 1 else ():
        if (sample := result.sample).is_generated:  # It exists nowhere else.
            files[sample.name] = sample.text.encode()
            files[sample.name.removesuffix(".c") + ".in"] = sample.input
    failures = []
    for name, content in files.items():
        path = folder / name
        try:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            failures.append(f"cannot write {path}: {(error.strerror or '').lower()}")
    if failures:
        raise CommandError(failures[0])


def as_json(grades: Sequence[Grade]) -> str:
    compilers = [
        {
            "name": grade.name,
            "score": grade.score,
            "right": grade.right,
            "programs": grade.exam.size,
            "problem": grade.problem or None,
            "causes": [
                {"summary": cause.summary, "programs": cause.programs, "points": cause.points}
                for cause in grade.causes
            ],
            "topics": [
                {"name": topic.name, "right": topic.right, "programs": topic.programs}
                for topic in grade.topics
            ],
            "results": [
                {
                    "program": result.sample.name,
                    "topic": result.sample.topic,
                    "verdict": result.verdict.key,
                    "summary": result.summary or None,
                    "explanation": None if result.is_right else described(result),
                }
                for result in grade.results
            ],
        }
        for grade in grades
    ]
    exam = grades[0].exam
    report = {"stage": exam.choices.stage.value, "suite": exam.version, "compilers": compilers}
    return json.dumps(report, indent=2) + "\n"


def as_junit(grades: Sequence[Grade]) -> str:
    root = ElementTree.Element("testsuites", name="cipl-grade")
    for grade in grades:
        name = printable(grade.name)
        suite = ElementTree.SubElement(root, "testsuite", name=name)
        if grade.problem:
            case = ElementTree.SubElement(suite, "testcase", classname=name, name="the compiler")
            lines = list(map(printable, grade.problem.splitlines()))
            ElementTree.SubElement(case, "error", message=lines[0]).text = "\n".join(lines)
        for result in grade.results:
            group, program = printable(result.sample.topic), printable(result.sample.name)
            case = ElementTree.SubElement(
                suite, "testcase", classname=f"{name}.{group}", name=program
            )
            if not result.is_right:
                facts = {"type": result.verdict.key, "message": result.summary}
                ElementTree.SubElement(case, "failure", facts).text = described(result)
    for element in root, *root:
        for count, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
            element.set(count, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def as_csv(grades: Sequence[Grade]) -> str:
    text = io.StringIO()
    table = csv.writer(text)
    topics = map(_as_text, grades[0].exam.topics)
    table.writerow(["name", "score", "right", "programs", *topics, "problem"])
    for grade in grades:
        totals = grade.score, grade.right, grade.exam.size
        right = (topic.right for topic in grade.topics)
        problem = grade.problem.partition("\n")[0]
        table.writerow([_as_text(grade.name), *totals, *right, _as_text(problem)])
    return "\ufeff" + text.getvalue()  # Without the mark, Excel does not read it as UTF-8.


def _as_text(cell: str) -> str:
    """A spreadsheet would run `=1+1` as a formula. Some also split a row at each `;`."""
    parts = printable(cell).split(";")
    return ";".join("'" * part.lstrip(' "').startswith(_FORMULA_STARTS) + part for part in parts)
