"""The terminal's rows that depend on the kind of file, and the commands that only TAC has."""

from __future__ import annotations

from collections.abc import Callable

from cipl.debugger.records import Activation, Variable
from cipl.debugger.terms import MOST_ROWS, Terms, count_of
from cipl.tac.values import ALL_BITS, STACK_BASE, bits_of

Command = Callable[[str, Activation], list[str]]
"""Takes its argument and the selected call, and has its help as its docstring."""


class Wording:
    """For a source program."""

    prompt = "(cipl) "

    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def position(self, position: int) -> str:
        return self._line(self._terms.origins.routine(position), position)

    def call(self, call: Activation) -> str:
        return self._line(self._terms.title(call), call.position)

    def _line(self, function: str, position: int) -> str:
        source, line = self._terms.source, self._terms.line(position)
        return f"{function} at {source.name}:{line}: {' '.join(source.lines[line - 1].split())}"

    def value(self, variable: Variable) -> str:
        return variable.text

    def variable(self, variable: Variable) -> str:
        return f"{variable.name} = {self.value(variable)}".removeprefix(" = ")

    def locals(self, call: Activation) -> list[str]:
        return list(map(self.variable, self._terms.locals(call).page())) or ["no local variables"]

    def globals(self) -> list[str]:
        return list(map(self.variable, self._terms.globals().page())) or ["no global variables"]

    def commands(self) -> dict[str, Command]:
        return {}


class TacWording(Wording):
    prompt = "(tac) "

    def _line(self, function: str, position: int) -> str:
        return f"line {self._terms.line(position)}: {self._terms.machine.program.text(position)}"

    def value(self, variable: Variable) -> str:
        return f"{variable.text} ({variable.type})" if variable.type else variable.text

    def locals(self, call: Activation) -> list[str]:
        return list(map(self.variable, self._terms.locals(call).page())) or ["no temporaries"]

    def globals(self) -> list[str]:
        symbols = self._terms.machine.program.variables.values()
        return [
            f"{symbol.address:#08x}  "
            + (f"{row.name}[{symbol.length}] = {row.text}" if symbol.length else self.variable(row))
            for symbol, row in zip(symbols, self._terms.globals().page(), strict=True)
        ] or ["no symbols"]

    def commands(self) -> dict[str, Command]:
        return {
            "temporaries": self._temporaries,
            "symbols": self._symbols,
            "stack": self._stack,
            "memory": self._memory,
        }

    def _temporaries(self, _: str, call: Activation) -> list[str]:
        """temporaries           the same as `locals`: those that this call has set"""
        return self.locals(call)

    def _symbols(self, _: str, call: Activation) -> list[str]:
        """symbols               the same as `globals`: the table"""
        return self.globals()

    def _stack(self, _: str, call: Activation) -> list[str]:
        """stack                 show the top of the stack; this call's cells have their #n"""
        stack, start = self._terms.machine.memory.stack, call.frame.start
        return [
            f"{STACK_BASE + at:#08x}  " + self._cell(f"#{at - start}" * (at >= start), stack[at])
            for at in range(len(stack))[::-1][:MOST_ROWS]
        ] or ["the stack is empty"]

    def _memory(self, arguments: str, call: Activation) -> list[str]:
        """memory [ADDRESS [N]]  show N cells from an operand's address; alone, the heap's blocks"""
        memory = self._terms.machine.memory
        if not arguments:
            latest = memory.heap.blocks()[-MOST_ROWS:]
            rows = [f"{block.base:#08x}  {len(block)} cells" for block in latest]
            return rows or ["the heap is empty"]
        operand, _, count = arguments.partition(" ")
        start, rows = self._terms.tac_operand(operand)(call.frame), []
        whole = min(len(start), MOST_ROWS) if isinstance(start, list) and len(start) else 1
        for offset in range(count_of(count.strip(), whole)):
            number = bits_of(start) + offset & ALL_BITS
            if (cell := memory.cell(number)) is None:
                return [*rows, f"there is no cell at {number:#08x}"]
            rows.append(self._cell(f"{number:#08x}", cell[0]))
        return rows

    def _cell(self, name: str, value: object) -> str:
        return self.variable(self._terms.variable(name, value))
