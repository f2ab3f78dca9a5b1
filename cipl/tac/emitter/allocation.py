"""Give every variable a place: a parameter, a global, a temporary or a spill cell.

Variables that a phi or a copy joins become one web when their ranges do not overlap, so that the
move disappears. A value on its way from or to a `.table` global may simply stay there. The other
webs share temporaries by linear scan: Poletto and Sarkar, "Linear Scan Register Allocation" (1999).
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate

from cipl.base.tuples import NamedTuple
from cipl.ir.model import Block, Function, Instruction
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable
from cipl.tac.emitter.intervals import Ranges, Web, absorb, overlap
from cipl.tac.emitter.residence import Residence
from cipl.tac.emitter.style import Style
from cipl.tac.emitter.symbols import Symbols

_TEMPORARIES = 1023
SCRATCH = 6
"""The most temporaries that the translation of one instruction needs for itself."""
_DEDICATED = {Style.OPTIMISED: 0, Style.PLAIN: 256, Style.DEBUGGABLE: None}
"""How many named variables never share a temporary. That makes code easier to follow."""
_WRITES_BEFORE_READING = (Op.CONS, Op.APPEND, Op.IS_EMPTY)


class Allocation(NamedTuple):
    places: dict[Variable, str]
    """Operands. That of a spilled variable is an element of the spill block, such as `$0[7]`."""
    names: dict[Variable, str]
    """The variable of the source that each one stands for, if any."""
    first_scratch: int
    spill_cells: int


SPILL_BLOCK = "$0"


def allocate(function: Function, symbols: Symbols, style: Style) -> Allocation:
    _copy_assigned_pointers(function)
    ranges = Ranges(function)
    webs = {variable: Web(variable, live) for variable, live in ranges.of.items()}
    for index, parameter in enumerate(function.parameters):
        webs.setdefault(parameter, Web(parameter, [])).place = f"#{index}"
    if style is Style.OPTIMISED:
        _coalesce(function, webs)
    if symbols.has_numbers:
        residence = Residence(function, symbols, ranges, webs)
        for block in function.blocks if style is Style.OPTIMISED else ():
            residence.compute_in_place(block)
        residence.read_in_place(keep_named=style is Style.DEBUGGABLE)

    distinct = list(dict.fromkeys(webs.values()))
    slots = _scan(function, [web for web in distinct if not web.place], _DEDICATED[style])
    kept = min(len(slots), _TEMPORARIES - SCRATCH)
    operands = [f"${number}" for number in range(kept)]
    spilled = 0
    if len(slots) > kept:
        slots.sort(key=lambda slot: -sum(len(web.live) for web in slot))
        operands.remove(SPILL_BLOCK)
        spilled = len(slots) - len(operands)
        operands += (f"{SPILL_BLOCK}[{cell}]" for cell in range(spilled))
    for slot, operand in zip(slots, operands, strict=True):
        for web in slot:
            web.place = operand

    names: dict[Variable, str] = {}
    for web in distinct:
        shared = next((member.name for member in web.members if member.name), "")
        names |= {member: (member.name or shared).partition(".")[0] for member in web.members}
    return Allocation({v: web.place for v, web in webs.items()}, names, kept, spilled)


def _copy_assigned_pointers(function: Function) -> None:
    """`#n` keeps the type it was passed with, and an empty list is an int, not an address."""
    assigned = {instruction.result for instruction in function.instructions()}
    copies = []
    for index, parameter in enumerate(function.parameters):
        if parameter in assigned and not parameter.type.is_number:
            passed = function.parameters[index] = Variable(parameter.type, parameter.name)
            copies.append(Instruction(Op.COPY, parameter, [passed], function.span))
    function.entry.instructions[:0] = copies


class _Move(NamedTuple):
    cost: int
    target: Variable
    source: Value


def _moves(function: Function) -> Iterator[_Move]:
    depths = _loop_depths(function)
    for block in function.blocks:
        for phi in block.phis:
            for source, value in phi.incoming.items():
                # A move on one arm of a branch may cost a jump as well.
                depth = min(depths[source], depths[block])
                yield _Move(2 * depth + len(source.successors), phi.result, value)
        for instruction in block.instructions:
            if instruction.op is Op.COPY and instruction.result:
                yield _Move(2 * depths[block] + 1, instruction.result, instruction.operands[0])


def _loop_depths(function: Function) -> dict[Block, int]:
    """An estimate: a loop reaches from a block to the last one that jumps back to it."""
    indexes = {block: index for index, block in enumerate(function.blocks)}
    latches = {
        indexes[successor]: index
        for block, index in indexes.items()
        for successor in block.successors
        if indexes[successor] <= index
    }
    changes = [0] * (len(indexes) + 1)
    for header, latch in latches.items():
        changes[header] += 1
        changes[latch + 1] -= 1
    return dict(zip(indexes, accumulate(changes), strict=False))


def _coalesce(function: Function, webs: dict[Variable, Web]) -> None:
    for _, target, source in sorted(_moves(function), key=lambda move: -move.cost):
        if not isinstance(source, Variable) or webs[source] is webs[target]:
            continue
        small, large = sorted((webs[source], webs[target]), key=lambda web: len(web.live))
        place = small.place or large.place
        if (small.place and large.place) or (place and not target.type.is_number):
            continue
        if not overlap(large.live, small.live):
            absorb(large.live, small.live)
            large.members += small.members
            large.place = place
            webs |= dict.fromkeys(small.members, large)


def _scan(function: Function, webs: list[Web], most_dedicated: int | None) -> list[list[Web]]:
    """Group the webs into slots, within which none is live before the previous one is dead."""
    webs.sort(key=lambda web: web.live[0])
    named = [web for web in webs if web.members[0].name][:most_dedicated]
    slots, dedicated = [[web] for web in named], set(named)
    early = {i.result for i in function.instructions() if i.op in _WRITES_BEFORE_READING}
    free: list[int] = []
    busy_until: list[tuple[int, int]] = []
    for web in webs:
        if web in dedicated:
            continue
        start = web.live[0] - (not early.isdisjoint(web.members))
        while busy_until and busy_until[0][0] <= start:
            heappush(free, heappop(busy_until)[1])
        if not free:
            free.append(len(slots))
            slots.append([])
        slot = heappop(free)
        slots[slot].append(web)
        heappush(busy_until, (web.live[-1], slot))
    return slots
