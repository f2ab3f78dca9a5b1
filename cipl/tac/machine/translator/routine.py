"""Write one version of a routine as a Python function.

Types are inferred by writing: each block says what is known at its end, and a block is written
again when it turns out that less is known at its start.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from typing import Final

from cipl.tac.flow import Region, Sweeps
from cipl.tac.machine.translator.loops import find_loops
from cipl.tac.machine.translator.scope import Facts, Line, pack_kinds
from cipl.tac.machine.translator.statements import BlockCode, BlockWriter, Setting, Version
from cipl.tac.machine.translator.structure import lay_out
from cipl.tac.program import Temporary
from cipl.tac.values import Kind

DESCENDING: Final = -1
"""The position of the line that hands a call over to the deep version."""

_MAX_REWRITES: Final = 6


def write_routine(setting: Setting, version: Version) -> list[Line]:
    """The function's first argument, `room`, is how many more calls fit on Python's stack."""
    survey = setting.survey
    region = survey.region(version.entry)
    facts, live = version.facts, region.live_at_entry()
    temporaries = [f"t{number}" for number in live]
    parameters = ["room", *(f"s{slot}" for slot in range(facts.depth))]
    parameters += survey.frame_names
    parameters += temporaries if version.resumed else []
    signature = ", ".join(parameters)

    lines = [Line(f"def {setting.name(version)}({signature}):", version.entry)]

    def emit(text: str, position: int = version.entry) -> None:
        lines.append(Line(f" {text}", position))

    if setting.counted:
        emit("global steps")
    if version.deep:
        emit("if False: yield")  # It must be a generator even if it calls only leaves.
    elif not region.is_leaf:
        deep = setting.name(version._replace(deep=True))
        emit(f"if not room: return descend({deep}({signature}))", DESCENDING)
        emit("room -= 1")
    if not region.is_leaf and survey.machine.watch.polls_calls:
        emit("next(call_ticks)")
    if live and not version.resumed:
        emit(" = ".join([*temporaries, "0"]))
        zeros = pack_kinds((Temporary(number), Kind.INT) for number in live)
        facts = facts._replace(kinds=facts.kinds | zeros)
    loops = find_loops(region)
    lines += lay_out(region, loops, _write_blocks(setting, version, region, facts, loops.inner))
    return lines


def _write_blocks(
    setting: Setting, version: Version, region: Region, facts: Facts, in_loops: Container[int]
) -> dict[int, BlockCode]:
    known = {region.entry: facts}
    rewrites = Counter[int]()
    code: dict[int, BlockCode] = {}
    work = Sweeps(region.order, [region.entry])
    for block in work:
        writer = BlockWriter(setting, version, known[block], block in in_loops)
        code[block] = writer.write(region.blocks[block].positions, region.live_out(block))
        for successor in region.successors(block):
            kinds, depth = code[block].facts
            if (before := known.get(successor)) is not None:
                kinds &= before.kinds
                if kinds == before.kinds:
                    continue
                rewrites[successor] += successor not in work.queued
                kinds = 0 if rewrites[successor] > _MAX_REWRITES else kinds
            known[successor] = Facts(kinds, depth)
            work.add(successor)
    return code
