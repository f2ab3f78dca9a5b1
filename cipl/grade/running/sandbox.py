"""Keep a student's code from the network and from other people's files, with bubblewrap."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import cipl

HOME = "/compiler"
"""Where the student's folder appears."""
_SYSTEM = (
    *("usr", "bin", "sbin", "lib", "lib32", "lib64", "nix/store"),
    *("etc/alternatives", "etc/ld.so.cache", "etc/java*"),
)
_TOOLS = ("gcc", "make", "flex", "bison", "cmake", "java", "valgrind", "gdb")
"""These may be installed outside the system's folders, as by conda."""
_VARIABLES = ("PATH", "LANG", "LC_ALL", "LC_CTYPE", "JAVA_HOME")
"""The others may hold a teacher's secrets."""
_TEMPORARY_BYTES = 256 << 20
"""The sandbox's own `/tmp` takes memory."""


class NoSandbox(Exception):
    """The message says why this computer has none."""


class Sandbox(NamedTuple):
    arguments: tuple[str, ...]

    def around(self, folder: Path) -> list[str]:
        """The words before a command that may write only to `folder`."""
        own = "--bind", str(folder), HOME, "--chdir", HOME
        return [*self.arguments, *own, "--remount-ro", "/"]

    @property
    def environment(self) -> dict[str, str]:
        return {name: os.environ[name] for name in _VARIABLES if name in os.environ} | {
            "HOME": "/tmp"
        }


def open_sandbox(private: Iterable[Path]) -> Sandbox:
    """What is `private` stays hidden even if it lies among the system's files."""
    if not (program := shutil.which("bwrap")):
        raise NoSandbox("it needs bubblewrap, on Linux")
    # When the first process ends, the kernel ends all the others before it tells us.
    isolation = "--unshare-all", "--as-pid-1", "--die-with-parent", "--cap-drop", "ALL"
    common = program, *isolation, "--proc", "/proc", "--dev", "/dev"
    reason = ""
    for size in ("--size", str(_TEMPORARY_BYTES)), ():  # Older versions have no such flag.
        writable = *size, "--tmpfs", "/tmp", *size, "--tmpfs", "/dev/shm", "--remount-ro", "/dev"
        sandbox = Sandbox((*common, *writable, *_mounts(private := list(private))))
        with tempfile.TemporaryDirectory() as folder:
            trial = [*sandbox.around(Path(folder)), "/bin/sh", "-c", ":"]
            ended = subprocess.run(trial, stdin=subprocess.DEVNULL, capture_output=True)
        if not ended.returncode:
            return sandbox
        reason = ended.stderr.decode(errors="replace").strip().partition("\n")[0]
    raise NoSandbox(f"bubblewrap does not work here ({reason})")


def _mounts(private: list[Path]) -> list[str]:
    home = Path(os.path.expanduser("~"))
    tools = (Path(found).resolve() for tool in _TOOLS if (found := shutil.which(tool)))
    prefixes = {tool.parent.parent for tool in tools if tool.parent.name == "bin"}
    prefixes |= {Path(sys.prefix), Path(sys.base_prefix)}
    shown = {path for pattern in _SYSTEM for path in Path("/").glob(pattern) if path.exists()}
    shown |= {each for each in prefixes if not (home / ".local").is_relative_to(each)}
    links = {
        each for each in shown if each.is_symlink() and shown.intersection(each.resolve().parents)
    }
    # cipl would tell a compiler the right answers.
    others = home, Path(), Path(tempfile.gettempdir()), Path(cipl.__file__).parent
    hidden = {
        each / path.relative_to(each.resolve())
        for path in (path.resolve() for path in (*private, *others) if os.path.exists(path))
        for each in shown - links
        if path.is_relative_to(each.resolve())
    }
    arguments = []
    for path in sorted(shown | hidden):  # A folder comes before what is in it.
        name = str(path)
        if path not in hidden:
            # Each mount adds to the time of every run.
            if path in links:
                arguments += ["--symlink", str(path.resolve()), name]
            elif not shown.intersection(path.parents) or hidden.intersection(path.parents):
                arguments += ["--ro-bind", name, name]
        elif path.is_dir():
            arguments += ["--tmpfs", name]
        else:
            arguments += ["--ro-bind", os.devnull, name]
    covers = (str(path) for path in sorted(hidden) if path.is_dir())
    return arguments + [word for name in covers for word in ("--remount-ro", name)]
