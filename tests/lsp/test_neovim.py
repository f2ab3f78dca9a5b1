"""The settings in the manual, in a real Neovim."""

import json
import os
import re
import shutil
import subprocess
import sysconfig

import pytest

from tests.lsp.programs import PROGRAM, TAC
from tests.running import ROOT

FILE_TYPES = {
    "compilers/programs/test.c": "cipl",
    "compilers/programs/errors/types.l": "cipl",
    "compilers/test.tac": "cipl",
    "compilers/a.lpis": "cipl",
    "compilers/a.ccc": "cipl",
    "compilers/main.c": "c",
    "compilers/src/tree.c": "c",
    "compilers/lexer.l": "lex",
}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("nvim"), reason="nvim is not on the PATH")
def test_the_manuals_settings_work_and_leave_c_and_flex_alone(tmp_path):
    manual = (ROOT / "docs/editors.md").read_text(encoding="utf-8")
    (settings,) = re.findall(r"```lua\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "init.lua").write_text(settings)
    for name in FILE_TYPES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        text = TAC if name.endswith(".tac") else PROGRAM.replace("return total", "return totl")
        (tmp_path / name).write_text(text)
    homes = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        ["nvim", "-u", "init.lua", "-l", ROOT / "tests/lsp/neovim.lua"],
        cwd=tmp_path,
        env=os.environ | homes | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "types": FILE_TYPES,
        "tac_colour": "keyword",
        "colour": "function",
        "code": "E020",
        "text": PROGRAM.replace("int total", "int sum").replace("return total", "return sum"),
        "references": [1, 7],
    }
