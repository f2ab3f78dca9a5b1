"""Run a command line that may crash, hang, flood its output, or leave other processes behind."""

from __future__ import annotations

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, NamedTuple

import psutil

MAX_WRITTEN = 64 << 20
"""Bytes of output and of new files. A printed tree takes a thousandth of this."""
_POLL_SECONDS = 0.05
"""Most compilers have ended before the first look, which takes some milliseconds."""

# How Python, Java, Rust, Go and the address sanitiser say that a program has crashed.
_DYING_WORDS = re.compile(
    rb"^Traceback \(most recent call last\)|^Exception in thread |^thread .* panicked at|^panic: "
    rb"|ERROR: AddressSanitizer",
    re.MULTILINE,
)
_FATAL_SIGNALS = ("SIGSEGV", "SIGABRT", "SIGBUS", "SIGFPE", "SIGILL", "SIGTRAP", "SIGKILL")
_WINDOWS_EXCEPTIONS = range(0xC0000000, 0xD0000000)


class Bounds(NamedTuple):
    seconds: float
    memory: int
    written: int = MAX_WRITTEN


class Ending(NamedTuple):
    status: int
    stdout: bytes
    stderr: bytes
    excess: str = ""
    """The bound at which it was stopped, in words."""
    timed_out: bool = False

    @property
    def accident(self) -> str:
        """How it crashed or hung, if it did."""
        if self.excess:
            return self.excess
        if self.status in _WINDOWS_EXCEPTIONS:
            return f"crashed with exception {self.status:#x}"
        if sys.platform != "win32":
            # A shell reports a signal that ended its command as 128 and the signal's number.
            for known in signal.Signals:
                is_reported = known.name in _FATAL_SIGNALS and self.status == 128 + known
                if self.status == -known or is_reported:
                    return f"crashed with {known.name}"
        if self.status and _DYING_WORDS.search(self.stderr):
            return "crashed with an error that it did not catch"
        return ""


def run(command: str, folder: Path, bounds: Bounds, growth: Callable[[], int]) -> Ending:
    """Run it through the system's shell. `growth` gives the bytes that the folder has gained."""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:

        def excess(family: _Family) -> str:
            if family.memory() > bounds.memory:
                return f"was stopped at the memory limit of {bounds.memory / 2**20:g} MiB"
            return flood(growth())

        def flood(in_files: int) -> str:
            printed = sum(os.fstat(each.fileno()).st_size for each in (stdout, stderr))
            if printed + in_files > bounds.written:
                return f"was stopped after it had written {bounds.written >> 20} MiB"
            return ""

        deadline, reason, timed_out = time.monotonic() + bounds.seconds, "", False
        with _started(command, folder, stdout, stderr) as family:
            while not reason and not family.ends_within(_POLL_SECONDS):
                timed_out = time.monotonic() > deadline
                reason = f"did not end within {bounds.seconds:g} s" if timed_out else excess(family)
        for stream in stdout, stderr:
            stream.seek(0)
        streams = stdout.read(MAX_WRITTEN), stderr.read(MAX_WRITTEN)
        return Ending(family.leader.returncode, *streams, reason or flood(0), timed_out)


class _Family:
    """A process, and all that it starts."""

    def __init__(self, command: str, folder: Path, stdout: IO[bytes], stderr: IO[bytes]) -> None:
        self._seen: set[psutil.Process] = set()
        if sys.platform == "win32":
            from cipl.grade.running.windows import START_SUSPENDED, Job

            flags = START_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            command, flags = f"ulimit -c 0; {command}", 0
        self.leader = subprocess.Popen(
            command,
            shell=True,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,
            creationflags=flags,
        )
        if sys.platform == "win32":
            self._job = Job(self.leader.pid)

    def ends_within(self, seconds: float) -> bool:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.leader.wait(seconds)
        return self.leader.returncode is not None

    def memory(self) -> int:
        """What is resident. A limit on addresses would stop Java and sanitised programs at once."""
        with contextlib.suppress(psutil.Error):
            leader = psutil.Process(self.leader.pid)
            self._seen.update([leader, *leader.children(recursive=True)])
        total = 0
        for member in list(self._seen):
            try:
                total += member.memory_info().rss
            except psutil.Error:
                self._seen.discard(member)
        return total

    def end(self) -> None:
        if sys.platform == "win32":
            self._job.end()
        else:
            with contextlib.suppress(OSError):
                os.killpg(self.leader.pid, signal.SIGKILL)
        for member in list(self._seen):  # Some may have left the group.
            with contextlib.suppress(psutil.Error):
                member.kill()


_running: set[_Family] = set()
_changing = threading.Lock()


@contextlib.contextmanager
def _started(command: str, folder: Path, stdout: IO[bytes], stderr: IO[bytes]) -> Iterator[_Family]:
    with _changing:
        family = _Family(command, folder, stdout, stderr)
        _running.add(family)
    try:
        yield family
    finally:
        with _changing:
            family.end()
            _running.remove(family)
        family.leader.wait()


def exit_now() -> None:
    """End this process from any of its threads, with the commands that it is running."""
    with _changing:
        for family in _running:
            family.end()
        os._exit(0)
