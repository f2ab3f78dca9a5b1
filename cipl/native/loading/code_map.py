"""The map with which the runtime unwinds a stopped program's stack. calls.ll describes its layout.

It is made from the debug information in the object: DWARF's table of lines, its list of the calls
that LLVM inlined, and its rules for finding a caller's frame. Reading those takes longer than
compiling a small program, so the JIT does it only after a fault.
"""

from __future__ import annotations

import io
import json
from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from inspect import signature
from typing import Any, NamedTuple, assert_never

from elftools.dwarf.callframe import FDE, RegisterRule
from elftools.dwarf.dwarfinfo import DebugSectionDescriptor, DwarfConfig, DWARFInfo

from cipl.base.diagnostics import Call
from cipl.base.source import NOWHERE, Span
from cipl.systems.platforms import Platform, Processor, System

_HEAD_FIELDS, _ROW_FIELDS = 3, 6
_SKIP = -1


class _Frame(NamedTuple):
    """The last four fields of a row."""

    uses_frame_pointer: bool
    size: int
    return_slot: int
    frame_pointer_slot: int


class _Conventions(NamedTuple):
    frame_pointer: int
    return_address: int
    """DWARF's numbers for the two registers."""
    leaf: _Frame
    """The frame of a function that keeps nothing on the stack, as `memcpy` does."""


class CodeMap(NamedTuple):
    numbers: array[int]
    calls: dict[int, Call]
    """What the counter at each index of `numbers` counts."""
    spans: dict[int, Span]
    """Where the chain at each index starts."""

    def position(self, unwound: Sequence[int]) -> tuple[Span, tuple[Call, ...]]:
        """Where the program stood, and in which calls, by a copy of `numbers` after unwinding."""
        calls, index = [], 0
        while index := unwound[index + 1]:
            calls.append(self.calls[index]._replace(times=unwound[index]))
        return self.spans.get(unwound[2], NOWHERE), tuple(calls)


def code_map(object_code: bytes, locations_text: str, platform: Platform) -> CodeMap:
    locations = json.loads(locations_text)
    dwarf, conventions = _dwarf(object_code, platform.system), _conventions(platform.processor)
    frames, chains = _frames(dwarf, conventions), _chains(dwarf)
    starts = sorted({0, *frames, *chains})
    numbers = array("i", [len(starts) - 1, 0, 0]) + array("i", [0] * _ROW_FIELDS) * len(starts)
    result = CodeMap(numbers, {}, {})

    @cache
    def add_counter(call: Call) -> int:
        result.calls[index := len(numbers)] = call
        numbers.extend((0, 0, 0))
        return index

    @cache
    def add_chain(chain: tuple[int, ...]) -> int:
        entries = []
        for _, calls, replaced in map(locations.__getitem__, chain):
            entries += [add_counter(Call(*call)) for call in calls] + [_SKIP] * replaced
        index = len(numbers)
        numbers.extend((*entries, 0))
        if span := next((locations[each][0] for each in chain if locations[each][1]), None):
            result.spans[index] = Span(*span)
        return index

    frame, chain = conventions.leaf, tuple[int, ...]()
    for row, start in enumerate(starts):
        frame, chain = frames.get(start, frame), chains.get(start, chain)
        first = _HEAD_FIELDS + row * _ROW_FIELDS
        numbers[first : first + _ROW_FIELDS] = array("i", (start, add_chain(chain), *frame))
    return result


def _conventions(processor: Processor) -> _Conventions:
    match processor:
        case Processor.X86_64:
            return _Conventions(6, 16, _Frame(False, 8, -8, 0))
        case Processor.ARM64:
            return _Conventions(29, 30, _Frame(False, 0, 0, 0))
        case _:
            assert_never(processor)


def _dwarf(object_code: bytes, system: System) -> Any:
    if system is not System.MACOS:
        from elftools.elf.elffile import ELFFile

        return ELFFile(io.BytesIO(object_code)).get_dwarf_info()
    # A Mach-O object needs no relocating, so its sections can be read as they stand.
    from llvmlite import binding

    sections: dict[str, Any] = dict.fromkeys(signature(DWARFInfo).parameters)
    with binding.ObjectFileRef.from_data(object_code) as file:
        for section in file.sections():
            name = section.name().decode().removeprefix("__")
            if name.startswith("debug_") and f"{name}_sec" in sections:
                data = io.BytesIO(section.data())
                sections[f"{name}_sec"] = DebugSectionDescriptor(data, name, 0, section.size(), 0)
    sections["config"] = DwarfConfig(little_endian=True, machine_arch="", default_address_size=8)
    return DWARFInfo(**sections)


def _frames(dwarf: Any, conventions: _Conventions) -> dict[int, _Frame]:
    """The frame from each address on."""

    def slot(row: Any, register: int) -> int:
        rule = row.get(register)
        return int(rule.arg) if rule and rule.type == RegisterRule.OFFSET else 0

    functions = [entry for entry in dwarf.CFI_entries() if isinstance(entry, FDE)]
    frames = {f["initial_location"] + f["address_range"]: conventions.leaf for f in functions}
    for function in functions:
        frames[function["initial_location"]] = conventions.leaf
        for row in function.get_decoded().table:
            frames[row["pc"]] = _Frame(
                row["cfa"].reg == conventions.frame_pointer,
                row["cfa"].offset,
                slot(row, conventions.return_address),
                slot(row, conventions.frame_pointer),
            )
    return frames


def _chains(dwarf: Any) -> dict[int, tuple[int, ...]]:
    """From each address on: its location, then those of the inlined calls around it."""
    (unit,) = dwarf.iter_CUs()
    lines: dict[int, int | None] = {}
    for entry in dwarf.line_program_for_CU(unit).get_entries():
        if state := entry.state:
            lines[state.address] = None if state.end_sequence else state.line
    addresses = sorted(lines)
    calls: list[list[int]] = [[] for _ in addresses]
    for entry in unit.iter_DIEs():  # Outer calls come first.
        if entry.tag == "DW_TAG_inlined_subroutine":
            for start, end in _ranges(entry, unit):
                for row in range(bisect_left(addresses, start), bisect_left(addresses, end)):
                    calls[row].insert(0, entry.attributes["DW_AT_call_line"].value)
    # LLVM gives the line 0 to code that it has merged or moved. That belongs with the code before.
    return {
        address: () if lines[address] is None else (lines[address] or 0, *around)
        for address, around in zip(addresses, calls, strict=True)
        if lines[address] != 0
    }


def _ranges(entry: Any, unit: Any) -> Iterator[tuple[int, int]]:
    attributes = entry.attributes
    if "DW_AT_low_pc" in attributes:
        start = attributes["DW_AT_low_pc"].value
        yield start, start + attributes["DW_AT_high_pc"].value
        return
    base = unit.get_top_DIE().attributes["DW_AT_low_pc"].value
    lists = unit.dwarfinfo.range_lists()
    for part in lists.get_range_list_at_offset(attributes["DW_AT_ranges"].value, unit):
        if hasattr(part, "base_address"):
            base = part.base_address
        else:
            yield base + part.begin_offset, base + part.end_offset
