"""Loops that are steered by flags, counters and invariant tests, put together in any order.

Every variable shows in the output, so a copied iteration that takes one wrong branch does too.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line, sequence

_PRELUDE = """int g;
int hash(int list l) {\nint h;\nfor (; l; %l) h = h * 31 + ?l + 1;\nreturn h;\n}
int pick(int x) {\nif (x > g) return x - 1;\nreturn 2;\n}"""

# `@` is a flag, `#` a small constant, and `~` a comparison.
_TESTS = (
    *("@", "@", "!@", "@ ~ #", "i ~ #", "i ~ #", "i + 1 ~ #", "i", "k ~ #", "k", "g", "x ~ s"),
    *("x ~ k + #", "x > 20", "x == 12", "p != NIL", "?m ~ #"),
)
_STATEMENTS = (
    *("@ = #;", "@ = #;", "@ = 0;", "@ = 1;", "@ = !@;", "@ = 1 - @;", "@ = -@;", "@ = @;"),
    *("@ = x ~ #;", "s = x;", "s = s + x;", "s = s + x * @;", "s = s + i;", "s = s * k + s + x;"),
    *("s = s * k * k + x;", "s = s - k - # + x;", "s = s - k + g;", "s = s * (k + #) - s;"),
    *("s = s + hash(m);", "s = s + 100 / (k - #);", "s = s + pick(k);", "g = g + x;", "r = x : r;"),
    *("write(x);", "if (p) s = s + ?p;", "m = x : m;", "return s + @;"),
)
_WALKS = (
    "for (; l != NIL && &; i = i + ^) {\nx = ?l;\n$p = l;\nl = !l;\n}",
    "for (; & && l != NIL;) {\nx = ?l;\ni = i + ^;\n%l;\n$}",
    "for (; l; %l) {\nx = ?l;\n$i = i + ^;\n}",
    "for (more = l != NIL; more; more = l != NIL) {\nx = ?l;\n$%l;\ni = i + ^;\n}",
    "for (more = 1; more;) if (l == NIL) more = 0;\nelse {\nx = ?l;\n%l;\n$i = i + ^;\n}",
    "if (l) for (p = !l; p; %p) {\nx = ?l - ?p;\n$l = p;\n}",
    "for (i = #; i < n; i = i + 1) {\nx = i * 7 - i / 5 * 31;\n$}",
    "for (i = #; i < 3 && &; i = i + 1) {\nx = i + k;\n$}",
    "for (; l; %l) for (i = 2; i > 0; i = i - 1) {\nx = ?l + i;\n$}",
    "for (i = 0; n - i > # && &; i = i + 1) {\nx = i;\n$}",
)
_INNER = ("(!@)", "(@ ~ #)", "(@ != 2)", "1")


class Flags(Generator):
    extension = ".c"

    def tree(self):
        for lengths in (0, 1), (2, 3), (9, 40), (70, 150), (5,):
            self.words += [str(self.pick(*lengths)), str(self.pick(3, 7, 5, -2, 0))]
        functions = [self._function(number) for number in range(2)]
        calls = [line(f"writeln(f{n}(l, n, k, k : 4 : NIL));") for n in range(len(functions))]
        main = line(
            "int main() {\nint n; int k; int i; int runs; int list l;\n"
            "for (; runs < 5; runs = runs + 1) {\nread(n);\nl = NIL;\n"
            "for (i = 0; i < n; i = i + 1) l = i * 7 - i / 5 * 31 : l;\n"
            "read(k);\n$writeln(g);\ng = runs - 2;\n}\n}",
            sequence(calls),
        )
        return sequence([line(_PRELUDE), *functions, main])

    def _function(self, number):
        body = sequence(self.statement() for _ in range(self.pick(1, 2, 2, 3, 4)))
        loop = self.pick(*_WALKS).replace(" && &", f" && {self.pick(*_INNER)}")
        loop = loop.replace("& && ", f"{self.pick(*_INNER)} && ")
        return line(
            f"int f{number}(int list l, int n, int k, int list m) {{\n"
            "int a; int b; int i; int s; int x; int more; int list p; int list r;\n"
            + self._filled("a = #;\nb = #;\ni = #;\n$")
            + "return ((s * 7 + a) * 7 + b) * 7 + i + hash(r) + hash(l);\n}",
            line(self._filled(loop), body),
        )

    def statement(self, depth=0):
        if depth == 2 or self.chance(0.4 + 0.4 * depth):
            return line(self._filled(self.pick(*_STATEMENTS)))
        test = self.pick("%", "%", "%", "% || %", "% && %")
        test = self._filled("".join(self.pick(*_TESTS) if each == "%" else each for each in test))
        arms = [
            sequence(self.statement(depth + 1) for _ in range(self.pick(1, 1, 2)))
            for _ in range(self.pick(1, 2))
        ]
        return line(f"if ({test}) {{\n$}}" + " else {\n$}" * (len(arms) - 1), *arms)

    def _filled(self, text):
        choices = {
            "@": "aaab",
            "#": ("0", "0", "1", "1", "2", "(-1)"),
            "~": ("==", "==", "!=", "<", "<=", ">", ">="),
            "^": ("1", "1", "1", "2", "(-1)"),
        }
        return "".join(self.pick(*choices.get(each, each)) for each in text)
