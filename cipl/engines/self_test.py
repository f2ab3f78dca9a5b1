"""A short program that needs all of the system's part of the runtime. Exit status 0 is a pass."""

import sys

from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import run_natively
from cipl.languages import C_IPL

_PROGRAM = """float half(int x) { return x / 2.0; }
int depth(int n) { if (n == 0) return 1 / n; return depth(n - 1) / 2; }
int main() {
    int n; int i; float x; int list l;
    read(n); read(x);
    for (i = 0; i < 100; i = i + 1) l = i : l;
    write(?(half >> l) * x);
    if (n > 0) return depth(n);
    for (;;) ;
}"""


def _failures() -> list[str]:
    binary = Compilation(Source("<self-test>", _PROGRAM), C_IPL, Options()).binary()
    failures = []
    for input, seconds, expected in (
        (b"100000 1.5", None, (b"74.25", "R001", [("depth", 2, 100001), ("main", 8, 1)])),
        (b"0 2e10", 0.5, (b"9.9e+11", "R014", [("main", 9, 1)])),
    ):
        output, outcome = run_natively(binary, input, Limits(seconds=seconds))
        fault = outcome.fault
        got = output, fault and fault.code, [call[:3] for call in fault.calls] if fault else []
        if got != expected:
            failures.append(f"expected {expected}, but got {got}")
    return failures


if __name__ == "__main__":
    sys.exit("\n".join(_failures()) or 0)
