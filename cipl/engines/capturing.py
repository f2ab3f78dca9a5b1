"""Run compiled code on given input, and capture what it writes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import Outcome
from cipl.base.limits import Limits
from cipl.base.phases import Phases
from cipl.base.replay import Replay

if TYPE_CHECKING:
    from cipl.native.loading.jit import Binary
    from cipl.tac.listing import Listing
    from cipl.tac.program import Program


class Captured(NamedTuple):
    output: bytes
    outcome: Outcome


def capture(
    run: Callable[[BinaryIO, BinaryIO, Limits], Outcome], input: bytes, limits: Limits
) -> Captured:
    outcome = run(BytesIO(input), output := BytesIO(), limits)
    return Captured(output.getvalue(), outcome)


def interpret(listing: Listing, input: bytes, limits: Limits, *, count: bool = False) -> Captured:
    from cipl.tac.machine import run_listing

    return capture(partial(run_listing, listing, count=count), input, limits)


def run_tac(
    program: Program,
    input: bytes,
    limits: Limits,
    *,
    warn: Callable[[Diagnostic], None] = lambda warning: None,
    seed: int | None = None,
) -> Captured:
    from cipl.tac.machine import run_program

    return capture(partial(run_program, program, warn=warn, seed=seed), input, limits)


def run_natively(binary: Binary, input: bytes, limits: Limits) -> Captured:
    from cipl.engines.native_code import run_binary

    return capture(partial(run_binary, binary, replay=Replay(), phases=Phases()), input, limits)
