"""Every program of cases/ and examples/, on both engines at every level, and on the reference.

Beside `NAME.c` stand `NAME.out`, and if they are not empty `NAME.in`, `NAME.status` and
`NAME.fault`. `pytest --record` writes the expectations afresh from the TAC machine at -O0.
"""

import os
import subprocess

import pytest

from cipl.languages import LANGUAGES
from cipl.native.cpu import NativeError, require_runnable
from tests.running import ENGINES, LEVELS, ROOT, Behaviour, behaviour, compilation_of

EXTENSIONS = {extension for language in LANGUAGES for extension in language.extensions}
PROGRAMS = [
    path
    for folder in ("tests/cases", "examples")
    for path in sorted((ROOT / folder).rglob("*"))
    if path.suffix in EXTENSIONS
]
each_program = pytest.mark.parametrize(
    "path", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.name}"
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


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("engine", ENGINES)
@each_program
def test_a_program_behaves_as_recorded(path, engine, level, expected):
    assert run(path, engine, level=level) == expected


@pytest.mark.parametrize("cpu", ["x86-64", "x86-64-v3"])
@each_program
def test_code_for_another_cpu_behaves_the_same(path, cpu, expected):
    try:
        require_runnable(cpu)
    except NativeError as error:
        pytest.skip(str(error))
    assert run(path, "jit", cpu=cpu) == expected


@pytest.mark.skipif("CIPL_REFERENCE_TAC" not in os.environ, reason="CIPL_REFERENCE_TAC is not set")
@pytest.mark.parametrize("level", LEVELS)
@each_program
def test_the_reference_interpreter_prints_the_same(path, level, expected, tmp_path):
    text = compilation_of(path.read_bytes(), path.name, level=level).tac().text
    if "input" in expected.fault or "scanc" in text:
        pytest.skip("the reference cannot refuse bad input, or see the spaces in it")
    (tmp_path / "program.tac").write_text(text, encoding="utf-8")
    ran = subprocess.run(
        [os.environ["CIPL_REFERENCE_TAC"], tmp_path / "program.tac"],
        input=beside(path, ".in"),
        capture_output=True,
        timeout=120,
    )
    if ran.returncode:  # A division killed it, and its buffered output is lost.
        assert "divi" in expected.fault
        assert expected.output.startswith(ran.stdout)
    else:
        assert (ran.stdout, ran.stderr) == (expected.output, b"")
