import operator
import random
import struct

import pytest

from cipl.base.faults import Fault
from cipl.ir.arithmetic import to_binary32
from cipl.ir.text.printer import quote
from cipl.tac.emitter.spelling import float_literal
from tests.tac.emitter.engines import emit, main, on_reference, run

COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")}


@pytest.mark.parametrize(
    ("of", "spell", "values"),
    [
        ("int", str, [-2147483648, 0, 256]),
        ("float", repr, [float("nan"), float("-inf"), -0.0, 0.0, 0.5]),
        ("string", quote, [b"", b"a", b"a\0", b"ab", b"b", "é".encode()]),
    ],
)
@pytest.mark.slow
def test_comparisons_are_ints_and_steer_branches(of, spell, values):
    lines, expected = [], ""
    for left in values:
        for right in values:
            for name, holds in COMPARISONS.items():
                n = len(lines)
                lines.append(f"""
                    %a: {of} = copy {spell(left)}
                    %value: int = {name} %a, {spell(right)}
                    %sum: int = add %value, 2
                    write %sum
                    %{n}: int = {name} %a, {spell(right)}
                    branch %{n}, then{n}, after{n}
                    then{n}:
                    write "y"
                    jump after{n}
                    after{n}:""")
                expected += "3y" if holds(left, right) else "2"
    assert run(main(*lines)).output.decode() == expected


def test_special_floats_print_as_the_contract_says():
    constants = ["inf", "-inf", "nan", "-0.0", "1e-45", "3.4028235e+38", "1000000.0"]
    lines = [f'write {constant}\nwrite " "' for constant in constants]
    computed = "%x: float = div 0.0, 0.0\n%y: float = neg %x\nwrite %x\nwrite %y"
    output = run(main(*lines, computed, 'write "\\0A"')).output
    assert output == b"inf -inf nan -0 1.4013e-45 3.40282e+38 1e+06 nannan\n"


def test_float_literals_are_exact_and_short():
    generator = random.Random(1)
    for _ in range(2000):
        (value,) = struct.unpack("<f", struct.pack("<I", generator.randrange(0x7F800000)))
        assert to_binary32(float(float_literal(value))) == value
    assert float_literal(to_binary32(0.1)) == "0.1"


def test_integer_operations_wrap_and_truncate():
    operations = [
        "rem -7, 2",
        "div -7, 2",
        "bit_and -1, 255",
        "neg -2147483648",
        "float_to_int nan",
    ]
    lines = [f'%x: int = {operation}\nwrite %x\nwrite " "' for operation in operations]
    assert run(main(*lines)).output == b"-1 -3 255 -2147483648 -2147483648 "


def test_emptiness_is_an_int_even_of_an_address():
    program = main("""
        %l: int_list = cons 7, nil:int_list
        %a: int = is_empty %l
        %l: int_list = tail %l
        %b: int = is_empty %l
        write %a
        write %b""")
    assert run(program).output == b"01"


@pytest.mark.parametrize(
    "text",
    [
        b"",
        b"'",
        b"\\",
        b"\n",
        b"a\0b",
        b"\x01" + b"0aF" * 9,
        b'say "hi" // \\n %s \\ \t\r\n and more\n',
        "olá, 世界 \u2028\x85 😀, and enough for a loop".encode(),
        bytes(range(1, 256)),
    ],
)
def test_any_text_prints_as_a_literal_and_as_a_value(text):
    program = main(f'write {quote(text)}\n%s: string = join {quote(text)}, "."\nwrite %s')
    assert run(program).output == text + text + b"."


def test_strings_join_and_start_empty():
    program = main(
        """
        %s: string = load @g
        write %s
        %s: string = join %s, "ab"
        %s: string = join %s, ""
        %s: string = join %s, %s
        store @g, %s
        %t: string = load @g
        write %t""",
        before="global @g: string",
    )
    assert run(program).output == b"abab"


def echo(operation):
    return main(f"""
        jump again
        again:
        %s: string = {operation}
        write %s
        write "|"
        branch 1, again, done
        done:""")


@pytest.mark.parametrize(
    ("operation", "stdin", "expected"),
    [
        ("read", b"", b""),
        ("read", b" \t a\x1abb\v\f\r\n\xff\0c", b"a|bb|\xff\0c|"),
        ("read", b"\xef\xbb\xbfone  two \n", b"one|two|"),
        ("read", b"x" * 5000 + b"yz" * 500, b"x" * 5000 + b"yz" * 500 + b"|"),
        ("read_line", b"", b""),
        ("read_line", b" a  b \r\n\n\r\r\nc\x1ad\rlast", b" a  b ||||c\x1ad|last|"),
        ("read_line", b"one\n", b"one|"),
    ],
    ids=range(7),
)
def test_words_and_lines_are_read_exactly_until_the_input_ends(operation, stdin, expected):
    result = run(echo(operation), stdin, reference=False)
    assert (result.output, result.fault.code) == (expected, Fault.END_OF_INPUT.code)


@pytest.mark.slow
@pytest.mark.parametrize("operation", ["read", "read_line"])
def test_the_reference_reads_the_rest_of_its_input_as_one_string(operation):
    assert on_reference(emit(echo(operation)), b"Anna Maria\n") == b"AnnaMaria|"


def test_a_number_on_a_line_must_be_in_range():
    program = main("%n: int = read_line 0, 255\nwrite %n")
    assert run(program, b" 255 \n").output == b"255"
    assert run(program, b"256\n", reference=False).fault.code == Fault.INPUT_OUT_OF_RANGE.code


def test_arrays_start_at_zero_and_are_stored_by_rows():
    places = [(i, j, k) for i in range(2) for j in range(3) for k in range(4)]
    program = main(
        "%a: int_array = new_array 2, 3, 4",
        *(f"set %a, {i}{j}{k}, {i}, {j}, {k}" for i, j, k in places if k),
        *(f'%x: int = get %a, {i}, {j}, {k}\nwrite %x\nwrite " "' for i, j, k in places),
        """
        %x: int = extent %a, 2
        write %x
        %f: float_array = new_array %x
        %y: float = get %f, 3
        %y: float = add %y, 0.5
        write %y
        %s: string_array = new_array 2
        set %s, "set", 0
        %t: string = get %s, 0
        %u: string = get %s, 1
        write %t
        write %u
        %e: int_array = new_array 2000000000, 2000000000, 0
        %x: int = extent %e, 1
        write %x""",
    )
    elements = "".join(f"{100 * i + 10 * j + k if k else 0} " for i, j, k in places)
    assert run(program).output.decode() == elements + "40.5set2000000000"


@pytest.mark.parametrize(
    ("instruction", "message"),
    [
        ("check_list [3:4] nil:int_list\n%x: int = head nil:int_list", "the list is empty"),
        ("%x: int = extent [3:4] nil:int_array, 0", "the array is null"),
        ("check_index [3:4] %n, 5", "index -2 is out of range for size 5"),
        ("check_index [3:4] 0, 0", "index 0 is out of range for size 0"),
        ("%a: int_array = new_array [3:4] 0, %n", "an array cannot have the negative size -2"),
        ("%a: int_array = new_array [3:4] 65536, 65536", "out of memory"),
        ("%a: int_array = new_array [3:4] 2147483647", "out of memory"),
        ("%a: int_array = new_array [3:4] 2000000000", "out of memory"),
        ("%d: int = descend [3:4] -256", "stack overflow"),
    ],
)
def test_a_fault_keeps_earlier_output_and_has_its_position(instruction, message):
    result = run(main("%n: int = read\nwrite 1", instruction, "write 2"), b"-2")
    assert (result.output, result.status, result.fault.span[:2]) == (b"1", 70, (3, 4))
    assert result.fault.message.startswith(message)
