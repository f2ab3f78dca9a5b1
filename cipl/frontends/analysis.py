"""What a front end finds out about a program, in terms that no language owns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from cipl.base.diagnostics import Diagnostic, has_errors
from cipl.base.source import Source, Span
from cipl.frontends.report import covers
from cipl.frontends.syntax.tokens import STRAY, Token, just_after
from cipl.frontends.tree import nodes
from cipl.frontends.tree.symbols import Kind, Symbol

if TYPE_CHECKING:
    from cipl.frontends.tree.outline import Node
    from cipl.ir.model import Module
    from cipl.ir.text.printer import Line

__all__ = ["STRAY", "Analysis", "Kind", "Node", "Symbol", "Token", "covers"]


class Examiner(Protocol):
    """What a grader asks of a program's language."""

    def features(self, analysis: Analysis) -> set[str]: ...

    def departures(self, analysis: Analysis, input: bytes | None) -> list[Diagnostic]: ...


class Analysis:
    """A checked program. After errors, it holds what was understood."""

    def __init__(
        self,
        source: Source,
        diagnostics: list[Diagnostic],
        tokens: Sequence[Token] = (),
        symbols: Sequence[Symbol] = (),
        program: Sequence[nodes.Statement] = (),
        lower: Callable[[], Module] | None = None,
        output: Callable[[str], list[Line]] | None = None,
    ) -> None:
        self.source = source
        self.diagnostics = diagnostics
        """All of them, in source order. `views.warning_flags` chooses which to show."""
        self.run_errors: list[Diagnostic] = []
        """Why a program that compiles cannot be run."""
        self.entry: Symbol | None = None
        """The function at which a run starts."""
        self.keywords: Sequence[str] = ()
        self.examiner: Examiner | None = None
        self.tokens = tokens
        self.symbols = symbols
        self.program = program
        """The checked tree. `tree` is its outline, for showing."""
        self._lower = lower
        self._output = output

    @cached_property
    def tree(self) -> Node:
        from cipl.frontends.tree.outline import outline

        return outline(
            self.program, just_after(self.tokens[-1].span) if self.tokens else Span(1, 1, 1, 1)
        )

    @cached_property
    def steps(self) -> list[Span]:
        """What a debugger steps over as one: statements that hold no other, and conditions."""
        spans = []
        for node in nodes.top_down(*self.program, skip=nodes.Expression):
            match node:
                case nodes.If(condition=condition) | nodes.Loop(condition=condition) if condition:
                    spans.append(condition.span)
                case nodes.Declaration(kind=Kind.VARIABLE):
                    # Only in an inner block can one without a value change what was there.
                    if node.initial or node.symbol.scope.depth > 1:
                        spans.append(node.span)
                case _ if isinstance(node, nodes.Action):
                    spans.append(node.span)
        return sorted(spans)

    def lower(self) -> Module:
        """New IR at each call, so the caller may change it."""
        if self._lower is None or has_errors(self.diagnostics):
            raise ValueError("a program with errors has no code")
        return self._lower()

    def features(self) -> set[str]:
        """What the program uses of its language, in words that complete "programs with ..."."""
        return self.examiner.features(self) if self.examiner else set()

    def departures(self, input: bytes | None = None) -> list[Diagnostic]:
        """Warnings where a valid program relies on more than its course defines.

        With an input, on which it must have no fault, that includes what it does in a run.
        """
        return self.examiner.departures(self, input) if self.examiner else []

    def output(self, name: str) -> str:
        return "".join(f"{line.text}\n" for line in self.output_lines(name))

    def output_lines(self, name: str) -> list[Line]:
        """One of the language's `own_outputs`, with the place that each line comes from."""
        if self._output is None or has_errors(self.diagnostics):
            raise ValueError("a program with errors has no code")
        return self._output(name)

    def node_at(self, line: int, column: int) -> Node | None:
        """The innermost node that has a type and holds a position."""
        position = Span(line, column, line, column)
        found = None
        node: Node | None = self.tree
        while node:
            found = node if node.type else found
            node = next((child for child in node.children if covers([child.span], position)), None)
        return found
