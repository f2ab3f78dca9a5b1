"""Ways to compile and run a program, for every test that needs one."""

import os
import signal
import subprocess
import sys
import time
from array import array
from pathlib import Path
from typing import NamedTuple

import pytest

from cipl.base.limits import Limits
from cipl.base.source import Source, decode
from cipl.driver import Compilation, Options
from cipl.engines.capturing import interpret, run_natively
from cipl.languages import language_for

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "cipl"]
ENGINES = ("interpret", "jit")
LEVELS = (0, 1, 2)
EVERYWHERE = [
    pytest.param(engine, level, marks=() if level in everyday else pytest.mark.slow)
    for engine, everyday in zip(ENGINES, ((0, 2), (2,)), strict=True)
    for level in LEVELS
]
"""Each engine and level. The everyday tests have the default ones, and the baseline."""


class Behaviour(NamedTuple):
    output: bytes
    status: int
    fault: str = ""
    """`LINE:COLUMN: message`"""


def compilation_of(text, name="test.c", **options):
    """With the verifier on, and the native runtime checking its memory."""
    source = Source(name, text if isinstance(text, str) else decode(text))
    return Compilation(source, language_for(name), Options(**{"verify": True, **options}))


def behaviour(text, engine="jit", input=b"", *, name="test.c", memory=None, **options):
    compilation = compilation_of(text, name, **options)
    limits = Limits(memory, seconds=120)
    if engine == "jit":
        output, outcome = run_natively(compilation.binary(), input, limits)
    else:
        output, outcome = interpret(compilation.tac(), input, limits)
    fault = outcome.fault
    place = f"{fault.span.line}:{fault.span.column}: {fault.message}" if fault else ""
    return Behaviour(output, outcome.status, place)


def environment(**changes):
    return {**os.environ, "PYTHONPATH": str(ROOT), **changes}


def command(*arguments, input=b"", address_space=8 << 30, env=None, **options):
    """Run `cipl` in a process of its own, under caps on time and, on Linux, on memory."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=input,
        timeout=240,
        env=environment(**(env or {})),
        preexec_fn=address_limit(address_space),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )


def address_limit(size):
    """For a child process, as its `preexec_fn`: `ulimit -v`, which only Linux enforces."""
    if sys.platform != "linux":
        return None
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_AS, (size, size))


def hear_ctrl_c():
    """For a child process: a test run in the background inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def interrupted_once_stuck(process, number=signal.SIGINT):
    """The status after a signal that comes when the process has filled its output pipe."""
    import fcntl
    import termios

    seen, waiting = 0, array("i", [0])
    while not seen or waiting[0] > seen:
        assert process.poll() is None
        seen = waiting[0]
        time.sleep(0.2)
        fcntl.ioctl(process.stdout, termios.FIONREAD, waiting)
    process.send_signal(number)
    return process.wait(30)
