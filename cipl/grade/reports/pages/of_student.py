"""The page that is handed to one student. It is made from their record alone."""

from __future__ import annotations

from cipl.grade.classes.records import Record
from cipl.grade.reports.pages.parts import about, account, document, failures, mark, text, tone
from cipl.grade.reports.wording import distinct


def student_page(record: Record) -> str:
    grade = record.grade
    body = f"""<h1>{text(grade.name)}</h1>
<p class="mark">{mark(grade)}</p>
<p>{about(grade.exam)}.</p>
{account(record)}"""
    if grade.results:
        topics = "".join(
            f'<li class="{tone(each.right, each.programs)}">{text(each.name)} '
            f"<b>{each.right}/{each.programs}</b></li>"
            for each in grade.topics
        )
        body += f'<h3>Right programs, by topic</h3><ul class="topics">{topics}</ul>'
    for topic in grade.topics:
        if topic.failures:
            body += f"\n<h3>Failures in {text(topic.name)}</h3>"
            body += failures(distinct(topic.failures), opens_first=False)
    return document(f"{grade.name}: feedback from cipl-grade", "student", f"<main>{body}</main>")
