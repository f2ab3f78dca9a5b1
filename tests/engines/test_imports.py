"""Most of a short run is imports, and even an empty module costs a thousandth of it.

If this fails, import the new module where it is needed. Add it here only if every run needs it.
"""

import re
import subprocess
import sys

import pytest

from cipl.cli.arguments import EVERYDAY_FLAGS, Arguments, plain_arguments
from cipl.cli.flags import parse_arguments
from tests.running import ROOT, environment

# What `re` and `typing` bring along is not counted.
LIBRARIES = """__future__ bisect copy errno gc heapq importlib math ply resource signal struct
    weakref zlib contextlib collections org warnings ctypes msvcrt"""
EVERY_COMMAND = r"""base\.(?!messages)\w+ cli\.(arguments|command|session) driver languages
    systems\.\w+ native\.cpu views\.warning_flags"""
FRONT_END = r"""frontends\.(analysis|front_end|report) frontends\.(checking|syntax|tree)\.\w+
    frontends\.languages\.c_ipl\.(?!\w*habits)\w+"""
EMITTER = r"""frontends\.lowering\.\w+ ir\.(arithmetic|model|operations|types|cfg|builder)
    ir\.editing\.builder ir\.analyses\.(calls|def_use|effects|liveness) tac\.listing
    tac\.emitter\.\w+ passes\.(pipeline|remarks|target|lists\.expand_transforms)"""
MACHINE = r"""tac\.(endings|listing|origins|problems|program|reader|syntax|tokens|values)
    tac\.machine\.\w+ cli\.interrupts"""
TIERS = r"cli\.running engines\.(first_tier|native_code|runner) native\.loading\.cache"

SCRIPT = """
import os, re, sys, typing
known = set(sys.modules)
from cipl.cli.{} import main
main()
new = {{name: each for name, each in sys.modules.items() if name not in known}}
print(*(name for name in new if not (name.startswith("cipl") and hasattr(new[name], "__path__"))))
"""


def imported(command, *arguments):
    """Ours without their packages, and the libraries' by their public names."""
    arguments = [sys.executable, "-c", SCRIPT.format(command), *arguments]
    ran = subprocess.run(arguments, env=environment(), input=b"", capture_output=True, check=True)
    names = ran.stdout.decode().splitlines()[-1].split()
    ours = {name.removeprefix("cipl.") for name in names if name.startswith("cipl.")}
    return ours, {name.split(".")[0] for name in names if not name.startswith(("cipl", "_"))}


@pytest.mark.parametrize(
    ("line", "parts", "most"),
    [
        ("command examples/squares.c", [FRONT_END, EMITTER, MACHINE, TIERS], 120),
        ("command --check examples/squares.c", [FRONT_END, r"cli\.checking"], 55),
        ("tac_command p.tac", [MACHINE, r"cli\.(interpreting|tac_command)"], 48),
    ],
    ids=["run", "check", "cipl-tac"],
)
def test_a_short_run_imports_only_what_it_needs(line, parts, most, tmp_path):
    (tmp_path / "p.tac").write_text(".code\nprintln 1\n")
    command, *flags, name = line.split()
    ours, libraries = imported(command, *flags, (ROOT if "/" in name else tmp_path) / name)
    allowed = "|".join(" ".join([EVERY_COMMAND, *parts]).split())
    assert {name for name in ours if not re.fullmatch(allowed, name)} == set()
    assert libraries <= set(LIBRARIES.split())
    assert most - 20 < len(ours) <= most


@pytest.mark.parametrize("flags", ["", *EVERYDAY_FLAGS, "-O1 --emit tac -w -O0 --time"])
def test_an_everyday_command_line_means_the_same_without_argparse(flags):
    def meaning(arguments):
        values = {name: getattr(arguments, name) for name in Arguments.__annotations__}
        return values | {"warnings": list(arguments.warnings)}

    words = [*flags.split(), "p.c"]
    assert meaning(plain_arguments(words)) == meaning(parse_arguments(words))


@pytest.mark.parametrize(
    "line", ["", "-w", "-", "a b", "--jit --check a", "--jit a.tac", "--emit -w tac a", "-- -w"]
)
def test_any_other_command_line_is_left_to_argparse(line):
    assert plain_arguments(line.split()) is None


def test_the_real_inspect_is_there_for_whoever_needs_it():
    script = """import cipl.frontends.syntax.ply as ply, inspect
assert inspect.isfunction(inspect.getmodule) and ply.lex.inspect.getmodule is inspect.getmodule"""
    subprocess.run([sys.executable, "-c", script], env=environment(), check=True)
