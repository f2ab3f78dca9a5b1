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
from cipl.passes.remarks import Topic, remark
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
    obstacles = dict.fromkeys(transforms, "TAC has no vector instructions")
    if transforms and target is Target.NATIVE:
        obstacles = _native_obstacles(module, transforms)
    for transform in transforms:
        *others, last = transform.stages
        text = f"not vectorised: {obstacles[transform]}" if transform in obstacles else "vectorised"
        remark(module, last.span, Topic.EXPANSION, text)
        if transform in obstacles and target is Target.NATIVE:
            text = f"runs in the loop of `{last.function}`"  # which may yet be vectorised
        for stage in others:
            remark(module, stage.span, Topic.EXPANSION, text)
    return set(obstacles)


def _native_obstacles(module: Module, transforms: list[Instruction]) -> dict[Instruction, str]:
    from cipl.ir.analyses.vectorisable import NO_ROOM, Vectorisable

    vectorisable = Vectorisable(module)
    obstacles = {}
    for transform in vectorisable.frequent_first(transforms):
        if obstacle := vectorisable.obstacle(transform.stages):
            obstacles[transform] = obstacle
        elif not vectorisable.affords_transform(transform):
            obstacles[transform] = NO_ROOM
    return obstacles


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
        from cipl.ir.editing.ssa import construct_ssa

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
