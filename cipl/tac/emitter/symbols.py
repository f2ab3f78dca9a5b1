"""What the functions of a program share: names, globals, literals and support routines.

`.table` holds only numbers and characters. Global lists, strings and arrays are therefore cells of
one `mema` block, which is a hidden last parameter of each function that leads to a use of it.
"""

from __future__ import annotations

from cipl.ir.analyses.effects import Effects
from cipl.ir.model import Module
from cipl.ir.types import Type
from cipl.tac.emitter.spelling import START, Namespace, comment, quoted


class Symbols:
    def __init__(self, module: Module, root: str) -> None:
        self.root = root
        """The function that runs in the root frame."""
        self.namespace = Namespace()
        names = (name for name in (*module.globals, *module.functions) if name != root)
        self.names = self.namespace.claim_all(names) | {root: START}

        self.table: list[str] = []
        self.cells: dict[str, int] = {}
        """The place of each global that is in the block."""
        for name, of in module.globals.items():
            if of.is_number:
                initial = "0" if of is Type.INT else "0.0"
                self.table.append(f"{of.value} {self.names[name]} = {initial}")
            else:
                self.cells[name] = len(self.cells)

        self.routines: dict[str, None] = {}
        """The support routines that are called."""
        self._texts: dict[bytes, str] = {}
        self._strings: dict[bytes, str] = {}

        self.has_numbers = bool(self.table)
        """Whether any global is in the table."""
        self.takes_block: set[str] = set()
        if module.globals:
            self._effects = Effects(module)
            block = sum(map(self.bit_of, self.cells))
            for name, summary in self._effects.of_function.items():
                if (summary.reads | summary.writes) & block:
                    self.takes_block.add(name)
            self._all_globals = sum(self._effects.bit.values())

    def place_of(self, global_name: str, block: str) -> str:
        """The operand for a global, in a function that has the block in this operand."""
        if global_name in self.cells:
            return f"{block}[{self.cells[global_name]}]"
        return self.names[global_name]

    def bit_of(self, global_name: str) -> int:
        return self._effects.bit[global_name]

    def written_by(self, function: str) -> int:
        """The bits of the globals that a call may change."""
        return self._effects.of_function[function].writes & self._all_globals

    def text(self, text: bytes) -> str:
        """The name of characters that are only ever printed. They end at a NUL."""
        if text not in self._texts:
            name = self._texts[text] = self.namespace.claim(f"text_{len(self._texts) + 1}")
            self.table.append(f"char {name}[] = {quoted(text)}")
        return self._texts[text]

    def string(self, text: bytes) -> str:
        """The name of a string value: its length, then its bytes as ints."""
        if text not in self._strings:
            name = self._strings[text] = self.namespace.claim(f"string_{len(self._strings) + 1}")
            cells = ", ".join(map(str, (len(text), *text)))
            self.table.append(f"int {name}[] = {{{cells}}}  {comment(quoted(text))}")
        return self._strings[text]
