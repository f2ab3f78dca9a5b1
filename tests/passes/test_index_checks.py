"""Random loops around `check_index`, with values at the edges of the ints: none loses its fault."""

import random

import pytest

from cipl.base.limits import Limits
from cipl.base.source import Source, Span
from cipl.engines.capturing import interpret
from cipl.ir.analyses.verifier import verify
from cipl.ir.arithmetic import INT_MAX, INT_MIN
from cipl.ir.builder import Builder
from cipl.ir.model import Block, Function, Module
from cipl.ir.operations import Op
from cipl.ir.types import Type, Variable, integer
from cipl.passes.pipeline import Target, plan, run_passes
from cipl.tac.emitter import Style, emit_tac

EDGES = [0, 1, 2, 3, 5, -1, -2, 2**30, INT_MAX - 2, INT_MAX - 1, INT_MAX, INT_MIN, INT_MIN + 1]
SOURCE = Source("loops", "\n")


def generate(seed):
    choice = random.Random(seed).choice
    out = Builder(Function("main", [], Type.INT))
    spans = (Span(1, column, 1, column + 1) for column in range(1, 999))
    here = next(spans)

    def compute(op, *operands):
        return out.compute(op, Type.INT, *operands, span=here)

    def go_on_if(op, left, right, otherwise):
        out.branch(compute(op, left, right), onward := Block("onward"), otherwise, here)
        out.start(onward)

    def near(value):
        step = integer(choice([1, 1, 2, 2**30]))
        return choice([value, value, value, compute(choice([Op.ADD, Op.SUB]), value, step)])

    def check(indexes):
        index = choice([near(indexes[-1])] * 4 + indexes + [compute(Op.REM, indexes[-1], divisor)])
        out.perform(Op.CHECK_INDEX, index, size, span=next(spans))
        out.perform(Op.WRITE, index, span=here)

    def loop(outer):
        index, fuel = Variable(Type.INT), Variable(Type.INT)
        limit = near(choice([size, size, length, other, *outer]))
        start = near(choice([integer(0), integer(0), other, *outer]))
        tests, op = [Op.LT, Op.LT, Op.LT, Op.LE, Op.NE], Op.ADD
        if choice([False, False, True]):
            start, limit = compute(Op.SUB, limit, integer(1)), start
            tests, op = [Op.GE, Op.GT], Op.SUB
        out.assign(index, start, here)
        out.assign(fuel, integer(4), here)

        top, done = Block("top"), Block("done")
        out.jump(top, here)
        out.start(top)
        if tests_first := choice([True, True, True, False]):
            go_on_if(choice(tests), index, limit, done)
        check([*outer, index])
        if not outer and choice([False, True]):
            loop([index])
        step = choice([integer(1)] * 4 + [integer(2), integer(2**30), other, *outer])
        out.assign(index, compute(op, index, step), here)
        out.assign(fuel, compute(Op.SUB, fuel, integer(1)), here)
        go_on_if(Op.NE, fuel, integer(0), done)
        if tests_first:
            out.jump(top, here)
        else:
            out.branch(compute(choice(tests), index, limit), top, done, here)
        out.start(done)

    length = choice([compute(Op.READ)] * 3 + [integer(5)])
    other, size = compute(Op.READ), near(length)
    divisor = choice([size, integer(3)])
    go_on_if(Op.GT, size, integer(0), end := Block("end"))
    loop([])
    out.jump(end, here)
    out.start(end)
    return Module(functions={"main": out.finish(here)}, entry="main")


def compiled(seed, level):
    module = generate(seed)
    run_passes(module, plan(level, Target.TAC))
    verify(module)
    checks = sum(i.op is Op.CHECK_INDEX for i in module.functions["main"].instructions())
    return emit_tac(module, SOURCE, Style.OPTIMISED), checks


def compare_levels(seeds):
    removed = faults = 0
    for seed in seeds:
        (plain, before), (optimised, after) = compiled(seed, 0), compiled(seed, 2)
        if after >= before:
            continue
        removed += 1
        pick = random.Random(seed).choice
        for _ in range(25):
            numbers = f"{pick(EDGES)} {pick(EDGES)}".encode()
            expected = interpret(plain, numbers, Limits())
            assert interpret(optimised, numbers, Limits()) == expected, (seed, numbers)
            faults += expected.outcome.fault is not None
    return removed, faults


@pytest.mark.slow
def test_no_check_that_can_fail_is_removed():
    removed, faults = compare_levels(range(200))
    assert removed > 20 and faults > 20
