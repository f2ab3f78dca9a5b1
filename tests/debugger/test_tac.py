"""Conditions, watches, `up` and warnings in a TAC file."""

from tests.tac.running import code

COUNTDOWN = code(
    """.table; int total; .code; down: brz done, #0; add total, total, #0; sub $0, #0, 1; param $0
    call down, 1; done: return; main: mema $1, 2; param 3; call down, 1; mov $1[1], 7; nop"""
)


def test_a_breakpoint_takes_a_condition(debug):
    answers = debug(COUNTDOWN, "b down if #0 == 1 && total > 4; c; p total; c", "p.tac")
    assert answers[2:] == ["line 4: brz done, #0", "total = 5 (int)"]


def test_a_watch_stops_after_the_instruction_that_changes_it(debug):
    answers = debug(COUNTDOWN, "s; watch total; watch $1[1]; c; unwatch total; c", "p.tac")
    assert answers[4::2] == [
        "line 5 changed total from 0 (int) to 3 (int)",
        "line 13 changed $1[1] from '\\0' (char) to 7 (int)",
    ]


def test_up_shows_the_temporaries_and_parameters_of_a_caller(debug):
    answers = debug(COUNTDOWN, "b done; c; up 2; p #0; t; down; p #0 * 2; up 5; p *$1", "p.tac")
    assert answers[3:] == [
        "line 8: call down, 1",
        "#0 = 2 (int)",
        "$0 = 1 (int)",
        "line 8: call down, 1",
        "#0 * 2 = 2 (int)",
        "line 12: call down, 1",
        "*$1 = '\\0' (char)",
    ]


def test_a_warning_stops_the_run_once(debug):
    text = code("L: add $0, $0, 1.5; slt $1, $0, 3; brnz L, $1; nop")
    assert debug(text, "c; p $0; c", "p.tac")[1:] == [
        "stopped after the warning at line 2: add $0, $0, 1.5",
        "line 3: slt $1, $0, 3",
        "$0 = 1 (int)",
    ]


def test_a_file_without_instructions_just_ends(debug):
    assert debug(".code\n", "where", "p.tac") == []
