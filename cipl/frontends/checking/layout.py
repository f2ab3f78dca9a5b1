"""Warn where the layout of a program says one thing and its grammar another.

if (n < 0);              if (n < 0)             if (a)
    n = 0;                   n = 0;                 if (b) x = 1;
                             m = 0;             else x = 2;
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from cipl.base.diagnostics import Note
from cipl.base.source import Span
from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Block, If, Loop, Statement

TAB_WIDTHS = (4, 8)
"""Indentation misleads only if it does so in an editor with either."""
LONGEST_INDENT = 4000
"""Of a line, no more is looked at: a whole program may stand on one."""


def is_semicolon(node: Statement) -> bool:
    """C-IPL's empty statement is a block, and only that block is one character long."""
    line, column, _, _ = node.span
    is_tiny_block = isinstance(node, Block) and node.span[2:] == (line, column + 1)
    return is_tiny_block or isinstance(node, nodes.Empty)


def warn_of_layout(parts: list[nodes.Part], report: Report) -> None:
    pairs = [pair for node in parts if isinstance(node, Block) for pair in pairwise(node.items)]
    pairs = [(first, then) for first, then in pairs if not is_semicolon(then)]
    layout = _Layout(
        {first.span[2:] for first, then in pairs if not isinstance(then, nodes.Declaration)}, report
    )
    for first, following in pairs:
        if isinstance(first, (If, Loop)):
            layout.check_next(first, following)
    for node in parts:
        if isinstance(node, If):
            layout.check_arms(node)


class _Layout:
    def __init__(self, followed: set[tuple[int, int]], report: Report) -> None:
        self.report = report
        self.followed = followed
        """The ends of the statements after which comes one that could be a body."""

    def check_arms(self, node: If) -> None:
        """`if (c); else ...` is a way to say "unless", so only the last arm must not be empty."""
        if is_semicolon(last := node.otherwise or node.then):
            self.warn_of_semicolon(last, _keyword(node), is_followed=last.span[2:] in self.followed)
        if node.otherwise:
            return
        for inner, arm in _endings(node.then):
            if isinstance(inner, If) and arm is inner.otherwise:
                self.check_else(node, inner, arm)
                break

    def check_else(self, outer: If, inner: If, arm: Statement) -> None:
        lines = self.report.source.lines
        for line in range(inner.then.span.end_line + 1, arm.span.line + 1):
            text = lines[line - 1]
            column = len(text) - len(text.lstrip()) + 1
            word = Span(line, column, line, column + len("else"))
            if not text.startswith("else", column - 1):
                continue
            if self.indent(word) == self.indent(outer.span) != self.indent(inner.span):
                message = "this `else` is indented under one `if`, but belongs to another"
                hint = "put the inner `if` in a block, or indent the `else` under it"
                self.report.warn("W010", word, message, hint, Note(inner.span, "it belongs here"))
            return

    def check_next(self, first: If | Loop, following: Statement) -> None:
        place, endings = following.span, list(_endings(first))
        is_indented = self.starts_line(place) and all(
            map(int.__gt__, self.offsets(place), self.indent(first.span))
        )
        guard, last = endings[-1]
        is_beside = place.line == last.span.end_line and self.starts_line(first.span)
        if is_semicolon(last):
            is_meant_as_body = is_indented or is_beside or isinstance(following, Block)
            if isinstance(guard, Loop) and is_meant_as_body and not self.starts_line(last.span):
                self.warn_of_semicolon(last, _keyword(guard), is_followed=True)
            return
        for guard, body in endings:
            if isinstance(body, (Block, nodes.Return, nodes.Break)):
                return  # Nothing seems to go on after one of these.
            is_below = is_indented and self.offsets(place) == self.offsets(body.span)
            if is_below or (is_beside and body is last):
                word = _keyword(guard)
                message = f"this looks as if it belonged to the `{word}`, but it does not"
                hint = "put both in one block, or give this its own line and less indentation"
                note = Note(body.span, f"the `{word}` ends with this")
                self.report.warn("W010", place, message, hint, note)
                return

    def warn_of_semicolon(self, body: Statement, word: str, *, is_followed: bool) -> None:
        message = f"this `;` is the whole body of the `{word}`"
        hint = f"remove it, so that the next statement belongs to the `{word}`"
        self.report.warn("W009", body.span, message, hint, fix="" if is_followed else None)

    def before(self, span: Span) -> str:
        return self.report.source.lines[span.line - 1][: min(span.column - 1, LONGEST_INDENT)]

    def starts_line(self, span: Span) -> bool:
        return span.column <= LONGEST_INDENT and not self.before(span).strip()

    def offsets(self, span: Span) -> list[int]:
        return [len(self.before(span).expandtabs(width)) for width in TAB_WIDTHS]

    def indent(self, span: Span) -> list[int]:
        """Of its line. A brace at the start of a line stands in the margin."""
        before = self.before(span)
        column = len(before) - len(before.lstrip(" \t\xa0{")) + 1
        return self.offsets(span._replace(column=column))


def _keyword(node: If | Loop) -> str:
    """The one before its last part."""
    return "else" if isinstance(node, If) and node.otherwise else type(node).__name__.lower()


def _endings(node: Statement) -> Iterator[tuple[If | Loop, Statement]]:
    """The statements that end where this one does, outermost first, each with its last part."""
    while isinstance(node, (If, Loop)):
        last = (node.otherwise or node.then) if isinstance(node, If) else node.body
        yield node, last
        node = last
