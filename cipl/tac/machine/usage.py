"""How much memory this process uses, as each system tells it."""

from __future__ import annotations

import mmap
import sys
from typing import NamedTuple


class Usage(NamedTuple):
    used: int
    addresses: int
    """The part of the address space that is taken, or else the same as `used`."""
    is_peak: bool = False
    """The system tells only the most that was ever used."""


if sys.platform == "win32":
    import ctypes

    # PROCESS_MEMORY_COUNTERS is two 32-bit fields and eight sizes.
    _Counters = ctypes.c_size_t * (8 // ctypes.sizeof(ctypes.c_size_t) + 8)
    _PAGEFILE_USAGE = -2
    _THIS_PROCESS = ctypes.c_void_p(-1)
    _query = ctypes.WinDLL("kernel32").K32GetProcessMemoryInfo

    def measure() -> Usage:
        _query(_THIS_PROCESS, counters := _Counters(), ctypes.sizeof(counters))
        return Usage(counters[_PAGEFILE_USAGE], counters[_PAGEFILE_USAGE])

    def address_space_left(usage: Usage) -> int:
        return sys.maxsize

else:
    import resource

    def measure() -> Usage:
        try:
            with open("/proc/self/statm", "rb", buffering=0) as file:
                addresses, resident = file.read(100).split()[:2]
        except OSError:
            unit = 1 if sys.platform == "darwin" else 1024
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
            return Usage(peak, peak, is_peak=True)
        return Usage(int(resident) * mmap.PAGESIZE, int(addresses) * mmap.PAGESIZE)

    def address_space_left(usage: Usage) -> int:
        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        return sys.maxsize if limit == resource.RLIM_INFINITY else limit - usage.addresses
