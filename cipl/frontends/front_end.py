"""From text to a checked tree. What only some runs need is imported when they do."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from cipl.diagnostics import Diagnostic, Severity
from cipl.frontends.analysis import Analysis, Node
from cipl.frontends.checking.checker import Checker
from cipl.frontends.checking.resolver import Resolver
from cipl.frontends.checking.scopes import Scopes
from cipl.frontends.report import Report
from cipl.frontends.syntax.grammar import Grammar, Tables
from cipl.frontends.syntax.parsing import Parser
from cipl.frontends.syntax.scanning import Lexicon
from cipl.frontends.tree.nodes import Function, Statement, bottom_up
from cipl.frontends.tree.types import Type
from cipl.languages import Language
from cipl.source import Source

if TYPE_CHECKING:
    from cipl.ir.model import Module


class FrontEnd(NamedTuple):
    """The language's package also has `habits.ADVICE`, and for each of its `own_outputs` a module
    of that name with a function `emit`."""

    language: Language
    lexicon: Lexicon
    grammar: Grammar
    tables: Tables
    checker: type[Checker]
    foreign_names: Mapping[str, str]
    """What to write instead of each name that people bring from elsewhere."""
    smallest_program: str = ""
    """For the error about an empty file, unless that is a program."""
    entries: tuple[str, ...] = ()
    """Running starts at the statements outside functions, or else at the first of these."""
    lowering: str = "cipl.frontends.lowering.statements"
    """The module whose class `Lowering` is to be used."""

    def analyse(self, source: Source) -> Analysis:
        report = Report()
        tokens = self.lexicon.scan(source, report)
        end = tokens[-1].span
        if len(tokens) == 1 and self.smallest_program:
            if not report.has_errors:
                message = f"the program is empty: it needs at least `{self.smallest_program}`"
                report.error("E015", end, message)
            return Analysis(source, report.diagnostics)
        parser = Parser(self.grammar, self.tables, lambda: self._module("habits").ADVICE)
        program: list[Statement] = parser.parse(tokens, report)

        scopes = Scopes[Type](report, self.lexicon.keywords, self.foreign_names)
        resolver = Resolver(scopes)
        resolver.program(program)
        self.checker(report).check(bottom_up(*program))
        entry = next(filter(None, map(resolver.functions.get, self.entries)), None)
        can_run = entry is not None or any(not isinstance(each, Function) for each in program)
        if not report.has_errors:
            scopes.warn_of_unused(entry, of_functions=can_run)
            report.diagnostics += resolver.flow.finish()

        def outline() -> Node:
            from cipl.frontends.tree.outline import outline

            return outline(program, end)

        def lower() -> Module:
            module: Module = import_module(self.lowering).Lowering.module(program, entry)
            return module

        outputs = {name: partial(self._emit, name, program) for name in self.language.own_outputs}
        analysis = Analysis(
            source, report.in_source_order(), tokens[:-1], scopes.symbols, outline, lower, outputs
        )
        if not can_run:
            wanted = " or ".join(f"`{name}`" for name in self.entries)
            message = f"there is nothing to run: the program has no function {wanted}"
            analysis.run_errors.append(Diagnostic(Severity.ERROR, "E028", end, message))
        return analysis

    def _module(self, name: str) -> Any:
        return import_module(f"{self.language.package}.{name}")

    def _emit(self, name: str, program: list[Statement]) -> str:
        text: str = self._module(f"emit_{name}").emit(program)
        return text
