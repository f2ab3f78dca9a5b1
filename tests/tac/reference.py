"""The reference interpreter, and what stands in for it where its binary is absent."""

import io
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from cipl.base.limits import Limits
from cipl.tac.machine import run_program
from cipl.tac.reader import TacSource, read_tac

REFERENCE = os.environ.get("CIPL_REFERENCE_TAC")
needs_reference = pytest.mark.skipif(
    not REFERENCE, reason="CIPL_REFERENCE_TAC names no binary to check the recordings against"
)


def run_reference(content, stdin=b"", flags=()):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "test.tac").write_bytes(content)
        command = [REFERENCE, *flags, path]
        return subprocess.run(command, input=stdin, capture_output=True, timeout=120)


def run_as_file(text, stdin=b"", **limits):
    """The output and the outcome of emitted TAC without its listing, as the reference sees it.

    There must be no warning, neither from `--check` nor from the run.
    """
    reading, stdout, warnings = read_tac(TacSource("test.tac", text.encode())), io.BytesIO(), []
    assert reading.findings == []
    outcome = run_program(
        reading.program, io.BytesIO(stdin), stdout, Limits(**limits), warn=warnings.append
    )
    assert warnings == []
    return stdout.getvalue(), outcome
