"""Fill in the grading worksheet that Moodle gives a teacher.

Its headers follow the site's language, so each column is known by its place and by what it holds.
"""

from __future__ import annotations

import csv
import html
import io
import re
import unicodedata
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from typing import NamedTuple

from cipl.base.console import CommandError
from cipl.base.source import UnreadableSource, decode, read_bytes
from cipl.grade.classes.records import Record
from cipl.grade.reports.wording import percent

NAME = "worksheet.csv"

_IDENTIFIER = re.compile(r"\D*?(\d+)\s*")
_NUMBER = re.compile(r"\s*\d{1,6}(?:([.,])\d{1,10})?\s*")
_DATE = re.compile(r"-|.*\d[:h.]\d\d.*")
_FEEDBACK = re.compile(r"feedback|[ck]omm?ent|retroa", re.IGNORECASE)
_SIGNATURE = "cipl-grade: "
_IS_OURS = re.compile(rf"\s*$|(<p>)?{_SIGNATURE}")
"""A comment that starts otherwise is the teacher's, and stays."""
_SHOWN_CAUSES = 3


class Worksheet(NamedTuple):
    lines: list[list[str]]
    """Every one, as it was read."""
    header: list[str]
    rows: list[list[str]]
    """Those of the participants."""
    separator: str
    grade: int
    """Its column. The next one has the maximum."""
    feedback: int | None


class Filled(NamedTuple):
    content: bytes
    remarks: list[str]


def read_worksheet(path: Path) -> Worksheet:
    try:
        text = decode(read_bytes(str(path))).removeprefix("\ufeff")
        readings = {
            each: list(csv.reader(io.StringIO(text, ""), delimiter=each)) for each in ",;\t"
        }
    except (UnreadableSource, csv.Error) as error:
        raise CommandError(f"cannot read {path}: {error}. It must be Moodle's CSV file") from None
    for separator, lines in readings.items():
        rows = [each for each in lines if len(each) > 2 and _IDENTIFIER.fullmatch(each[0])]
        above = lines[: lines.index(rows[0])] if rows else []
        header = next((each for each in above if sum(map(bool, each)) > 2), None)
        if header and (maximum := _column_of_maximum(rows)) and maximum < len(header):
            for row in rows:
                row += [""] * (len(header) - len(row))
            feedback = _column_of_feedback(header, rows, maximum)
            return Worksheet(lines, header, rows, separator, maximum - 1, feedback)
    raise CommandError(
        f"{path} is not a grading worksheet of Moodle with grades in points: it needs a header, "
        "rows that start like `Participant 4411`, and a column of grades before that of the maximum"
    )


def _column_of_maximum(rows: list[list[str]]) -> int | None:
    """The same number in every row, after a column of numbers and blanks."""
    columns = list(zip(*rows, strict=False))
    fitting = [
        place
        for place, cells in enumerate(columns)
        if place > 1 and all(map(_NUMBER.fullmatch, cells)) and len(set(map(_value, cells))) == 1
        if all(_NUMBER.fullmatch(each) or not each.strip(" -") for each in columns[place - 1])
    ]
    return max(fitting, default=None)


def _column_of_feedback(header: list[str], rows: list[list[str]], maximum: int) -> int | None:
    """It is the last one, if there is one. Otherwise the last one has dates or dashes."""
    last = len(header) - 1
    if named := [each for each in range(maximum + 1, last + 1) if _FEEDBACK.search(header[each])]:
        return named[-1]

    def has_dates(column: int) -> bool:
        return all(_DATE.fullmatch(row[column].strip()) for row in rows)

    is_blank = not any(row[last] for row in rows) and "(" not in header[last]
    is_after_dates = has_dates(last - 1) and not has_dates(last)
    return last if last > maximum and (is_blank or is_after_dates) else None


def _value(cell: str) -> Decimal:
    return Decimal(cell.strip().replace(",", "."))


def _plain(name: str) -> str:
    """Moodle drops some punctuation from the name of a folder."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name)).casefold()


def _rows_of(record: Record, rows: list[list[str]]) -> list[list[str]]:
    """By Moodle's ID. Without one, only by a name or an address that is exactly one row's."""
    name = _plain(record.grade.name)
    named = [row for row in rows if name and name in map(_plain, row[1:])]
    if not record.number:
        return named if len(named) == 1 else []
    numbered = [r for r in rows if (id := _IDENTIFIER.fullmatch(r[0])) and id[1] == record.number]
    if not named or any(row in named for row in numbered):
        team = [row for row in named if _plain(row[1]) != name]
        return team or numbered
    # A team's folder has the team's name and an ID that may also be somebody else's.
    return [row for row in named if _plain(row[1]) != name]


def filled(sheet: Worksheet, records: Sequence[Record]) -> Filled:
    claims = [(record, _rows_of(record, sheet.rows)) for record in records]
    unmatched, unmarked, replaced, done = [], [], [], list[list[str]]()
    for record, rows in claims:
        grade = record.grade
        is_shared = sum(any(row in others for row in rows) for _, others in claims) > 1
        if not rows or is_shared:
            unmatched.append(grade.name)
            continue
        done += rows
        if grade.score is None:
            unmarked.append(grade.name)
            continue
        for row in rows:
            old, maximum = row[sheet.grade : sheet.grade + 2]
            points = Decimal(str(grade.score)) * _value(maximum) / 100
            points = points.quantize(Decimal("0.01"), ROUND_HALF_UP)
            if _NUMBER.fullmatch(old) and _value(old) != points:
                replaced.append(f"{grade.name} ({old.strip()})")
            has_comma = "," in maximum or ("." not in maximum and sheet.separator == ";")
            row[sheet.grade] = str(points).replace(".", "," if has_comma else ".")
            if sheet.feedback and _IS_OURS.match(row[sheet.feedback]):
                row[sheet.feedback] = _comment(record)
    absent = [row[1] if sheet.grade > 2 else row[0] for row in sheet.rows if row not in done]
    columns = [f"`{sheet.header[each]}`" for each in (sheet.grade, sheet.feedback) if each]
    remarks = {
        "The columns that were filled in": columns,
        "No row is surely theirs, so their marks are not in it": unmatched,
        "Left as they were, since they have no mark": unmarked,
        "Left as they were, since no submission is surely theirs": absent,
        "An earlier grade was replaced": replaced,
    }
    text = io.StringIO()
    csv.writer(text, delimiter=sheet.separator).writerows(sheet.lines)
    said = [f"{words}: {', '.join(names)}" for words, names in remarks.items() if names]
    return Filled(f"\ufeff{text.getvalue()}".encode(errors="replace"), said)


def _comment(record: Record) -> str:
    grade = record.grade
    causes = [cause.summary for cause in grade.causes[:_SHOWN_CAUSES]]
    reasons = [grade.problem.partition("\n")[0]] if grade.problem else causes
    sentences = (f"{each[:1].upper()}{each[1:].rstrip('.')}." for each in reasons)
    # Moodle shows a comment as HTML.
    return html.escape(" ".join([f"{_SIGNATURE}{percent(grade.score)}.", *sentences]), quote=False)
