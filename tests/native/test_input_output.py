"""Reading and writing are written twice, in LLVM IR and in Python. Both must give these results."""

import codecs
import random
import struct

import pytest

import cipl
from tests.running import ENGINES

pytestmark = pytest.mark.parametrize("engine", ENGINES)

ECHO = "int main() {{ {0} x; for (;;) {{ read(x); writeln(x); }} }}"
INTS, FLOATS = (cipl.compile_source(ECHO.format(kind)) for kind in ("int", "float"))


def echoed(program, text, engine):
    result = program.run(text, engine=engine)
    return result.output.split(), result.fault.code


def test_ints_of_every_length_print_as_they_were_read(engine):
    generator = random.Random(1)
    numbers = [sign * (10**n + off) for n in range(10) for off in (-1, 0, 1) for sign in (1, -1)]
    numbers += [
        generator.randint(-(2**31), 2**31 - 1) >> generator.randrange(32) for _ in range(20000)
    ]
    words = [*map(str, numbers), "2147483647", "-2147483648"]
    assert echoed(INTS, " ".join(words), engine) == (words, "R004")


def test_floats_print_as_c_does(engine):
    generator = random.Random(2)
    patterns = (generator.getrandbits(32) & ~(1 << generator.randint(23, 30)) for _ in range(3000))
    numbers = [struct.unpack("f", struct.pack("I", bits))[0] for bits in patterns]
    numbers += [0.0, -0.0, 1.0, -7.0, 0.5, 100000.0, 999999.0, 999999.5, 1000000.0]
    # Ties, and the neighbours of the powers of ten, where the count of digits changes.
    near = [
        10.0**power * (1 + step * 2.0**-24) for power in range(-6, 8) for step in range(-12, 13)
    ]
    ties = [generator.randrange(10**5, 10**7) / 2 ** generator.randrange(12) for _ in range(3000)]
    numbers += [struct.unpack("f", struct.pack("f", -number))[0] for number in near + ties]
    words = [f"{number:g}" for number in numbers]
    assert echoed(FLOATS, "\n".join(map(repr, numbers)), engine) == (words, "R004")


@pytest.mark.parametrize(
    "saved",
    [
        b"12\n-3\n",
        b"\t 12 \v\f-3",
        b"12\r\n-3\r\n\x1a",
        b"+012\r-" + b"0" * 100000 + b"3",
        codecs.BOM_UTF8 + b"12 -3",
        codecs.BOM_UTF16_LE + "12\r\n-3\r\n".encode("utf-16-le"),
        codecs.BOM_UTF16_BE + "12\r\n-3".encode("utf-16-be"),
    ],
    ids=range(7),
)
def test_input_as_people_save_it_reads_the_same(engine, saved):
    assert echoed(INTS, saved, engine) == echoed(FLOATS, saved, engine) == (["12", "-3"], "R004")


@pytest.mark.parametrize(
    ("word", "as_int", "as_float"),
    [
        *[
            (word, "R005", "R006")
            for word in [
                "-",
                ".",
                "e5",
                "1e",
                "1e+",
                "12a",
                "0x10",
                "inf",
                "nan",
                "1_0",
                "--1",
                "1.2.3",
                "٣",
            ]
        ],
        ("1\0", "R005", "R006"),
        ("3,5", "R007", "R007"),
        ("1.", "R005", "1"),
        ("-.5E1", "R005", "-5"),
        ("1e-60", "R005", "0"),
        ("1e39", "R005", "R008"),
        ("2147483648", "R008", "2.14748e+09"),
        ("-2147483649", "R008", "-2.14748e+09"),
        pytest.param("9" * 5000, "R008", "R008", id="long"),
    ],
)
def test_a_word_must_be_wholly_a_number(engine, word, as_int, as_float):
    for program, expected in (INTS, as_int), (FLOATS, as_float):
        printed, code = echoed(program, word, engine)
        assert (printed or [code]) == [expected]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_bad_word_is_named(engine, encoding):
    fault = INTS.run("aé€😀".encode(encoding), engine=engine).fault
    assert fault.message == "expected an integer, but the input has `aé€😀`"
    assert INTS.run("x" * 99, engine=engine).fault.message.endswith(f"`{'x' * 40}...`")


def test_a_string_longer_than_the_buffer_is_written_whole(engine):
    text = "0123456789é" * 7000
    program = cipl.compile_source(f'int main() {{ write("{text}"); write(1); }}')
    assert program.run(engine=engine).output == text + "1"


LINES = cipl.compile_source(
    """string s; int n;
    main while (n < 9) begin readln(s); readln(n); write('[', s, ']', n); end end""",
    language="l",
)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_line_ends_as_on_any_system(engine, line_end, encoding):
    text = line_end.join(["a b", "1", "", " 2 ", "é", "3", ""])
    result = LINES.run(text.encode(encoding), engine=engine)
    assert (result.output, result.fault.code) == ("[a b]1[]2[é]3", "R004")


@pytest.mark.parametrize("order", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("odd_byte", [b"", b"x"])
@pytest.mark.parametrize(
    "text", ["a", "\ud800", "\ud800a", "a\udc00b", "\ud800\ud800\udc00"], ids=ascii
)
def test_malformed_utf_16_reads_as_the_replacement_character(engine, order, text, odd_byte):
    data = f"\ufeff{text}".encode(order, "surrogatepass") + odd_byte
    expected = data.decode("utf-16", "replace")
    assert INTS.run(data, engine=engine).fault.message.endswith(f"`{expected}`")


MIXED = cipl.compile_source("""int main() {
    write(-12345); write("text");
    write(-0.25); write(10000000.0); return 1 / (1 - 1); }""")


@pytest.mark.parametrize("limit", range(1, 22))
def test_the_output_limit_is_a_fault_at_the_write_that_passes_it(engine, limit):
    result = MIXED.run(engine=engine, max_output=limit)
    assert result.output == "-12345text-0.251e+07"[:limit]
    expected = ("R016", 2) if limit < 10 else ("R016", 3) if limit < 20 else ("R001", 3)
    assert (result.fault.code, result.fault.line) == expected
