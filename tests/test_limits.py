"""Programs at the sizes that the manual promises, under caps on memory and time."""

import pytest

from tests.running import ENGINES, command

DEEP = "int f(int n) { if (n == 0) return 0; return n - f(n - 1); }"
VARIABLES = range(3000)
STEP = "    if (n > {0}) total = total + n / 3; else l = total : l;\n    writeln(total - {0});\n"


def main(body, before=""):
    return f"{before}\nint main() {{ int n; int total; int list l; read(n);\n{body}\n}}"


# Each is given 3 as its input.
PROGRAMS = {
    "a million calls deep": (main("write(f(999997 + n));", DEEP), "500000"),
    "200 nested blocks": (main("if (n) { n = n + 1; " * 200 + "write(n);" + "}" * 200), "203"),
    "200 nested loops": (
        main("for (; n < 9;) {" * 200 + "n = n + 1;" + "}" * 200 + "write(n);"),
        "9",
    ),
    "200 parentheses": (main(f"write({'(1 + ' * 200}n{')' * 200});"), "203"),
    "a 5,000-term sum": (main(f"write({' + '.join(['n'] * 5000)});"), "15000"),
    "a 5,000-element chain": (
        main(f"for (l = {'n : ' * 5000}NIL; l; %l) total = total + ?l; write(total);"),
        "15000",
    ),
    "a 1,000-arm else if": (
        main(" else ".join(f"if (n == {1002 - k}) write({k});" for k in range(1000))),
        "999",
    ),
    "3,000 live variables": (
        main(
            "".join(f"int v{k}; v{k} = n * {k} / (n - 2);\n" for k in VARIABLES)
            + "write(n);"
            + "".join(f"total = total + v{k};\n" for k in VARIABLES)
            + "write(total);"
        ),
        f"3{3 * sum(VARIABLES)}",
    ),
    "20,000 lines in one function": (
        main("".join(map(STEP.format, range(10000)))),
        "".join(f"{min(k + 1, 3) - k}\n" for k in range(10000)),
    ),
    "20,000 lines in 2,000 functions": (
        main(
            "".join(f"total = f{k}(total, n);" for k in range(2000)) + "write(total);",
            "".join(
                f"int f{k}(int total, int n)\n{{\n  int i;\n  for (i = 0; i < n; i = i + 1)\n  {{\n"
                f"    total = total + {k};\n  }}\n  return total;\n}}\n\n"
                for k in range(2000)
            ),
        ),
        str(3 * sum(range(2000))),
    ),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.slow
def test_a_large_program_runs(name, engine, tmp_path):
    text, printed = PROGRAMS[name]
    (tmp_path / "large.c").write_text(text)
    ran = command(
        f"--{engine}", "-w", tmp_path / "large.c", input=b"3", address_space=2_048_000_000
    )
    assert (ran.returncode, ran.stderr, ran.stdout.decode()) == (0, b"", printed)


@pytest.mark.slow
def test_two_lists_of_a_hundred_million_fit_natively_in_a_small_address_space(tmp_path):
    body = "for (; n > 0; n = n - 1) l = n : l; write(?(next >> l)); write(?l);"
    (tmp_path / "long.c").write_text(main(body, "int next(int x) { return x + 1; }"))
    ran = command("-w", tmp_path / "long.c", input=b"100000000", address_space=2_048_000_000)
    assert (ran.returncode, ran.stdout) == (0, b"21")
