"""The breakpoints that an editor has asked for. It may ask before it names the program."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count

from cipl.dap.client import Client
from cipl.dap.wire import Json, field, objects
from cipl.debugger.records import Breakpoint, Refusal
from cipl.debugger.terms import Terms


@dataclass
class Wish:
    id: int
    path: str | None
    """None for a function."""
    place: str
    condition: str | None
    granted: Breakpoint | None = None


class Breakpoints:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._wishes: dict[str | None, list[Wish]] = {}
        """By their path. A request replaces all of one file, or all on functions."""
        self._ids = count(1)

    def __iter__(self) -> Iterator[Wish]:
        return chain.from_iterable(self._wishes.values())

    def replace_lines(self, arguments: Json) -> list[Wish]:
        path = self._client.path(field(field(arguments, "source", dict), "path", str))
        # `lines` is the older form.
        lines = [{"line": line} for line in field(arguments, "lines", list, [])]
        asked = objects(arguments, "breakpoints") or lines
        places = [str(field(each, "line", int) - self._client.line_shift) for each in asked]
        return self._replace(path, places, asked)

    def replace_functions(self, arguments: Json) -> list[Wish]:
        asked = objects(arguments, "breakpoints")
        return self._replace(None, [field(each, "name", str).strip() for each in asked], asked)

    def _replace(self, path: str | None, places: list[str], asked: list[Json]) -> list[Wish]:
        self._wishes[path] = [
            Wish(next(self._ids), path, place, field(each, "condition", str, "").strip() or None)
            for place, each in zip(places, asked, strict=True)
        ]
        return self._wishes[path]

    def grant(self, wish: Wish, terms: Terms | None) -> Json:
        """Find its place in the program, and say where that is or why there is none."""
        refused = {"id": wish.id, "verified": False, "reason": "failed"}
        if terms is None:
            return refused | {"reason": "pending", "message": "the program has not been launched"}
        if wish.path and not _is_same_file(wish.path, terms.source.name):
            return refused | {"message": "this file is not the one that is being debugged"}
        try:
            wish.granted = terms.breakpoint(wish.place, wish.condition)
        except Refusal as refusal:
            return refused | {"message": str(refusal)}
        line = terms.line(wish.granted.location.positions[0]) + self._client.line_shift
        file = self._client.file(terms.source)
        return {"id": wish.id, "verified": True, "source": file, "line": line}


def _is_same_file(one: str, other: str) -> bool:
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return one == other
