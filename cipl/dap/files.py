"""The files that `launch` names."""

from __future__ import annotations

import os

from cipl.base.source import Source, UnreadableSource, decode, read_bytes
from cipl.debugger.records import Refusal
from cipl.languages import TAC, Language, is_tac, language_for
from cipl.tac.reader import TacSource


def read_program(path: str) -> tuple[Source, Language]:
    try:
        data = read_bytes(_plain_file(path))
        if is_tac(path, data):
            return TacSource(path, data), TAC
        source = Source(path, decode(data))
        return source, language_for(path, text=source.text)
    except UnreadableSource as error:
        raise Refusal(f"cannot read {path}: {error}") from None


def read_input(path: str) -> bytes:
    try:
        with open(_plain_file(path), "rb") as file:
            return file.read()
    except OSError as error:
        raise Refusal(f"cannot read {path}: {(error.strerror or '').lower()}") from None


def _plain_file(path: str) -> str:
    """A pipe or a device could keep the adapter waiting."""
    if not os.path.isfile(path):
        reason = "it is not a file" if os.path.exists(path) else "there is no such file"
        raise Refusal(f"cannot read {path}: {reason}")
    return path
