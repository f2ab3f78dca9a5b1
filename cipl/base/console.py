"""What the two commands share: writing messages, reading flag values, and ending cleanly."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterable
from typing import NoReturn, TextIO

from cipl.base.diagnostics import Diagnostic
from cipl.base.faults import FAULT_STATUS
from cipl.base.source import Source
from cipl.base.streams import open_standard_streams
from cipl.systems import system

USAGE_STATUS = 2
SIGNALLED_STATUS = 128
"""Plus the number of the signal, as in a shell."""
INTERRUPTED_STATUS = 130
CLOSED_PIPE_STATUS = 141


class CommandError(Exception):
    """The command cannot do what it was asked. The message says why, in one line."""


class Interrupted(KeyboardInterrupt):
    """A signal has come that ends a run as Ctrl-C does."""

    def __init__(self, signal: int) -> None:
        self.status = SIGNALLED_STATUS + signal


def run_command(body: Callable[[], int]) -> int:
    """Run a command, and turn whatever stops it into a message and an exit status."""
    open_standard_streams()
    try:
        try:
            return body()
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        return interrupt.status if isinstance(interrupt, Interrupted) else INTERRUPTED_STATUS
    except CommandError as error:
        complain(str(error))
        return USAGE_STATUS
    except OSError as error:
        # Python flushes once more as it exits, and would report the same failure again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE_STATUS
        complain(f"cannot write the output: {(error.strerror or str(error)).lower()}")
    except MemoryError:
        complain("out of memory")
    except Exception as error:
        if os.environ.get("CIPL_TRACEBACK"):
            raise
        where = "".join(f" {note}" for note in getattr(error, "__notes__", [])[:1])
        complain(
            f"internal error{where}: {type(error).__name__}: {error}. This is a bug in cipl: "
            "please report it, with the program (CIPL_TRACEBACK=1 shows more)"
        )
    return FAULT_STATUS


def end_process(status: int) -> NoReturn:
    """Without waiting for Python and LLVM to free their objects, or for LLVM to finish."""
    for stream in sys.stdout, sys.stderr:
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(status)


def complain(message: str) -> None:
    printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
    with contextlib.suppress(OSError):
        print(f"cipl: error: {printable}", file=sys.stderr)


def wants_color(choice: str, stream: TextIO) -> bool:
    if choice != "auto":
        return choice == "always"
    return stream.isatty() and not os.environ.get("NO_COLOR") and system.can_color(stream)


def report(diagnostics: Iterable[Diagnostic], source: Source, color: str = "auto") -> None:
    for diagnostic in diagnostics:
        from cipl.base.messages import render

        sys.stderr.write(render(diagnostic, source, wants_color(color, sys.stderr)))


def seconds(text: str) -> float:
    if not re.fullmatch(r"\d{0,9}\.?\d{1,9}", text, re.A) or not float(text):
        raise _refusal(f"{text!r} is not a positive number of seconds, such as 2 or 0.5")
    return float(text)


def count(text: str) -> int:
    if not re.fullmatch(r"\d{1,18}", text, re.A) or not int(text):
        raise _refusal(f"{text!r} is not a positive whole number")
    return int(text)


def byte_count(text: str) -> int:
    """Bytes, with an optional K, M or G that counts in powers of 1024."""
    found = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?([KMG]?)(?:i?B)?", text, re.A | re.I)
    amount = int(float(found[1]) * 1024 ** " KMG".index(found[2].upper() or " ")) if found else 0
    if not 0 < amount < 2**62:
        raise _refusal(f"{text!r} is not a size such as 500M or 2G")
    return amount


def _refusal(message: str) -> Exception:
    from argparse import ArgumentTypeError

    return ArgumentTypeError(message)
