"""One program's IR after any list of passes, verified after each.

The full matrix runs some 300 passes over a program, and most find nothing to do. So the IR is kept
as values: a pass runs once on a given IR, and a function is verified once as long as it stays the
same. That is decided by comparing, not by what a pass says of itself.
"""

from collections import defaultdict
from typing import NamedTuple

from cipl.ir.analyses.verifier import InvalidIR, verify
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Module, Phi, Return
from cipl.passes.pipeline import run_passes


class Stage(NamedTuple):
    """A module. Equal stages stand for the same IR."""

    globals: tuple
    entry: str | None
    functions: tuple[tuple[str, int], ...]
    """Each name, and which of its versions."""


class Stages:
    def __init__(self, module):
        self._versions = defaultdict(list)
        self._verified = set()
        self._checked_beside = defaultdict(set)
        self._results = {}
        self._lowered = self._record(module, "lowering")

    def after(self, steps, is_tiny=False):
        stage = self._lowered
        for step in steps:
            key = stage, is_tiny, step.name, step.target
            if key not in self._results:
                module = self._latest[1] if stage == self._latest[0] else self.module(stage)
                run_passes(module, [step])
                self._results[key] = self._record(module, step.name)
            stage = self._results[key]
        return stage

    def module(self, stage):
        """A copy. All copies share their variables, whose names are only hints."""
        functions = {name: _thawed(*self._versions[name][n]) for name, n in stage.functions}
        return Module(dict(stage.globals), functions, stage.entry)

    def _record(self, module, after):
        stage = Stage(
            tuple(module.globals.items()),
            module.entry,
            tuple((name, self._version(name, each)) for name, each in module.functions.items()),
        )
        if stage not in self._verified:
            self._verify(module, stage, after)
        self._latest = stage, module
        return stage

    def _version(self, name, function):
        versions, frozen = self._versions[name], _frozen(function)
        for number in reversed(range(len(versions))):
            if versions[number] == frozen:
                return number
        versions.append(frozen)
        return len(versions) - 1

    def _verify(self, module, stage, after):
        """A verdict on a function holds only beside the same globals and signatures."""
        signatures = tuple(
            (name, each.result, *(parameter.type for parameter in each.parameters))
            for name, each in module.functions.items()
        )
        known = self._checked_beside[stage.globals, signatures]
        try:
            verify(module, [name for name, n in stage.functions if (name, n) not in known])
        except InvalidIR as error:
            raise InvalidIR(f"after `{after}`: {error}") from None
        known.update(stage.functions)
        self._verified.add(stage)


def _frozen(function):
    # A block that is not in the function keeps its identity, for the verifier to find.
    place = {block: number for number, block in enumerate(function.blocks)}.get
    blocks = [
        (
            block.label,
            [
                (phi.result, [(place(b, b), value) for b, value in phi.incoming.items()], phi.span)
                for phi in block.phis
            ],
            [
                (i.op, i.result, i.operands[:], i.span, i.global_name, i.callee, i.stages)
                for i in block.instructions
            ],
            _frozen_terminator(block.terminator, place),
        )
        for block in function.blocks
    ]
    header = function.name, function.parameters[:], function.result, function.span
    return header, function.is_ssa, blocks


def _frozen_terminator(end, place):
    if isinstance(end, Jump):
        return Jump, (), (place(end.target, end.target),), end.span
    if isinstance(end, Branch):
        arms = place(end.if_true, end.if_true), place(end.if_false, end.if_false)
        return Branch, (end.condition,), arms, end.span
    return Return, (end.value,), (), end.span


def _thawed(header, is_ssa, frozen_blocks):
    blocks = [Block(label) for label, *_ in frozen_blocks]
    for block, (_, phis, instructions, terminator) in zip(blocks, frozen_blocks, strict=True):
        block.phis = [
            Phi(result, {blocks[place]: value for place, value in incoming}, span)
            for result, incoming, span in phis
        ]
        block.instructions = [
            Instruction(op, result, operands[:], span, global_name, callee, stages)
            for op, result, operands, span, global_name, callee, stages in instructions
        ]
        kind, operands, targets, span = terminator
        block.terminator = kind(*operands, *[blocks[place] for place in targets], span)
    name, parameters, result, span = header
    return Function(name, parameters[:], result, span, blocks, is_ssa)
