"""C-IPL programs that run long enough to be timed, in surroundings that tempt a compiler.

A little hot code does all the work. Around it stands bulk: code that runs once or never, in an
amount near some limit of the compiler, or that grows when it is optimised.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line

_PRELUDE = """int g; int list all;
int list range(int n) { int list l; for (; n > 0; n = n - 1) l = n : l; return l; }
int sum(int list l) { int s; for (; l; %l) s = s + ?l; return s; }
int length(int list l) { if (l == NIL) return 0; return 1 + length(!l); }
int mod(int a, int b) { return a - a / b * b; }
int next(int x) { return x + g; }
int rare(int x) { return x < 4; }
int common(int x) { return x > 4; }
int steps(int x) { int k; for (; x > 1; k = k + 1) if (mod(x, 2)) x = 3 * x + 1; else x = x / 2;
    return k; }
int uneven(int x) { int k; if (x == 7) for (k = 0; k < 9999; k = k + 1) x = x * x + k; return x; }
int mix(int x) { return x + 1000 / (mod(x, 9) + 9 + g); }
int mix4(int x) { return mix(mix(mix(mix(x)))); }
int mix32(int x) { return mix4(mix4(mix4(mix4(mix4(mix4(mix4(mix4(x)))))))); }
int seldom(int x) { if (x == 5) return mix32(mix32(x)); return x; }
int has(int x, int list l) { if (l == NIL) return 0; if (?l == x) return 1; return has(x, !l); }
int list copy(int list l) { if (l == NIL) return NIL; return ?l : copy(!l); }
int list insert(int x, int list l) {
    if (l == NIL || x < ?l) return x : l;
    return ?l : insert(x, !l);
}
int fib(int n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); }
int pick(int n, int list l) {
    if (n == 0) return sum(l);
    return pick(n - 1, l) + pick(n - 1, n : l);
}
int pairs(int list l, int k) {
    int s; int list p; int list q;
    for (p = l; p; %p) for (q = l; q; %q) if (?p + k < ?q) s = s + 1;
    return s;
}
"""

# How often each runs, and what it does with the list `l` of 1,000 elements and the counter `i`.
_HOT = (
    (20, "s = s + pairs(l, i);"),
    (20, "for (p = l; p; %p) for (q = l; q; %q) if (?p + i < ?q) s = s + 1;"),
    (10**7, "s = s * 3 + mod(i, 7);"),
    (10**7, "if (mod(i, 7) < 3 || p == NIL) p = i : p; else { s = s + ?p; %p; }"),
    (10**4, "s = s + sum(copy(i : l));"),
    (10**4, "s = s + ?insert(i, l);"),
    (10**4, "g = i; s = s + sum(next >> common << l);"),
    (10**4, "g = i; s = s + sum(mix32 >> rare << l);"),
    (10**4, "g = i; s = s + sum(seldom >> l);"),
    (10**3, "s = s + sum(uneven >> i : l);"),
    (10**2, "s = s + sum(steps >> i : l);"),
    (10**4, "s = s + sum(steps >> rare << i : l);"),
    (10**6, "g = i; s = s + sum(next >> i : 1 : NIL);"),
    (10**6, "g = i; s = s + sum(mix4 >> i : NIL);"),
    (10**6, "s = s + sum(steps >> mod(i, 5) : NIL);"),
    (10**6, "s = s + has(i, i : l);"),
    (10**6, "s = s + has(2, i : l) + length(i : NIL);"),
    (10**6, "p = insert(0, l); s = s + ?p + ?insert(mod(i, 3), p);"),
    (10**6, "s = s + sum(copy(i : i : NIL));"),
    (10**6, "s = s + ?(1 : 2 : 3 : 4 : 5 : 6 : 7 : 8 : 9 : i : p);"),
    (10**6, "all = i : all; if (mod(i, 5) == 0) all = NIL;"),
    (2, "s = s + fib(30 + i);"),
    (2, "s = s + pick(19, i : NIL);"),
)

# Statements, and the functions that they need. `#` is a number that differs in each copy.
_BULK = (
    ("p = # : p;", ""),
    ("p = s + # : p;", ""),
    ("s = s * s + #;", ""),
    ("s = s + mod(s, #) + mix(#);", ""),
    ("if (s > #) s = s / 3; else p = s : p;", ""),
    ('write("line #: "); writeln(s);', ""),
    ("for (i = 0; i < g; i = i + 1) s = s + i * i / #;", ""),
    ("s = s + sum(# : l) + has(#, l);", ""),
    ("s = s + f#(l);", "int f#(int list l) { int s; for (; l; %l) if (?l > #) s = s + ?l; }"),
    ("s = s + sum(f# >> l);", "int f#(int x) { return mix4(x + #); }"),
    ("s = s + sum(f# >> l);", "int f#(int x) { return mix32(mix32(x + #)); }"),
    ("s = s + sum(f# << l);", "int f#(int x) { return steps(x) > #; }"),
    (
        "s = s + sum(f#(l));",
        "int list f#(int list l) { if (l == NIL) return NIL; return ?l * # : f#(!l); }",
    ),
    (
        "s = s + f#(g, 1, 0);",
        "int f#(int x, int y, int z) { if (y >= x) return z + # / 9999;"
        " return f#(f#(x - 1, y, z), f#(y - 1, z, x), f#(z - 1, x, y)); }",
    ),
)
_VARIABLES = "int s; int i; int list p; int list q;"


class Costly(Generator):
    extension = ".c"

    def tree(self):
        self.words.append("1")
        rounds, hot = self.pick(*_HOT)
        statement, function = self.pick(*_BULK)
        copies = self.pick(0, 10, 30, 100) if function else self.pick(0, 30, 200, 500, 1000)
        bulk, functions = (
            "\n".join(text.replace("#", str(k + 2)) for k in range(copies) if text)
            for text in (statement, function)
        )
        loop = f"for (i = 0; i < {rounds} * n; i = i + 1)"
        work = self.pick(
            f"{bulk}\np = NIL;\n{loop} {{ {hot} }}",
            f"{loop} {{ {hot} }}\n{bulk}",
            f"{loop} {{\n{hot}\nif (i < n - 1) {{\n{bulk}\n}}\n}}",
        )
        return line(
            f"{_PRELUDE}{functions}\nint work(int n, int list l) {{\n{_VARIABLES}\n{work}\n"
            "return s + sum(p);\n}\n"
            "int main() { int n; read(n); g = n; writeln(work(n, range(1000 * n))); }"
        )
