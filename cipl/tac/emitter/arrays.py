"""Arrays: one block with the size of each dimension, then the elements by rows. Null is 0."""

from __future__ import annotations

from collections.abc import Sequence

from cipl.base.faults import Fault
from cipl.ir.types import Constant, Value, Variable, zero
from cipl.tac.emitter.frame import Frame


def _known(value: Value) -> int | None:
    return value.value if isinstance(value, Constant) and isinstance(value.value, int) else None


def _check_not_negative(
    frame: Frame, value: Value, operand: str, fault: Fault, **blanks: str
) -> None:
    if (known := _known(value)) is None or known < 0:
        frame.emit("slt", negative := frame.scratch(), operand, "0")
        frame.trap("brnz", negative, fault, **blanks)


def new_array(frame: Frame, result: Variable, sizes: Sequence[Value]) -> None:
    for size in sizes:
        frame.release_scratch()
        operand = frame.read(size)
        _check_not_negative(frame, size, operand, Fault.NEGATIVE_SIZE, size=operand)
    frame.release_scratch()
    array = frame.scratch()
    count = frame.read(sizes[0])
    for size in sizes[1:]:
        frame.release_scratch(keep=2)
        frame.call_routine("cipl_multiply_sizes", count, frame.read(size))
        frame.emit("pop", count := array)
    initial = frame.read(zero(result.type.element))
    frame.call_routine("cipl_new_array", count, str(len(sizes)), initial)
    frame.emit("pop", array)
    for dimension, size in enumerate(sizes):
        frame.release_scratch(keep=1)
        frame.move(f"{array}[{dimension}]", size)
    frame.assign(result, array)


def extent(frame: Frame, result: Variable, array: Value, dimension: Value) -> None:
    pointer = frame.read_pointer(array)
    frame.trap("brz", pointer, Fault.NULL_ARRAY)
    frame.assign(result, f"{pointer}[{frame.read(dimension)}]")


def check_index(frame: Frame, index: Value, size: Value) -> None:
    known_index, known_size = _known(index), _known(size)
    if known_index is not None and known_size is not None and 0 <= known_index < known_size:
        return
    blanks = {"index": frame.read(index), "size": frame.read(size)}
    frame.emit("slt", below := frame.scratch(), blanks["index"], blanks["size"])
    frame.trap("brz", below, Fault.INDEX_OUT_OF_RANGE, **blanks)
    _check_not_negative(frame, index, blanks["index"], Fault.INDEX_OUT_OF_RANGE, **blanks)


def element(frame: Frame, array: Value, indexes: Sequence[Value]) -> str:
    """The operand for an element, whose indexes have been checked."""
    rank = len(indexes)
    if rank == 1 and (known := _known(indexes[0])) is not None:
        return f"{frame.read_pointer(array)}[{known + 1}]"
    offset, pointer = frame.scratch(), frame.read_pointer(array)
    so_far = frame.read(indexes[0])
    for dimension in range(1, rank):
        frame.release_scratch(keep=3)
        frame.emit("mov", size := frame.scratch(), f"{pointer}[{dimension}]")
        frame.emit("mul", offset, so_far, size)
        frame.emit("add", offset, offset, frame.read(indexes[dimension]))
        so_far = offset
    frame.emit("add", offset, so_far, str(rank))
    frame.release_scratch(keep=2)
    return f"{pointer}[{offset}]"
