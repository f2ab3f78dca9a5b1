"""What an instruction may do besides giving its result, with all that it calls included.

A set of globals is an int with a bit for each, so that summaries stay cheap to join however many
there are. One more bit stands for the elements of every array.
"""

from __future__ import annotations

from collections.abc import Iterable

from cipl.ir.analyses.calls import CallGraph
from cipl.ir.cfg import has_cycle
from cipl.ir.model import Instruction, Module
from cipl.ir.operations import OPERATIONS, Effect, Op

_ARRAYS = 1
_OBSERVABLE = (Effect.FAULTS | Effect.PRINTS | Effect.READS_INPUT | Effect.MAY_NOT_END).value
_UNREPEATABLE = (Effect.PRINTS | Effect.READS_INPUT | Effect.FRESH).value
# A function holds its own checks, and closes the lists that it opens.
_SEEN_BY_CALLERS = ~(Effect.GUARDED | Effect.FRESH | Effect.CALLS)


class Summary:
    __slots__ = (
        "bits",
        "effects",
        "is_observable",
        "is_removable",
        "is_repeatable",
        "reads",
        "writes",
    )

    def __init__(self, effects: Effect, reads: int = 0, writes: int = 0) -> None:
        self.effects = effects
        self.reads = reads
        self.writes = writes
        self.bits = effects.value
        """The same as an int, since operations on flags are slow."""
        self.is_observable = bool(self.bits & _OBSERVABLE)
        """Someone outside the program could tell whether and when it runs."""
        self.is_removable = not (self.is_observable or writes)
        """Only its result matters."""
        self.is_repeatable = not (self.bits & _UNREPEATABLE or writes)
        """Run again on the same operands and memory, it gives the same and does nothing new."""

    def shared_memory(self, other: Summary) -> int:
        """What one writes and the other touches."""
        return self.writes & (other.reads | other.writes) | other.writes & self.reads

    def commutes_with(self, other: Summary) -> bool:
        """Whether no program could tell in which order the two run."""
        if self.is_observable and other.is_observable:
            # Of two silent computations that never end, it does not matter which comes first.
            both = (self.bits | other.bits) & _OBSERVABLE
            return both == _MAY_NOT_END.bits and not self.shared_memory(other)
        return not self.shared_memory(other)


def joined(summaries: Iterable[Summary]) -> Summary:
    effects = reads = writes = 0
    for summary in set(summaries):
        effects |= summary.bits
        reads |= summary.reads
        writes |= summary.writes
    return Summary(Effect(effects), reads, writes)


_NOTHING = Summary(Effect.NONE)
_MAY_NOT_END = Summary(Effect.MAY_NOT_END)
_OF_OPERATION = {
    op: Summary(
        row.effects,
        _ARRAYS if Effect.READS_ARRAY in row.effects else 0,
        _ARRAYS if Effect.WRITES_ARRAY in row.effects else 0,
    )
    if row.effects
    else _NOTHING
    for op, row in OPERATIONS.items()
}
_DIVISIONS = frozenset({Op.DIV, Op.REM})
# What these give is in memory that was taken before.
_SHARING = frozenset(
    {Op.COPY, Op.TAIL, Op.NEAR_TAIL, Op.SKIP, Op.ADVANCE, Op.LOAD, Op.TAKE, Op.GET}
)


def _gives_memory(instruction: Instruction) -> bool:
    return instruction.result is not None and not instruction.result.type.is_number


class Effects:
    """The summaries of one module. Any loop or recursion counts as one that may not end."""

    def __init__(self, module: Module) -> None:
        self.graph = CallGraph(module)
        self.bit = {name: _ARRAYS << place for place, name in enumerate(module.globals, 1)}
        self.spare_bit = _ARRAYS << len(module.globals) + 1
        """It is in no summary, so a pass may give it a meaning of its own."""
        self.of_function: dict[str, Summary] = {}
        self._allocating: set[str] = set()
        self._of_access: dict[tuple[Op, str], Summary] = {}
        for name, bit in self.bit.items():
            self._of_access[Op.LOAD, name] = Summary(Effect.READS_GLOBAL, reads=bit)
            self._of_access[Op.STORE, name] = Summary(Effect.WRITES_GLOBAL, writes=bit)
            self._of_access[Op.TAKE, name] = Summary(OPERATIONS[Op.TAKE].effects, bit, bit)
        for component in self.graph.components:
            self._summarise(component, module)

    def of(self, instruction: Instruction) -> Summary:
        if name := instruction.named:
            return self.of_function.get(name) or self._of_access[instruction.op, name]
        if instruction.stages:
            return joined(self.of_function[stage.function] for stage in instruction.stages)
        if instruction.op in _DIVISIONS and instruction.effects is Effect.NONE:
            return _NOTHING
        return _OF_OPERATION[instruction.op]

    def allocates(self, instruction: Instruction) -> bool:
        """Whether it may take memory for a list, a string or an array.

        That is no effect. But a pass must not keep such a value alive across it for longer than
        the program does: in a recursion, every frame would then hold one.
        """
        if instruction.op is Op.CALL:
            return instruction.callee in self._allocating
        return _gives_memory(instruction) and instruction.op not in _SHARING

    def gives_new(self, instruction: Instruction) -> bool:
        """Whether its result may hold memory that it has allocated."""
        return _gives_memory(instruction) and self.allocates(instruction)

    def _summarise(self, component: list[str], module: Module) -> None:
        self.of_function |= dict.fromkeys(component, _MAY_NOT_END)  # for the calls among them
        functions = [module.functions[name] for name in component]
        parts = {self.of(i) for function in functions for i in function.instructions()}
        if any(map(has_cycle, functions)):
            parts.add(_MAY_NOT_END)
        if any(self.allocates(i) for function in functions for i in function.instructions()):
            self._allocating.update(component)
        whole = joined(parts)
        effects = whole.effects & _SEEN_BY_CALLERS
        if Effect.FRESH in whole.effects and any(f.result.is_array for f in functions):
            effects |= Effect.FRESH
        self.of_function |= dict.fromkeys(component, Summary(effects, whole.reads, whole.writes))
