"""The extension for VS Code repeats some of cipl's facts. `.ci/editor` tests the rest of it."""

import json
import re

import pytest

from cipl import __version__
from cipl.base.source import Source
from cipl.languages import LANGUAGES, TAC, analyse
from cipl.tac.program import Opcode
from tests.running import ROOT


def read(name):
    return json.loads((ROOT / "editors/vscode" / name).read_text("utf-8"))


def test_it_has_the_version_of_cipl():
    assert read("package.json")["version"] == __version__


@pytest.mark.parametrize("language", [*LANGUAGES, TAC], ids=lambda each: each.name)
def test_it_has_the_keywords_and_the_unshared_extensions_of_a_language(language):
    offered = read("package.json")["contributes"]["languages"]
    (entry,) = (each for each in offered if each["aliases"] == [language.title])
    assert set(entry.get("extensions", ())) == set(language.extensions) - {".c", ".l"}
    patterns = [each.get("match", "") for each in read(f"syntaxes/{entry['id']}.json")["patterns"]]
    lists = (re.fullmatch(r"\\b\(\?:(.*)\)\\b", pattern) for pattern in patterns)
    coloured = {word for words in lists if words for word in words[1].split("|")}
    if language is TAC:
        assert coloured == {each.value for each in Opcode} | {"char", "int", "float"}
    else:
        assert coloured == set(analyse(Source("p", "a"), language).keywords)
