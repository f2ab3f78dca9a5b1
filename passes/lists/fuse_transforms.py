"""Join a map or a filter with the one that takes its result, so that the list between is not built.

    %a = transform %l, map @f
    %b = transform %a, filter @g      =>      %b = transform %l, map @f, filter @g

Apart, every call of `f` comes before any call of `g`; fused, they alternate, and both come after
whatever stood between the two. So `f` must commute with all of that: they may not both print,
read or fault, and neither may write a global that the other touches.
"""

from __future__ import annotations

from collections.abc import Iterator

from cipl.ir.analyses.def_use import count_uses
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.effects import Effects, Summary
from cipl.ir.analyses.vectorisable import Vectorisable
from cipl.ir.model import Block, Function, Instruction, Module, Stage, StageKind
from cipl.ir.operations import Effect
from cipl.ir.types import Value
from cipl.passes.remarks import Topic, remark
from cipl.passes.target import Target

MAX_STAGES = 32
MAX_DISTANCE = 200
"""Instructions between the two."""
MAX_COST_AFTER_FILTER = 8
"""A vector loop runs every stage for the lanes that a filter has dropped too. Vector instructions
up to about this many cost less than storing the elements between and loading them again."""

_DEEDS = {
    Effect.PRINTS: "prints",
    Effect.READS_INPUT: "reads input",
    Effect.FAULTS: "may fault",
    Effect.MAY_NOT_END: "may not end",
}


def fuse_transforms(module: Module, target: Target) -> bool:
    functions = [f for f in module.functions.values() if any(i.stages for i in f.instructions())]
    if not functions:
        return False
    fuser = _Fuser(module, target)
    return sum(map(fuser.fuse_in, functions)) > 0


class _Fuser:
    def __init__(self, module: Module, target: Target) -> None:
        self._module = module
        self._effects = Effects(module)
        self._vectorisable = Vectorisable(module) if target is Target.NATIVE else None

    def fuse_in(self, function: Function) -> bool:
        dominators = Dominators(function)
        uses = count_uses(function.blocks)
        places = {
            instruction: (block, position)
            for block in dominators.order
            for position, instruction in enumerate(block.instructions)
            if instruction.stages
        }
        makers: dict[Value | None, Instruction] = {maker.result: maker for maker in places}
        reasons: dict[Instruction, str] = {}
        absorbed = set()
        for second in places:
            if not (first := makers.get(second.operands[0])) or not first.result:
                continue
            if uses[first.result] > 1:
                reason: str | None = f"the result of {_name(first.stages[-1])} is used again"
            else:
                reason = self._between_stages(first, second) or self._on_the_way(
                    first, places[first], places[second], dominators
                )
            if reason:
                reasons.setdefault(first, reason)
                reasons[second] = reason
            else:
                second.operands, second.stages = first.operands, first.stages + second.stages
                absorbed.add(first)
        for block in function.blocks if absorbed else ():
            block.instructions = [i for i in block.instructions if i not in absorbed]
        for transform in places:
            if transform not in absorbed:
                self._explain(transform, reasons.get(transform))
        return bool(absorbed)

    def _between_stages(self, first: Instruction, second: Instruction) -> str | None:
        for later in second.stages:
            summary = self._effects.of_function[later.function]
            if conflict := self._conflict(first, summary, _name(later)):
                return conflict
        stages = first.stages + second.stages
        if len(stages) > MAX_STAGES:
            return f"the loop would have more than {MAX_STAGES} stages"
        if vectors := self._vectorisable:
            obstacles = [vectors.obstacle(part.stages) for part in (first, second)]
            if obstacles.count(None) == 1:
                return f"{obstacles[0] or obstacles[1]}, and the other is faster vectorised alone"
            if obstacles.count(None) == 2 and (filters := _filters(first)):
                cost = sum(vectors.of(stage.function).cost for stage in second.stages)
                if cost > MAX_COST_AFTER_FILTER:
                    dropped = f"the elements that {_name(filters[-1])} drops"
                    return f"{_name(second.stages[-1])} costs too much to run on {dropped}"
        return None

    def _on_the_way(
        self,
        first: Instruction,
        start: tuple[Block, int],
        end: tuple[Block, int],
        dominators: Dominators,
    ) -> str | None:
        """Why `first` cannot move down from `start` to `end`."""
        (upper, after), (lower, before) = start, end
        pieces = [(upper, range(after + 1, before))]
        if upper is not lower:
            between = dominators.between(upper, lower)
            if between is None:
                return "the two are too far apart"
            if lower in between:
                return "the second stands in a loop that the first is outside"
            if not self._effects.of(first).is_removable:
                return f"{_name(first.stages[-1])} must run even when the next one does not"
            pieces = [(upper, range(after + 1, len(upper.instructions))), (lower, range(before))]
            for block in sorted(between, key=dominators.rank.__getitem__):
                pieces.append((block, range(len(block.instructions))))
        if sum(len(positions) for _, positions in pieces) > MAX_DISTANCE:
            return "the two are too far apart"
        for crossed in _instructions(pieces):
            if conflict := self._conflict(first, self._effects.of(crossed), "the code between"):
                return conflict
            holds_more = self._vectorisable and _filters(first)
            if holds_more and crossed.callee and self._effects.allocates(crossed):
                return f"its source would stay in memory during the call of `{crossed.callee}`"
        return None

    def _conflict(self, first: Instruction, other: Summary, other_name: str) -> str | None:
        for stage in first.stages:
            own = self._effects.of_function[stage.function]
            if own.commutes_with(other):
                continue
            if not (shared := own.shared_memory(other)):
                return f"{_name(stage)} {_deed(own)} and {other_name} {_deed(other)}"
            names = (f"`{name}`" for name, bit in self._effects.bit.items() if bit & shared)
            writer, user = _name(stage), other_name
            if not own.writes & (shared & -shared):
                writer, user = user, writer
            return f"{writer} changes {next(names, 'an array')}, which {user} uses"
        return None

    def _explain(self, transform: Instruction, reason: str | None) -> None:
        stages = transform.stages
        for place, stage in enumerate(stages):
            if others := stages[:place] + stages[place + 1 :]:
                text = f"fused with {', '.join(map(_name, others))}"
            else:
                text = f"not fused: {reason or 'no other map or filter is chained to it'}"
            remark(self._module, stage.span, Topic.FUSION, text)


def _instructions(pieces: list[tuple[Block, range]]) -> Iterator[Instruction]:
    for block, positions in pieces:
        yield from block.instructions[positions.start : positions.stop]


def _filters(transform: Instruction) -> list[Stage]:
    return [stage for stage in transform.stages if stage.kind is StageKind.FILTER]


def _name(stage: Stage) -> str:
    return f"`{stage.function}`"


def _deed(summary: Summary) -> str:
    return next(deed for effect, deed in _DEEDS.items() if effect in summary.effects)
