"""The control-flow graph of each routine of a TAC file, for `--emit cfg`."""

from __future__ import annotations

from collections import defaultdict

from cipl.tac.flow import Blocks, is_computed_jump
from cipl.tac.origins import Origins
from cipl.tac.program import Opcode, Program
from cipl.views.cfg import Box, Edge, Graph

_END = "(end)"


def graphs_of(program: Program) -> list[Graph]:
    """Every block stands under the nearest routine above it, even if nothing leads there."""
    origins, instructions = Origins(program), program.instructions
    names = {label.position: label.name for label in reversed(program.labels.values())}
    blocks = Blocks(program, {})
    blocks.leaders = sorted({0, *blocks.leaders, *names})

    def name(position: int) -> str:
        if position == len(instructions):
            return _END
        return names.get(position) or f"line {instructions[position].line}"

    routines: dict[str, list[Box]] = defaultdict(list)
    for start in blocks.leaders[:-1]:
        positions, successors = blocks[start]
        last = instructions[positions[-1]]
        targets = list(map(name, successors))
        if is_computed_jump(last):
            targets.insert(0, "(computed)")
        outcomes = {Opcode.BRZ: ["zero", "not zero"], Opcode.BRNZ: ["not zero", "zero"]}
        edges = list(map(Edge, targets, outcomes.get(last.opcode, [""])))
        box = Box(name(start), list(map(program.text, positions)), edges)
        routines[origins.routine(start)].append(box)
    return [Graph(routine, boxes) for routine, boxes in routines.items()]
