"""How many lanes a kernel has. This is the only place that decides it.

LLVM splits a vector that is wider than the CPU's registers, so every width is valid everywhere.
docs/vectorising.md has the measurements behind the choices.
"""

from __future__ import annotations

from enum import Enum, auto

from cipl.ir.model import Function
from cipl.ir.operations import Op
from cipl.ir.types import Type
from cipl.native.cpu import Cpu
from cipl.runtime.layout import LANES

MOST_WALK_LANES = 32
"""A mask is handled as an int."""


class Packing(Enum):
    """How a CPU moves the lanes that a mask keeps next to one another."""

    COMPRESS = auto()  # AVX-512 has an instruction for it
    PERMUTE = auto()  # AVX2 permutes a register, in an order from a table
    STORE = auto()  # elsewhere each lane is stored, and the address moves on if it is kept


PACKED_LANES = {Packing.COMPRESS: 16, Packing.PERMUTE: 8}
"""The lanes of one register, which one instruction packs."""


def packing(cpu: Cpu) -> Packing:
    if "+avx512f" in cpu.features:
        return Packing.COMPRESS
    return Packing.PERMUTE if cpu.has_avx2 else Packing.STORE


def transform_width(cpu: Cpu) -> int:
    """For a map or a filter. The CPU overlaps one vector with the next by itself."""
    return PACKED_LANES.get(packing(cpu), LANES)


def walk_width(cpu: Cpu) -> int:
    """A walk tests each vector for a stop and for room, so with AVX2 two registers share that."""
    return min(LANES if packing(cpu) is Packing.STORE else 2 * LANES, MOST_WALK_LANES)


def looping_width(cpu: Cpu) -> int:
    """Each iteration waits for the one before, so a second register is work for the wait."""
    return min(2 * transform_width(cpu), MOST_WALK_LANES)


def rounds_pay(body: Function, cpu: Cpu) -> bool:
    """Before SSE4.1, an x86-64 CPU cannot multiply a vector of ints, and so divides it slowly."""
    if "+sse2" not in cpu.features or "+sse4.1" in cpu.features:
        return True
    divisions = (each for each in body.instructions() if each.op in (Op.DIV, Op.REM))
    return all(each.operands[0].type is Type.FLOAT for each in divisions)
