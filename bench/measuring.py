"""Run a command, and take its time and peak memory."""

from __future__ import annotations

import platform
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

CIPL = (sys.executable, "-m", "cipl")

# A child's peak memory starts at its parent's, so a small process stands in between.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_utime, usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""


class BenchmarkFailed(Exception):
    """A program failed, or printed the wrong thing."""


class Run(NamedTuple):
    seconds: float
    """Of the whole process."""
    user_seconds: float
    """Its CPU time outside the kernel, so without its page faults."""
    peak_bytes: int
    output: bytes
    phases: dict[str, float]
    """What `--time` printed, in seconds."""

    @property
    def execution(self) -> float:
        return self.phases.get("execution", self.seconds)


class Sample(NamedTuple):
    """Several runs of one command."""

    seconds: float
    """The median."""
    spread: float
    """The slowest less the fastest, over the median."""
    peak_bytes: int

    @classmethod
    def of(cls, runs: Sequence[Run], *, user_time: bool = False) -> Sample:
        times = [run.user_seconds if user_time else run.execution for run in runs]
        median = statistics.median(times)
        return cls(median, (max(times) - min(times)) / median, max(r.peak_bytes for r in runs))


def measure(command: Sequence[str | Path], input: str = "") -> Run:
    with tempfile.TemporaryFile() as output:
        ran = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, *command],
            input=input,
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            timeout=600,
        )
        if ran.returncode:
            raise BenchmarkFailed(f"{' '.join(map(str, command))} failed:\n{ran.stderr}")
        output.seek(0)
        seconds, user_seconds, kibibytes = ran.stderr.split()[-3:]
        phases = re.findall(r"^(.+?) +([\d.]+) ms$", ran.stderr, re.M)
        times = {name: float(milliseconds) / 1000 for name, milliseconds in phases}
        return Run(float(seconds), float(user_seconds), int(kibibytes) * 1024, output.read(), times)


def machine() -> str:
    information = Path("/proc/cpuinfo").read_text()
    model = re.search(r"^model name\s*: (.*)", information, re.M)
    vectors = [name for name in ("avx2", "avx512f") if f" {name} " in information]
    python = f"Python {platform.python_version()}"
    return ", ".join([model[1] if model else platform.machine(), *vectors, python])
