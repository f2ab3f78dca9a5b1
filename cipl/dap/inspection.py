"""The calls and the variables at one stop, under the numbers by which an editor asks for them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final, NamedTuple

from cipl.dap.client import Client
from cipl.dap.wire import Json, field
from cipl.debugger.records import Activation, Halt, Refusal, Rows, Variable
from cipl.debugger.terms import Terms

_MOST_NAMED: Final = 100
"""A larger scope, such as the heap, counts as indexed, so that an editor fetches it in pages."""


class _Container(NamedTuple):
    rows: Rows
    filter: str
    """`named` or `indexed`."""


class Inspection:
    def __init__(self, terms: Terms, halt: Halt, client: Client, references: Iterator[int]) -> None:
        """No reference is used twice in a session, so one from an earlier stop is refused."""
        self._terms, self._client, self._references = terms, client, references
        self.halt = halt
        self._containers: dict[int, _Container] = {}

    def _calls(self) -> Iterator[tuple[int, Activation]]:
        return enumerate(self._terms.activations(), 1)

    def _call(self, id: int) -> Activation:
        for number, call in self._calls():
            if number == id:
                return call
        raise Refusal(f"there is no frame {id}")

    def stack_trace(self, arguments: Json) -> Json:
        source, total = self._terms.source, self._terms.count_activations()
        start, size = field(arguments, "startFrame", int, 0), field(arguments, "levels", int, 0)
        levels, file = range(total)[start:][: size or None], self._client.file(source)
        frames = [
            {"id": id, "name": call.function, "source": file}
            | self._client.start(source, call.span)
            for id, call in islice(self._calls(), levels.start, levels.stop)
        ]
        return {"stackFrames": frames, "totalFrames": total}

    def scopes(self, arguments: Json) -> Json:
        scopes = [
            {"name": name, "expensive": False}
            | self._opened(rows, "indexed" if rows.size > _MOST_NAMED else "named")
            for name, rows in self._terms.scopes(self._call(field(arguments, "frameId", int)))
        ]
        scopes[0]["presentationHint"] = "locals"
        return {"scopes": scopes}

    def variables(self, arguments: Json) -> Json:
        reference = field(arguments, "variablesReference", int)
        if reference not in self._containers:
            raise Refusal(f"there are no variables under {reference} at this stop")
        rows, kind = self._containers[reference]
        if field(arguments, "filter", str, kind) != kind:
            return {"variables": []}
        start, size = field(arguments, "start", int, 0), field(arguments, "count", int, 0)
        return {
            "variables": [
                {"name": each.name, "value": each.text, **self._details(each)}
                | ({"evaluateName": each.expression} if each.expression else {})
                for each in rows.page(start, size or None)
            ]
        }

    def evaluate(self, arguments: Json) -> Json:
        call = self._call(field(arguments, "frameId", int, 1))
        variable = self._terms.evaluate(field(arguments, "expression", str).strip(), call)
        return {"result": variable.text, **self._details(variable)}

    def _details(self, variable: Variable) -> Json:
        type = {"type": variable.type} if variable.type and self._client.shows_types else {}
        if variable.elements and variable.elements.size:
            return type | self._opened(variable.elements, "indexed")
        return {**type, "variablesReference": 0}

    def _opened(self, rows: Rows, filter: str) -> Json:
        self._containers[reference := next(self._references)] = _Container(rows, filter)
        return {"variablesReference": reference, f"{filter}Variables": rows.size}
