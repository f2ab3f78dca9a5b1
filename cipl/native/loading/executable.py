"""Programs that stand alone: their object file, and linking it."""

from __future__ import annotations

import hashlib
import os
import shlex
import subprocess
import tempfile

from cipl.ir.text.printer import Line, quote
from cipl.native.codegen.debug_locations import with_debug_locations
from cipl.native.codegen.messages import Wording, c_string
from cipl.native.codegen.translation import Translation
from cipl.native.cpu import Cpu, NativeError
from cipl.native.llvm import object_code
from cipl.native.loading.code_map import code_map
from cipl.systems.platforms import System

_MAP_BYTES_PER_LINE = 64
_RUNTIME_MAP_BYTES = 16 << 10
"""A guess at the size of the code map, by lines of LLVM text. Too low a one costs a second try."""


def standalone_object(translation: Translation, wording: Wording, cpu: Cpu, level: int) -> bytes:
    """The code map can be made only from the finished object, so it goes into room left for it."""
    if cpu.platform.system is System.WINDOWS:
        raise NativeError("--emit exe and --emit obj are not offered on Windows")
    located, locations = with_debug_locations(translation)
    marker = hashlib.sha256(located.text.encode()).digest()
    room = _RUNTIME_MAP_BYTES + _MAP_BYTES_PER_LINE * len(located.lines)
    while True:
        parts = f"[{len(marker)} x i8]", f"[{room} x i8]"
        value = f"{{ {parts[0]} c{quote(marker)}, {parts[1]} zeroinitializer }}"
        blank = Line(f"@cipl.map = dso_local global {{ {', '.join(parts)} }} {value}, align 4")
        code = object_code(located._replace(lines=[*located.lines, blank]), cpu, level)
        data = _map_with_texts(code, locations, wording, cpu)
        if len(data) <= room:
            start = code.index(marker)
            return code[:start] + data + code[start + len(data) :]
        room = len(data)


def _map_with_texts(code: bytes, locations: str, wording: Wording, cpu: Cpu) -> bytes:
    """The last field of each counter is the offset of its two texts."""
    numbers, calls, _ = code_map(code, locations, cpu.platform)
    texts = bytearray()
    for counter, call in calls.items():
        numbers[counter + 2] = numbers.itemsize * len(numbers) + len(texts)
        texts += b"".join(map(c_string, wording.around_count(call)))
    return numbers.tobytes() + texts


def link(object_code: bytes) -> bytes:
    """The executable, made by the system's C compiler."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [os.path.join(folder, name) for name in ("program.o", "program")]
        with open(paths[0], "wb") as file:
            file.write(object_code)
        compiler = shlex.split(os.environ.get("CC", "")) or ["cc"]
        try:
            command = [*compiler, paths[0], "-o", paths[1], "-pthread"]
            linked = subprocess.run(command, capture_output=True, text=True, errors="replace")
        except OSError:
            raise NativeError(
                f"--emit exe needs a C compiler to link with, and `{compiler[0]}` was not found: "
                "install one, name one in CC, or run the program with --jit"
            ) from None
        if linked.returncode or not os.path.exists(paths[1]):
            raise NativeError(f"`{compiler[0]}` could not link: {' '.join(linked.stderr.split())}")
        with open(paths[1], "rb") as file:
            return file.read()
