import re
from pathlib import Path

import pytest

from cipl import frontends
from cipl.explanations import explain, explanations
from cipl.views.warning_flags import select
from tests.frontends.reading import read

CODES = [code for code in explanations() if code[0] in "EW"]
FLAGS = {"W003": ["all"], "W109": ["all"], "W110": ["pedantic"]}


def codes_of_example(code, label):
    extension, text = re.search(
        rf"{label}:\s+```(\w+)\n(.*?)```", explain(code), re.DOTALL
    ).groups()
    analysis = read(text, f"example.{extension}")
    diagnostics = analysis.diagnostics + analysis.run_errors
    return [each.code for each in select(diagnostics, FLAGS.get(code, ()))]


@pytest.mark.parametrize("code", CODES)
def test_the_wrong_example_gets_its_code_and_the_right_one_gets_nothing(code):
    found = codes_of_example(code, "Wrong")
    assert found[-1] == code if code.endswith("000") else found == [code]
    assert codes_of_example(code, "Right") == []


def test_every_code_in_a_front_end_is_explained():
    sources = [path.read_text("utf-8") for path in Path(frontends.__path__[0]).rglob("*.py")]
    used = set(re.findall(r'"([EW]\d{3})"', "".join(sources)))
    assert used | {"E000", "W000", "E018"} == set(CODES)


def test_a_code_is_found_as_people_type_it():
    assert explain("e020") == explain("[E020]") == explanations()["E020"]
    assert explain("E999") is None
