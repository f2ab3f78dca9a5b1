"""The teacher's page: students against topics. A name or a cell is a link that opens a panel."""

from __future__ import annotations

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from urllib.parse import quote

from cipl.grade.classes.records import Record
from cipl.grade.judging.results import Result
from cipl.grade.marks.grades import Grade, Topic
from cipl.grade.reports.pages import parts
from cipl.grade.reports.pages.parts import counted, prose, text
from cipl.grade.reports.wording import distinct, percent

_BANDS = 10
_TALLEST_BAR = 3

Failing = list[tuple[int, Result]]
"""The students who fail one program, by their numbers."""


def class_page(records: Sequence[Record], pages: Sequence[str]) -> str:
    """`pages` has the file of each student's own page, if there are such files."""
    grades = [record.grade for record in records]
    exam, is_class = grades[0].exam, len(grades) > 1
    columns = "".join(_heading(each, "topic") for each in exam.topics)
    sizes = "".join(f"<td>{size}</td>" for size in exam.topics.values())
    rows = "\n".join(_row(number, grade) for number, grade in enumerate(grades))
    panels = [
        panel
        for number, record in enumerate(records)
        for panel in _panels(number, record, pages[number] if pages else "")
    ]
    ranking = _ranking(grades) if is_class else []
    panels += [_program_panel(place, each, grades) for place, each in enumerate(ranking)]
    body = f"""<main>
<h1>cipl-grade report</h1>
<p>{parts.about(exam)}.</p>
{_spread(grades) if is_class else ""}
<p>A cell counts the right programs. Click a cell, a name or a heading.</p>
<table id="students">
<thead>
<tr>{_heading("compiler")}{_heading("score")}{columns}</tr>
<tr class="sizes"><th scope="row">programs</th><td>{exam.size}</td>{sizes}</tr>
</thead>
<tbody>
{rows}
</tbody>
</table>
{_hardest(ranking, grades) if is_class else parts.account(records[0])}
</main>
"""
    script = parts.resource("page.js")
    return parts.document("cipl-grade report", "class", body + "\n".join(panels), script)


def _heading(name: str, kind: str = "") -> str:
    return f'<th scope="col" class="{kind}"><button>{text(name)}</button></th>'


def _spread(grades: Sequence[Grade]) -> str:
    scores = [grade.score for grade in grades if grade.score is not None]
    if not scores:
        return ""
    width = 100 // _BANDS
    counts = Counter(min(int(score // width), _BANDS - 1) for score in scores)
    unit = _TALLEST_BAR / max(counts.values())
    bars = "".join(
        f'<li title="{counted(counts[band], "student")} from {band * width}%">'
        f'<b>{counts[band] or ""}</b><i style="height: {counts[band] * unit:.2f}rem">'
        f"</i>{band * width}%</li>"
        for band in range(_BANDS)
    )
    figures = {
        "students": str(len(grades)),
        "median": percent(round(statistics.median(scores), 1)),
        "mean": percent(round(statistics.mean(scores), 1)),
        "lowest": percent(min(scores)),
        "highest": percent(max(scores)),
    }
    if len(scores) < len(grades):
        figures["without a mark"] = str(len(grades) - len(scores))
    terms = "".join(f"<div><dt>{key}</dt><dd>{value}</dd></div>" for key, value in figures.items())
    return f'<figure><ol aria-label="The spread of marks">{bars}</ol><dl>{terms}</dl></figure>'


def _row(number: int, grade: Grade) -> str:
    name, score = text(grade.name), -1 if grade.score is None else grade.score
    cells = [
        f'<th scope="row" title="{name}"><a href="#student-{number}">{name}</a></th>',
        f'<td class="score" data-value="{score}">{percent(grade.score)}</td>',
    ]
    if grade.problem:
        reason = text(grade.problem.partition("\n")[0])
        link = f'<a href="#student-{number}">{reason}</a>'
        span = len(grade.exam.topics)
        cells.append(f'<td class="none reason" data-value="-1" colspan="{span}">{link}</td>')
    else:
        cells += [_cell(f"{number}-{place}", topic) for place, topic in enumerate(grade.topics)]
    return f"<tr>{''.join(cells)}</tr>"


def _cell(key: str, topic: Topic) -> str:
    tone, content = parts.tone(topic.right, topic.programs), str(topic.right)
    title = f"{text(topic.name)}: {topic.right} of {topic.programs} right"
    if topic.failures:
        content = f'<a href="#failures-{key}">{content}</a>'
    elif topic.right < topic.programs:
        tone, title = "", "not all were run"
    return f'<td class="{tone}" title="{title}" data-value="{topic.right}">{content}</td>'


def _panels(number: int, record: Record, page: str) -> Iterator[str]:
    grade = record.grade
    name = text(grade.name)
    link = f'<p><a href="{quote(page)}">The page to hand to this student</a></p>' if page else ""
    yield _panel(f"student-{number}", f"{name}: {parts.mark(grade)}", link + parts.account(record))
    for place, topic in enumerate(() if grade.problem else grade.topics):
        if topic.failures:
            title = f"{name}: {text(topic.name)}, {topic.right} of {topic.programs} right"
            failures = parts.failures(distinct(topic.failures), opens_first=True)
            yield _panel(f"failures-{number}-{place}", title, failures)


def _panel(key: str, title: str, content: str) -> str:
    # A link to no element closes the panel, and leaves the table where it is.
    header = f'<header><h2>{title}</h2><a href="#closed">Close</a></header>'
    return f'<section id="{key}">{header}{content}</section>'


def _ranking(grades: Sequence[Grade]) -> list[Failing]:
    """The hardest program first. A compiler that does nothing tells nothing of the programs."""
    failing: dict[str, Failing] = {}
    for number, grade in enumerate(grades):
        for result in () if grade.problem else grade.failures:
            failing.setdefault(result.sample.name, []).append((number, result))
    return sorted(failing.values(), key=lambda each: (-len(each), each[0][1].sample.size))


def _hardest(ranking: list[Failing], grades: Sequence[Grade]) -> str:
    if not ranking:
        return ""
    rows, tried = [], sum(not grade.problem for grade in grades)
    for place, failing in enumerate(ranking):
        [(verdict, _)] = Counter(result.verdict for _, result in failing).most_common(1)
        name, count = text(failing[0][1].sample.name), len(failing)
        rows.append(
            f'<tr><th scope="row"><a href="#program-{place}">{name}</a></th>'
            f'<td data-value="{count}"><meter max="{tried}" value="{count}"></meter> {count}</td>'
            f"<td>{verdict.words}</td></tr>"
        )
    headings = "".join(map(_heading, ("program", "students", "the usual verdict")))
    return f"""<h2>The programs that most students fail</h2>
<p>Among {counted(tried, "compiler")} that can earn points. If nearly all fail one, look at it.</p>
<table id="programs"><thead><tr>{headings}</tr></thead><tbody>{"".join(rows)}</tbody></table>"""


def _program_panel(place: int, failing: Failing, grades: Sequence[Grade]) -> str:
    sample = failing[0][1].sample
    topic = list(grades[0].exam.topics).index(sample.topic)
    items = "".join(
        f'<li><a href="#failures-{number}-{topic}">{text(grades[number].name)}</a>: '
        f"{result.verdict.words} <span>({prose(result.summary)})</span></li>"
        for number, result in failing
    )
    title = f"{text(sample.name)}: failed by {counted(len(failing), 'student')}"
    source = "" if sample.is_generated else parts.block(sample.text)  # Each has shrunk it anew.
    return _panel(f"program-{place}", title, f"{source}<ul>{items}</ul>")
