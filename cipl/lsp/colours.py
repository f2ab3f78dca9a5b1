"""Semantic tokens, from which an editor colours a file."""

from __future__ import annotations

from collections.abc import Iterable

from lsprotocol.types import SemanticTokens, SemanticTokensLegend

from cipl.lsp.index import Role, Word
from cipl.lsp.positions import Positions

# Only types that every editor has a colour for.
_TYPES = {
    Role.KEYWORD: "keyword",
    Role.NUMBER: "number",
    Role.STRING: "string",
    Role.COMMENT: "comment",
    Role.OPERATOR: "operator",
    Role.VARIABLE: "variable",
    Role.PARAMETER: "parameter",
    Role.CONSTANT: "variable",
    Role.FUNCTION: "function",
    Role.LABEL: "function",
}
LEGEND = SemanticTokensLegend(list(dict.fromkeys(_TYPES.values())), ["declaration", "readonly"])
_DECLARATION, _READONLY = 1, 2


def semantic_tokens(words: Iterable[Word], positions: Positions) -> SemanticTokens:
    """Five numbers for each word, whose place is counted from that of the word before."""
    numbers = {role: LEGEND.token_types.index(type) for role, type in _TYPES.items()}
    data: list[int] = []
    last_line = last_start = 0
    for span, role, name in words:
        if role is Role.UNKNOWN:
            continue
        modifiers = _DECLARATION if name and name.span == span else 0
        modifiers |= _READONLY if role is Role.CONSTANT else 0
        for line, start, end in positions.stretches_of(span):
            gap = start - last_start if line == last_line else start
            data += line - last_line, gap, end - start, numbers[role], modifiers
            last_line, last_start = line, start
    return SemanticTokens(data)
