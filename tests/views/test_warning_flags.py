import pytest

from cipl.diagnostics import Diagnostic, Severity, has_errors
from cipl.source import Span
from cipl.views.warning_flags import select

ERROR, UNUSED, DEFAULT = (
    Diagnostic(Severity.ERROR if code[0] == "E" else Severity.WARNING, code, Span(1, 1, 1, 2), "")
    for code in ("E020", "W001", "W003")
)


@pytest.mark.parametrize(
    ("flags", "shown"),
    [
        ({}, [UNUSED, ERROR]),
        ({"all_warnings": True}, [UNUSED, ERROR, DEFAULT]),
        ({"silence_warnings": True, "warnings_are_errors": True}, [ERROR]),
        ({"warnings_are_errors": True}, [UNUSED._replace(severity=Severity.ERROR), ERROR]),
    ],
)
def test_flags_choose_the_warnings(flags, shown):
    assert select([UNUSED, ERROR, DEFAULT], **flags) == shown


def test_a_flood_of_warnings_neither_hides_an_error_nor_becomes_one():
    assert select([UNUSED] * 51 + [ERROR])[-2] == ERROR
    shown = select([UNUSED] * 51)
    assert shown[-1].message == "1 more warning is not shown"
    assert not has_errors(shown)
