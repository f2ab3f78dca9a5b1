"""Strict input, as a listing reads it."""

import io

import pytest

from tests.tac.running import Tier, code, listing_of, run


class Trickle(io.RawIOBase):
    """Gives one byte at a time, as a slow pipe may."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size=-1):
        return self.data.read(1)


def read_twice(opcode, data, **tables):
    text = code(f"{opcode} $0; println $0; {opcode} $0; println $0")
    listing = listing_of(text, **tables)
    result = run(listing, stdin=data)
    if len(data) < 1000:
        assert run(listing, Tier.STEPPED, Trickle(data)) == result
    return [
        *result.output.decode().split("\n")[:-1],
        *([result.fault.code] if result.fault else []),
    ]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b" +12\t\v\f\r\n-2147483648", ["12", "-2147483648"]),
        (b"\xef\xbb\xbf1\x1a2", ["1", "2"]),
        ("1 2".encode("utf-16"), ["1", "2"]),
        (b"\xfe\xff" + "1\n2\n".encode("utf-16-be"), ["1", "2"]),
        (b"\xef\xbb\xbf", ["R004"]),
        (b"\xff", ["R005"]),
        (b"1 \n\x1a", ["1", "R004"]),
        (b"3.7", ["R005"]),
        (b"1_0", ["R005"]),
        (b"-", ["R005"]),
        (b"1,2", ["R007"]),
        (b"2147483648", ["R008"]),
        pytest.param(b"0" * 200_000 + b"7 " + b"9" * 200_000, ["7", "R008"], id="long"),
    ],
)
def test_an_int_is_a_whole_word(data, expected):
    assert read_twice("scani", data) == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"1. -.5E1", ["1", "-5"]),
        (b"3.4028235e38 1e-99", ["3.40282e+38", "0"]),
        (b"3.5e38", ["R008"]),
        (b"nan", ["R006"]),
        (b"1e", ["R006"]),
        (b".", ["R006"]),
        (b"1,5", ["R007"]),
        pytest.param(
            b"." + b"3" * 200_000 + b" " + b"1" * 200_000 + b"x", ["0.333333", "R006"], id="long"
        ),
    ],
)
def test_a_float_is_a_whole_word(data, expected):
    assert read_twice("scanf", data) == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b" 5 \r\n-9", ["5", "-9"]),
        (b"5\r6\r", ["5", "6"]),
        (b"5\r\n", ["5", "R004"]),
        (b"5\r\r\n6", ["5", "R005"]),
        ("5\r6".encode("utf-16"), ["5", "6"]),
        (b"5\n", ["5", "R004"]),
        (b"\n5\n", ["R005"]),
        (b"1 2\n", ["R005"]),
        (b"10\n", ["R008"]),
    ],
)
def test_a_line_read_takes_a_whole_line_within_its_range(data, expected):
    assert read_twice("scani", data, line_reads=dict.fromkeys([2, 4], range(-9, 10))) == expected


def test_scanc_takes_raw_bytes_and_then_the_end_mark():
    assert read_twice("scanc", b" ", end_of_input=ord("!")) == [" ", "!"]


def test_a_bad_word_is_quoted():
    fault = run(listing_of(code("scani $0")), stdin="é{x} 1".encode("utf-16")).fault
    assert fault.message == "expected an integer, but the input has `é{x}`"


@pytest.mark.parametrize(
    ("ending", "word"),
    [
        (b"x", "1\ufffd"),
        (b"\0\xd8y\0", "1\ufffdy"),
        (b"\0\xdc", "1\ufffd"),
        (b"\0\xd8x", "1\ufffd"),
    ],
    ids=["odd byte", "high surrogate", "low surrogate", "both"],
)
@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_malformed_utf16_reads_as_the_replacement_character(ending, word, stream):
    fault = run(listing_of(code("scani $0")), stdin=stream(b"\xff\xfe1\0" + ending)).fault
    assert fault.message.endswith(f"`{word}`")
