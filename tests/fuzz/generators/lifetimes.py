"""Programs that need little memory, unless an optimisation keeps a list alive for longer.

Each builds a list, is done with it, recurses, and then wants the same list or one made of it.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line, sequence

_FUNCTIONS = {
    "range": "int list range(int n) {\nint list l;\nfor (; n; n = n - 1) l = n : l;\nreturn l;\n}",
    "down": "int list down(int n) {\nif (n < 1) return NIL;\nreturn n : down(n - 1);\n}",
    "next": "int next(int e) {\nreturn e + 1;\n}",
    "rare": "int rare(int e) {\nreturn e < 4;\n}",
    "sum": "int sum(int list l) {\nint s;\nfor (; l; %l) s = s + ?l;\nreturn s;\n}",
    "count": "int count(int list l) {\nif (!l == NIL) return 1;\nreturn 1 + count(!l);\n}",
    "has": "int has(int e, int list l) {\nfor (; l; %l) if (?l == e) return 1;\nreturn 0;\n}",
}
_LISTS = ("range(size)", "range(size + n)", "down(size)", "(next >> all)", "(n : range(size))")
_USES = ("sum(@)", "count(@)", "has(s, @)", "?@", "sum(next >> @)", "has(i, @)")

# `A` and `B` use the list `@`, and `R` recurses.
_BODIES = (
    "s = A;\ns = s + R;\nreturn s + B;",
    "return A + R + B;",
    "s = A;\nif (n > 0) s = s + R;\nreturn s * 3 + B;",
    "s = A;\nfor (i = 0; i < 2; i = i + 1) if (i) s = s + R;\nreturn s + B;",
    "for (i = 0; i < 2; i = i + 1) {\ns = s + has(i, @);\nif (i) s = s + R;\n}\nreturn s;",
    "for (i = 0; has(i + 1, @) && i < 1; i = i + 1) s = s + R + A;\nreturn s;",
    "few = rare << @;\ns = R;\nreturn s + sum(next >> few);",
    "few = @;\ni = ?few;\ns = R;\nreturn s + i + B;",
    "kept = @;\ns = sum(kept);\nkept = n : NIL;\ns = s + R;\nkept = NIL;\nreturn s + B;",
)


class Lifetimes(Generator):
    extension = ".c"

    def tree(self):
        self.words += [str(self.pick(100, 130, 260)), str(self.random.randint(12, 20))]
        uses = {name: self.pick(*_USES) for name in "AB"}
        body = self.pick(*_BODIES).translate(str.maketrans({**uses, "R": "walk(n - 1, size)"}))
        body = body.replace("@", self.pick(*_LISTS))
        walk = f"int s; int i; int list few;\nif (n == 0) return 0;\n{body}"
        main = (
            "int size; int n;\nread(size);\nread(n);\nall = range(size);\nwriteln(walk(n, size));"
        )
        return sequence(
            [
                line("int list all;\nint list kept;"),
                *(line(text) for name, text in _FUNCTIONS.items() if name in body + main),
                line(f"int walk(int n, int size) {{\n{walk}\n}}"),
                line(f"int main() {{\n{main}\n}}"),
            ]
        )
