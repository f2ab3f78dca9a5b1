"""The symbol table, as a table or as JSON."""

from __future__ import annotations

from cipl.base.messages import span_as_json
from cipl.frontends.analysis import Analysis, Kind, Symbol
from cipl.views.formats import Format, json_array, table

HEADINGS = ("name", "kind", "type", "parameters", "scope", "line", "column")


def show_symbols(analysis: Analysis, format: Format | str = Format.TEXT) -> str:
    match Format(format):
        case Format.TEXT:
            return table([HEADINGS, *map(row_of, analysis.symbols)])
        case Format.JSON:
            return json_array(map(_as_json, analysis.symbols))
    raise ValueError("symbols can be shown as text or json")


def row_of(symbol: Symbol) -> tuple[str, ...]:
    parameters = "-"
    if symbol.kind is Kind.FUNCTION:
        parameters = f"{len(symbol.parameters)} ({', '.join(map(str, symbol.parameters))})"
    scope = symbol.scope
    return (
        symbol.name,
        symbol.kind.value,
        str(symbol.type),
        parameters,
        f"{scope.number} ({scope.function or ('block' if scope.depth else 'global')})",
        str(symbol.span.line),
        str(symbol.span.column),
    )


def _as_json(symbol: Symbol) -> dict[str, object]:
    is_function = symbol.kind is Kind.FUNCTION
    return {
        "name": symbol.name,
        "kind": symbol.kind.value,
        "type": str(symbol.type),
        "parameters": list(map(str, symbol.parameters)) if is_function else None,
        "scope": symbol.scope.number,
        "function": symbol.scope.function or None,
        "span": span_as_json(symbol.span),
    }
