"""The tokens of a program, as a table or as JSON."""

from __future__ import annotations

from cipl.base.messages import span_as_json
from cipl.frontends.analysis import Analysis
from cipl.views.formats import Format, json_array, table


def show_tokens(analysis: Analysis, format: Format | str = Format.TEXT) -> str:
    tokens = analysis.tokens
    match Format(format):
        case Format.TEXT:
            return table(
                [
                    (f"{each.span.line}:{each.span.column}", each.category, each.text)
                    for each in tokens
                ]
            )
        case Format.JSON:
            return json_array(
                {"kind": each.category, "text": each.text, "span": span_as_json(each.span)}
                for each in tokens
            )
    raise ValueError("tokens can be shown as text or json")
