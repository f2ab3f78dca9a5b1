"""Ways to run TAC text in a test."""

import io
from enum import Enum
from functools import partial
from typing import NamedTuple

from cipl.base.limits import Limits
from cipl.base.source import Source, Span
from cipl.tac.listing import Listing
from cipl.tac.machine.run import run_fast, run_stepwise, supervise
from cipl.tac.machine.state import Machine
from cipl.tac.reader import read_tac


class Tier(Enum):
    """How many steps the stepper takes before it hands over."""

    STEPPED = None
    TRANSLATED = 0
    MIXED = 25


class Run(NamedTuple):
    output: bytes
    status: int
    fault: object
    warnings: list
    steps: int | None


def program_of(text):
    reading = read_tac(Source("test.tac", text))
    assert reading.program, reading.diagnostics
    return reading.program


def code(lines):
    """A program from lines that are joined by semicolons."""
    text = "\n".join(line.strip() for line in lines.split(";")) + "\n"
    return text if ".code" in text else ".code\n" + text


def listing_of(text, traps=None, exits=None, line_reads=None, spans=None, end_of_input=0):
    """A listing in which, by default, each line comes from the same line of some source."""
    if spans is None:
        spans = {line: Span(line, 1, line, 2) for line in range(1, text.count("\n") + 1)}
    return Listing(text, spans, traps or {}, exits or {}, line_reads or {}, end_of_input)


def run(what, tier=Tier.TRANSLATED, stdin=b"", count=False, seed=1, **limits):
    """Run a program, its text or a listing."""
    listing = what if isinstance(what, Listing) else None
    what = listing.text if listing else what
    program = program_of(what) if isinstance(what, str) else what
    stdin = io.BytesIO(stdin) if isinstance(stdin, bytes) else stdin
    stdout, warnings = io.BytesIO(), []
    machine = Machine(
        program, stdin, stdout, Limits(**limits), warn=warnings.append, listing=listing, seed=seed
    )
    fast = partial(run_fast, count=count, warm_up=tier.value)
    outcome = supervise(machine, run_stepwise if tier is Tier.STEPPED else fast, count)
    return Run(stdout.getvalue(), outcome.status, outcome.fault, warnings, outcome.steps)
