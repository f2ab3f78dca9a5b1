"""One web page with students against topics. It has no script: a cell is a link to its failures."""

from __future__ import annotations

import html
from collections.abc import Iterator, Sequence
from importlib.resources import files

from cipl.base.messages import printable
from cipl.grade.judging.grades import Grade, Topic
from cipl.grade.judging.results import Result
from cipl.grade.reports.wording import described, distinct, percent

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def as_html(grades: Sequence[Grade]) -> str:
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    topics = grades[0].exam.topics
    columns = "".join(f'<th scope="col" class="topic"><span>{_text(t)}</span></th>' for t in topics)
    sizes = "".join(f"<td>{size}</td>" for size in topics.values())
    rows = "\n".join(_row(number, grade) for number, grade in enumerate(grades))
    panels = "\n".join(panel for each in enumerate(grades) for panel in _panels(*each))
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>cipl-grade report</title>
<style>{style}</style>
</head>
<body>
<main>
<h1>cipl-grade report</h1>
<p>Each cell counts the programs that a compiler got right. Click one to see its failures.</p>
<table>
<thead>
<tr><th scope="col">compiler</th><th scope="col">score</th>{columns}</tr>
<tr class="sizes"><th scope="row">programs</th><td>{grades[0].exam.size}</td>{sizes}</tr>
</thead>
<tbody>
{rows}
</tbody>
</table>
</main>
{panels}
</body>
</html>
"""


def _text(text: str) -> str:
    return html.escape(printable(text))


def _row(number: int, grade: Grade) -> str:
    cells = [
        f'<th scope="row">{_text(grade.name)}</th><td class="score">{percent(grade.score)}</td>'
    ]
    if grade.problem:
        reason = _text(grade.problem.partition("\n")[0])
        link = f'<a href="#problem-{number}">{reason}</a>'
        cells.append(f'<td class="none problem" colspan="{len(grade.exam.topics)}">{link}</td>')
    else:
        cells += [_cell(f"{number}-{place}", topic) for place, topic in enumerate(grade.topics)]
    return f"<tr>{''.join(cells)}</tr>"


def _cell(key: str, topic: Topic) -> str:
    if topic.right == topic.programs:
        return f'<td class="all">{topic.right}</td>'
    if not topic.failures:
        return f'<td title="not all were run">{topic.right}</td>'
    tone = "most" if 2 * topic.right >= topic.programs else "none"
    title = f"{_text(topic.name)}: {topic.right} of {topic.programs} right"
    return f'<td class="{tone}"><a href="#failures-{key}" title="{title}">{topic.right}</a></td>'


def _panels(number: int, grade: Grade) -> Iterator[str]:
    name = _text(grade.name)
    if grade.problem:
        problem = f"<pre>{_lines(grade.problem)}</pre>"
        yield _panel(f"problem-{number}", name, problem, grade.failures[:1])
        return
    for place, topic in enumerate(grade.topics):
        if topic.failures:
            title = f"{name}: {_text(topic.name)}, {topic.right} of {topic.programs} right"
            yield _panel(f"failures-{number}-{place}", title, "", distinct(topic.failures))


def _panel(key: str, title: str, text: str, failures: list[Result]) -> str:
    details = "".join(
        f"<details{' open' * (each is failures[0])}><summary><b>{_text(each.sample.name)}</b> "
        f"<em>{each.verdict.words}</em> <span>{_text(each.summary)}</span></summary>"
        f"<pre>{_lines(described(each))}</pre></details>"
        for each in failures
    )
    # A link to no element closes the panel, and leaves the table where it is.
    header = f'<header><h2>{title}</h2><a href="#closed">Close</a></header>'
    return f'<section id="{key}">{header}{text}{details}</section>'


def _lines(text: str) -> str:
    return "\n".join(map(_text, text.splitlines()))
