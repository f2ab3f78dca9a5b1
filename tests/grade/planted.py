"""cipl, wrapped so that it makes one of the mistakes that students make.

python -m tests.grade.planted MISTAKE SOURCE OUTPUT
"""

import re
import sys
from collections.abc import Callable
from functools import cache, reduce
from pathlib import Path
from typing import NamedTuple

from cipl.base.diagnostics import Severity
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.grade.running.endings import Ending, Product
from cipl.ir.model import Instruction, Jump, StageKind
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Variable
from cipl.languages import C_IPL

UNCHANGED = id


class Mistake(NamedTuple):
    topic: str
    in_source: Callable = str
    in_ir: Callable = UNCHANGED
    in_tac: Callable = str
    overlooked: tuple[str, ...] = ()
    """The codes of the errors that it accepts."""
    rejected: str = "(?!)"
    """A pattern for the valid programs that it rejects."""
    fatal: str = "(?!)"
    """And for those on which it crashes."""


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

BROAD_MISTAKES = {
    "empty-last-line": Mistake("", in_tac=lambda tac: tac + "println\n"),
    "no-last-line-end": Mistake("", in_tac=str.rstrip),
    "swapped-sub": Mistake(
        "", in_tac=sub(r"\bsub ([^,\n]+), ([^,\n]+), ([^,\s]+)", r"sub \1, \3, \2")
    ),
    "add-for-mul": Mistake("", in_tac=sub(r"\bmul ", "add ")),
    "sub-for-div": Mistake("", sub(r" / (?=\w+\))", " - ")),
    "no-minus": Mistake("", in_tac=sub(r"\bminus ", "mov ")),
    "misspelt-fltoint": Mistake("", in_tac=sub("fltoint", "ftoi")),
    "or-is-and": Mistake("", sub(r"\|\|", "&&")),
    "greater-is-less": Mistake("", sub(r" > ", " < ")),
    "unequal-is-equal": Mistake("", sub(r"!= (?!NIL)", "== ")),
    "strings-in-capitals": Mistake("", sub(r'"[a-z ]+"', lambda found: found[0].upper())),
    "no-float-lists": Mistake("", rejected="float list"),
    "no-else": Mistake("", rejected=r"\belse\b"),
    "no-comments": Mistake("", rejected=r"/\*|^[^\"]*//"),
    "no-globals": Mistake("", rejected=r"^(int|float)( list)? \w+;"),
    "crashes-on-map": Mistake("", fatal=">>"),
    "crashes-on-for": Mistake("", fatal=r"\bfor \("),
    "crashes-on-read": Mistake("", fatal=r"\bread\("),
    "checks-no-types": Mistake("", overlooked=("E025", "E026", "E101", "E102")),
    "declares-on-use": Mistake("", overlooked=("E020",)),
}
"""Mistakes that belong to no one topic."""


def together(*mistakes):
    def chained(changes):
        return lambda text: reduce(lambda text, change: change(text), changes, text)

    return Mistake(
        "",
        chained([each.in_source for each in mistakes]),
        _in_turn(*(each.in_ir for each in mistakes if each.in_ir is not UNCHANGED)),
        chained([each.in_tac for each in mistakes]),
        tuple(code for each in mistakes for code in each.overlooked),
        "|".join(each.rejected for each in mistakes),
        "|".join(each.fatal for each in mistakes),
    )


@cache
def _in_turn(*changes):
    return (lambda function: [change(function) for change in changes]) if changes else UNCHANGED


def product_with(mistake, text):
    """What the grader would find after running it."""
    if re.search(mistake.fatal, text):
        return Product(Ending(-11, b"", b"", crash="SIGSEGV"), b"", "a.tac")
    tac = None if re.search(mistake.rejected, text, re.M) else compile_with(mistake, text)
    ending = Ending(0, b"", b"") if tac else Ending(1, b"", b"syntax error\n")
    return Product(ending, (tac or "").encode(), "a.tac")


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
