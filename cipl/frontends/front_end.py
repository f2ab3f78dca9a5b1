"""The stages from text to a checked tree. What only some runs need is imported when they do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Source
from cipl.frontends.analysis import Analysis
from cipl.frontends.checking import unused
from cipl.frontends.checking.checker import Checker
from cipl.frontends.checking.layout import warn_of_layout
from cipl.frontends.checking.resolver import Resolver
from cipl.frontends.checking.scopes import Scopes
from cipl.frontends.checking.stuck_loops import StuckLoops
from cipl.frontends.report import LimitExceeded, Report, error
from cipl.frontends.syntax.parsing import Parser, Rejected, check_nesting
from cipl.frontends.syntax.scanning import Lexicon
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree.nodes import Function, Part, Statement, bottom_up

if TYPE_CHECKING:
    from cipl.frontends.lowering.statements import Lowering
    from cipl.frontends.recovery.repairs import Advice
    from cipl.ir.text.printer import Line

Writer = Callable[[list[Statement]], "list[Line]"]


class FrontEnd(ABC):
    """A language subclasses this to name its parts."""

    lexicon: ClassVar[Lexicon]
    parser: ClassVar[Parser]
    resolver: ClassVar[type[Resolver]] = Resolver
    checker: ClassVar[type[Checker]] = Checker
    foreign_names: ClassVar[Mapping[str, str]] = {}
    """What to write instead of each name that people bring from elsewhere."""
    equivalents: ClassVar[Mapping[str, str]] = {}
    """For some of those, the one word that means the same."""
    smallest_program: ClassVar[str] = ""
    """For the error about an empty file, unless the grammar accepts that."""

    @abstractmethod
    def advice(self) -> Advice:
        """What recovery needs to know about the language."""

    def lowering(self) -> type[Lowering]:
        from cipl.frontends.lowering.statements import Lowering

        return Lowering

    def writers(self) -> Mapping[str, Writer]:
        """One for each of the language's `own_outputs`."""
        return {}

    def features(self, analysis: Analysis) -> set[str]:
        from cipl.frontends.features import Features

        return Features().used_by(analysis)

    def departures(self, analysis: Analysis, input: bytes | None) -> list[Diagnostic]:
        return []

    def warn(self, program: list[Statement], parts: list[Part], report: Report) -> None:  # noqa: B027
        """Add the language's own warnings about a program without errors."""

    def analyse(self, source: Source) -> Analysis:
        try:
            analysis = self._analyse(source)
        except LimitExceeded as refusal:
            analysis = Analysis(source, [refusal.diagnostic])
        analysis.keywords, analysis.examiner = self.lexicon.keywords, self
        return analysis

    def _analyse(self, source: Source) -> Analysis:
        report = Report(source)
        tokens = self.lexicon.scan(source, report)
        end = tokens[-1].span
        if len(tokens) == 1 and self.smallest_program:
            if not report.has_errors:
                message = f"the program is empty: it needs at least `{self.smallest_program}`"
                report.error("E015", end, message)
            return Analysis(source, report.diagnostics)
        program = self._parse(tokens, report)

        scopes = Scopes(report, self.lexicon.keywords, self.foreign_names, self.equivalents)
        resolver = self.resolver(scopes)
        resolver.program(program)
        parts = bottom_up(*program)
        self.checker(report).check(parts)
        entry = resolver.entry(program, end)
        only_defines = all(isinstance(node, Function) for node in program)
        can_run = entry is not None or not (resolver.entries and only_defines)

        if not report.has_errors:
            unused.warn_of_names(scopes.symbols, entry, report, of_functions=can_run)
            unused.Reachability(entry, report).follow(program)
            self.warn(program, parts, report)
            unused.warn_of_early_reads(resolver, report)
            warn_of_layout(parts, report)
            StuckLoops(parts, report).warn()

        analysis = Analysis(
            source,
            report.in_source_order(),
            tokens[:-1],
            scopes.symbols,
            program,
            lambda: self.lowering().module(program, entry),
            lambda name: self.writers()[name](program),
        )
        analysis.entry = entry
        if not can_run:
            wanted = " or ".join(f"`{name}`" for name in resolver.entries)
            message = f"there is nothing to run: the program has no function {wanted}"
            analysis.run_errors.append(error("E028", end, message))
        return analysis

    def _parse(self, tokens: list[Token], report: Report) -> list[Statement]:
        """At the first error, recovery repairs all the tokens, and parsing starts again."""
        check_nesting(tokens)
        if not report.has_errors:
            with suppress(Rejected):
                return self.parser.parse(tokens)
        from cipl.frontends.recovery.recover import recover

        return self.parser.parse(recover(tokens, self.parser, self.advice(), report))
