"""What ten times the size costs: of a list to run, and of a program to compile."""

from __future__ import annotations

import tempfile
from pathlib import Path

from bench.catalogue import Benchmark
from bench.measuring import CIPL, Sample, measure
from bench.report import Cell, Report, progress

_LENGTHS = (10**5, 10**6, 10**7, 10**8)
_ELEMENTS = 2 * 10**9
_LIST_PROGRAMS = ("map_int", "filter")

_PIECE = """
    for (i = 0; i < n; i = i + 1) {{ if (i * {0} > total) total = total + i / 3; else l = i : l; }}
    if (l != NIL && ?l > {0}) {{ l = shift >> odd << !l; }} else {{ writeln(total - {0}); }}"""
_VARIABLES = "int i; int total; int list l;"
_SHARED = "int shift(int x) { return x + 1; }\nint odd(int x) { return x - x / 2 * 2; }\n"


def lengths(programs: list[Benchmark], repeats: int) -> Report:
    chosen = [program for program in programs if program.name in _LIST_PROGRAMS]
    rows: list[dict[str, Cell]] = []
    with progress(len(chosen) * len(_LENGTHS)) as advance:
        for program in chosen:
            floor = _native(program, 1, 1, 2).peak_bytes
            for length in _LENGTHS:
                rounds = _ELEMENTS // length
                built, worked = (_native(program, length, n, repeats) for n in (0, rounds))
                rows.append(
                    {
                        "program": program.name,
                        "length": length,
                        "ns per element": (worked.seconds - built.seconds) * 1e9 / _ELEMENTS,
                        "bytes per element": max(built.peak_bytes - floor, 0) / length,
                    }
                )
                advance(program.name)
    return Report(rows, ["Bytes are those of the source list, over a run with one element."])


def _native(program: Benchmark, length: int, rounds: int, repeats: int) -> Sample:
    command: list[str | Path] = [*CIPL, "--jit", "--time", "--threads", "1", program.source]
    measure(command, "1 1")  # so that the code comes from the cache
    return Sample.of([measure(command, f"{length} {rounds}") for _ in range(repeats)])


def many_functions(pieces: int) -> str:
    functions = (
        f"int f{k}(int n) {{ {_VARIABLES}{_PIECE.format(k)}\n    return total + {previous}; }}\n"
        for k, previous in enumerate(["0", *(f"f{k}(n)" for k in range(pieces - 1))])
    )
    return f"{_SHARED}{''.join(functions)}int main() {{ int n; read(n); return f{pieces - 1}(n); }}"


def one_function(pieces: int) -> str:
    body = "".join(map(_PIECE.format, range(pieces)))
    return f"{_SHARED}int main() {{ int n; {_VARIABLES} read(n);{body}\n    return 0; }}"


def compile_time(programs: list[Benchmark], repeats: int) -> Report:
    rows: list[dict[str, Cell]] = []
    with tempfile.TemporaryDirectory() as folder, progress(4) as advance:
        path = Path(folder, "long.c")
        for shape in many_functions, one_function:
            for kind in "tac", "llvm":
                times = []
                for pieces in 200, 2000:
                    path.write_text(shape(pieces))
                    command: list[str | Path] = [*CIPL, "-w", "--time", "--emit", kind, path]
                    times.append(min(sum(measure(command).phases.values()) for _ in range(repeats)))
                rows.append(
                    {
                        "program": f"{shape.__name__.replace('_', ' ')}, --emit {kind}",
                        "200 pieces, s": times[0],
                        "2,000 pieces, s": times[1],
                        "ratio": times[1] / times[0],
                    }
                )
                advance(shape.__name__)
    return Report(rows, ["A piece is two long lines: a loop, branches, a map and a filter."])
