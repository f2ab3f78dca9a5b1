"""Windows has no process groups to kill. A job object holds a process and all that it starts."""

from __future__ import annotations

import ctypes
import sys

assert sys.platform == "win32"

START_SUSPENDED = 0x4
"""So that the process starts no other before it is in its job."""

_ALL_ACCESS = 0x1FFFFF
_NO_CRASH_DIALOGUES = 0x8003

_kernel = ctypes.WinDLL("kernel32")
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = ctypes.c_void_p
# Children inherit this. Otherwise a compiler that crashes would wait for a click.
_kernel.SetErrorMode(_NO_CRASH_DIALOGUES)


class Job:
    def __init__(self, suspended: int) -> None:
        self._handle = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
        process = ctypes.c_void_p(_kernel.OpenProcess(_ALL_ACCESS, False, suspended))
        _kernel.AssignProcessToJobObject(self._handle, process)
        ctypes.WinDLL("ntdll").NtResumeProcess(process)
        _kernel.CloseHandle(process)

    def end(self) -> None:
        _kernel.TerminateJobObject(self._handle, 1)
        _kernel.CloseHandle(self._handle)
