"""Functions that build a list first to last, mostly from the front of another list.

They insert, remove, replace and join, again and again on a few lists that sometimes share their
elements. A change in place to a shared list, or a wrong link, then shows in the output.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line, sequence

# Around a vector, and the capacities of the chunks that a short list may be in.
_LENGTHS = (0, 1, 2, 3, 7, 8, 9, 16, 17, 23, 24, 25, 48, 55, 56, 57, 60, 61, 63, 130)
_LISTS = ("a", "b", "c")

_TESTS = ("i == 0", "i == 0", "?l == x", "?l > x", "!l == NIL")
_ENDINGS = (
    *("x : l", "x : l", "!l", "!l", "x : !l", "x : !l", "?l : x : !l"),
    *("l", "NIL", "x : NIL", "other", "x : other"),
)
_AT_THE_END = ("NIL", "NIL", "x : NIL", "x : NIL", "other", "other", "l", "x : other")
# All but the first two only look like a copy.
_STEPS = (
    *["return ?l : @(!l, i - 1, x, other);"] * 8,
    "if (!l != NIL && i > 1) return ?l : ?!l : @(!!l, i - 2, x, other);\n"
    "return ?l : @(!l, i - 1, x, other);",
    "return ?l + 1 : @(!l, i - 1, x, other);",
    "return ?l : @(other, i - 1, x, !l);",
    "if (?l < 9) return @(!l, i - 1, x, other);\nreturn ?l : @(!l, i - 1, x, other);",
    "if (i == 2) return ?l : @(l, i - 1, x, other);\nreturn ?l : @(!l, i - 1, x, other);",
    "if (other != NIL) return ?other : @(!l, i - 1, x, !other);\nreturn l;",
)
_HELPERS = (
    "int hash(int list l) {\nint h;\nfor (; l; %l) h = h * 31 + ?l + 1;\nreturn h;\n}",
    "int length(int list l) {\nint n;\nfor (; l; %l) n = n + 1;\nreturn n;\n}",
    "int list drop(int list l, int n) {\nfor (; l && n > 0; n = n - 1) %l;\nreturn l;\n}",
    "int list take(int list l, int n) {\nif (l == NIL || n == 0) return NIL;\n"
    "return ?l : take(!l, n - 1);\n}",
)


class Edits(Generator):
    extension = ".c"

    def tree(self):
        self.editors = [f"edit{number}" for number in range(self.pick(1, 2, 3))]
        self.words.append(str(self.pick(3, 8, 20)))
        editors = [self._editor(name) for name in self.editors]
        starts = [
            line(
                f"for (i = 0; i < {self.pick(*_LENGTHS)}; i = i + 1) {name} = i * 7 - 20 : {name};"
            )
            for name in _LISTS
        ]
        main = line(
            "int main() {\nint n; int i; int list a; int list b;\nread(n);\n"
            "$for (i = 0; i < n; i = i + 1) {\n$}\n"
            "writeln(hash(a));\nwriteln(hash(b));\nwriteln(hash(c));\n}",
            sequence(starts),
            sequence([self.statement() for _ in range(self.random.randint(2, 5))]),
        )
        return sequence([line("int list c;"), *map(line, _HELPERS), *editors, main])

    def _editor(self, name):
        exits = [
            line(f"if ({self.pick(*_TESTS)}) return {self.pick(*_ENDINGS)};")
            for _ in range(self.pick(0, 1, 1, 1, 2))
        ]
        return line(
            f"int list {name}(int list l, int i, int x, int list other) {{\n"
            f"if (l == NIL) return {self.pick(*_AT_THE_END)};\n$$}}",
            sequence(exits),
            line(self.pick(*_STEPS).replace("@", name)),
        )

    def statement(self):
        target, other = self.pick(*_LISTS), self.pick(*_LISTS)
        source = target if self.chance(0.7) else other
        place = self.pick("0", "1", "i", "i * 5", str(self.pick(*_LENGTHS)))
        if self.chance(0.25):
            value = self.pick(
                f"drop({source}, {place})", f"i : {source}", f"take({source}, {place})"
            )
            return line(self.pick(f"{target} = {value};", f"writeln(hash({value}));"))
        # A list that is joined to itself would double in every iteration.
        length = self.pick(*_LENGTHS)
        end = f"drop({other}, length({other}) - {length})"
        rest = self.pick("NIL", "i : NIL", f"take({other}, {length})", end, end)
        element = self.pick("i", "i * 14 - 6", "99")
        edited = f"{self.pick(*self.editors)}({source}, {place}, {element}, {rest})"
        return line(self.pick(*[f"{target} = {edited};"] * 2, f"writeln(hash({edited}));"))
