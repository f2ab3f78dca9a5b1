"""The formats of the views, and how text stays data in each of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum

from cipl.base.messages import printable

WIDEST_PADDING = 40


class Format(Enum):
    TEXT = "text"
    JSON = "json"
    DOT = "dot"


def table(rows: Sequence[Sequence[str]]) -> str:
    """Columns that line up. One very long cell does not widen all the other rows."""
    widths = [min(max(map(len, column)), WIDEST_PADDING) for column in zip(*rows, strict=True)]
    return "".join(
        printable("  ".join(map(str.ljust, row, widths)).rstrip()) + "\n" for row in rows
    )


def json_array(items: Iterable[object]) -> str:
    """In ASCII, with one item on each line."""
    import json

    lines = ",\n".join(f"  {json.dumps(item)}" for item in items)
    return f"[\n{lines}\n]\n" if lines else "[]\n"


def dot_label(*lines: str) -> str:
    """A quoted label that Graphviz shows as given. It would read `&lt;` as an entity."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'
