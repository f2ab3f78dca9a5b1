"""Messages as bytes: a header with the length, an empty line, and JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, Final, TypeVar

from cipl.debugger.records import Refusal

Json = dict[str, Any]

_Field = TypeVar("_Field")

_MOST_BYTES: Final = 1 << 24
_LENGTH: Final = re.compile(rb"content-length: *(\d{1,9})\s*$", re.IGNORECASE)
_KINDS: Final = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "an array",
    dict: "an object",
}


def read_messages(stream: BinaryIO) -> Iterator[Json | Refusal]:
    """After nonsense, it finds its place again at the next header."""
    length, in_header = None, False
    while line := stream.readline(_MOST_BYTES):
        if line.strip():
            in_header = True
            if found := _LENGTH.search(line):
                length = int(found[1])
        elif in_header:
            if length is None or length > _MOST_BYTES:
                yield Refusal(f"a message needs a Content-Length of at most {_MOST_BYTES}")
            else:
                yield _parsed(stream.read(length))
            length, in_header = None, False


def _parsed(data: bytes) -> Json | Refusal:
    try:
        message = json.loads(data)
    except (ValueError, RecursionError):
        return Refusal("the message is not JSON")
    return message if isinstance(message, dict) else Refusal("the message is not an object")


def encoded(message: Json) -> bytes:
    data = json.dumps(message).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(data), data)


def field(fields: Json, name: str, kind: type[_Field], default: _Field | None = None) -> _Field:
    """Without a default, it must be there. No number of the protocol is negative."""
    value = default if fields.get(name) is None else fields[name]
    if value is None:
        raise Refusal(f"`{name}` is missing")
    if type(value) is not kind:
        raise Refusal(f"`{name}` must be {_KINDS[kind]}")
    if isinstance(value, int) and value < 0:
        raise Refusal(f"`{name}` must not be negative")
    return value


def objects(fields: Json, name: str) -> list[Json]:
    items = field(fields, name, list, [])
    if not all(isinstance(item, dict) for item in items):
        raise Refusal(f"`{name}` must be an array of objects")
    return items
