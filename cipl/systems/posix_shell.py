"""Command lines on Linux, macOS and their like, where `sh` runs them."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

assert sys.platform != "win32"

STOP_SIGNALS = (signal.SIGTERM, signal.SIGHUP)
"""Besides Ctrl-C, these ask a program to end."""
NOT_STARTED = (126, 127)
"""The statuses with which the shell says that it could not start a program."""
PYTHON = "python3"

_FATAL_SIGNALS = {
    signal.SIGSEGV: b"Segmentation fault",
    signal.SIGBUS: b"Bus error",
    signal.SIGFPE: b"Floating point exception",
    signal.SIGILL: b"Illegal instruction",
    signal.SIGTRAP: b"Trace/breakpoint trap",
    signal.SIGABRT: b"Aborted",
    signal.SIGKILL: b"Killed",
}
_PLAIN_WORDS = (signal.SIGABRT, signal.SIGKILL)
"""A program might print these signals' words of its own accord."""


class Group:
    """A command line that has been started, and all that it starts."""

    def __init__(
        self,
        command: str,
        folder: Path,
        streams: tuple[IO[bytes], IO[bytes]],
        environment: Mapping[str, str],
        wrapper: Sequence[str] = (),
    ) -> None:
        # The shell stays, since a sandbox's first process does not receive its own signals.
        self.leader = subprocess.Popen(
            [*wrapper, "/bin/sh", "-c", f"ulimit -c 0; ( {command}\n); exit $?"],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=streams[0],
            stderr=streams[1],
            start_new_session=True,
        )

    def ends_within(self, seconds: float) -> bool:
        # `wait` sleeps for ever longer between looks, and most compilers need but milliseconds.
        deadline = time.monotonic() + seconds
        while self.leader.poll() is None and time.monotonic() < deadline:
            time.sleep(0.001)
        return self.leader.returncode is not None

    def end(self) -> None:
        with contextlib.suppress(OSError):
            os.killpg(self.leader.pid, signal.SIGKILL)


def quoted(word: str) -> str:
    return shlex.quote(word)


def write_stand_in(path: Path, program: str, added: list[str], dropped: list[str]) -> None:
    """A script that runs `program` with more flags, and without those that match a pattern."""
    script = f"""#!/bin/sh
PATH=$PATH_WITHOUT_STAND_INS
for word; do
    shift
    case $word in {"|".join(dropped) or "''"}) ;; *) set -- "$@" "$word" ;; esac
done
"""
    # flex takes no flag after its source, and a linker takes no library before it.
    libraries = [each for each in added if each.startswith("-l")]
    flags = [each for each in added if each not in libraries]
    path.write_text(f'{script}exec {shlex.join([program, *flags])} "$@" {shlex.join(libraries)}\n')
    path.chmod(0o755)


def with_stand_ins(tools: str, inside: str, command: str) -> str:
    """A command line that runs in the folder `inside`, with `tools` at the start of the PATH."""
    paths = f'export PATH_WITHOUT_STAND_INS="$PATH" PATH="$PWD/{tools}:$PATH"'
    return f"{paths}; cd {quoted(f'./{inside}')} || exit; {command}"


def crash_of(status: int) -> str:
    """The name of the accident that an exit status stands for, if any."""
    for known in signal.Signals:
        # A shell reports a signal that ended its command as 128 and the signal's number.
        if status == -known or (known in _FATAL_SIGNALS and status == 128 + known):
            return known.name
    return ""


def without_notice(status: int, stderr: bytes) -> tuple[int, bytes]:
    """Turn a shell's notice of a crash into the status, which a later command may have hidden."""
    for number, words in _FATAL_SIGNALS.items():
        if words in stderr and (number not in _PLAIN_WORDS or status == 128 + number):
            as_bash = rb"^.{0,200}: line \d+: +\d+ %b.*" % words
            as_dash = rb"%b(?: \(core dumped\))?$" % words
            rest, notices = re.subn(rb"(?m)(?:%b|%b)\n?" % (as_bash, as_dash), b"", stderr)
            if notices:
                return 128 + number, rest
    return status, stderr


def is_executable(path: Path) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)


def obstacle(program: str, folder: Path) -> str:
    """Why a command cannot start with this word, where the shell would not say so clearly."""
    if "/" not in program:
        return ""
    if not os.path.isfile(path := folder / program):
        return f"there is no program `{program}`"
    if not is_executable(path):
        return f"`{program}` may not be executed: use `chmod +x`"
    with contextlib.suppress(OSError), open(path, "rb") as file:
        if re.match(rb"#!.*\r$", file.readline(500)):
            return f"the `#!` line of `{program}` ends in CR, as on Windows: save it with LF"
    return ""
