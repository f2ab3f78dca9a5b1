"""The steps of docs/adding-a-language.md work, on a copy of the source."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_new_language_runs_and_reports_its_errors(tmp_path):
    page = (ROOT / "docs" / "adding-a-language.md").read_text("utf-8")
    blocks = re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL)
    for folder, copy in ("cipl", "cipl"), ("passes", "cipl/passes"), ("runtime", "cipl/runtime"):
        shutil.copytree(ROOT / folder, tmp_path / copy)
    for code in (text for tag, text in blocks if tag == "python"):
        path = tmp_path / code.split()[1]
        path.parent.mkdir(exist_ok=True)
        path.write_text(code, "utf-8")
    table = tmp_path / "cipl" / "languages.py"
    row = dict(blocks)["text"].strip()
    table.write_text(
        re.sub(r"(?m)^(LANGUAGES = .*)\)$", rf"\1, {row})", table.read_text("utf-8")), "utf-8"
    )

    def python(*arguments, input=""):
        command = [sys.executable, "-m", *arguments]
        return subprocess.run(command, cwd=tmp_path, input=input, capture_output=True, text=True)

    assert python("cipl.frontends.syntax.generate").stderr == ""
    command = "cipl", "--lang", "tally", "--interpret", "-"
    assert python(*command, input=dict(blocks)["tally"]).stdout == "42\n"
    messages = python(*command, input="var n\nn = * 2;\nprint m;\nprint").stderr
    assert re.findall(r"\[(E\d+)\]", messages) == ["E011", "E010", "E020", "E010"]
