"""List code as people write it, at lengths that meet the borders of vectors, blocks and chunks.

A program has a loop, or a few recursions, or a map whose function loops, and runs it on several
inputs. A walk may stop at the element `t`, and may fault or never end at the element `z`. Whether
the source would reach those is left to chance. Some walks only look like ones that vectors can run.
"""

from itertools import accumulate

from cipl.generation.generator import COMPARISONS, Generator
from cipl.generation.programs import Program, line, sequence
from tests.fuzz.generators.endless import MayNotEnd

_CHUNKS = list(accumulate(2**power - 8 for power in range(4, 13)))
_SHORT = sorted({32, 64, 72, 80, 96, 104, 112, 128, 144, 160, *_CHUNKS[2:4]})
_LONG = sorted({256, 1280, 2048, 3328, 4096, *_CHUNKS[4:]})

# The element at the place `i`, which counts from 0.
_INTS = (
    *("i", "n - i", "i * 7 - n", "mod(i * 37, 11)", "mod(i * i, 29) - 9", "mod(i * 13, 101)"),
    *("i * 1103515245 / 65536", "i * 1103515245", "i / 9"),
)
_FLOATS = (
    *("i * 0.1", "(n - i) / 3.0", "(mod(i * 37, 11) - 5) * 0.3", "mod(i * 7, 5) * 1e7 + 0.3"),
    *("(mod(i * 5, 7) - 3) * 0.0", "1.0 * mod(i, 7) / mod(i, 7) * mod(i * 5, 13)"),
)

# `$` is the element.
_PLAIN = ("$", "$", "$", "$ * k + 1", "$ * $", "$ + i", "$ - y", "$ * y", "-$", "$ / 3", "clamp($)")
_FAULTING = ("1000 / whole($ - z)", "$ / k", "mod($, whole(y - z))", "seldom_dear($)")
_TESTS = ("$ > k", "mod($, 2)", "$ != t", "$ < y", "mod(i, 3)", "$ > 2 && $ < 9", "!($ >= k)", "k")
_STOPS = ("$ == t", "$ > t", "i == k * 9", "$ == t && y > 2", "!(t - $)")

_FUNCTIONS = {
    "whole": "int whole(int e) {\nreturn e;\n}",
    "clamp": "int clamp(int e) {\nif (e < 2) return 2;\nif (e > 40) return 40;\nreturn e;\n}",
    "seldom_dear": "int seldom_dear(int e) {\nif (mod(e, 50) != 7) return e;\n"
    "return 99 / (e - z) + e / k + k / e + 5000 / (e + 1000) + e / (k + 1);\n}",
    "digits": "int digits(int e) {\nif (e <= 0) return 0;\nreturn mod(e, 10) + digits(e / 10);\n}",
    "gcd": "int gcd(int e, int d) {\nif (d == 0) return e;\nreturn gcd(d, mod(e, d));\n}",
    "prime": "int prime(int e) {\nint d;\ne = mod(e, 400);\nif (e < 2) return 0;\n"
    "for (d = 2; d * d <= e; d = d + 1) if (mod(e, d) == 0) return 0;\nreturn 1;\n}",
    "root": "float root(float e) {\nfloat r;\nint j;\nr = e + 1;\n"
    "for (j = 0; j < 4; j = j + 1) r = (r + e / r) / 2;\nreturn r;\n}",
    "nested": "int nested(int e) {\nint j;\nint d;\nint s;\n"
    "for (j = mod(e, 4); j > 0; j = j - 1) {\nfor (d = e; d > 0; d = d / 8) "
    "s = s + j * d + (e + 99999989) / d / 64;\n"
    "if (s == 9) return -1;\n}\nfor (; s > 50; s = s / 5) j = j + 1;\nreturn s + j;\n}",
    "uneven": "int uneven(int e) {\nint j;\nint s;\n"
    "for (j = 1 + 300 * (mod(e, 61) == 5); j; j = j - 1) s = s / j + e * 40503;\nreturn s;\n}",
    "late": "int late(int e) {\nint j;\nint s;\nfor (j = mod(e * e, 7); j >= 0; j = j - 1)\n"
    "if (e == z + 1) s = s + 5 / (j - 1);\n"
    "else s = s + (e + 70000001) / (j + (e != z));\nreturn s;\n}",
    "climb": "int climb(int e, int d) {\nif (d < 1) return e;\n"
    "return mod(climb(e, d - 2) * d + e, 1009);\n}",
    "climbing": "int climbing(int e) {\nreturn climb(e, mod(e, 7));\n}",
    "tree": "int tree(int e, int d) {\nif (d < 1) return 9 / (e - z);\n"
    "return tree(e, d - 1) - tree(e + 2, d - 2) * e;\n}",
    "branching": "int branching(int e) {\nreturn tree(e, mod(e, 4));\n}",
    "stuck": "int stuck(int e) {\nint j;\nfor (j = mod(e * e, 3); j > 0; j = j - 1) {\n}\n"
    "for (; e == z + k; j = j + 1) {\n}\nreturn 50 / (e - z);\n}",
}
_LOOPING = ("digits", "prime", "root", "nested", "uneven", "late", "climbing", "branching")

# Each updates variables from `v`, which stands for a value.
_UPDATES = (
    *("s = s + v;", "s = v + s - i;", "s = s + 1;", "h = h * 31 + v;", "h = v - h * k;"),
    *("h = h * k + v;", "h = v - h;", "h = h * (2 * whole(v) + 1);", "at = i;", "g = v;"),
    *("f = f + v;", "f = f - v;", "f = f * (1 + v * 1e-9);", "at = v;", "s = s + h;\nh = v;"),
    *("r = v : r;", "r = v : r;", "r = x : r;", "q = i : q;", "fs = v : fs;"),
    *("if (x > k) r = v : r;\nelse q = x : q;", "if (mod(x, 3)) r = v : r;\nelse r = 0 : r;"),
    *("if (x == t && at == 0) at = i;", "at = at || x > t;", "if (at) s = s + v;\nat = x == t;"),
    *("s = s + ?b * x;", "if (x > ?b) r = v : r;"),
    *("if (x < p) s = s + 1;\np = x;", "if (x != p) r = x : r;\np = x;", "total = total + v;"),
)
# These depend on the iteration before, in ways that must be noticed.
_DEPENDENT_UPDATES = (
    *("s = s + v;\nr = s : r;", "r = v : v : r;", "f = v - f;", "h = h * x + 1;", "s = s / 2 + v;"),
    *("r = v : r;\nif (x == t) r = NIL;", "if (s < 900) s = s + v;", "at = v;\nif (x > k) at = 1;"),
)
# `c` is a comparison, and `m` the best so far.
_RECORDS = (
    *("if (v c m) m = v;", "if (m c v) m = v;", "if (!(v c m)) m = v;"),
    *("if (v c m) {\nm = v;\nat = i;\n}", "if (v c m && x != t) {\nm = v;\nat = i;\n}"),
    "if (v c m) {\nm = v;\nat = i;\ng = y;\n}",
)
_DEPENDENT_RECORDS = (
    "if (v c m) m = v;\nelse at = i;",
    *("if (v c m) {\nm = v;\ns = s + 1;\n}", "if (v c m) m = x + 1;"),
    "if (v c m) {\nat = i;\nif (x != t) m = v;\n}",
)
_RESULTS = (
    "writeln(s);\nwriteln(h);\nwriteln(at);\nwriteln(m);\nwriteln(i);\nwriteln(p);\n"
    "show(r);\nshow(q);\nshow_floats(f : g : fs);\n"
)

# Whole functions `walk(l, b, i)`. `V` is a value, `C` a test and `S` a test that stops.
_RECURSIONS = (
    ("list", "if (l == NIL) return NIL;\nreturn V : walk(!l, b, i + 1);"),
    ("list", "if (l) return V : walk(!l, b, i);\nreturn b;"),
    ("list", "if (l == NIL || b == NIL) return NIL;\nreturn V + ?b : walk(!l, !b, i);"),
    ("list", "if (l == NIL) return NIL;\nif (C) return ?l : walk(!l, b, i);\n"
     "return walk(!l, b, i);"),
    ("list", "T list e;\nif (l == NIL) return b;\ne = walk(!l, b, i + 1);\n"
     "if (C) return V : e;\nreturn e;"),
    ("list", "if (l == NIL || S) return k : l;\nreturn ?l : walk(!l, b, i + 1);"),
    ("list", "if (i == j) return NIL;\nreturn ?l : walk(!l, b, i + 1);"),
    ("list", "if (i >= j || l == NIL) return l;\nreturn walk(!l, b, i + 1);"),
    ("list", "if (l == NIL) return b;\nreturn walk(!l, V : b, i);"),
    ("list", "if (!l == NIL) return NIL;\nreturn ?!l - ?l : walk(!l, b, i);"),
    ("list", "if (i >= j * j) return b;\nreturn i * k : walk(l, b, i + j);"),
    ("", "if (l == NIL) return 0;\nreturn V + walk(!l, b, i + 1);"),
    ("", "if (l == NIL) return 1;\nreturn V + k * walk(!l, b, i);"),
    ("", "if (l == NIL) return 0;\nreturn 1 + walk(!l, b, i);"),
    ("", "T e;\nif (l == NIL) return 0;\ne = walk(!l, b, i);\nif (C) return e + 1;\nreturn e;"),
    ("", "T e;\nif (!l == NIL) return V;\ne = walk(!l, b, i);\nif (V > e) return V;\nreturn e;"),
    ("", "if (l == NIL) return -1;\nif (S) return i;\nreturn walk(!l, b, i + 1);"),
    ("", "T e;\nif (l == NIL) return -1;\nif (S) return 0;\ne = walk(!l, b, i);\n"
     "if (e < 0) return -1;\nreturn e + 1;"),
    ("", "if (l == NIL) return 0.5;\nreturn walk(!l, b, i - 3) / 2 - V;"),
    ("", "T e;\nT d;\nif (l == NIL) return i;\nd = V;\ne = walk(!l, b, i * 3);\nreturn d - e + i;"),
    ("", "if (l == NIL) return 2;\nreturn S || walk(!l, b, i + 1);"),
    ("", "return l != NIL && (S || walk(!l, b, i + 1));"),
    ("", "if (l == NIL) return 1;\nreturn !(S) && walk(!l, b, i + 1);"),
    ("", "if (!l == NIL) return ?l;\nreturn walk(!l, b, i);"),
    ("", "if (!l == NIL) return 1;\nif (?l > ?!l) return ?l;\nreturn walk(!l, b, i);"),
    ("", "T e;\nfor (; !l != NIL; %l) e = ?l;\nreturn e;"),
    ("", "int s;\nfor (; l; %l) {\ns = s + (?l > k) - 1;\nif (s) i = ?l;\n}\nreturn i + s;"),
    ("", "int s;\nint e;\nfor (; l; %l) {\ne = e + s;\ns = s + whole(V);\n}\nreturn e;"),
    ("", "int s;\nfor (; l; %l) {\ns = s + whole(V);\nif (C) i = s;\n}\nreturn i;"),
    ("", "for (i = j; i > 0; i = i - 1) %l;\nreturn ?l;"),
    ("", "for (; l && i <= j; i = i + 3) %l;\nreturn i;"),
    ("", "T e;\nfor (; l && b; %l) {\ne = ?b;\n%b;\n}\nreturn e;"),
    ("", "for (; l && i != j; i = i + 1) {\nb = l;\n%l;\n}\nreturn ?b;"),
)  # fmt: skip

_PRELUDE = """int j;
int k;
int z;
int total;
int mod(int e, int d) {
return e - e / d * d;
}
int show(int list l) {
int h;
for (; l; %l) h = h / 3 * 97 + ?l + 1;
writeln(h);
}
int show_floats(float list l) {
int h;
int d;
for (; l; %l) h = h / 3 * 97 + (d = ?l * 64) + (d = ?l / 1024) + (1 / ?l < 0) + 1;
writeln(h);
}"""


class Walks(Generator):
    extension = ".c"

    def program(self):
        self._type = self.pick("int", "int", "float")
        self._is_costly = self.chance(0.35)
        self._may_not_end = self._is_costly and self.chance(0.2)
        kind = MayNotEnd if self._may_not_end else Program
        return kind(f"walks_{self.seed}.c", self.tree(), tuple(self.words))

    def tree(self):
        of, runs = self._type, 1 if self._may_not_end else 6
        ways = [self._loop, self._recursions] + [self._transform] * 2 * self._is_costly
        walk, call = self.pick(*ways)()
        for run in range(runs):
            self._supply(is_last=run == runs - 1)
        # A loop that is not vectorised itself takes less time to compile.
        step = "" if self.chance(0.1) else "total = total / 2 + i;\n"
        fill = "for (i = {0} - 1; i >= 0; i = i - 1) {{\n" + step + "{1} = {2} : {1};\n{3}}}"
        traps = "if (i == stop) t = ?l;\nif (i == trap) z = ?l;\n"
        first, second = (self.pick(*(_INTS if of == "int" else _FLOATS)) for _ in range(2))
        statements = [
            f"int n;\nint o;\nint i;\nint stop;\nint trap;\n{of} list l;\n{of} list b;",
            "read(n);\nread(o);\nread(j);\nread(k);\nread(stop);\nread(trap);\nt = z = -77;",
            fill.format("n", "l", first, traps),
            self.pick(*[fill.format("o", "b", second, "")] * 3, "b = !l;"),
            self.pick("", "", "l = 4 : 1 : !l;", "l = !!!l;"),
            call,
            # Lists that are used again are shared, and the others may be freed during the walk.
            self.pick("", f"{self._show(of)}(l);\n{self._show(of)}(b);"),
            "writeln(total);",
        ]
        main = f"int main() {{\nint run;\nfor (; run < {runs}; run = run + 1) {{\n$}}\n}}"
        body = sequence([walk, line(main, sequence(map(line, filter(None, statements))))])
        return sequence([line(f"{of} t;\n{_PRELUDE}"), *self._functions_for(str(body)), body])

    def _supply(self, *, is_last):
        """The input of one run. Only the last is meant to fault."""
        is_long = not self._may_not_end and self.chance(0.08)
        length = self._near(self.pick(*(_LONG if is_long else _SHORT)))
        other = self._near(self.pick(length, length + 9) if is_last else length + 9)
        bound = self._near(self.pick(length if is_last else length - 13, length * 3 // 4 - 4))
        places = -1, 3, length - 1, *(self.random.randrange(length // 3, length) for _ in range(4))
        trap = self.pick(*places) if is_last else -1
        k = self.pick(2, 3, 3, 5, -1, 40)
        self.words += map(str, (length, other, bound, k, self.pick(*places), trap))

    def _near(self, border):
        return border + self.pick(-2, -1, -1, 0, 0, 1, 1, 2, 3, 7)

    def _show(self, of):
        return "show" if of == "int" else "show_floats"

    def _functions_for(self, text):
        needed = []
        for name, definition in reversed(_FUNCTIONS.items()):
            if any(f"{name}{after}" in text for after in ("(", " >>", " <<")):
                needed.insert(0, line(definition))
                text += definition
        return needed

    def _looping(self):
        return "stuck" if self._may_not_end else self.pick(*_LOOPING)

    def _value(self, element):
        if self._is_costly and self.chance(0.6):
            form = self.pick(*[f"{self._looping()}($)"] * 6, "gcd($, i + 360)")
        else:
            form = self.pick(*(_FAULTING if self.chance(0.2) else _PLAIN))
        return f"({form.replace('$', element)})"

    def _test(self, forms, element):
        return self.pick(*forms).replace("$", self._value(element) if self.chance(0.3) else element)

    def _statement(self):
        forms = self.pick(*[_UPDATES] * 8, *[_RECORDS] * 4, _DEPENDENT_UPDATES, _DEPENDENT_RECORDS)
        text = self.pick(*forms).replace(" c ", f" {self.pick(*COMPARISONS[:4])} ")
        if " m" in text:
            text = f"u = v;\n{text.replace('v', 'u')}"
        text = text.replace("v", self._value("x"))
        return f"if ({self._test(_TESTS, 'x')}) {{\n{text}\n}}" if self.chance(0.35) else text

    def _loop(self):
        of = self._type
        pop, by = self.pick("%{0}", "{0} = !{0}").format, self.pick(1, 2, 3)
        start, test, step, first = self.pick(
            *[("", self.pick("l", "l != NIL", "!(l == NIL)"), pop("l"), "x = ?l;")] * 4,
            ("", "l && b", pop("l"), f"x = ?l;\ny = ?b;\n{pop('b')};"),
            ("", "l", pop("l"), f"x = ?l;\n{self.pick('', 'if (b) ')}y = ?(b = !b);"),
            ("", "l", pop("l"), "x = ?l;\nif (b) {\ny = ?b;\n%b;\n}"),
            ("", "!l != NIL", pop("l"), "x = ?l;\ny = ?!l;"),
            ("", self.pick("i < j", "j >= i", "i != j", "l && i < j"), pop("l"), "x = ?l;"),
            ("", self.pick("i < j", "i <= j", "i != j"), "", "x = i * 3;"),
            ("d = j", self.pick("d > 0", "d >= k", "!(d < 1)"), f"d = d - {by}", "x = d;"),
        )  # fmt: skip
        body = [first, *(self._statement() for _ in range(self.pick(1, 2, 2, 3, 3, 4)))]
        if self.chance(0.35):
            stop = f"if ({self._test(_STOPS, 'x')}) {{\n{_RESULTS}return 1;\n}}"
            body.insert(self.random.randint(1, len(body)), stop)
        initial = self.pick("m = ?l;", "m = 5;", "m = -0.0;"), self.pick("", "r = q = 1 : k : NIL;")
        variables = (
            f"{of} x;\n{of} u;\n{of} y;\n{of} m;\n{of} p;\n"
            "int i;\nint d;\nint s;\nint h;\nint at;\n"
            "float f;\nfloat g;\nint list r;\nint list q;\nfloat list fs;\nh = 7;\nf = 0.5;\ny = 4;"
        )
        template = (
            f"int walk({of} list l, {of} list b) {{\n{variables}\n{' '.join(initial)}\n"
            f"for ({start}; {test}; {step}) {{\n$i = i + 1;\n}}\n{_RESULTS}return 0;\n}}"
        )
        return line(template, sequence(map(line, body))), "writeln(walk(l, b));"

    def _recursions(self):
        """Seeds take the forms in turn, so that a few programs have them all."""
        count = 1 if self._is_costly else 3
        forms = [_RECURSIONS[(3 * self.seed + n) % len(_RECURSIONS)] for n in range(count)]
        made = [self._recursion(f"walk{n}", *form) for n, form in enumerate(forms)]
        return sequence(each for each, _ in made), "\n".join(call for _, call in made)

    def _recursion(self, name, is_list, text):
        of, text = self._type, text.replace("walk", name)
        parts = {
            "V": self._value("?l"),
            "C": self._test(_TESTS, "?l"),
            "S": self._test(_STOPS, "?l"),
        }
        for blank, part in {"T": of, **parts}.items():
            text = text.replace(blank, part.replace("y", "k"))
        header = f"{of} {is_list} {name}({of} list l, {of} list b, int i)"
        use = self._show(of) if is_list else "writeln"
        return line(f"{header} {{\n{text}\n}}"), f"{use}({name}(l, b, 0));"

    def _transform(self):
        chain, of = "l", self._type
        for _ in range(self.pick(1, 1, 2)):
            function, operator = self.pick(*[self._looping()] * 3, "clamp"), self.pick(">>", "<<")
            chain = f"{function} {operator} {chain}"
            of = of if operator == "<<" else "float" if function == "root" else "int"
        return sequence([]), f"{self._show(of)}({chain});"
