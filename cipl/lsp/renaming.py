"""Whether a new name keeps the meaning of a program.

The renamed text is read again and compared. So the rules for names and scopes stay with the front
end of each language.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.lsp.index import Index, Name


def objection(index: Index, name: Name, text: str, read: Callable[[str], Index]) -> str:
    """Why `name` cannot become `text`, if it cannot. `read` makes the index of a whole file."""
    if text == name.text:
        return ""
    if not (text.isascii() and text.isidentifier()):
        return "a name has only letters, digits and `_`, and does not start with a digit"
    if text in index.keywords:
        return f"`{text}` is a keyword"
    if index.entry_label in (name.text, text):
        return f"the program starts at the label `{index.entry_label}`"
    lines = list(index.source.lines)
    for line, column, _, end in reversed(index.occurrences(name)):
        lines[line - 1] = lines[line - 1][: column - 1] + text + lines[line - 1][end - 1 :]
    renamed = read("\n".join(lines))
    new = _new_problems(index, renamed)
    if error := next((each for each in new if each.severity is Severity.ERROR), None):
        return f"it would cause the error {error.code}: {error.message}"
    if _bindings(renamed) != _bindings(index):
        return f"it would be confused with another `{text}`"
    old, entry = index.entry, renamed.entry
    if old and entry and index.names.index(old) != renamed.names.index(entry):
        return f"it would change what runs: the program would start at `{entry.text}`"
    return ""


def _new_problems(index: Index, renamed: Index) -> list[Diagnostic]:
    before, after = ([*each.diagnostics, *each.run_errors] for each in (index, renamed))
    added = Counter(each.code for each in after) - Counter(each.code for each in before)
    return [each for each in after if each.code in added]


def _bindings(index: Index) -> list[int | None]:
    """For each word, the number of the declaration that it refers to."""
    numbers = {name: number for number, name in enumerate(index.names)}
    return [numbers[word.name] if word.name else None for word in index.words]
