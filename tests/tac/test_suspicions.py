"""`--check` finds the usual bugs of a code generator. A comment marks the line of each."""

import re

import pytest

from cipl.base.source import Source
from cipl.tac.reader import read_tac
from tests.tac.running import code

PROGRAMS = {
    "three at once": """f: add $0, #0, #1; return $0; g: println 111 // T105
        main: param 1; call f, 1 // T103; pop $0; call g, 0; println $7 // T104""",
    "no count": "f: return #0; main: param 1; call f // T103; pop $0",
    "an address": "f: mov $0, &#1; return; main: param 1; call f, 1 // T103",
    "a local on the stack": "f: push 5; add $0, #0, #1; return $0; main: param 1; call f, 1",
    "a result on the stack": "g: return 1; f: call g; return #0; main: call f",
    "locals in a loop": "f: push 1; brz f, #0; return #7; main: call f",
    "the caller's temporary": "f: print $0 // T104; print $0; return; main: mov $0, 1; call f",
    "an unset pointer": "main: mov $0[1], 2 // T104",
    "written later": "main: print $0; mov $0, 1; jump main",
    "main runs on": "main: call f; print 1 // T105; f: return",
    "one arm runs on": "f: brz no, #0; return; no: nop // T105; main: param 1; call f, 1",
    "a jump to a routine": "f: print 1; jump g; g: return; main: call f; call g",
    "a call that ends the program": "stop: jump end; f: call stop; main: call f; return; end: nop",
    "the last routine ends the program": "main: call f; f: print 1",
    "pop": "f: return; main: call f; pop $0 // T106",
    "pop among arguments": "f: return; main: param 1; call f; pop $0 // T106",
    "pop after push": "f: return; main: push 1; call f, 1; pop $0 // T106",
    "pop of a saved value": "f: return; main: push 1; call f; pop $0",
    "pop of a result": "f: brz no, #0; return 1; no: return; main: param 1; call f, 1; pop $0",
    "return from main": "main: println 1; return 0 // T305",
    "return from a called main": "_main: return 0; main: call _main; pop $0",
    "dead code": "main: jump end; print $3; return; end: nop",
    "no code": "",
}


@pytest.mark.parametrize("case", PROGRAMS)
def test_the_marked_lines_get_a_warning_and_no_other(case):
    source = Source("test.tac", code(PROGRAMS[case]))
    marks = [
        (n, mark)
        for n, line in enumerate(source.lines, 1)
        for mark in re.findall("T1..|T3..", line)
    ]
    assert [(each.span.line, each.code) for each in read_tac(source).findings] == marks


def test_a_computed_jump_leaves_room_for_doubt():
    text = code("main: mov $0, set; jump $0; show: print $1; set: mov $1, 1; brz show, $2")
    assert [each.code for each in read_tac(Source("test.tac", text)).findings] == ["T102"]
