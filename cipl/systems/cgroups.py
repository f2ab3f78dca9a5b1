"""The limits that Linux puts on a container or a service. cgroups.ll does this for executables.

A limit may stand on the process's own control group, or on any group above it. Version 2 of
cgroups has one tree of groups. Version 1 has a tree for each resource, and other names for files.
"""

from __future__ import annotations

from collections.abc import Iterator

_OWN_GROUPS = "/proc/self/cgroup"
_ROOT = "/sys/fs/cgroup"


def memory_limits() -> Iterator[int]:
    for folder in _folders("memory"):
        yield from _numbers(f"{folder}/memory.max") or _numbers(f"{folder}/memory.limit_in_bytes")


def core_limits() -> Iterator[int]:
    """A quota is so much CPU time in each period. Part of a core is not worth another thread."""
    for folder in _folders("cpu"):
        match _numbers(f"{folder}/cpu.max") or [
            *_numbers(f"{folder}/cpu.cfs_quota_us"),
            *_numbers(f"{folder}/cpu.cfs_period_us"),
        ]:
            case [quota, period] if quota > 0 and period > 0:
                yield max(1, quota // period)


def _folders(resource: str) -> Iterator[str]:
    for line in _text(_OWN_GROUPS).splitlines():
        resources, _, path = line.partition(":")[2].partition(":")
        if not resources or resource in resources.split(","):
            names = [name for name in path.split("/") if name]
            for depth in range(len(names) + 1):
                yield "/".join([_ROOT, resources, *names[:depth]])


def _numbers(path: str) -> list[int]:
    """None if the file is missing, or says `max`."""
    try:
        return [int(word) for word in _text(path).split()]
    except ValueError:
        return []


def _text(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read().decode(errors="surrogateescape")
    except OSError:
        return ""
