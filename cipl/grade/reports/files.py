"""Write grades as files: JSON, JUnit XML, CSV and a web page."""

from __future__ import annotations

import contextlib
import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from xml.etree import ElementTree

from cipl.base.console import CommandError
from cipl.base.messages import printable
from cipl.grade.classes.records import Record
from cipl.grade.marks.grades import Grade
from cipl.grade.reports.pages.of_class import class_page
from cipl.grade.reports.pages.of_student import student_page
from cipl.grade.reports.wording import described, distinct

_FORMULA_STARTS = ("=", "+", "-", "@")
_LONGEST_NAME = 200
_NOT_IN_A_FILE_NAME = re.compile(
    r'[\0-\x1f/\\:*?"<>|]|^\.|(?i:^(?=(con|prn|aux|nul|com\d|lpt\d)$))'
)


def make_folder(folder: Path) -> None:
    """Before grading, so that a wrong name does not waste the whole run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(f"cannot make {folder}: {(error.strerror or '').lower()}") from None


def reports(
    records: Sequence[Record], pages: Sequence[str], decimal_comma: bool
) -> dict[str, bytes]:
    """The content of each file, by its name."""
    grades = [record.grade for record in records]
    texts = {
        "report.json": as_json(records),
        "report.xml": as_junit(grades),
        "report.csv": as_csv(grades, decimal_comma),
        "report.html": class_page(records, pages),
    }
    files = {name: text.encode() for name, text in texts.items()}
    for result in distinct(grades[0].failures) if len(grades) == 1 else ():
        if (sample := result.sample).is_generated:  # It exists nowhere else.
            files[sample.name] = sample.text.encode()
            files[sample.name.removesuffix(".c") + ".in"] = sample.input
    return files


def students_pages(records: Sequence[Record]) -> dict[str, bytes]:
    names = _page_names([record.grade.name for record in records])
    return {name: student_page(each).encode() for name, each in zip(names, records, strict=True)}


def remove_pages(students: Sequence[str], folder: Path) -> None:
    """Those of an earlier run, lest the page of a student who has left is handed out."""
    for name in _page_names(students):
        with contextlib.suppress(OSError, UnicodeError):
            (folder / name).unlink()


def _page_names(students: Sequence[str]) -> list[str]:
    """Names that every system takes, and that differ even where capitals do not count."""
    names: dict[str, str] = {}
    for student in students:
        spelt = _NOT_IN_A_FILE_NAME.sub("_", student or "_").encode(errors="replace")
        stem = spelt[:_LONGEST_NAME].decode(errors="ignore")
        choices = chain([stem], (f"{stem} ({number})" for number in count(2)))
        name = next(each for each in choices if each.casefold() not in names)
        names[name.casefold()] = name
    return [f"students/{name}.html" for name in names.values()]


def write_all(files: Mapping[str, bytes], folder: Path) -> None:
    """Each one that can be written is, even when a spreadsheet holds another one open."""
    failures = []
    for name, content in files.items():
        path = folder / name
        try:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            failures.append(f"cannot write {path}: {(error.strerror or '').lower()}")
        except UnicodeError:
            failures.append(f"this locale cannot spell {path}: set PYTHONUTF8=1")
    if failures:
        raise CommandError(failures[0])


def as_json(records: Sequence[Record]) -> str:
    compilers = [
        {
            "name": grade.name,
            "score": grade.score,
            "right": grade.right,
            "programs": grade.exam.size,
            "problem": grade.problem or None,
            **recipe._asdict(),
            "notes": notes,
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
        for grade, recipe, notes, *_ in records
    ]
    exam = records[0].grade.exam
    report = {"stage": exam.choices.stage.value, "suite": exam.version, "compilers": compilers}
    return json.dumps(report, indent=2) + "\n"


def as_junit(grades: Sequence[Grade]) -> str:
    root = ElementTree.Element("testsuites", name="cipl-grade")
    for grade in grades:
        name = printable(grade.name)
        suite = ElementTree.SubElement(root, "testsuite", name=name)
        properties = ElementTree.SubElement(suite, "properties")
        for key, value in ("stage", grade.exam.choices.stage.value), ("suite", grade.exam.version):
            if value:
                ElementTree.SubElement(properties, "property", name=key, value=str(value))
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
        for total, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
            element.set(total, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def as_csv(grades: Sequence[Grade], decimal_comma: bool) -> str:
    """Where numbers have a decimal comma, Excel expects `;` between cells."""
    text = io.StringIO()
    table = csv.writer(text, delimiter=";" if decimal_comma else ",")
    topics = map(_as_text, grades[0].exam.topics)
    table.writerow(["name", "score", "right", "programs", *topics, "problem"])
    for grade in grades:
        score = "" if grade.score is None else str(grade.score)
        totals = score.replace(".", "," if decimal_comma else "."), grade.right, grade.exam.size
        right = (topic.right for topic in grade.topics)
        problem = grade.problem.partition("\n")[0]
        table.writerow([_as_text(grade.name), *totals, *right, _as_text(problem)])
    return "\ufeff" + text.getvalue()  # Without the mark, Excel does not read it as UTF-8.


def _as_text(cell: str) -> str:
    """A spreadsheet would run `=1+1` as a formula. Some also split a row at each `;`."""
    parts = printable(cell).split(";")
    return ";".join("'" * part.lstrip(' "').startswith(_FORMULA_STARTS) + part for part in parts)
