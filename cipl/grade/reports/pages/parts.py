"""What the class's page and a student's page are both made of."""

from __future__ import annotations

import base64
import hashlib
import html
from collections.abc import Sequence
from importlib.resources import files

from cipl.base.messages import printable
from cipl.grade.classes.records import Record
from cipl.grade.judging.results import Result
from cipl.grade.marks.causes import Cause
from cipl.grade.marks.exams import Exam
from cipl.grade.marks.grades import Grade
from cipl.grade.reports.wording import described, percent

_NAMED_PROGRAMS = 12


def document(title: str, kind: str, body: str, script: str = "") -> str:
    """The policy lets no script run but this one, whatever a student's compiler has printed."""
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
        body += f'\n<script type="module">{script}</script>'
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{text(title)}</title>
<style>{resource("page.css")}</style>
</head>
<body class="{kind}">
{body}
</body>
</html>
"""


def resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def text(words: str) -> str:
    return html.escape(printable(words))


def prose(words: str) -> str:
    """What stands between backquotes is code."""
    parts = text(words).split("`")
    if len(parts) % 2 == 0:
        return text(words)
    return "".join(f"<code>{each}</code>" if n % 2 else each for n, each in enumerate(parts))


def block(lines: str) -> str:
    return "<pre>" + "\n".join(map(text, lines.splitlines())) + "</pre>"


def counted(number: float, noun: str) -> str:
    return f"{round(number, 2):g} {noun}{'s' * (number != 1)}"


def about(exam: Exam) -> str:
    origin = f" of suite version {exam.version}" if exam.version else ""
    return f"The {exam.choices.stage.value} stage, {counted(exam.size, 'program')}{origin}"


def tone(right: int, programs: int) -> str:
    return "all" if right == programs else "most" if 2 * right >= programs else "none"


def mark(grade: Grade) -> str:
    return f"{percent(grade.score)}, {grade.right} of {grade.exam.size} right"


def failures(results: Sequence[Result], *, opens_first: bool) -> str:
    return "".join(
        f"<details{' open' * (opens_first and each is results[0])}>"
        f"<summary><b>{text(each.sample.name)}</b> <em>{each.verdict.words}</em> "
        f"<span>{text(each.summary)}</span></summary>{block(described(each))}</details>"
        for each in results
    )


def account(record: Record) -> str:
    """Why a student has this mark."""
    grade, parts = record.grade, []
    if grade.problem:
        first, _, rest = grade.problem.partition("\n")
        parts.append(f'<p class="problem">{prose(first[:1].upper() + first[1:])}</p>')
        parts += [block(rest)] if rest else []
    if grade.causes:
        parts.append("<h3>Causes, the costliest first</h3>")
        parts += [_cause(each, is_open=each is grade.causes[0]) for each in grade.causes]
    elif grade.is_perfect:
        parts.append("<p>Every program is right.</p>")
    facts = zip(("folder", "built with", "run with"), record.recipe, strict=True)
    lines = [
        f"{label} <code>{text(value)}</code>" for label, value in facts if value and value != "."
    ]
    if lines := [*lines, *map(prose, record.notes)]:
        items = "".join(f"<li>{each}</li>" for each in lines)
        parts.append(f"<h3>How it was built and run</h3><ul>{items}</ul>")
    return "".join(parts)


def _cause(cause: Cause, is_open: bool) -> str:
    example, (_, *others) = cause.example, cause.programs
    names = text(", ".join(others[:_NAMED_PROGRAMS]))
    more = f" and {len(others) - _NAMED_PROGRAMS} more" * (len(others) > _NAMED_PROGRAMS)
    return (
        f'<details class="cause"{" open" * is_open}><summary>'
        f"<em>{counted(cause.points, 'point')}</em> {prose(cause.summary)}</summary>"
        f"<p>The smallest example is <b>{text(example.sample.name)}</b>.</p>"
        f"{block(described(example))}{f'<p>Also {names}{more}.</p>' * bool(others)}</details>"
    )
