"""Literal lists of many lengths, in front of tails that are shared, and changed afterwards."""

from cipl.generation.generator import Generator
from cipl.generation.programs import Sort, line, sequence

# Around the shortest run that becomes data, and the capacities of the first chunks.
_LENGTHS = (1, 7, 8, 9, 15, 16, 17, 24, 25, 33, 57, 81, 140)
_NAMES = ("a", "b", "c")


class Literals(Generator):
    extension = ".c"

    def tree(self):
        self.sort = self.pick(Sort.INT, Sort.INT, Sort.FLOAT)
        of = self.sort.value
        self.words.append(str(self.random.randrange(4)))
        body = [line(f"{of} list {name};") for name in _NAMES]
        body += [line("int n; int i;\nread(n);"), *(self.statement() for _ in range(4))]
        body += [line(f"show({name});") for name in _NAMES]
        show = 'for (; l; %l) {\nwrite(?l);\nwrite(" ");\n}\nwriteln("");'
        return sequence(
            [
                line(f"int show({of} list l) {{\n{show}\n}}"),
                line(f"{of} twice({of} e) {{\nreturn e + e;\n}}"),
                line(f"{of} list table({of} list l) {{\nreturn {self._elements()}l;\n}}"),
                line("int main() {\n$}", sequence(body)),
            ]
        )

    def statement(self):
        to, other, tail = self.pick(*_NAMES), self.pick(*_NAMES), self.pick(*_NAMES, "NIL")
        forms = (
            f"{to} = {self._elements()}{tail};",
            f"{to} = {self._elements()}n : {self._elements()}{tail};",
            f"{to} = {self._elements()}({other} = {self._elements()}{tail});",
            f"{other} = {self._elements()}{tail};\n{to} = {self._elements()}{other};",
            f"for (i = 0; i < n; i = i + 1) {to} = {self._elements()}{to};",
            f"{to} = twice >> table({tail});",
            f"{to} = !table({tail});",
        )
        return line(self.pick(*forms))

    def _elements(self):
        sorts = self.random.choices((self.sort, Sort.INT), (9, 1), k=self.pick(*_LENGTHS))
        return "".join(f"{self.number_text(sort)} : " for sort in sorts)
