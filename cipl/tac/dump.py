"""A program in the words of the reference's `--debug` and `--step`, byte for byte."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, assert_never

from cipl.tac.program import (
    TEMPORARIES,
    AddressOf,
    Constant,
    Element,
    Label,
    Opcode,
    Operand,
    Parameter,
    Program,
    Register,
    Scalar,
    Temporary,
    Variable,
)
from cipl.tac.values import CHARS, Char, Kind, printed

_REGISTER_NUMBERS: Final = {register: TEMPORARIES + at for at, register in enumerate(Register)}


def dump_program(program: Program, labels: bool) -> Iterator[bytes]:
    yield b"------------- Symbols -------------\n"
    yield from map(_symbol, program.variables.values())
    for name in sorted(program.labels) if labels else ():
        yield b"%s: %06x\n" % (name.encode(), program.table_size + program.labels[name].position)
    yield b"-------------- Code ---------------\n"
    for position in range(len(program.instructions)):
        yield dump_instruction(program, position)
    yield b"-----------------------------------\n\n"


def dump_instruction(program: Program, position: int) -> bytes:
    instruction = program.instructions[position]
    name, target = str(instruction.opcode), instruction.target
    operands = [*([] if target is None else [target]), *instruction.sources]
    if instruction.opcode is Opcode.MOV:
        name += "".join(map(_addressing, operands))
        elements = [operand for operand in operands if isinstance(operand, Element)]
        operands += [element.offset for element in elements if element.offset is not None]
    fields = b", ".join(_operand(program, operand) for operand in operands)
    address = program.table_size + position
    return b"%06x: %s\n" % (address, name.encode() + (b" " + fields if fields else b""))


def _addressing(operand: Operand) -> str:
    if isinstance(operand, Element):
        return "d" if operand.offset is None else "i"
    return "a" if isinstance(operand, AddressOf) else "v"


def _operand(program: Program, operand: Operand) -> bytes:
    match operand:
        case Element(inner) | AddressOf(inner):
            return _operand(program, inner)
        case Temporary(number):
            return b"$%d" % number
        case Parameter(number):
            return b"#%d" % number
        case Variable(name):
            return name.encode()
        case Label(position=position):
            return b"0x%08x" % (program.table_size + position)
        case Constant(value):
            return _scalar(value)
        case Register():
            return b"$%d" % _REGISTER_NUMBERS[operand]
        case _:
            assert_never(operand)


def _symbol(variable: Variable) -> bytes:
    size, declared = variable.length or 1, variable.kind.word
    zero: Scalar = CHARS[0] if variable.kind is Kind.CHAR else 0
    values = b", ".join(map(_scalar, variable.initial or [zero] * size))
    if variable.length:
        declared, values = f"{declared}[{size}]", b"[%s]" % values
    head = f"[{variable.address:06x}:{size:02x}] var {variable.name}: {declared} "
    return head.encode() + values + b"\n"


def _scalar(value: Scalar) -> bytes:
    if isinstance(value, Char):
        return b"'\\%d'" % value.code if value.code < 32 else b"'%s'" % value.byte
    return printed(value)
