"""Diagnostics as people and tools read them.

    prog.c:7:11: error: `x` is already declared in this scope [E021]
      7 |     float x;
        |           ^
      6 |     int x;
        |         - first declared here
        = hint: give one of them another name

Editors parse the first line. Everything that comes from outside goes through `printable`.
"""

from __future__ import annotations

from collections.abc import Callable

from cipl.base.diagnostics import Call, Diagnostic, Severity
from cipl.base.source import NOWHERE, Source, Span

TAB_WIDTH = 4
SHOWN_CHARACTERS = 120
"""How much of a long source line is shown, around the start of the span."""
MESSAGE_CHARACTERS = 400
SHOWN_CALLS = 20
"""A longer stack loses its middle, so that the fault itself stays on the screen."""

_BOLD, _MARGIN = "1", "1;34"
_STYLES = {
    Severity.ERROR: "1;31",
    Severity.FAULT: "1;31",
    Severity.WARNING: "1;33",
    Severity.REMARK: "1;36",
}


def render(diagnostic: Diagnostic, source: Source, color: bool = False) -> str:
    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if color else text

    span, style = diagnostic.span, _STYLES[diagnostic.severity]
    place = printable(source.name) + (f":{span.line}:{span.column}" if span.line else "")
    code = f" [{diagnostic.code}]" if diagnostic.code else ""
    digits = len(str(max([span.line, *(note.span.line for note in diagnostic.notes)]))) + 2
    lines = [
        f"{paint(place + ':', _BOLD)} {paint(diagnostic.severity.value + ':', style)} "
        f"{paint(_sentence(diagnostic.message), _BOLD)}{code}"
    ]

    def quote(span: Span, mark: str, style: str, label: str = "") -> None:
        text, indent, width = _marked_line(source, span)
        shown = f"{paint(f'{span.line:>{digits}} |', _MARGIN)} {text}".rstrip()
        if lines[-2:-1] != [shown]:  # A second mark on the same line goes under the first.
            lines.append(shown)
        marks = paint(f"{mark * width} {label}".rstrip(), style)
        lines.append(f"{paint(' ' * digits + ' |', _MARGIN)} {' ' * indent}{marks}")

    def append(kind: str, text: str) -> None:
        lines.append(f"{' ' * digits} {paint('=', _MARGIN)} {paint(kind, _BOLD)} {_sentence(text)}")

    if 0 < span.line <= len(source.lines) and source.lines[span.line - 1].strip():
        quote(span, "^", style)
    for note in diagnostic.notes:
        if 0 < note.span.line <= len(source.lines):
            quote(note.span, "-", _MARGIN, _sentence(note.message))
        else:
            append("note:", note.message)
    for text in stack_rows(diagnostic.calls, source):
        append("in", text)
    if diagnostic.hint:
        append("hint:", diagnostic.hint)
    return "\n".join(lines) + "\n"


def stack_rows(calls: tuple[Call, ...], source: Source) -> list[str]:
    if len(calls) == 1 and calls[0].times == 1 and not calls[0].looped:
        return []  # The first line has said it all.
    rows = [call_text(call, source) for call in calls]
    if len(rows) > SHOWN_CALLS:
        left_out = slice(SHOWN_CALLS // 2, -SHOWN_CALLS // 2 + 1)
        rows[left_out] = [f"{sum(call.times for call in calls[left_out]):,} more calls"]
    return rows


def call_text(call: Call, source: Source) -> str:
    times = f", {call.times:,} times" if call.times > 1 else ""
    loop = " (its calls of itself became a loop, and are not listed)" if call.looped else ""
    return f"{call.function} at {source.name}:{call.line}{times}{loop}"


def printable(text: str) -> str:
    """The text with everything that could steer a terminal spelt as an escape."""
    return text if text.isprintable() else "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    if character.isprintable():
        return character
    if character == "\xa0":
        return " "
    if "\udc80" <= character <= "\udcff":  # How Python holds a file name's undecodable byte.
        return f"\\x{ord(character) - 0xDC00:02x}"
    return character.encode("unicode_escape").decode()


def _sentence(text: str) -> str:
    if len(text) > MESSAGE_CHARACTERS:
        half = MESSAGE_CHARACTERS // 2
        text = f"{text[:half]}...{text[-half:]}"
    return printable(text)


def _marked_line(source: Source, span: Span) -> tuple[str, int, int]:
    """The span's first line as shown, then the indent and the width of its mark, in cells."""
    line = source.lines[span.line - 1]
    start = min(max(span.column - 1, 0), len(line))
    end = max(start, span.end_column - 1 if span.end_line == span.line else len(line))
    first = max(0, min(start - SHOWN_CHARACTERS // 2, len(line) - SHOWN_CHARACTERS))
    last = first + SHOWN_CHARACTERS
    end = min(end, last)
    before, marked, after = (
        printable(part.replace("\t", " " * TAB_WIDTH))
        for part in (line[first:start], line[start:end], line[end:last])
    )
    before = "..." + before if first else before
    text = before + marked + after + ("..." if last < len(line) else "")
    cells: Callable[[str], int] = len
    if not text.isascii():
        from wcwidth import wcswidth

        cells = wcswidth
    return text, max(cells(before), 0), max(cells(marked), 1)


def span_as_json(span: Span) -> dict[str, int] | None:
    return None if span == NOWHERE else span._asdict()


def as_json(diagnostic: Diagnostic, source: Source) -> dict[str, object]:
    """A diagnostic as a value for `json.dumps`."""
    calls = [call._asdict() for call in diagnostic.calls]
    return {
        "file": source.name,
        "severity": diagnostic.severity.value,
        "code": diagnostic.code or None,
        "message": diagnostic.message,
        "span": span_as_json(diagnostic.span),
        "notes": [
            {"message": note.message, "span": span_as_json(note.span)} for note in diagnostic.notes
        ],
        "hint": diagnostic.hint or None,
        **({"calls": calls} if diagnostic.severity is Severity.FAULT else {}),
    }
