"""Every program of cases/ and examples/, on both engines at every level, and as saved TAC.

Beside `NAME.c` stand `NAME.out`, and if they are not empty `NAME.in`, `NAME.status` and
`NAME.fault`. `pytest --record` writes the expectations afresh from the TAC machine at -O0.
"""

from functools import partial

import pytest

from cipl.languages import LANGUAGES
from cipl.native.cpu import NativeError, require_runnable
from cipl.tac.emitter.support import END_OF_INPUT
from cipl.tac.machine.input import StrictInput
from tests.running import EVERYWHERE, LEVELS, ROOT, Behaviour, behaviour, compilation_of
from tests.tac.reference import REFERENCE, run_as_file, run_reference

EXTENSIONS = {extension for language in LANGUAGES for extension in language.extensions}
PROGRAMS = [
    path
    for folder in ("tests/cases", "examples")
    for path in sorted((ROOT / folder).rglob("*"))
    if path.suffix in EXTENSIONS
]
LONG_BYTES = 2000
each_program = pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=[pytest.mark.slow] * (path.stat().st_size > LONG_BYTES))
        for path in PROGRAMS
    ],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)


def beside(path, suffix):
    file = path.with_suffix(suffix)
    return file.read_bytes() if file.exists() else b""


def run(path, engine, **options):
    return behaviour(path.read_bytes(), engine, beside(path, ".in"), name=path.name, **options)


@pytest.fixture
def expected(path, request):
    if request.config.getoption("--record"):
        output, status, fault = run(path, "interpret", level=0)
        path.with_suffix(".out").write_bytes(output)
        for suffix, value in (".status", status), (".fault", fault):
            path.with_suffix(suffix).unlink(missing_ok=True)
            if value:
                path.with_suffix(suffix).write_bytes(f"{value}\n".encode())
    status, fault = int(beside(path, ".status") or 0), beside(path, ".fault").decode().rstrip("\n")
    return Behaviour(path.with_suffix(".out").read_bytes(), status, fault)


@pytest.mark.parametrize(("engine", "level"), EVERYWHERE)
@each_program
def test_a_program_behaves_as_recorded(path, engine, level, expected):
    assert run(path, engine, level=level) == expected


@pytest.mark.parametrize("cpu", ["x86-64", "x86-64-v3"])
@each_program
@pytest.mark.slow
def test_code_for_another_cpu_behaves_the_same(path, cpu, expected):
    try:
        require_runnable(cpu)
    except NativeError as error:
        pytest.skip(str(error))
    assert run(path, "jit", cpu=cpu) == expected


class LineInput(StrictInput):
    def read_int(self):
        return self.read_line(range(-32768, 32768))


@pytest.mark.parametrize(
    "level", [pytest.param(n, marks=[pytest.mark.slow] * (n < 2)) for n in LEVELS]
)
@each_program
def test_the_saved_tac_prints_the_same_with_no_warning(path, level, expected, monkeypatch):
    """As a plain file on our machine, and on the reference if its binary is here."""
    text = compilation_of(path.read_bytes(), path.name, level=level).tac().text
    stdin, reads_strings = beside(path, ".in"), "scanc" in text
    if reads_strings:  # A file's `scanc` skips the spaces between them.
        strict = partial(
            LineInput if path.suffix == ".l" else StrictInput, end_of_input=END_OF_INPUT
        )
        monkeypatch.setattr("cipl.tac.machine.state.ReferenceInput", strict)
    if "input" in expected.fault:  # A file cannot refuse bad input, and goes on.
        assert run_as_file(text, stdin, steps=100_000)[0].startswith(expected.output)
        return
    output, outcome = run_as_file(text, stdin)
    assert (output, outcome.status) == (expected.output, 70 if expected.fault else 0)
    assert (outcome.fault.message if outcome.fault else "") == expected.fault.partition(" ")[2]
    if REFERENCE and not reads_strings:
        ran = run_reference(text.encode(), stdin)
        if ran.returncode:  # A division killed it, and its buffered output is lost.
            assert "divi" in expected.fault
            assert expected.output.startswith(ran.stdout)
        else:
            assert (ran.stdout, ran.stderr) == (expected.output, b"")
