"""Print numbers, strings and literal text."""

from __future__ import annotations

import math

from cipl.ir.types import Constant, Type, Value
from cipl.tac.emitter.code import Line, Piece
from cipl.tac.emitter.frame import Frame
from cipl.tac.emitter.spelling import quoted

_LONGEST_UNROLLED = 16
"""Optimised code prints so many bytes with an instruction each, rather than in a loop."""


def write(frame: Frame, value: Value, *, ends_line: bool, may_be_nan: bool) -> None:
    opcode = "println" if ends_line else "print"
    match value:
        case Constant(bytes(text)):
            _write_text(frame, text + b"\n" if ends_line else text)
        case Constant(float(number)) if math.isnan(number):
            _write_text(frame, b"nan\n" if ends_line else b"nan")
        case Constant():
            frame.emit(opcode, frame.read(value))
        case _ if value.type is Type.STRING:
            frame.call_routine("cipl_write_string", frame.read(value))
            if ends_line:
                frame.emit("println")
        case _ if value.type is Type.FLOAT and may_be_nan:
            _write_float(frame, opcode, frame.read(value))
        case _:
            frame.emit(opcode, frame.read(value))


def _write_float(frame: Frame, opcode: str, operand: str) -> None:
    """The reference prints the sign of a NaN."""
    nan, after = Piece("nan"), Piece("written")
    frame.emit("seq", is_number := frame.scratch(), operand, operand)
    frame.branch_off("brz", nan, is_number)
    frame.emit(opcode, operand)
    frame.go_to(after)
    for instruction, letter in zip(("print", "print", opcode), "nan", strict=True):
        nan.lines.append(Line(instruction, (f"'{letter}'",), frame.span))
    nan.target, nan.span = after, frame.span
    frame.rare_pieces.append(nan)
    frame.start(after)


def _write_text(frame: Frame, text: bytes) -> None:
    """A last line end is a `println`, which also makes the reference flush its output."""
    body = text.removesuffix(b"\n")
    if len(body) <= (_LONGEST_UNROLLED if frame.optimising else 1) or 0 in body:
        characters = [quoted(bytes([byte]), "'") for byte in body]
        last = [characters.pop()] if characters and body != text else []
        for character in characters:
            frame.emit("print", character)
    else:
        last = []
        frame.emit("mov", address := frame.scratch(), f"&{frame.symbols.text(body)}")
        frame.call_routine("cipl_write_text", address)
    if body != text:
        frame.emit("println", *last)
