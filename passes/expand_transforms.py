"""Make an ordinary loop of each map and filter that the back end will not vectorise.

                                         first = open_list;  last = first;  rest = l
                                     next:
                                         branch is_empty rest, done, element
    out = transform l, map @f   =>   element:
                                         x = head rest;  rest = tail rest
                                         last = append last, (call @f, x)
                                         jump next
                                     done:
                                         out = close_list first, last, nil

It works on both forms of the IR, since unoptimised TAC never goes through SSA.
"""

from __future__ import annotations

from cipl.ir.builder import Builder
from cipl.ir.model import Block, Function, Instruction, Module, StageKind
from cipl.ir.operations import Op
from cipl.ir.types import Value, Variable, zero
from cipl.passes.remarks import remark
from cipl.passes.target import Target


def expand_transforms(module: Module, target: Target) -> bool:
    expanded = _choose(module, target)
    for function in module.functions.values() if expanded else ():
        if not expanded.isdisjoint(function.instructions()):
            _expand_in(function, expanded, module)
    return bool(expanded)


def _choose(module: Module, target: Target) -> set[Instruction]:
    """The transforms to expand. The reasons become remarks."""
    transforms = [i for f in module.functions.values() for i in f.instructions() if i.stages]
    obstacles: list[str | None] = ["TAC has no vector instructions"] * len(transforms)
    if transforms and target is Target.NATIVE:
        from cipl.ir.vectorisable import Vectorisable

        vectorisable = Vectorisable(module)
        obstacles = [vectorisable.obstacle(transform.stages) for transform in transforms]
    seen_by_fusion = {diagnostic.span for diagnostic in module.remarks}
    for transform, obstacle in zip(transforms, obstacles, strict=True):
        for stage in transform.stages:
            if stage.span not in seen_by_fusion:
                remark(module, stage, "not fused: only -O2 fuses")
            remark(module, stage, f"not vectorised: {obstacle}" if obstacle else "vectorised")
            if obstacle and target is Target.NATIVE:
                remark(module, stage, "not done in place: only a vectorised loop reuses its list")
    return {t for t, obstacle in zip(transforms, obstacles, strict=True) if obstacle}


def _expand_in(function: Function, expanded: set[Instruction], module: Module) -> None:
    blocks = list(function.blocks)
    builder = Builder(function)
    function.blocks = []
    for block in blocks:
        instructions, terminator = block.instructions, block.terminator
        block.instructions = []
        builder.start(block)
        for instruction in instructions:
            if instruction in expanded:
                _write_loop(builder, instruction, module)
            else:
                builder.block.instructions.append(instruction)
        builder.block.terminator = terminator
        if builder.block is not block:
            for successor in builder.block.successors:
                successor.rename_predecessor(block, builder.block)
    if function.is_ssa:
        from cipl.ir.ssa import construct_ssa

        construct_ssa(function)


def _write_loop(builder: Builder, transform: Instruction, module: Module) -> None:
    assert transform.result
    source, result, span = transform.operands[0], transform.result, transform.span
    test, body, done = Block(transform.stages[0].kind.value), Block("element"), Block("done")
    rest, last = Variable(source.type, "rest"), Variable(result.type, "last")

    def assign(variable: Variable, op: Op, *operands: Value) -> None:
        builder.block.instructions.append(Instruction(op, variable, list(operands), span))

    first = builder.compute(Op.OPEN_LIST, result.type, span=span)
    assign(last, Op.COPY, first)
    assign(rest, Op.COPY, source)
    builder.jump(test, span)
    builder.start(test)
    builder.branch(rest, body, done, span)

    builder.start(body)
    element = builder.compute(Op.HEAD, source.type.element, rest, span=span)
    assign(rest, Op.TAIL, rest)
    for stage in transform.stages:
        callee = module.functions[stage.function]
        argument = builder.convert(element, callee.parameters[0].type, stage.span)
        answer = builder.compute(
            Op.CALL, callee.result, argument, span=stage.span, callee=callee.name
        )
        if stage.kind is StageKind.MAP:
            element = answer
        else:
            keep = Block("keep")
            builder.branch(answer, keep, test, stage.span)
            builder.start(keep)
    assign(last, Op.APPEND, last, element)
    builder.jump(test, span)

    builder.start(done)
    assign(result, Op.CLOSE_LIST, first, last, zero(result.type))
