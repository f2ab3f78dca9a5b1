"""Programs that stand alone: the messages that they carry, and linking them."""

from __future__ import annotations

import os
import shlex
import subprocess
import tempfile

from cipl.faults import Fault
from cipl.ir.printer import Line, quote
from cipl.native.cpu import NativeError
from cipl.source import Source, Span
from cipl.views.messages import render

# Every format is given the same arguments (see executable.ll), and picks those it needs.
_BLANKS = {"word": "%4$.*3$s", "index": "%5$ld", "size": "%6$ld", "limit": ""}


def message_tables(sites: list[Span], source: Source) -> list[Line]:
    """The `fault_formats` and `site_texts` of executable.ll."""
    names: dict[str, str] = {}

    def pointers(texts: list[str]) -> str:
        items = (f"ptr {names.setdefault(text, f'@message.{len(names)}')}" for text in texts)
        return f"[{len(texts)} x ptr] [{', '.join(items)}]"

    formats = [f"%1$s{fault.message.format(**_BLANKS)} [{fault.code}]%2$s" for fault in Fault]
    site_texts = [text for site in sites for text in _around_message(site, source)]
    lines = [
        Line(""),
        Line(f"@fault_formats = private constant {pointers(['', *formats])}"),
        Line(f"@site_texts = private constant {pointers(site_texts)}"),
    ]
    for text, name in names.items():
        data = text.encode(errors="backslashreplace") + b"\0"
        lines.append(Line(f"{name} = private constant [{len(data)} x i8] c{quote(data)}"))
    return lines


def _around_message(site: Span, source: Source) -> tuple[str, str]:
    blank = Fault.EMPTY_LIST.at(site)._replace(code="", message="")
    first_line, line_end, excerpt = render(blank, source).partition("\n")
    return first_line, line_end + excerpt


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
