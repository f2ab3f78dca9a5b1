"""Lay out a region's blocks with `for`, `if`, `break` and `continue`, as Python has no `goto`.

A block is placed once all the jumps to it are, and those jumps then simply fall through to it.
Where control could also be on its way to another block, the jumps leave a note, and a test guards
the block:

    if a:
        if b: ...; go = 9
        else: go = 7
    else: go = 7
    if go == 7: ...
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import Final, TypeAlias

from cipl.base.tuples import NamedTuple
from cipl.tac.flow import Region
from cipl.tac.machine.translator.loops import Loop
from cipl.tac.machine.translator.scope import Line
from cipl.tac.machine.translator.statements import BlockCode
from cipl.tac.program import Opcode

_MAX_NESTING: Final = 24
"""Deeper arms are placed after their `if`, with a guard."""


class _Jump:
    def __init__(self, target: int) -> None:
        self.target = target
        self.noted = False


class _Suite(NamedTuple):
    header: Line
    body: list[_Statement]
    otherwise: list[_Statement] | None = None


class _Leave(Enum):
    CONTINUE = "continue"
    BREAK = "break"


_Statement: TypeAlias = Line | _Jump | _Suite
_Node: TypeAlias = int | Loop | _Leave


class _Piece(NamedTuple):
    statements: list[_Statement]
    falling: list[_Jump]
    """The jumps that are under way when control falls off its end."""


def lay_out(region: Region, loops: Loop, code: dict[int, BlockCode]) -> Iterator[Line]:
    entry = _Jump(region.entry)
    return _lines([entry, *_Layout(region, code).sequence([entry], loops, 1).statements], " ")


class _Layout:
    def __init__(self, region: Region, code: dict[int, BlockCode]) -> None:
        self.region = region
        self.code = code
        self.breaks: dict[Loop, list[_Jump]] = {}

    def _node(self, target: int, loop: Loop) -> _Node:
        """What a jump leads to, as seen from the body of a loop."""
        if target in loop.headers:
            return _Leave.CONTINUE
        return loop.inner.get(target, target) if target in loop.blocks else _Leave.BREAK

    def _is_complete(self, node: _Node, arrivals: int) -> bool:
        if isinstance(node, _Leave):
            return arrivals == 1
        if isinstance(node, Loop):
            return arrivals == node.entries
        return arrivals == len(self.region.predecessors[node]) + (node == self.region.entry)

    def sequence(self, jumps: list[_Jump], loop: Loop, nesting: int, top: bool = False) -> _Piece:
        """Place all that these jumps, and those that follow from them, alone lead to.

        At the `top` of a loop's body, the jumps are those that came to its headers.
        """
        statements: list[_Statement] = []
        waiting: dict[_Node, list[_Jump]] = {jump.target: [jump] for jump in jumps if top}
        ready = list(reversed(waiting))
        jumps = [] if top else jumps
        unnoted: list[_Jump] = []
        while True:
            for jump in jumps:
                if jump.target in loop.headers and jump.target in waiting:
                    waiting[jump.target].append(jump)  # That header is still ahead.
                    continue
                node = self._node(jump.target, loop)
                waiting.setdefault(node, []).append(jump)
                if self._is_complete(node, len(waiting[node])):
                    ready.append(node)
            unnoted += jumps
            if not ready:
                return _Piece(statements, [jump for group in waiting.values() for jump in group])
            node = ready.pop()
            arrivals = waiting.pop(node)
            body, jumps = self._place(node, arrivals, loop, nesting + bool(waiting))
            if waiting:
                for jump in unnoted:
                    jump.noted = True
                body = [_Suite(_guard(arrivals), body)]
            unnoted.clear()
            statements += body

    def _place(self, node: _Node, arrivals: list[_Jump], loop: Loop, nesting: int) -> _Piece:
        if isinstance(node, int):
            return self._block(node, loop, nesting)
        if node is _Leave.BREAK:
            self.breaks[loop] += arrivals
        elif len((node if isinstance(node, Loop) else loop).headers) > 1:
            for jump in arrivals:
                jump.noted = True
        if isinstance(node, _Leave):
            return _Piece([Line(node.value, arrivals[0].target)], [])
        self.breaks[node] = []
        body = self.sequence(list(map(_Jump, node.headers)), node, nesting + 1, top=True)
        header = Line("for _ in ticks:", self._culprit(node))
        return _Piece([_Suite(header, body.statements)], self.breaks[node])

    def _culprit(self, loop: Loop) -> int:
        """The instruction to show if time or memory runs out in a loop."""
        for block in loop.blocks:
            for position, instruction in enumerate(self.region.instructions(block), block):
                if instruction.opcode is Opcode.MEMA:
                    return position
        return next(iter(loop.headers))

    def _block(self, block: int, loop: Loop, nesting: int) -> _Piece:
        lines, condition, _ = self.code[block]
        successors = self.region.successors(block)
        if condition is None:
            jumps = list(map(_Jump, successors))
            return _Piece([*lines, *jumps], jumps)
        first, second = successors
        if not self._is_short(first, loop):
            first, second = second, first
            condition = condition._replace(text=f"not ({condition.text})")
        header = condition._replace(text=f"if {condition.text}:")
        then = self._arm(first, loop, nesting + 1)
        if not then.falling:
            jump = _Jump(second)
            return _Piece([*lines, _Suite(header, then.statements), jump], [jump])
        otherwise = self._arm(second, loop, nesting + 1)
        suite = _Suite(header, then.statements, otherwise.statements)
        return _Piece([*lines, suite], then.falling + otherwise.falling)

    def _is_short(self, target: int, loop: Loop) -> bool:
        return isinstance(self._node(target, loop), _Leave) or self._is_dead_end(target)

    def _is_dead_end(self, block: int) -> bool:
        return not self.region.successors(block) and len(self.region.predecessors[block]) == 1

    def _arm(self, target: int, loop: Loop, nesting: int) -> _Piece:
        if self._is_dead_end(target):
            return self._block(target, loop, nesting)
        jump = _Jump(target)
        if nesting > _MAX_NESTING and not self._is_short(target, loop):
            return _Piece([jump], [jump])
        statements, falling = self.sequence([jump], loop, nesting)
        return _Piece([jump, *statements], falling)


def _guard(arrivals: list[_Jump]) -> Line:
    first, *others = sorted({jump.target for jump in arrivals})
    return Line(f"if go in {(first, *others)}:" if others else f"if go == {first}:", first)


def _lines(statements: list[_Statement], indent: str) -> Iterator[Line]:
    for statement in statements:
        match statement:
            case Line(text, position):
                yield Line(indent + text, position)
            case _Jump(target=target, noted=True):
                yield Line(f"{indent}go = {target}", target)
            case _Suite(Line(text, position), body, otherwise):
                yield Line(indent + text, position)
                yield from list(_lines(body, indent + " ")) or [Line(f"{indent} pass", position)]
                if lines := list(_lines(otherwise or [], indent + " ")):
                    yield Line(f"{indent}else:", position)
                    yield from lines
