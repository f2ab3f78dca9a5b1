"""Run a command line that may crash, hang, flood its output, or leave other processes behind."""

from __future__ import annotations

import contextlib
import os
import re
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

import psutil

from cipl.grade.running.endings import MAX_WRITTEN, Bounds, Ending
from cipl.grade.running.sandbox import Sandbox
from cipl.systems.shells import shell

_POLL_SECONDS = 0.05
"""Most compilers have ended before the first look, which takes some milliseconds."""

# How Python, Java, Rust, Go and the address sanitiser say that a program has crashed.
_DYING_WORDS = re.compile(
    rb"^Traceback \(most recent call last\)|^Exception in thread |^thread .* panicked at|^panic: "
    rb"|ERROR: AddressSanitizer",
    re.MULTILINE,
)
_SETTINGS = {"LANGUAGE": "en", "ASAN_OPTIONS": "detect_leaks=0"}
"""The messages of the shell, make and gcc are read here. A sanitiser's report of a leak would pass
for a compiler's own error, and leaks count only with `--memcheck`."""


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
        with _started(command, folder, (stdout, stderr), bounds.sandbox) as family:
            while not reason and not family.group.ends_within(_POLL_SECONDS):
                timed_out = time.monotonic() > deadline
                reason = f"did not end within {bounds.seconds:g} s" if timed_out else excess(family)
        for stream in stdout, stderr:
            stream.seek(0)
        status, complaints = shell.without_notice(
            family.leader.returncode, stderr.read(MAX_WRITTEN)
        )
        crash = shell.crash_of(status)
        if not crash and status and _DYING_WORDS.search(complaints):
            crash = "an error that it did not catch"
        printed = stdout.read(MAX_WRITTEN)
        return Ending(status, printed, complaints, reason or flood(0), timed_out, crash)


class _Family:
    """A process, and all that it starts."""

    def __init__(self, group: shell.Group) -> None:
        self.group, self.leader = group, group.leader
        self._seen: set[psutil.Process] = set()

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
        self.group.end()
        for member in list(self._seen):  # Some may have left the group.
            with contextlib.suppress(psutil.Error):
                member.kill()


_running: set[_Family] = set()
_changing = threading.Lock()


@contextlib.contextmanager
def _started(
    command: str, folder: Path, streams: tuple[IO[bytes], IO[bytes]], sandbox: Sandbox | None
) -> Iterator[_Family]:
    wrapper = sandbox.around(folder) if sandbox else []
    environment = {**(sandbox.environment if sandbox else os.environ), **_SETTINGS}
    with _changing:
        family = _Family(shell.Group(command, folder, streams, environment, wrapper))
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
