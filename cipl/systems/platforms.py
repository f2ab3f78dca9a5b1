"""The systems and processors that native code can be made for."""

import os
import sys
from enum import Enum
from typing import NamedTuple


class System(Enum):
    LINUX = "linux"
    MACOS = "darwin"
    WINDOWS = "win32"


class Processor(Enum):
    X86_64 = "x86_64"
    ARM64 = "arm64"


class Platform(NamedTuple):
    system: System
    processor: Processor


# LLVM's loader handles ELF objects best, so Windows gets those too, with its own calls.
TRIPLES = {
    Platform(System.LINUX, Processor.X86_64): "x86_64-unknown-linux-gnu",
    Platform(System.LINUX, Processor.ARM64): "aarch64-unknown-linux-gnu",
    Platform(System.MACOS, Processor.X86_64): "x86_64-apple-macosx11.0.0",
    Platform(System.MACOS, Processor.ARM64): "arm64-apple-macosx11.0.0",
    Platform(System.WINDOWS, Processor.X86_64): "x86_64-pc-windows-msvc-elf",
}


def host_platform() -> Platform | None:
    """None if it is not among the `TRIPLES`."""
    if sys.platform == "win32":
        machine = "x86_64" if "(AMD64)" in sys.version else ""
    else:
        machine = os.uname().machine.replace("aarch64", "arm64") if sys.maxsize > 2**32 else ""
    names = {(each.system.value, each.processor.value): each for each in TRIPLES}
    return names.get((sys.platform, machine))
