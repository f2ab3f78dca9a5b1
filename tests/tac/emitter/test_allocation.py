"""Random programs that shuffle values among variables, parameters and globals."""

import random

import pytest

from cipl.ir.model import Branch, Jump
from cipl.ir.operations import Op, fold
from cipl.ir.types import Type, integer
from cipl.tac.emitter import allocation, intervals
from tests.ir.parser import parse_module
from tests.tac.emitter.engines import main, run


def statements(generator, labels, depth, callees):
    def variable():
        return f"%{generator.choice('pqabc')}"

    def value():
        return variable() if generator.random() < 0.8 else str(generator.randrange(3))

    for _ in range(generator.randint(2, 7)):
        n, name = next(labels), generator.choice(["@g", "@h"])
        match generator.randrange(11 if depth else 9):
            case 0:
                first, *others = generator.sample(["%p", "%q", "%a", "%b", "%c"], 3)
                for target, source in zip(
                    [f"%{n}", first, *others], [first, *others, f"%{n}"], strict=True
                ):
                    yield f"{target}: int = copy {source}"
            case 1:
                yield f"{variable()}: int = copy {value()}"
            case 2 | 3:
                op = generator.choice(["add", "sub", "mul", "ne"])
                yield f"{(result := variable())}: int = {op} {value()}, {value()}"
                if generator.random() < 0.4:
                    yield f"store {name}, {result}"
            case 4:
                yield f"{variable()}: int = load {name}"
            case 5:
                yield f"store {name}, {value()}"
            case 6 | 7:
                yield f'write {variable()}\nwrite " "'
            case 8 if callees:
                yield f"{variable()}: int = call {generator.choice(callees)}, {value()}, {value()}"
            case 9:
                yield f"%{n}: int = {generator.choice(['eq', 'ne', 'lt'])} {value()}, {value()}"
                yield f"branch %{n}, then{n}, after{n}\nthen{n}:"
                yield from statements(generator, labels, depth - 1, callees)
                yield generator.choice([f"jump after{n}"] * 4 + ["jump end"]) + f"\nafter{n}:"
            case 10:
                yield f"%i{n}: int = copy 3\njump loop{n}\nloop{n}:"
                yield from statements(generator, labels, depth - 1, callees)
                yield f"%i{n}: int = sub %i{n}, 1\nbranch %i{n}, loop{n}, after{n}\nafter{n}:"


def program(seed):
    generator, labels = random.Random(seed), iter(range(10**6))
    lines = ["global @g: int\nglobal @h: int"]
    for name, callees in (("@leaf", []), ("@top", ["@leaf"])):
        lines.append(f"function {name}(%p: int, %q: int) -> int {{\nentry:")
        lines.append("%a: int = load @g\n%b: int = copy 7\n%c: int = add %p, 11")
        lines += statements(generator, labels, 2, callees)
        lines.append("jump end\nend:\nwrite %p\nwrite %b\nwrite %c\nreturn %a\n}")
    calls = "%x: int = call @top, 3, 5\n%x: int = call @top, %x, 0\nwrite %x"
    return main(calls, before="\n".join(lines))


def evaluate(module, name, arguments, memory, output):
    function = module.functions[name]
    values = dict(zip(function.parameters, arguments, strict=True))
    block = function.entry
    while True:
        for instruction in block.instructions:
            operands = [values.get(operand, operand) for operand in instruction.operands]
            match instruction.op:
                case Op.LOAD:
                    values[instruction.result] = memory.get(instruction.global_name, integer(0))
                case Op.STORE:
                    memory[instruction.global_name] = operands[0]
                case Op.WRITE:
                    output.append(str(operands[0].value) if operands[0].type is Type.INT else " ")
                case Op.CALL:
                    callee = instruction.callee
                    values[instruction.result] = evaluate(module, callee, operands, memory, output)
                case op:
                    values[instruction.result] = fold(op, operands, Type.INT)
        match block.terminator:
            case Jump(target):
                block = target
            case Branch(condition, if_true, if_false):
                block = if_true if values[condition].value else if_false
            case end:
                return values.get(end.value, end.value)


@pytest.mark.parametrize("crowded", [False, True])
@pytest.mark.slow
def test_values_survive_coalescing_sharing_and_spilling(crowded, monkeypatch):
    if crowded:
        monkeypatch.setattr(allocation, "_TEMPORARIES", allocation.SCRATCH + 2)
        monkeypatch.setattr("cipl.ir.analyses.liveness._BATCH_SIZE", 3)
        monkeypatch.setattr(intervals, "_CROWD", 0)
    for seed in range(100):
        text, output = program(seed), []
        evaluate(parse_module(text), "main", [], {}, output)
        result = run(text, reference=seed < 20, spilled=False)
        assert result.output.decode() == "".join(output), f"seed {seed}"
