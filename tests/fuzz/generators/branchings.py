"""Recursions on numbers that branch, whose base cases and last calls tempt an optimisation.

Their tests may print, fault or change a global, and their last call may be a tail call in disguise.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import line, sequence

_FIRST = ("", "", "calls = calls + 1;", "write(n);", "write(k);", "k = k + 12 / (n + k + 1);")
_TESTS = ("n == 0", "!n", "n < 1", "n == 0 || k == n", "n == 0 || calls > 30", "0 == n")
_BASE_CASES = (
    "return @;",
    "return @;",
    "calls = calls * 3 + k;\nreturn @;",
    "writeln(k);\nreturn @;",
    "for (i = 0; i < k && i < 5; i = i + 1) calls = calls + i;\nreturn @;",
    "if (k == 4) calls = 100 / (k - 4 + calls);\nreturn @;",
)
_SECOND = (
    "",
    "",
    "if (k > 5) return @;",
    "if (k == 3) calls = calls + 2;",
    "if (k == 2) return 1;",
)
# `F` is a call one level down.
_ENDINGS = (
    "F;\nF;\nreturn @;",
    "F;\nwrite(k);\nF;\nreturn @;",
    "if (k > 1) F;\nF;\nreturn @;",
    "F;\nF;\nreturn 1;",
    "calls = calls + F;\nF;\nreturn @;",
    "return F + F;",
    "return F * 3 - F;",
    "return f(n - 1, F / 2);",
    "for (i = 0; i < n; i = i + 1) sum = sum + F;\nreturn sum;",
    "for (i = 0; i < n && sum < 2; i = i + 1) sum = sum + F;\nreturn sum;",
    "for (i = 0; i < n; i = i + 1) sum = sum + sum + F;\nreturn sum;",
    "for (i = 0; i < 2; i = i + 1) k = k + F;\nreturn @;",
)


class Branchings(Generator):
    extension = ".c"

    def tree(self):
        self.words += [str(self.random.randint(2, 5)), str(self.random.randint(-3, 4))]
        parts = [
            self.pick(*_FIRST),
            f"if ({self.pick(*_TESTS)}) {{\n{self.pick(*_BASE_CASES)}\n}}",
            self.pick(*_SECOND),
            self._with_calls(self.pick(*_ENDINGS)),
        ]
        result = self.pick("0", "0", "1", "k")
        body = sequence(line(part.replace("@", result)) for part in parts if part)
        main = "int n; int k;\nread(n);\nread(k);\nwriteln(f(n, k));\nwriteln(calls);"
        return line(
            f"int calls;\nint f(int n, int k) {{\nint i; int sum;\n$}}\nint main() {{\n{main}\n}}",
            body,
        )

    def _with_calls(self, text):
        first, *rest = text.split("F")
        calls = (f"f(n - 1, {self.pick('k', 'k + 1', 'k - 1', 'n')})" for _ in rest)
        return first + "".join(call + after for call, after in zip(calls, rest, strict=True))
