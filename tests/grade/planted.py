"""cipl, wrapped so that it makes one of the mistakes that students make.

python -m tests.grade.planted MISTAKE SOURCE OUTPUT
"""

import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cipl.base.diagnostics import Severity
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.ir.model import Instruction, Jump, StageKind
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Variable
from cipl.languages import C_IPL


class Mistake(NamedTuple):
    topic: str
    in_source: Callable = str
    in_ir: Callable = lambda function: None
    in_tac: Callable = str
    overlooked: tuple[str, ...] = ()
    """The codes of the errors that it accepts."""


def sub(pattern, replacement):
    return lambda text: re.sub(pattern, replacement, text, flags=re.S)


def each(op, rewrite):
    """`rewrite` changes an instruction, and may give others to put in its place."""

    def change(function):
        for block in function.blocks:
            block.instructions = [
                new
                for old in block.instructions
                for new in (old.op is op and rewrite(old)) or [old]
            ]

    return change


def rounds(instruction):
    raised = Variable(Type.FLOAT)
    addition = Instruction(Op.ADD, raised, [*instruction.operands, Constant(0.5, Type.FLOAT)])
    instruction.operands = [raised]
    return [addition, instruction]


def shortens_its_operand(instruction):
    [operand] = instruction.operands
    if isinstance(operand, Variable) and operand.name and operand is not instruction.result:
        return [instruction, Instruction(Op.TAIL, operand, [operand])]
    return None


def keeps_the_results(instruction):
    if instruction.result.type is Type.INT_LIST:
        instruction.stages = (instruction.stages[0]._replace(kind=StageKind.MAP),)


def enters_loops_untested(function):
    for block, following in zip(function.blocks, function.blocks[1:], strict=False):
        if following.label == "loop":
            block.terminator = Jump(following.successors[0])


def falls_into_else(function):
    for block, following in zip(function.blocks, function.blocks[1:], strict=False):
        if following.label == "else" and isinstance(block.terminator, Jump):
            block.terminator = Jump(following)


def one_variable_for_each_name(function):
    first = {(each.name, each.type): each for each in function.parameters}
    merged = {}
    for instruction in function.instructions():
        if (result := instruction.result) and result.name:
            instruction.result = merged[result] = first.setdefault(
                (result.name, result.type), result
            )
    function.substitute(merged)


def maps_backwards(text):
    reverse = "int list reverse(int list l) { int list r; for (; l; l = !l) r = ?l : r; return r; }"
    return re.sub(r"(.*)= (twice >> l);", rf"{reverse}\1= reverse(\2);", text, flags=re.S)


MISTAKES = {
    "no-line-end": Mistake("output", sub("writeln", "write")),
    "escapes-stay": Mistake("output", sub(r"\\n", r"\\\\n")),
    "scani-for-floats": Mistake("input", in_tac=sub("scanf", "scani")),
    "greedy-comments": Mistake("text", sub(r"/\*.*\*/", " ")),
    "short-names": Mistake("text", sub(r"(\w{31})\w+", r"\1")),
    "minus-groups-right": Mistake("arithmetic", sub(r"(\w+) - (\w+ - \w+)", r"\1 - (\2)")),
    "no-precedence": Mistake("arithmetic", sub(r"(\w+ \+ \w+) \* ", r"(\1) * ")),
    "rounds-to-int": Mistake("conversions", in_ir=each(Op.FLOAT_TO_INT, rounds)),
    "no-inttofl": Mistake("conversions", in_tac=sub("inttofl", "mov")),
    "slt-for-sleq": Mistake("comparisons", in_tac=sub("sleq", "slt")),
    "and-of-chars": Mistake("logic", sub(r"(\d+)(?= &&)", lambda found: str(int(found[1]) & 255))),
    "no-short-circuit": Mistake("logic", sub(r"(\w+) && (\w+\(\))", r"!!\1 * !!\2")),
    "for-tests-last": Mistake("control", in_ir=enters_loops_untested),
    "no-jump-over-else": Mistake("control", in_ir=falls_into_else),
    "flat-scopes": Mistake("scopes", in_ir=one_variable_for_each_name),
    "arguments-backwards": Mistake("calls", in_ir=each(Op.CALL, lambda i: i.operands.reverse())),
    "nil-only-on-the-right": Mistake("lists", sub("NIL ==", "@")),
    "cons-before-add": Mistake("cons", sub(r"\+ (\w+ : \w+)", r"+ (\1)")),
    "head-pops": Mistake("head", in_ir=each(Op.HEAD, shortens_its_operand)),
    "tail-pops": Mistake("tail", in_ir=each(Op.TAIL, shortens_its_operand)),
    "pop-changes-nothing": Mistake("pop", sub(r"%(?!n\b)", "!")),  # `n` is no list.
    "map-reverses": Mistake("map", maps_backwards),
    "filter-keeps-results": Mistake("filter", in_ir=each(Op.TRANSFORM, keeps_the_results)),
    "skips-stray-characters": Mistake("lexical-errors", sub("[`$@]", "")),
    "forgives-punctuation": Mistake("syntax-errors", overlooked=("E011",)),
    "allows-redeclaration": Mistake("name-errors", overlooked=("E021",)),
    "counts-no-arguments": Mistake("call-errors", overlooked=("E024",)),
    "checks-no-operands": Mistake("type-errors", overlooked=("E026",)),
}


def compile_with(mistake, text):
    """The TAC, or None for a program that it rejects."""
    errors, tac = _compiled(mistake.in_source(text), mistake.in_ir)
    if errors:
        return ".code\nmain:\nnop\n" if errors <= set(mistake.overlooked) else None
    return mistake.in_tac(tac)


@cache  # Most mistakes leave most programs as they are.
def _compiled(text, in_ir):
    class Mistaken(Compilation):
        def ir(self):
            module = super().ir()
            for function in module.functions.values():
                in_ir(function)
            return module

    compilation = Mistaken(Source("a.c", text), C_IPL, Options(level=0))
    found = compilation.analysis.diagnostics
    errors = {each.code for each in found if each.severity is Severity.ERROR}
    return errors, None if errors else compilation.tac().text


if __name__ == "__main__":
    name, source, output = sys.argv[1:]
    if tac := compile_with(MISTAKES[name], Path(source).read_text()):
        Path(output).write_text(tac)
