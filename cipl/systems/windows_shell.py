"""Command lines on Windows, where `cmd` runs them. posix_shell.py says what each name is for."""

from __future__ import annotations

import contextlib
import ctypes
import os
import re
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

assert sys.platform == "win32"

STOP_SIGNALS = (signal.SIGTERM, signal.SIGBREAK)
NOT_STARTED = (9009,)
"""Only from a batch file. `cmd /c` itself gives 1, as a compiler that rejects a program does."""
PYTHON = "python"

_EXCEPTIONS = range(0xC0000000, 0xD0000000)
_BUILT_IN = re.compile(
    r"@.*|call|cd|chdir|cls|copy|del|dir|echo|erase|exit|for|if|md|mkdir|move|path|pushd|rd|rem"
    r"|ren|rename|rmdir|set|setlocal|start|type",
    re.IGNORECASE,
)
_START_SUSPENDED = 0x4
"""So that the process starts no other before it is in its job."""
_ALL_ACCESS = 0x1FFFFF
_NO_CRASH_DIALOGUES = 0x8003

_kernel = ctypes.WinDLL("kernel32")
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = ctypes.c_void_p
# Children inherit this. Otherwise a compiler that crashes would wait for a click.
_kernel.SetErrorMode(_NO_CRASH_DIALOGUES)


class Group:
    """Windows has no process groups to kill. A job object holds all that a process starts."""

    def __init__(
        self,
        command: str,
        folder: Path,
        streams: tuple[IO[bytes], IO[bytes]],
        environment: Mapping[str, str],
        wrapper: Sequence[str] = (),
    ) -> None:
        assert not wrapper
        self.leader = subprocess.Popen(
            command,
            shell=True,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=streams[0],
            stderr=streams[1],
            creationflags=_START_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP,
        )
        self._job = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
        process = ctypes.c_void_p(_kernel.OpenProcess(_ALL_ACCESS, False, self.leader.pid))
        _kernel.AssignProcessToJobObject(self._job, process)
        ctypes.WinDLL("ntdll").NtResumeProcess(process)
        _kernel.CloseHandle(process)

    def ends_within(self, seconds: float) -> bool:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.leader.wait(seconds)
        return self.leader.returncode is not None

    def end(self) -> None:
        _kernel.TerminateJobObject(self._job, 1)
        _kernel.CloseHandle(self._job)


def quoted(word: str) -> str:
    return word if re.fullmatch(r"[\w.:/\\-]+", word) else f'"{word}"'


def write_stand_in(path: Path, program: str, added: list[str], dropped: list[str]) -> None:
    """A batch file cannot take its arguments apart safely, so none is dropped."""
    path.with_name(f"{path.name}.bat").write_text(f'@"{program}" %* {" ".join(added)}\n', "oem")


def with_stand_ins(tools: str, inside: str, command: str) -> str:
    return f'set "PATH=%CD%\\{tools};%PATH%" && cd "{os.path.normpath(inside)}" && {command}'


def crash_of(status: int) -> str:
    return f"exception {status:#x}" if status in _EXCEPTIONS else ""


def without_notice(status: int, stderr: bytes) -> tuple[int, bytes]:
    return status, stderr


def is_executable(path: Path) -> bool:
    return os.path.isfile(path) and path.suffix.upper() in _endings()


def obstacle(program: str, folder: Path) -> str:
    places = [folder] if os.sep in program else [folder, *os.get_exec_path()]
    names = (program + ending for ending in ("", *_endings()))
    # Not `isfile`, which fails on the aliases that the Microsoft Store installs.
    exists = any(os.path.lexists(Path(place, name)) for name in names for place in places)
    return "" if exists or _BUILT_IN.fullmatch(program) else f"there is no program `{program}`"


def _endings() -> list[str]:
    return os.environ.get("PATHEXT", ".COM;.EXE;.BAT;.CMD").upper().split(os.pathsep)
