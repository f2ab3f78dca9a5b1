"""Leave SSA form: on each edge, the phis of the target become moves that happen all at once.

    a, b, c = b, a, a    =>    mov c, a;  mov t, a;  mov a, b;  mov b, t

Boissinot and others, "Revisiting Out-of-SSA Translation" (2009). The moves stand on the edge,
so none can overwrite a value that the other arm of a branch still needs.
"""

from __future__ import annotations

from collections import Counter

from cipl.ir.model import Block
from cipl.ir.types import Variable
from cipl.tac.emitter.code import Piece
from cipl.tac.emitter.frame import Frame


def move_along_edge(frame: Frame, source: Block, target: Block) -> None:
    places, names = frame.places, frame.allocation.names
    notes = {places[phi.result]: names[phi.result] for phi in target.phis}
    pending = {
        places[phi.result]: places[value]
        for phi in target.phis
        if isinstance(value := phi.incoming[source], Variable)
        and places[value] != places[phi.result]
    }
    readers = Counter(pending.values())

    def unwind(place: str) -> None:
        """Fill a place that nothing waits to read, then the one that this frees, and so on."""
        while place in pending and not readers[place]:
            origin = pending.pop(place)
            frame.release_scratch(keep=1)
            frame.copy(place, origin, notes[place])
            readers[origin] -= 1
            place = origin

    for place in list(pending):
        unwind(place)
    for place in list(pending):
        if place in pending:  # Only cycles are left.
            frame.release_scratch()
            frame.copy(saved := frame.scratch(), place)
            last = place
            while pending[last] != place:
                last = pending[last]
            pending[last], readers[place] = saved, 0
            unwind(place)

    for phi in target.phis:
        if not isinstance(value := phi.incoming[source], Variable):
            frame.release_scratch()
            frame.move(places[phi.result], value, names[phi.result])


def hoist_shared_moves(source: Piece, condition: str, first: Piece, second: Piece) -> None:
    """Make before a branch the moves that both its edges make, and whose order does not matter.

    The guard of a loop often has such edges. One that is left empty costs no jump.
    """
    edges = [*first.lines, *second.lines]
    mentions = Counter(operand for line in edges for operand in line.operands)
    moves = [{line.operands for line in e.lines if line.opcode == "mov"} for e in (first, second)]
    written = {line.operands[0] for line in edges}
    shared = {
        (place, origin)
        for place, origin in moves[0] & moves[1]
        if mentions[place] == 2 and place != condition and origin not in written
    }
    source.lines += (line for line in first.lines if line.operands in shared)
    for edge in (first, second):
        edge.lines = [line for line in edge.lines if line.operands not in shared]
