"""Say how a run of TAC went wrong, in the same words whenever it goes wrong in the same way."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Source, Span
from cipl.grade.judging.excerpts import brief
from cipl.grade.judging.results import Symptom
from cipl.grade.judging.tac.explaining import ENDLESS_CODES, differing_lines
from cipl.grade.judging.tac.verdicts import Run
from cipl.tac.problems import Problem
from cipl.tac.program import JUMPS, Opcode, Variable

_MOST = 6
_SHOWN = 60
_PROBLEMS = {problem.code: problem for problem in Problem}
_MIXED = Problem.MIXED_OPERANDS, Problem.MIXED_STORE, Problem.MIXED_CAST
_LEAVES_OUT = "the TAC leaves out output"
_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?(?:e[-+]\d+)?")


def _without(pattern: bytes) -> Callable[[bytes], bytes]:
    return lambda output: re.sub(pattern, b"", output)


def _with_plain_numbers(output: bytes) -> bytes:
    return _NUMBER.sub(
        lambda number: b"%g" % float(number[0]) if b"." in number[0] else number[0], output
    )


_SPELLINGS: dict[str, Callable[[bytes], bytes]] = {
    "spaces": _without(rb"[ \t]"),
    "carriage returns": _without(rb"\r"),
    "spaces and line ends": _without(rb"\s"),
    "zero bytes or other control characters": _without(rb"[\0-\x20]"),
    "quotes": _without(rb"""["'\0-\x20]"""),
    "escapes": _without(rb"\\[nt]|[\\\0-\x20]"),
    "spelling of floats": lambda output: _without(rb"\s")(_with_plain_numbers(output)),
}
"""Each takes something out of an output. The first that makes two equal names their difference."""


def symptoms_of(run: Run) -> tuple[Symptom, ...]:
    """The gravest first."""
    found: dict[str, Symptom] = {}
    for symptom in _symptoms(run):
        found.setdefault(symptom.clause, symptom)
        if len(found) == _MOST:
            break
    return tuple(found.values())


def _symptoms(run: Run) -> Iterator[Symptom]:
    yield from (_malformed(error, run.source) for error in run.errors)
    is_output_right = True
    if run.fault or run.output != run.expected:
        yield (symptom := _of_fault(run, run.fault) if run.fault else _of_output(run))
        is_output_right = symptom.is_telling
    for warning in run.warnings:
        problem, line = _PROBLEMS[warning.code], _quoted_line(warning.span, run.source)
        if problem in _MIXED:  # The one warning that can explain a wrong value.
            yield Symptom("the TAC mixes types without converting them", line, True)
        elif is_output_right:
            yield _unportable(problem, warning, line)


def _unportable(problem: Problem, warning: Diagnostic, line: str) -> Symptom:
    match problem:
        case Problem.RETURN_TO_NOWHERE:
            return Symptom("the TAC returns from `main`, and the reference complains", line, True)
        case Problem.NOT_AN_ADDRESS:
            return Symptom("the TAC uses a number as an address", line, True)
        case Problem.NOT_AN_INDEX:
            return Symptom("the TAC has an index or a size that is no int", line, True)
    return Symptom(brief(warning.message), line * (problem is Problem.UNPORTABLE), True)


def _quoted_line(span: Span, source: Source) -> str:
    words = source.lines[span.line - 1].split() if span.line else ()
    return f"`{brief(' '.join(words), _SHOWN)}`" if words else ""


def _malformed(error: Diagnostic, source: Source) -> Symptom:
    if not error.span.line:
        return Symptom(brief(error.message), "", True)
    line, word = source.lines[error.span.line - 1], source.excerpt(error.span)
    words = line[: error.span.end_column].replace(":", " : ").split()
    opcode = next((each for each in words if each in Opcode.__members__.values()), "")
    is_code = any(each.strip().startswith(".code") for each in source.lines[: error.span.line])
    match _PROBLEMS[error.code]:
        case Problem.UNEXPECTED | Problem.UNKNOWN_INSTRUCTION if (
            "(null)" in line or "(nil)" in line
        ):
            clause = "has a null pointer's `(null)` where a name or a value should be"
        case Problem.UNKNOWN_INSTRUCTION:
            clause = f"has the unknown instruction `{brief(re.sub(r'[0-9]+', '', word), _SHOWN)}`"
        case Problem.UNDEFINED_NAME if opcode in (*JUMPS, Opcode.CALL):
            clause = "jumps to a label, or calls one, that it does not define"
        case Problem.UNDEFINED_NAME:
            clause = "uses a name that is not in its table"
        case Problem.DEFINED_TWICE:
            clause = "defines a name twice"
        case Problem.RESERVED_NAME:
            clause = "uses a reserved word as a name"
        case Problem.OPERAND_COUNT | Problem.UNEXPECTED if opcode and word.strip() in (
            ",",
            "",
            opcode,
        ):
            clause = "has an instruction with an operand missing, or with one too many"
        case Problem.OPERAND_COUNT | Problem.WRONG_OPERAND:
            clause = "gives an instruction an operand that it cannot take"
        case Problem.UNEXPECTED if opcode:
            clause = "has a malformed operand, or two that run together"
        case Problem.UNEXPECTED if is_code:
            start = "a number" if word[:1].isdigit() else f"`{brief(word[:1])}`"
            clause = f"has {start} where an instruction should start"
        case Problem.UNEXPECTED | Problem.INITIALISER_TYPE | Problem.ARRAY_SIZE:
            clause = "has a malformed declaration"
        case Problem.BAD_LITERAL:
            clause = "has a malformed literal"
        case _:
            return Symptom(f"the TAC is malformed: {brief(error.message)}", "", True)
    return Symptom(f"the TAC {clause}", _quoted_line(error.span, source), True)


def _of_fault(run: Run, fault: Diagnostic) -> Symptom:
    is_complete = run.output.strip() == run.expected.strip() != b""
    start = "the TAC prints the right output, but then" if is_complete else "the TAC"
    if fault.code in ENDLESS_CODES:
        return Symptom(f"{start} does not end", "", is_complete)
    detail = f"{_quoted_line(fault.span, run.source)} ({brief(fault.message, 2 * _SHOWN)})"
    opcode = "".join(run.source.excerpt(fault.span).split()[:1]) if fault.span.line else ""
    return Symptom(f"{start} stops with a fault", detail, gist=f"{fault.code} {opcode}")


def _of_output(run: Run) -> Symptom:
    output, expected = run.output, run.expected
    right_line, line = differing_lines(run)
    instead = f"{line} for {right_line}"
    instructions = run.program.instructions if run.program else ()
    prints = [each for each in instructions if each.opcode in (Opcode.PRINT, Opcode.PRINTLN)]
    if not output.strip() and expected.strip():
        return Symptom(_LEAVES_OUT, "it prints nothing" if prints else "it has no `print` at all")
    if output.replace(b"\n", b"") == expected.replace(b"\n", b""):
        if output == expected + b"\n":
            instead = "one empty line too many, at the end of `main`"
        how_many = (
            "too many"
            if len(output) > len(expected)
            else "too few"
            if len(output) < len(expected)
            else "misplaced"
        )
        return Symptom(f"the TAC prints {how_many} line ends", instead, True)
    for what, plain in _SPELLINGS.items():
        if plain(output) == plain(expected):
            return Symptom(f"the output is right but for its {what}", instead, True)
    for each in prints:
        if any(isinstance(source, Variable) and source.length > 2 for source in each.sources):
            clause = "the TAC gives `print` a whole string, which prints only its first character"
            return Symptom(clause, _quoted_line(each.span, run.source), True)
    if output.startswith(expected):
        extra = brief(output[len(expected) :].decode(errors="replace"), _SHOWN)
        return Symptom("the TAC prints too much", f'"{extra}" at the end')
    rest = iter(expected.split())
    if all(word in rest for word in output.split()):
        return Symptom(_LEAVES_OUT, f"the line {right_line}")
    if sorted(output.split()) == sorted(expected.split()) and len(set(output.split())) > 2:
        return Symptom("the TAC prints the right values in the wrong order", instead)
    return Symptom("the TAC prints a wrong value", instead)
