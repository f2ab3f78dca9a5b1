"""Build each language's LALR tables with PLY, and write them beside its grammar.

Building them takes longer than a whole compile, so they are shipped. After changing a grammar, run

    python -m cipl.frontends.syntax.generate
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path

from ply import yacc

from cipl.frontends.syntax.grammar import Grammar, Tables

FOLDERS = sorted(path.parent for path in Path(__file__).parents[1].glob("languages/*/grammar.py"))


def build_tables(grammar: Grammar) -> Tables:
    """Raises ValueError for a conflict that no declared precedence resolves."""
    names = {rule.name for rule in grammar.rules}
    symbols = {symbol for rule in grammar.rules for symbol in rule.symbols}
    # PLY wants its terminals to be identifiers.
    aliases = {symbol: f"T{index}" for index, symbol in enumerate(sorted(symbols - names))}
    if undefined := [symbol for symbol in aliases if symbol.islower() and symbol[0] != "'"]:
        raise ValueError(f"no rule for {undefined}")
    spellings = {alias: symbol.strip("'") for symbol, alias in aliases.items()}

    definition = yacc.Grammar(list(aliases.values()))
    for level, line in enumerate(grammar.precedence, 1):
        associativity, *terminals = line.split()
        for terminal in terminals:
            definition.set_precedence(aliases.get(terminal, terminal), associativity, level)
    for rule in grammar.rules:
        right_side = [aliases.get(symbol, symbol) for symbol in rule.symbols + rule.precedence]
        definition.add_production(rule.name, right_side)
    definition.set_start()

    table = yacc.LRGeneratedTable(definition, "LALR")
    if table.sr_conflicts or table.rr_conflicts:
        tokens = sorted({spellings.get(alias, alias) for _, alias, _ in table.sr_conflicts})
        rules = sorted({rule.name for _, rule, _ in table.rr_conflicts})
        raise ValueError(f"shift/reduce conflicts on {tokens}, reduce/reduce conflicts in {rules}")

    def rows(states: Mapping[int, Mapping[str, int | None]]) -> list[dict[str, int]]:
        return [
            {spellings.get(key, key): row[key] or 0 for key in sorted(row) if row[key] is not None}
            for _, row in sorted(states.items())
        ]

    return Tables(rows(table.lr_action), rows(table.lr_goto))


def tables_text(folder: Path) -> str:
    def listed(rows: Iterable[Mapping[str, int]]) -> str:
        return "[\n" + "".join(f"    {row},\n" for row in rows) + "]"

    tables = build_tables(import_module(f"cipl.frontends.languages.{folder.name}.grammar").grammar)
    return (
        '"""Written by `python -m cipl.frontends.syntax.generate`. Do not edit."""\n\n'
        "from cipl.frontends.syntax.grammar import Tables\n\n"
        "# ruff: noqa: E501\n# fmt: off\n"
        f"TABLES = Tables({listed(tables.actions)}, {listed(tables.gotos)})\n"
    )


if __name__ == "__main__":
    for each in FOLDERS:
        (each / "tables.py").write_text(tables_text(each), encoding="utf-8", newline="\n")
