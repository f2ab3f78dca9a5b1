"""Programs that probably never end, in each language.

Chance does not write one, and the generators of whole programs take care not to. These are small
and often silent, because a loop is easiest to lose where nothing around it has an effect.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import Program, line, sequence


class MayNotEnd(Program):
    """If it ends at all, it ends within `STEPS` TAC instructions at -O0.

    Once it has run that long, it is taken to be endless, and every other run of it must be too.
    """

    STEPS = 200_000


# The start, test and step of a loop over `i` and `j`. `n` is 0, which the compiler may not know.
_ENDLESS_LOOPS = (
    ("i = 0", "i < 10", "j = j + 1"),
    ("i = n", "i < 10", "j = j + i"),
    ("i = n", "i != 7", "i = i + 2"),
    ("i = n", "i < 100", "i = i * 2"),
    ("i = n + 9", "i >= 0", "i = i / 2"),
    ("i = 0", "i < 10", "i = i + n"),
    ("i = n + 1", "i > 0", "i = 3 - i"),
    ("i = n", "n == n", "i = i"),
)
_LOOPS_THAT_END = (("i = n", "i < 10", "i = i + 1"), ("i = n + 9", "i > 0", "i = i / 2"))

_ENDLESS_WALKS = (
    "for (l = 1 : n : NIL; l != NIL; !l) j = j + ?l;",
    "for (l = n : NIL; l; l = ?l : !l) j = j + 1;",
    "for (l = n : 2 : NIL; l;) if (?l) %l;",
    "for (x = 16777210 + n; x < 1e9; x = x + 1) j = j + 1;",
    "for (;;) {\n}",
    "for (;;) for (i = n; i < 3; i = i + 1) j = j + i;",
)

# How `main` comes to call `stuck`, which never returns from 0 and returns at once from all else.
_CALLS = (
    "stuck(n);",
    "j = stuck(n);",
    "writeln(stuck(n));",
    "j = stuck(n) * 0;",
    "if (stuck(n)) {\n}",
    "for (i = 3; i >= 0; i = i - 1) j = stuck(n + i);",
    "for (i = 0; i < n; i = i + 1) j = stuck(n);",
    'for (i = 0; i < 2; i = i + 1) {\nwriteln("again");\nj = stuck(n);\n}',
    "j = stuck(n);\nj = 1 / n;",
    "j = 1 / n;\nj = stuck(n);",
)
_TRANSFORMS = (
    "stuck >> l;",
    "l = stuck << l;",
    "writeln(?(stuck >> l));",
    "l = stuck >> nonzero << l;",
    "l = nonzero << stuck >> l;",
    "l = shown >> stuck >> l;",
    "l = stuck >> shown >> l;",
    "l = inverse >> stuck >> l;",
    "l = stuck >> inverse >> l;",
)
_STAGES = {
    "nonzero": "int nonzero(int e) {\nreturn e != 0;\n}",
    "shown": "int shown(int e) {\nwriteln(e);\nreturn e;\n}",
    "inverse": "int inverse(int e) {\nreturn 60 / (e - 2);\n}",
}
_C_IPL_VARIABLES = "int i; int j; float x; int list l;"


class Endless(Generator):
    def program(self):
        self.extension, write = self.pick(
            *[(".c", self._c_ipl)] * 5, (".ccc", self._ccc), (".lpis", self._lpis), (".l", self._l)
        )
        self.words.append("0")
        return MayNotEnd(f"endless_{self.seed}{self.extension}", write(), tuple(self.words))

    def _perhaps(self, probability, statement):
        return line(statement) if self.chance(probability) else sequence([])

    def _loop(self, template, output):
        """The template has blanks for the parts of the header, and `$` for the body."""
        start, test, step = self.pick(*(_LOOPS_THAT_END if self.chance(0.1) else _ENDLESS_LOOPS))
        body = sequence([self._perhaps(0.5, "j = j + i;"), self._perhaps(0.1, output)])
        return line(template.format(start=start, test=test, step=step), body)

    def _around(self, core, reading, output):
        effects = self.pick([], [], [], [reading], [output], [reading, output])
        before = map(line, effects)
        return sequence([*before, core, self._perhaps(0.7, output)])

    def _for_loop(self, output):
        return self._loop("for ({start}; {test}; {step}) {{\n$}}", output)

    def _c_ipl(self):
        output = "writeln(j);"
        core = line(self.pick(*_ENDLESS_WALKS)) if self.chance(0.3) else self._for_loop(output)
        functions = []
        if self.chance(0.75):
            template = f"int stuck(int n) {{\n{_C_IPL_VARIABLES}\nif (n) return n;\n$return j;\n}}"
            functions.append(line(template, core))
            core = line(self.pick(*_CALLS)) if self.chance(0.5) else self._transform(functions)
        body = self._around(core, "read(n);", output)
        main = line(f"int main() {{\nint n; {_C_IPL_VARIABLES}\n$return 5;\n}}", body)
        return sequence([*functions, main])

    def _transform(self, functions):
        """Over a list that has a 0 at some place, or just misses it."""
        statement = self.pick(*_TRANSFORMS)
        functions += [line(text) for name, text in _STAGES.items() if name in statement]
        length = self.pick(1, 3, 8, 9, 16, 17, 40)
        zero_at, sign = self.random.randint(0, length), self.pick("", "-")
        fill = f"for (i = {length}; i > 0; i = i - 1) l = n + {sign}(i - {zero_at}) : l;"
        return sequence([line(fill), line(statement)])

    def _ccc(self):
        output, variables = "print j;", "int i;\nint j;\n"
        core, functions = self._for_loop(output), []
        if self.chance(0.5):
            functions.append(line(f"def stuck(int n) {{\n{variables}$}}", core))
            core = line("j = stuck(n);")
        main = line(f"def main() {{\nint n;\n{variables}$}}", self._around(core, "read n;", output))
        return sequence([main, *functions])

    def _lpis(self):
        output = "WRITE j;"
        template = self.pick(
            "{start};\nWHILE ({test}) {{\n${step};\n}}",
            "{start};\nDO {{\n${step};\n}} WHILE ({test});",
        )
        body = self._around(self._loop(template, output), "READ n;", output)
        return line("VAR n, i, j;\nBEGIN\n$END", body)

    def _l(self):
        output = "writeln(j);"
        core = self._loop("{start};\nwhile ({test}) begin\n${step};\nend", output)
        return line("int n, i, j;\nmain\n$end", self._around(core, "readln(n);", output))
