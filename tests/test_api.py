import gc
import locale
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import cipl
from tests.running import ENGINES

DIVIDER = """int total;
int add(int x) { total = total + x; return x; }
int main() {
    int n; int i; int list l;
    read(n);
    for (i = 0; i < 30; i = i + 1) l = i : l;
    add >> l;
    writeln(total / n);
    return 5;
}"""
TAC_DIVIDER = ".code\nmain:\nscani $0\ndiv $0, 84, $0\nprintln $0\n"


def resident_bytes():
    gc.collect()
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_run_gives_output_status_and_fault_and_prints_nothing(engine, capfd):
    program = cipl.compile_source(DIVIDER, name="divider.c")
    assert program.run("2", engine=engine) == cipl.Result("217\n", 5)
    fault = program.run(b"0", engine=engine).fault
    assert (fault.severity, fault.code, fault.line, fault.column) == (
        "runtime error",
        "R001",
        8,
        19,
    )
    assert str(fault).startswith("divider.c:8:19: runtime error: division by zero")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("source", ["int main() { x; }", "", b"\0\1", "\ud800"])
def test_a_wrong_program_gives_diagnostics_and_no_code(source):
    program = cipl.compile_source(source)
    assert (program.ok, program.tac, program.run()) == (False, None, cipl.Result("", 1))
    assert program.diagnostics[0].severity == "error"


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: cipl.compile_source("", level=3),
        lambda: cipl.compile_source("", language="cobol"),
        lambda: cipl.compile_source(DIVIDER).run(engine="fast"),
        lambda: cipl.compile_source(DIVIDER).run(max_steps=10),
        lambda: cipl.compile_source(DIVIDER).run(timeout=0),
        lambda: cipl.compile_source(Path("divider.c")),
        lambda: cipl.compile_source(None),
        lambda: cipl.compile_source("", name=None),
        lambda: cipl.compile_source("", name=b"a.c"),
        lambda: cipl.compile_source("", language=["l"]),
        lambda: cipl.compile_source("", level="2"),
        lambda: cipl.compile_source(DIVIDER).run(3),
        lambda: cipl.compile_source(DIVIDER).run(None),
        lambda: cipl.compile_source(DIVIDER).run(timeout="1"),
        lambda: cipl.compile_source(DIVIDER).run(timeout=float("nan")),
        lambda: cipl.compile_source(DIVIDER).run(max_memory="100M"),
        lambda: cipl.compile_source(DIVIDER).run(max_memory=10**30),
        lambda: cipl.compile_source(DIVIDER).run(max_output=-1),
        lambda: cipl.compile_source(DIVIDER).run(threads=0),
        lambda: cipl.compile_source("wrong").run(3),
        lambda: cipl.compile_source(TAC_DIVIDER, language="tac").run(engine="jit"),
    ],
)
def test_a_wrong_argument_raises(misuse):
    with pytest.raises(ValueError):
        misuse()


@pytest.mark.parametrize("choice", [{"language": "tac"}, {"name": "P.TAC"}])
def test_tac_is_accepted_and_runs_on_its_machine(choice):
    program = cipl.compile_source(TAC_DIVIDER, **choice)
    assert (program.ok, program.diagnostics, program.tac) == (True, (), TAC_DIVIDER)
    assert program.run("2", max_memory=0.1 * 2**30) == cipl.Result("42\n", 0)
    assert [program.run("0").fault.line, program.run("2", max_steps=1).fault.code] == [4, "R015"]
    wrong = cipl.compile_source(".code\nmain:\nfrob $0\n", **choice)
    assert (wrong.ok, wrong.diagnostics[0].line, wrong.run().status) == (False, 3, 1)


@pytest.mark.linux
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.slow
def test_a_thousand_runs_do_not_grow_the_process(engine):
    program = cipl.compile_source(DIVIDER)

    def resources_after(runs):
        assert {program.run(str(n % 2), engine=engine).status for n in range(runs)} == {5, 70}
        return resident_bytes(), len(os.listdir("/proc/self/fd")), threading.active_count()

    (before, *handles), (after, *handles_after) = resources_after(50), resources_after(1000)
    assert after - before < 8 << 20
    assert handles == handles_after


@pytest.mark.linux
@pytest.mark.slow
def test_many_compilations_do_not_grow_the_process():
    def resident_after(count):
        for _ in range(count):
            assert cipl.compile_source("int main() { return 7; }").run(engine="jit").status == 7
        return resident_bytes()

    before = resident_after(10)
    assert resident_after(100) - before < 4 << 20


@pytest.mark.slow
def test_threads_may_compile_and_run_at_once():
    shared = cipl.compile_source(DIVIDER)

    def work(n):
        program = shared if n % 3 else cipl.compile_source(DIVIDER, level=n % 2)
        return program.run(str(n), engine=ENGINES[n % 2]).output

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, range(40))) == ["", *(f"{435 // n}\n" for n in range(1, 40))]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_locale_with_decimal_commas_changes_nothing(engine):
    before = locale.setlocale(locale.LC_ALL)
    try:
        locale.setlocale(locale.LC_ALL, "pt_BR.UTF-8")
    except locale.Error:
        pytest.skip("the locale pt_BR.UTF-8 is not installed")
    try:
        program = cipl.compile_source("int main() { float x; read(x); write(x + 0.25); }")
        assert program.run("1.5", engine=engine).output == "1.75"
    finally:
        locale.setlocale(locale.LC_ALL, before)
