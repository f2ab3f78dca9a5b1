"""Small programs beside what the reference printed for them."""

from pathlib import Path

import pytest

from cipl.cli.tac_command import main
from cipl.tac.reader import read_tac, read_tac_source
from tests.tac.running import Tier, run

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.tac"))
DUMPS = {"addresses": "-vdls", "literals": "-d"}


def input_of(path):
    return path.with_suffix(".in").read_bytes() if path.with_suffix(".in").exists() else b""


@pytest.mark.parametrize("tier", Tier)
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_prints_its_recording(path, tier):
    result = run(read_tac(read_tac_source(str(path))).program, tier, input_of(path))
    assert (result.status, result.warnings) == (0, [])
    assert result.output == path.with_suffix(".out").read_bytes()


@pytest.mark.parametrize("name", DUMPS)
def test_the_references_flags_print_what_they_print_there(name, capfdbinary):
    path = PROGRAMS[0].with_stem(name)
    assert main([DUMPS[name], str(path)]) == 0
    assert capfdbinary.readouterr().out == path.with_suffix(".dump").read_bytes()
