"""Find how a program takes its source, by giving it two sources in each of the usual ways."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from cipl.grade.programs.cases import Sample
from cipl.grade.programs.stages import Stage
from cipl.grade.running.compilers import OUTPUT, SOURCE, Ready, compile_sample
from cipl.grade.submissions.sources import CODE, File, Kind, of_kind
from cipl.systems.shells import shell

_INTO_TESTS = f"mkdir -p tests && cp {SOURCE} tests &&"
_WAYS = (
    f"PROGRAM {SOURCE}",
    # Before the next: a program that wants a name would complain of each source's first word.
    f"echo {SOURCE}| PROGRAM",
    f"PROGRAM < {SOURCE}",
    f"PROGRAM {SOURCE} {OUTPUT}",
    f"PROGRAM {SOURCE} -o {OUTPUT}",
    f"PROGRAM -f {SOURCE}",
    # Some name the TAC file after what follows the last `/`, and some put `tests/` in front.
    f"{_INTO_TESTS} PROGRAM tests/{SOURCE}",
    f"{_INTO_TESTS} PROGRAM ./tests/{SOURCE}",
    f"{_INTO_TESTS} PROGRAM {SOURCE}",
    f"{_INTO_TESTS} echo {SOURCE}| PROGRAM",
)
_USUAL_WAYS = 3
_MOST_PROGRAMS = 6
_VALID = Sample("probe.c", "", "int main() {\n    writeln(4321);\n    return 0;\n}\n")
_INVALID = Sample("probe.c", "", "float zebra @ ;\n\n) (\n")
_LIKELY_NAME = re.compile(r"tradutor|compil|main", re.IGNORECASE)


class Fit(IntEnum):
    HANGS = -1
    UNKNOWN = 0
    CRASHES = 1
    """What it does depends on the source, but it crashes on a valid one."""
    READS = 2
    MAKES_TAC = 3

    @classmethod
    def best_for(cls, stage: Stage) -> Fit:
        return cls.MAKES_TAC if stage is Stage.CODE else cls.READS


class Probed(NamedTuple):
    command: str
    fit: Fit


def programs_among(made: Iterable[str], files: list[File], *, is_built: bool) -> list[str]:
    """How to start each executable that a build made, and each program that needs none."""
    programs = [shell.quoted(os.path.join(".", os.path.normpath(name))) for name in made]
    # Beside a compiler in C, a script only runs the tests.
    if not of_kind(files, Kind.LEXER, Kind.GRAMMAR, *[Kind.C] * is_built):
        programs += _interpreted(files)
    return sorted(programs, key=lambda each: not _LIKELY_NAME.search(each))[:_MOST_PROGRAMS]


def _interpreted(files: list[File]) -> Iterator[str]:
    for file in files:
        path = shell.quoted(str(file.path))
        if file.kind is Kind.PYTHON and re.search(r"argv|argparse|stdin|input\(", file.text):
            python = shell.PYTHON if shutil.which(shell.PYTHON) else shell.quoted(sys.executable)
            yield f"{python} {path}"
        elif file.kind is Kind.JAVA and file.has_main:
            package = re.search(r"(?m)^package ([\w.]+);", file.code)
            name = f"{package[1]}.{file.path.stem}" if package else file.path.stem
            yield f"java -cp . {shell.quoted(name)}"
        elif file.kind is Kind.SCRIPT and not file.text.startswith("#!"):
            yield f"bash {path}"
        elif file.kind is Kind.SCRIPT or (file.kind is Kind.BINARY and not of_kind(files, *CODE)):
            yield shell.quoted(f"./{file.path}")


def best_command(programs: list[str], ready: Ready, stage: Stage) -> Probed:
    """The first that does as well as any."""
    tried: list[Probed] = []
    for program in programs:
        for number, way in enumerate(_WAYS):
            if number >= _USUAL_WAYS and any(each.fit is Fit.HANGS for each in tried):
                break
            tried.append(probed(way.replace("PROGRAM", program), ready))
            if tried[-1].fit >= Fit.best_for(stage):
                return tried[-1]
    best = max(tried, key=lambda each: each.fit)
    return best if best.fit > Fit.UNKNOWN else tried[0]


def probed(command: str, ready: Ready) -> Probed:
    ready, products, reactions = ready._replace(command=command), [], []
    for sample in _VALID, _INVALID:
        product = compile_sample(ready, sample)
        ending = product.ending
        if b"4321" in product.tac:
            return Probed(command, Fit.MAKES_TAC)
        if ending.excess and sample is _VALID:
            return Probed(command, Fit.HANGS)
        # Only words count, as addresses, times and uninitialised bytes differ from run to run.
        words = re.findall(rb"0x\w+|([A-Za-z]{4,})", ending.stdout + ending.stderr + product.tac)
        reactions.append((list(filter(None, words)), ending.status))
        products.append(product)
    if products[0].is_accepted and products[0].tac != products[1].tac:
        return Probed(command, Fit.MAKES_TAC)
    if reactions[0] == reactions[1]:
        return Probed(command, Fit.UNKNOWN)
    return Probed(command, Fit.CRASHES if products[0].ending.crash else Fit.READS)
