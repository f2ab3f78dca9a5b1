"""Give every variable a place: a parameter, a global, a temporary or a spill cell.

Variables that a phi or a copy joins become one web when their ranges do not overlap, so that the
move disappears. A value on its way from or to a `.table` global may simply stay there. The other
webs share temporaries by linear scan: Poletto and Sarkar, "Linear Scan Register Allocation" (1999).
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from cipl.ir.model import Block, Function, Instruction
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable
from cipl.tac.emitter.intervals import Range, Ranges, absorb, overlap, stretches
from cipl.tac.emitter.symbols import Symbols

_TEMPORARIES = 1023
SCRATCH = 6
"""The most temporaries that the translation of one instruction needs for itself."""
_DEDICATED = 256
"""Unoptimised code is easier to follow if so many named variables never share a temporary."""
_WRITES_BEFORE_READING = (Op.CONS, Op.APPEND, Op.IS_EMPTY)


class Allocation(NamedTuple):
    places: dict[Variable, str]
    """Operands. That of a spilled variable is an element of the spill block, such as `$0[7]`."""
    names: dict[Variable, str]
    """The variable of the source that each one stands for, if any."""
    first_scratch: int
    spill_cells: int


SPILL_BLOCK = "$0"


class _Web:
    __slots__ = ("live", "members", "place")

    def __init__(self, variable: Variable, live: Range) -> None:
        self.members = [variable]
        self.live = live
        self.place = ""


def allocate(function: Function, symbols: Symbols) -> Allocation:
    _copy_assigned_pointers(function)
    ranges = Ranges(function)
    webs = {variable: _Web(variable, live) for variable, live in ranges.of.items()}
    for index, parameter in enumerate(function.parameters):
        webs.setdefault(parameter, _Web(parameter, [])).place = f"#{index}"
    if function.is_ssa:
        _coalesce(function, webs)
    if symbols.bits:
        _Residence(function, symbols, ranges, webs).settle()

    distinct = list(dict.fromkeys(webs.values()))
    slots = _scan(function, [web for web in distinct if not web.place])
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
    steps = [0] * (len(indexes) + 1)
    for header, latch in latches.items():
        steps[header] += 1
        steps[latch + 1] -= 1
    return dict(zip(indexes, accumulate(steps), strict=False))


def _coalesce(function: Function, webs: dict[Variable, _Web]) -> None:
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


class _Residence:
    """Finds the values that can stay in a `.table` global for as long as they are live.

    a = load @g;  b = add a, 1;  store @g, b    =>    add g, g, 1
    """

    def __init__(
        self, function: Function, symbols: Symbols, ranges: Ranges, webs: dict[Variable, _Web]
    ) -> None:
        self._function, self._symbols, self._webs = function, symbols, webs
        self._position = ranges.position
        self._assignments = Counter(node.result for node in function.nodes())
        # The positions at which globals are written.
        self._stores: dict[str, list[int]] = defaultdict(list)
        self._calls: list[int] = []
        self._occupied: dict[str, Range] = defaultdict(list)
        self._stored_by_calls = 0
        for instruction in function.instructions():
            if instruction.op is Op.STORE:
                self._stores[instruction.global_name].append(self._position[instruction] + 1)
            elif instruction.op is Op.CALL and (stored := symbols.stored_by[instruction.callee]):
                self._calls.append(self._position[instruction] + 1)
                self._stored_by_calls |= stored

    def settle(self) -> None:
        for block in self._function.blocks if self._function.is_ssa else ():
            self._store_early(block)
        for instruction in self._function.instructions():
            if instruction.op is Op.LOAD and instruction.result:
                self._try(instruction.result, instruction.global_name)

    def _store_early(self, block: Block) -> None:
        """Compute straight into the global, if nothing looks at it from there to the store."""
        computed: dict[Value | None, int] = {}
        accessed: dict[str, int] = {}
        called = -1
        for instruction in block.instructions:
            position, name = self._position[instruction], instruction.global_name
            if instruction.op is Op.STORE and isinstance(
                value := instruction.operands[0], Variable
            ):
                unseen = computed.get(value, -2) >= max(called, accessed.get(name, -1))
                live, occupied = self._webs[value].live, self._occupied[name]
                if unseen and not overlap(occupied, live) and self._try(value, name, position + 1):
                    absorb(occupied, live)
                    insort(self._stores[name], computed[value] + 1)
            if instruction.op is Op.CALL:
                called = position
            accessed[name] = computed[instruction.result] = position

    def _try(self, variable: Variable, name: str, own_store: int = -1) -> bool:
        web = self._webs[variable]
        alone = len(web.members) == 1 and self._assignments[variable] == 1
        if web.place or not alone or not variable.type.is_number:
            return False
        by_calls = self._stored_by_calls & self._symbols.bits[name]
        for start, end in stretches(web.live):
            # The writes that give the variable its value, and that store it, do it no harm.
            writes = sum(
                bisect_left(positions, end) - bisect_left(positions, start + 1)
                for positions in (self._stores[name], self._calls if by_calls else [])
            )
            if writes > (start < own_store < end):
                return False
        web.place = self._symbols.names[name]
        return True


def _scan(function: Function, webs: list[_Web]) -> list[list[_Web]]:
    """Group the webs into slots, within which none is live before the previous one is dead."""
    webs.sort(key=lambda web: web.live[0])
    named = [] if function.is_ssa else [web for web in webs if web.members[0].name]
    slots = [[web] for web in named[:_DEDICATED]]
    dedicated = set(named[:_DEDICATED])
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
