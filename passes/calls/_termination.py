"""Whether a recursion is sure to end. Any other must go on counting its depth once it is a loop."""

from __future__ import annotations

from cipl.ir.analyses.conditions import comparison
from cipl.ir.analyses.def_use import find_definitions
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.induction import find_offsets, stride
from cipl.ir.model import Block, Branch, Function, Instruction
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value


class Recursion:
    """Some of the calls that a function makes of itself, each under the block that it is in."""

    def __init__(self, function: Function, calls: dict[Block, Instruction]) -> None:
        self._function = function
        self._blocks = list(calls)
        self._dominators = Dominators(function)
        offsets = find_offsets(self._dominators.order, function.parameters)
        self._strides: dict[Value, list[int]] = {}
        """For each parameter that every call moves by a constant, those constants."""
        for place, parameter in enumerate(function.parameters):
            amounts = [stride(offsets, parameter, [c.operands[place]]) for c in calls.values()]
            if None not in amounts:
                self._strides[parameter] = [amount or 0 for amount in amounts]

    def shortens_a_list(self) -> bool:
        """Whether every call shortens one of the lists that no call lengthens."""
        lists = [amounts for each, amounts in self._strides.items() if each.type.is_list]
        return bool(lists) and all(map(any, zip(*lists, strict=True)))

    def moves_an_int(self) -> bool:
        """Whether every call moves one int the same way, and never wraps it."""
        from cipl.ir.analyses.bounds import Point, Ranges

        ranges = Ranges(self._function, self._dominators)
        return any(
            each.type is Type.INT
            and (min(amounts) > 0 or max(amounts) < 0)
            and all(
                ranges.can_add(each, amount, Point(block, 0))
                for amount, block in zip(amounts, self._blocks, strict=True)
            )
            for each, amounts in self._strides.items()
        )

    def counts_to_a_value(self) -> bool:
        """Whether every call moves one int by one, and only while it differs from a value that
        stays the same. It may start on the wrong side, and then gets there by wrapping."""
        strides, dominators = self._strides, self._dominators
        counters = {each for each, amounts in strides.items() if set(amounts) in ({1}, {-1})}
        fixed = {each for each, amounts in strides.items() if not any(amounts)}
        definitions = find_definitions(self._function.blocks)
        for block, sources in dominators.predecessors.items():
            if len(sources) == 1 and isinstance(end := sources[0].terminator, Branch):
                op, *compared = comparison(end.condition, block is end.if_true, definitions)
                if (
                    op is Op.NE
                    and end.if_true is not end.if_false
                    and not counters.isdisjoint(compared)
                    and any(isinstance(value, Constant) or value in fixed for value in compared)
                    and all(dominators.dominates(block, each) for each in self._blocks)
                ):
                    return True
        return False
