"""Join a function's pieces with branches and jumps, as few as possible.

Optimised code has a copy of a short piece in place of a jump to it, which never runs longer. That
puts the test of a loop at its bottom:

    loop: brz done, n                brz done, n
          ...              =>  body: ...
          jump loop                  brnz body, n
    done:                      done:
"""

from __future__ import annotations

from itertools import zip_longest

from cipl.tac.emitter.code import Line, Piece
from cipl.tac.emitter.style import Style

_MOST_COPIED = 6
"""Enough for the increment and the test of a loop."""


def lay_out(pieces: list[Piece], style: Style) -> list[Piece]:
    """The pieces that can be reached, with every transfer of control among their lines."""
    if style is not Style.DEBUGGABLE:
        _skip_empty(pieces)
    pieces = _reachable(pieces)
    if style is Style.OPTIMISED:
        for piece, following in zip_longest(pieces, pieces[1:]):
            _copy_target(piece, following)
        pieces = _reachable(pieces)
    order = {piece: index for index, piece in enumerate(pieces)}
    for piece in pieces:
        _connect(piece, order)
    return pieces


def _skip_empty(pieces: list[Piece]) -> None:
    resolved: dict[Piece, Piece] = {}

    def resolve(piece: Piece) -> Piece:
        path: dict[Piece, None] = {}  # An empty endless loop comes back to its start.
        while piece.target and not (piece.lines or piece.condition or piece in path):
            path[piece] = None
            piece = resolved.get(piece, piece.target)
        resolved.update(dict.fromkeys(path, piece))
        return piece

    for piece in pieces:
        piece.target = piece.target and resolve(piece.target)
        piece.otherwise = piece.otherwise and resolve(piece.otherwise)


def _reachable(pieces: list[Piece]) -> list[Piece]:
    reached, pending = {pieces[0]}, [pieces[0]]
    while pending:
        for successor in pending.pop().successors():
            if successor not in reached:
                reached.add(successor)
                pending.append(successor)
    return [piece for piece in pieces if piece in reached]


def _copy_target(piece: Piece, following: Piece | None) -> None:
    """Copy the code after a jump, if it soon branches, returns, or gets to the following piece."""
    copied: list[Line] = []
    last, room = piece, _MOST_COPIED
    while last.target and not last.condition and last.target is not following:
        last = last.target
        room -= len(last.lines) + 1
        if room < 0:
            return
        copied += last.lines
    piece.lines += copied
    piece.target, piece.otherwise = last.target, last.otherwise
    piece.condition, piece.span = last.condition, last.span


def _connect(piece: Piece, order: dict[Piece, int]) -> None:
    here, onward = order[piece], piece.target

    def claim_to_branch(arm: Piece) -> int:
        """The next piece needs no jump. Otherwise guess that the innermost loop repeats."""
        return -2 if order[arm] == here + 1 else order[arm] if order[arm] <= here else -1

    if piece.target and piece.otherwise:
        opcode, taken, onward = "brnz", piece.target, piece.otherwise
        if claim_to_branch(onward) > claim_to_branch(taken):
            opcode, taken, onward = "brz", onward, taken
        if taken is not onward:
            piece.lines.append(Line(opcode, (piece.condition,), piece.span, destination=taken))
    if onward and order[onward] != here + 1:
        piece.lines.append(Line("jump", (), piece.span, destination=onward))
