"""Speak of a TAC file: instructions, temporaries, the table, the stack and the heap."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cipl.debugger.expressions import Parser
from cipl.debugger.terms import (
    MOST_ROWS,
    Activation,
    Evaluate,
    Location,
    Refusal,
    Terms,
    count_of,
)
from cipl.tac.machine.state import Machine
from cipl.tac.values import ALL_BITS, STACK_BASE, bits_of, kind_of, shown


class TacTerms(Terms):
    prompt = "(tac) "

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.program = machine.program
        self.source = self.program.source
        self.steps = range(len(self.program.instructions))

    def describe(self, position: int) -> str:
        return f"line {self.line(position)}: {self.program.text(position)}"

    def locate(self, place: str) -> Location:
        instructions = self.program.instructions
        if place in self.program.labels:
            position = self.program.labels[place].position
        elif place.isascii() and place.isdigit():
            line = count_of(place)
            position = sum(instruction.line < line for instruction in instructions)
        else:
            raise Refusal(f"{place!r} is neither a line number nor a label")
        if position == len(instructions):
            raise Refusal(f"no instruction follows {place}")
        return Location((position,))

    def operand(self, parser: Parser) -> Evaluate:
        words = [parser.take()]
        if words[0] in ("*", "&"):
            words.append(parser.take())
        elif parser.accept("["):
            sign = parser.accept("-")
            words += ["[", sign + parser.take(), parser.expect("]")]
        parser.uses_frame |= any(word.startswith(("$", "#")) for word in words)
        return self.tac_operand(" ".join(words))

    def show(self, name: str, value: Any) -> str:
        return f"{name} = {shown(value)} ({kind_of(value).word})".removeprefix(" = ")

    def locals(self, activation: Activation) -> list[str]:
        temporaries = sorted(activation.frame.temporaries.items())
        return [self.show(f"${at}", value) for at, value in temporaries] or ["no temporaries"]

    def globals(self) -> list[str]:
        rows = []
        for name, address, _kind, length, _initial in self.program.variables.values():
            cells = self.machine.memory.table[address : address + min(length or 1, MOST_ROWS)]
            values = ", ".join([*map(shown, cells), *["..."] * (length > MOST_ROWS)])
            row = f"{name}[{length}] = {{{values}}}" if length else self.show(name, cells[0])
            rows.append(f"{address:#08x}  {row}")
        return rows or ["no symbols"]

    def commands(self) -> dict[str, Callable[[str, Activation], list[str]]]:
        return {
            "temporaries": self._temporaries,
            "symbols": self._symbols,
            "stack": self._stack,
            "memory": self._memory,
        }

    def _temporaries(self, _: str, activation: Activation) -> list[str]:
        """temporaries           the same as `locals`: those that this call has set"""
        return self.locals(activation)

    def _symbols(self, _: str, activation: Activation) -> list[str]:
        """symbols               the same as `globals`: the table"""
        return self.globals()

    def _stack(self, _: str, activation: Activation) -> list[str]:
        """stack                 show the top of the stack; this call's cells have their #n"""
        stack, start = self.machine.memory.stack, activation.frame.start
        return [
            f"{STACK_BASE + at:#08x}  " + self.show(f"#{at - start}" * (at >= start), stack[at])
            for at in range(len(stack))[::-1][:MOST_ROWS]
        ] or ["the stack is empty"]

    def _memory(self, arguments: str, activation: Activation) -> list[str]:
        """memory [ADDRESS [N]]  show N cells from an operand's address; alone, the heap's blocks"""
        memory = self.machine.memory
        if not arguments:
            latest = memory.heap.blocks()[-MOST_ROWS:]
            rows = [f"{block.base:#08x}  {len(block)} cells" for block in latest]
            return rows or ["the heap is empty"]
        operand, _, count = arguments.partition(" ")
        start, rows = self.tac_operand(operand)(activation.frame), []
        whole = min(len(start), MOST_ROWS) if isinstance(start, list) and len(start) else 1
        for offset in range(count_of(count.strip(), whole)):
            number = bits_of(start) + offset & ALL_BITS
            if (cell := memory.cell(number)) is None:
                return [*rows, f"there is no cell at {number:#08x}"]
            rows.append(self.show(f"{number:#08x}", cell[0]))
        return rows
