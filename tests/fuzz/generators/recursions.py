"""Recursions with work after their calls: chains, choices and tests, in any order.

Only some of that work can wait for the end of a loop, or run before the call.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line, sequence

_PRELUDE = """int g;
int hash(int list l) {\nint h;\nfor (; l; %l) h = h * 31 + ?l + 1;\nreturn h;\n}
int less(int n, int by) {\nreturn n - by;\n}
int larger(int a, int b) {\nif (a > b) return a;\nreturn b;\n}"""

# `@` is a value that does not come from the call, and `~` a comparison.
_VALUES = ("?l", "?l", "?l", "k", "n", "3", "(?l - k)", "g", "(90 / (?l + 4))", "(?l / 2.0)")
_CHAINS = ("r = r + @;", "r = @ - r;", "r = r - @;", "r = r * @;")
_CHOICES = (
    *("if (?l > r) r = ?l;", "if (r > ?l) return r;\nreturn ?l;", "if (?l ~ r) r = ?l;"),
    *("if (k ~ r) return k;", "r = larger(r, @);"),
)
_ON_INTS = (
    *(*_CHAINS, *_CHOICES, "r = r + r;", "r = r / 3;", "r = r / 3 + k;", "if (@ ~ r) r = @;"),
    *("return @ ~ 9 || r;", "return @ ~ 9 && r;", "return r;", "return @;", "g = g * 3 + ?l;"),
)
_ON_LISTS = (
    *("r = @ : r;", "r = ?l : r;", "return ?l : r;", "return r;", "return l;", "if (r) r = !r;"),
    *("if (r) r = ?r + ?l : r;", "g = g * 3 + ?l;"),
)
_BASES = ("l == NIL", "l == NIL", "l == NIL || !l == NIL", "n < 1 || l == NIL")
_ARGUMENTS = ("!l, n, k", "!l, n - 1, k", "!l, less(n, 1), k", "!l, n - 2, k + 1", "!l, k, n")
_BRANCHES = (
    "n - 1, k",
    "n - 1, k",
    "less(n, 1), k",
    "n - 2, k",
    "n - 2, k",
    "n - 1, k - 1",
    "n - 3, k",
)


class Recursions(Generator):
    extension = ".c"

    def tree(self):
        self.words += [str(self.pick(*each)) for each in ((0, 1, 2), (3, 9), (33, 120))]
        functions = [self._linear("f", "int"), self._linear("e", "int list"), self._branching()]
        main = line(
            "int main() {\nint n; int i; int runs; int list l;\n"
            "for (; runs < 3; runs = runs + 1) {\nread(n);\nl = NIL;\n"
            "for (i = 0; i < n; i = i + 1) l = i * 7 - i / 5 * 31 : l;\n"
            "writeln(f(l, n - 1, 12));\nwriteln(hash(e(l, n, 12)));\n"
            "writeln(b(runs * 4, 5));\nwriteln(g);\n}\n}"
        )
        return sequence([line(_PRELUDE), *functions, main])

    def _linear(self, name, result):
        self._work = _ON_LISTS if result != "int" else self.pick(_ON_INTS, _CHAINS + _CHOICES)
        ways = [self._way(name) for _ in range(self.pick(1, 2))]
        base = self.pick("0", "1", "k") if result == "int" else self.pick("NIL", "l", "k : NIL")
        return line(
            f"{result} {name}(int list l, int n, int k) {{\n{result} r;\n"
            f"if ({self.pick(*_BASES)}) return {base};\n"
            + self._filled("if (?l ~ k) {\n$}\n") * (len(ways) - 1)
            + "$}",
            *ways,
        )

    def _way(self, name):
        work = [self.statement() for _ in range(self.pick(1, 1, 1, 2, 3))]
        effect = "g = g + n;\n" * self.chance(0.2)
        return line(f"{effect}r = {name}({self.pick(*_ARGUMENTS)});\n$return r;", sequence(work))

    def statement(self):
        work = self.pick(*self._work)
        return line(self._filled(f"if (@ ~ @) {{\n{work}\n}}" if self.chance(0.35) else work))

    def _branching(self):
        calls = [f"b({self.pick(*_BRANCHES)})" for _ in range(self.pick(2, 2, 3))]
        effect = self.pick("", "", "", "g = g + n;\n", "write(n);\n")
        result = self.pick(" + ", " + ", " - ", " * 3 + ").join(calls)
        if self.chance(0.2):
            result = f"larger({calls[0]}, {calls[1]})"
        base = self.pick("n", "1", "k", "n + g", "n * k")
        return line(
            f"int b(int n, int k) {{\nif (n < 2) return {base};\n{effect}return {result};\n}}"
        )

    def _filled(self, text):
        choices = {"@": _VALUES, "~": ("<", "<=", ">", ">=", "==", "!=")}
        return "".join(self.pick(*choices.get(each, each)) for each in text)
