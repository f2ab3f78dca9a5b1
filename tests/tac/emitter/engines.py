"""Emit TAC for a program in IR text, and run it on our machine and on the reference."""

import io
from typing import NamedTuple

import pytest

from cipl.base.diagnostics import Diagnostic
from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.ir.analyses.verifier import verify
from cipl.ir.editing.ssa import construct_ssa
from cipl.ir.operations import Op
from cipl.tac.emitter import Style, allocation, emit_tac
from cipl.tac.machine import run_listing
from tests.ir.parser import parse_module
from tests.tac.reference import REFERENCE, run_as_file, run_reference


class Run(NamedTuple):
    output: bytes
    status: int
    fault: Diagnostic | None
    steps: int


def main(*lines, before=""):
    """A module whose entry has these lines, and then returns 0."""
    body = "\n".join(lines)
    return f"{before}\nentry @main\nfunction @main() -> int {{\nentry:\n{body}\nreturn 0\n}}\n"


def emit(text, *, ssa=False, source=""):
    module = parse_module(text)
    verify(module)
    for function in module.functions.values() if ssa else ():
        construct_ssa(function)
        _propagate_copies(function)
    verify(module)
    return emit_tac(module, Source("test", source), Style.OPTIMISED if ssa else Style.PLAIN)


def _propagate_copies(function):
    """This is what makes phis swap, and their ranges overlap."""
    originals = {i.result: i.operands[0] for i in function.instructions() if i.op is Op.COPY}
    for copy, original in originals.items():
        while original in originals:
            original = originals[copy] = originals[original]
    function.substitute(originals)
    for block in function.blocks:
        block.instructions = [i for i in block.instructions if i.op is not Op.COPY]


def on_machine(listing, stdin=b""):
    stdout = io.BytesIO()
    outcome = run_listing(listing, io.BytesIO(stdin), stdout, Limits(seconds=60), count=True)
    return Run(stdout.getvalue(), outcome.status, outcome.fault, outcome.steps)


def on_reference(listing, stdin=b""):
    """The output of the text as a plain file. The reference, if it is here, prints the same."""
    output, _ = run_as_file(listing.text, stdin)
    if REFERENCE:
        done = run_reference(listing.text.encode(), stdin)
        assert (done.returncode, done.stdout, done.stderr) == (0, output, b"")
    return output


def run(text, stdin=b"", *, reference=True, spilled=True):
    """The one result of both forms of the IR, and of code with every variable spilled."""
    listings = [emit(text, ssa=ssa) for ssa in (False, True)]
    if spilled:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(allocation, "_TEMPORARIES", allocation.SCRATCH + 1)
            listings.append(emit(text))
    plain, *others = (on_machine(listing, stdin) for listing in listings)
    assert [other[:3] for other in others] == [plain[:3]] * len(others)
    for listing in listings if reference else ():
        assert on_reference(listing, stdin) == plain.output
    return plain
