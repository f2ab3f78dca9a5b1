import pytest

from cipl.base.diagnostics import Diagnostic, Severity, has_errors
from cipl.base.source import Span
from cipl.views.warning_flags import checked_flag, select

FOUND = [
    Diagnostic(Severity.ERROR if code[0] == "E" else Severity.WARNING, code, Span(1, 1, 1, 2), "")
    for code in ("E020", "W001", "W003", "W105", "W109", "W110", "T101", "T103")
]
ERROR, UNUSED, *_ = FOUND


@pytest.mark.parametrize(
    ("flags", "errors", "warnings"),
    [
        ("", "", "W001 W105 T101 T103"),
        ("all", "", "W001 W003 W105 W109 T101 T103"),
        ("pedantic no-w001", "", "W105 W110 T101 T103"),
        ("error all pedantic", "W001 W003 T101", "W105 W109 W110 T103"),
        ("error=all", "W001 W105 T101 T103", ""),
        ("error=W105 error=W110", "W105 W110", "W001 T101 T103"),
        ("no-W105 error=W105 no-T103 error=all", "W001 T101", ""),
    ],
)
def test_flags_choose_the_warnings(flags, errors, warnings):
    flags = [checked_flag(flag) for flag in flags.split()]
    shown = select(FOUND, flags)
    for severity, codes in (Severity.ERROR, f"E020 {errors}"), (Severity.WARNING, warnings):
        assert [each.code for each in shown if each.severity is severity] == codes.split()
    assert select(FOUND, flags, silence_warnings=True) == [ERROR]


@pytest.mark.parametrize("flag", ["", "extra", "no-", "no-E020", "no-T001", "error=", "error=W999"])
def test_a_flag_that_names_no_warning_is_refused(flag):
    with pytest.raises(ValueError, match=r"choose from|not the code of a warning"):
        checked_flag(flag)


def test_a_flood_of_warnings_neither_hides_an_error_nor_becomes_one():
    assert select([UNUSED] * 51 + [ERROR])[-2] == ERROR
    shown = select([UNUSED] * 51)
    assert shown[-1].message == "1 more warning is not shown"
    assert not has_errors(shown)
