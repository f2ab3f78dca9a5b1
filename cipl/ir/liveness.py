"""Which variables may still be read, at the borders of each block. It works on both forms.

Each variable is followed backwards from its uses to its assignments, so the work is the size of
the answer: Brandner and others, "Computing Liveness Sets for SSA-Form Programs" (2011).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cipl.ir.cfg import predecessors
from cipl.ir.model import Block, Function, Phi
from cipl.ir.types import Variable

VariableSet = dict[Variable, None]
"""A set in a repeatable order."""


class Liveness(NamedTuple):
    live_in: dict[Block, VariableSet]
    """Without the results of the block's own phis."""
    live_out: dict[Block, VariableSet]
    """With what the successors' phis take from the block."""


def liveness(function: Function, wanted: Callable[[Variable], bool] = bool) -> Liveness:
    sources = predecessors(function)
    live_in: dict[Block, VariableSet] = {block: {} for block in function.blocks}
    live_out: dict[Block, VariableSet] = {block: {} for block in function.blocks}
    assigned = {block: {node.result for node in block.nodes()} for block in function.blocks}

    def reach_ends(variable: Variable, blocks: list[Block]) -> None:
        while blocks:
            block = blocks.pop()
            live_out[block][variable] = None
            if variable not in assigned[block] and variable not in live_in[block]:
                live_in[block][variable] = None
                blocks += sources[block]

    for block in function.blocks:
        so_far = set()
        for node in block.nodes():
            if isinstance(node, Phi):
                for source, value in node.incoming.items():
                    if isinstance(value, Variable) and wanted(value):
                        reach_ends(value, [source])
            else:
                for value in node.operands:
                    if not isinstance(value, Variable) or value in so_far:
                        continue
                    if value not in live_in[block] and wanted(value):
                        live_in[block][value] = None
                        reach_ends(value, list(sources[block]))
            so_far.add(node.result)
    return Liveness(live_in, live_out)
