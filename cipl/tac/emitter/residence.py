"""Find the values that can stay in a `.table` global for as long as they are live.

a = load @g;  b = add a, 1;  store @g, b    =>    add g, g, 1
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter, defaultdict

from cipl.ir.model import Block, Function
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable
from cipl.tac.emitter.intervals import Range, Ranges, Web, absorb, overlap, stretches
from cipl.tac.emitter.symbols import Symbols

_NEVER = -1
"""A position before all others."""


class Residence:
    def __init__(
        self, function: Function, symbols: Symbols, ranges: Ranges, webs: dict[Variable, Web]
    ) -> None:
        self._function, self._symbols, self._webs = function, symbols, webs
        self._position = ranges.position
        self._assignments = Counter(node.result for node in function.nodes())
        # The positions at which globals are written.
        self._stores: dict[str, list[int]] = defaultdict(list)
        self._calls: list[int] = []
        self._occupied: dict[str, Range] = defaultdict(list)
        self._written_by_calls = 0
        for instruction in function.instructions():
            if instruction.op is Op.STORE:
                self._stores[instruction.global_name].append(self._position[instruction] + 1)
            elif instruction.op is Op.CALL and (written := symbols.written_by(instruction.callee)):
                self._calls.append(self._position[instruction] + 1)
                self._written_by_calls |= written

    def read_in_place(self, *, keep_named: bool) -> None:
        """Use the global itself in place of what is loaded from it."""
        for instruction in self._function.instructions():
            result = instruction.result
            if instruction.op is Op.LOAD and result and not (keep_named and result.name):
                self._try(result, instruction.global_name)

    def compute_in_place(self, block: Block) -> None:
        """Compute straight into the global, if nothing looks at it from there to the store."""
        computed_at: dict[Value | None, int] = {}
        latest_access: dict[str, int] = {}
        latest_call = _NEVER
        for instruction in block.instructions:
            position, name = self._position[instruction], instruction.global_name
            if instruction.op is Op.STORE and (value := instruction.operands[0]) in computed_at:
                assert isinstance(value, Variable)
                last_look = max(latest_call, latest_access.get(name, _NEVER))
                if last_look <= computed_at[value]:
                    self._try_early_store(value, name, computed_at[value], position)
            elif instruction.op is Op.CALL:
                latest_call = position
            latest_access[name] = computed_at[instruction.result] = position

    def _try_early_store(self, value: Variable, name: str, computed: int, stored: int) -> None:
        live, occupied = self._webs[value].live, self._occupied[name]
        if not overlap(occupied, live) and self._try(value, name, own_store=stored + 1):
            absorb(occupied, live)
            insort(self._stores[name], computed + 1)

    def _try(self, variable: Variable, name: str, own_store: int = _NEVER) -> bool:
        """Make the global the variable's place, unless it changes while the variable is live."""
        web = self._webs[variable]
        alone = len(web.members) == 1 and self._assignments[variable] == 1
        if web.place or not alone or not variable.type.is_number:
            return False
        calls = self._calls if self._written_by_calls & self._symbols.bit_of(name) else []
        for start, end in stretches(web.live):
            writes = _count_between(self._stores[name], start, end)
            writes += _count_between(calls, start, end)
            if start < own_store < end:
                writes -= 1  # To store the variable itself changes nothing.
            if writes:
                return False
        web.place = self._symbols.names[name]
        return True


def _count_between(positions: list[int], start: int, end: int) -> int:
    """How many of the sorted positions lie after `start` and before `end`."""
    return bisect_left(positions, end) - bisect_left(positions, start + 1)
