"""Run compiled code on given input, and capture what it writes."""

from __future__ import annotations

import io
import tempfile
from typing import TYPE_CHECKING, NamedTuple

from cipl.base.faults import Outcome
from cipl.base.limits import Limits

if TYPE_CHECKING:
    from cipl.native.loading.jit import Binary
    from cipl.tac.listing import Listing
    from cipl.tac.program import Program


class Captured(NamedTuple):
    output: bytes
    outcome: Outcome


def interpret(listing: Listing, input: bytes, limits: Limits, *, count: bool = False) -> Captured:
    from cipl.tac.machine import run_listing

    output = io.BytesIO()
    outcome = run_listing(listing, io.BytesIO(input), output, limits, count=count)
    return Captured(output.getvalue(), outcome)


def run_tac(program: Program, input: bytes, limits: Limits) -> Captured:
    from cipl.tac.machine import run_program

    output = io.BytesIO()
    outcome = run_program(program, io.BytesIO(input), output, limits, warn=lambda _: None)
    return Captured(output.getvalue(), outcome)


def run_natively(binary: Binary, input: bytes, limits: Limits) -> Captured:
    from cipl.native.loading.jit import LoadedProgram

    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(input)
        source.seek(0)
        with LoadedProgram(binary) as program:
            outcome = program.run(source.fileno(), output.fileno(), limits)
        output.seek(0)
        return Captured(output.read(), outcome)
