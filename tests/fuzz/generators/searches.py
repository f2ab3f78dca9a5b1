"""Backtracking: a recursion that branches, and puts its choices in front of a list.

The lists that it makes are read after later choices, escape through globals and results, and start
near the end of a chunk. A slot that is given back too early then shows in the output.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line, sequence

_FUNCTIONS = {
    "hash": "int hash(int list l) {\nint h;\nfor (; l; %l) h = h * 31 + ?l + 1;\nreturn h;\n}",
    "next": "int next(int e) {\nreturn e + 1;\n}",
    "same": "int list same(int list l) {\nreturn l;\n}",
    "without": "int list without(int e, int list l) {\nif (l == NIL) return NIL;\n"
    "if (?l == e) return !l;\nreturn ?l : without(e, !l);\n}",
}
# Around the capacities of the chunks that a path may be in, and the longest run that is copied.
_LENGTHS = (0, 0, 0, 1, 2, 5, 7, 8, 9, 14, 16, 17, 22, 23, 24, 53, 55, 79)

# `a` and `b` are paths with one more choice, and `#` is a number that differs at each place.
_PATHS = ("path", "a", "a", "b", "# : path", "# : path", "n : # : path", "# : a", "!a", "NIL")
_OTHERS = ("other", "other", "path", "a", "without(n, other)", "without(n + 2, other)", "n : other")
_USES = (
    *["total = total * 3 + hash(@);"] * 3,
    "best = @;",
    "if (total - total / 3 * 3 == 0) best = @;",
    "total = total + hash(best);",
    "kept = @;",
    "kept = same(@);",
    "kept = next >> @;",
    "kept = without(n, @);",
    "if (n > 1) kept = @;\nelse kept = b;",
    "for (i = 0; i < 2; i = i + 1) kept = i : @;",
)


class Searches(Generator):
    extension = ".c"

    def tree(self):
        self.gives_list = self.chance(0.35)
        self.words.append(str(self.pick(2, 3, 3, 4)))
        calls = [self._call() for _ in range(self.pick(2, 2, 3))]
        body = [*calls, *(self.statement() for _ in range(self.random.randint(0, 3)))]
        self.random.shuffle(body)
        search = line(
            f"int{' list' * self.gives_list} search(int n, int list path, int list other) {{\n"
            "int i; int list a; int list b; int list kept; int list found;\n"
            "if (n == 0) {\ntotal = total * 7 + hash(path) + hash(other);\n$$}\n"
            "a = n : path;\nb = 9 - n : path;\n$"
            "total = total * 5 + hash(kept) + hash(found);\n$}",
            line(self.pick("", "", "best = path;", "if (total > 0) best = 1 : path;")),
            line(f"return {self.pick('path', 'NIL', 'other') if self.gives_list else 0};"),
            sequence(body),
            self._return(),
        )
        main = self._main()
        used = [line(text) for name, text in _FUNCTIONS.items() if name in f"{search}{main}"]
        return sequence([line("int total;\nint list best;"), *used, search, main])

    def statement(self):
        return line(self.pick(*_USES).replace("@", f"({self._path()})"))

    def _path(self):
        path = self.pick(*_PATHS).replace("#", str(self.random.randrange(99)))
        return "path" if path == "NIL" and self.chance(0.7) else path

    def _call(self):
        call = f"search(n - 1, {self._path()}, {self.pick(*_OTHERS)})"
        if self.gives_list:
            use = self.pick("found = @;", "kept = @;", "found = @;\nif (total > 0) return found;")
        else:
            use = self.pick("@;", "total = total + @;")
        use = use.replace("@", call)
        return line(self.pick("@", "@", "for (i = 0; i < 2; i = i + 1) {\n@\n}").replace("@", use))

    def _return(self):
        if self.gives_list:
            return line(f"return {self.pick(self._path(), 'found', 'kept')};")
        return line(f"return {self.pick('0', '0', 'n')};")

    def _main(self):
        result = f"search(n, l, {self.pick('NIL', 'l', 'm')})"
        shown = f"hash({result})" if self.gives_list else result
        return line(
            "int main() {\nint n; int i; int list l; int list m;\nread(n);\n"
            f"for (i = 0; i < {self.pick(*_LENGTHS)}; i = i + 1) l = i : l;\n"
            f"for (i = 0; i < {self.pick(3, 6, 8, 9, 20)}; i = i + 1) m = i : m;\n"
            + self.pick("", "", "best = 5 : l;\n", "l = 5 : l;\nwriteln(hash(l));\n%l;\n")
            + f"writeln({shown});\nwriteln(total);\nwriteln(hash(best));\n"
            + "writeln(hash(l) + hash(m));\n" * self.chance(0.5)
            + "}"
        )
