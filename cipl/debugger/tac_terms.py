"""Speak of a TAC file: instructions, temporaries, the table, the stack and the heap."""

from __future__ import annotations

import re
from typing import Any, Final

from cipl.debugger.expressions import Evaluate, Parser
from cipl.debugger.records import Activation, Box, Location, Refusal, Rows, Scope, Variable, rows_of
from cipl.debugger.terms import MOST_ROWS, Terms, count_of
from cipl.tac import program
from cipl.tac.machine.state import Machine
from cipl.tac.values import HEAP_BASE, STACK_BASE, Block, Kind, Value, bits_of, kind_of, shown

_TAKES_AN_INDEX: Final = re.compile(r"[$#]?\w+")


class TacTerms(Terms):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.program = machine.program
        self.source = self.program.source
        self.steps = range(len(self.program.instructions))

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

    def variable(self, expression: str, value: Any) -> Variable:
        variable = Variable(expression, shown(value), kind_of(value).word, expression)
        is_address = kind_of(value) is Kind.ADDRESS and value
        if not is_address or not (cell := self.machine.memory.cell(bits_of(value), value)):
            return variable
        # Only in the heap is it known where the cells end.
        cells, in_heap = cell.cells, cell.number >= HEAP_BASE
        offsets = range(cell.offset, len(cells) if in_heap else cell.offset + 1)
        base = expression if _TAKES_AN_INDEX.fullmatch(expression) else ""
        box = Box(bits_of(cells), self._cells(cells, range(len(cells)))) if in_heap else None
        return variable._replace(elements=self._cells(cells, offsets, base), box=box)

    def _cells(self, cells: list[Value], offsets: range, base: str = "") -> Rows:
        def element(index: int) -> Variable:
            variable = self.variable(base and f"{base}[{index}]", cells[offsets[index]])
            return variable._replace(name=f"[{index}]")

        return rows_of(range(len(offsets)), element)

    def _array(self, name: str, type: str, cells: list[Value], offsets: range) -> Variable:
        texts = [shown(cells[offset]) for offset in offsets[:MOST_ROWS]]
        text = ", ".join(texts + ["..."] * (len(offsets) > MOST_ROWS))
        return Variable(name, f"{{{text}}}", type, elements=self._cells(cells, offsets))

    def locals(self, call: Activation) -> Rows:
        temporaries = call.frame.temporaries
        return rows_of(sorted(temporaries), lambda at: self.variable(f"${at}", temporaries[at]))

    def globals(self) -> Rows:
        table = self.machine.memory.table

        def variable(symbol: program.Variable) -> Variable:
            if not symbol.length:
                return self.variable(symbol.name, table[symbol.address])
            offsets = range(symbol.address, symbol.address + symbol.length)
            return self._array(symbol.name, f"{symbol.kind.word}[{symbol.length}]", table, offsets)

        return rows_of(list(self.program.variables.values()), variable)

    def scopes(self, call: Activation) -> list[Scope]:
        """The stack has its top first."""
        stack, start = self.machine.memory.stack, call.frame.start

        def slot(at: int) -> Variable:
            if at >= start:
                return self.variable(f"#{at - start}", stack[at])
            return self.variable("", stack[at])._replace(name=f"{STACK_BASE + at:#08x}")

        def block(cells: Block) -> Variable:
            row = self._array(shown(cells), f"{len(cells)} cells", cells, range(len(cells)))
            return row._replace(box=self.variable("", cells).box)

        return [
            Scope("Temporaries", self.locals(call)),
            Scope("Table", self.globals()),
            Scope("Stack", rows_of(range(len(stack))[::-1], slot)),
            Scope("Heap", rows_of(self.machine.memory.heap.blocks(), block)),
        ]
