"""Runs in Pyodide when the site is built, and packs what the worker imports.

Compiling would be most of the worker's start, so modules go as bytecode. That is larger, so the
standard library's other modules stay as source. The archives are compressed later, as a whole.
"""

import builtins
import importlib
import io
import marshal
import pkgutil
import shutil
import sys
import zipfile
from collections.abc import Iterable
from importlib.util import MAGIC_NUMBER
from pathlib import Path

SITE = Path("/site")
LAYOUT = {"cipl": "cipl", "passes": "cipl/passes", "runtime": "cipl/runtime"}
UNUSED = shutil.ignore_patterns("__pycache__", "*.ll", "suite", "cli", "dap", "codegen", "vector")
WARMED = ("playground", "explorer", "explanations", "frontends", "passes", "tac")
"""The packages whose imports from the standard library are worth compiling."""


def pack() -> dict[str, object]:
    sys.dont_write_bytecode = True
    for folder, place in LAYOUT.items():
        shutil.copytree(f"/repository/{folder}", SITE / place, ignore=UNUSED)
    for package in "ply", "wcwidth":
        shutil.copytree(f"/installed/{package}", SITE / package)
    sys.path.insert(0, str(SITE))
    for package in WARMED:
        for module in pkgutil.walk_packages([f"{SITE}/cipl/{package}"], f"cipl.{package}."):
            importlib.import_module(module.name)
    from cipl.explorer.page import assemble
    from cipl.languages import LANGUAGES, TAC

    return {
        "library": _standard_library(),
        "packages": _archive(
            _compiled(path.relative_to(SITE).as_posix(), path.read_bytes())
            for path in sorted(SITE.rglob("*"))
            if path.is_file()
        ),
        "explorer": assemble("Explorer", None),
        "languages": [
            {"name": each.name, "title": each.title, "extensions": list(each.extensions)}
            for each in (*LANGUAGES, TAC)
        ],
        "licences": [
            f"Python\n\n{builtins.copyright}\n\nhttps://docs.python.org/3/license.html\n",
            "ply\n\n" + (SITE / "ply/lex.py").read_text("utf-8").partition("\n\n")[0] + "\n",
            "wcwidth\n\n" + next(Path("/installed").glob("wcwidth-*/LICENSE")).read_text("utf-8"),
        ],
    }


def _standard_library() -> bytes:
    path = next(each for each in sys.path if each.endswith(".zip"))
    used = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    with zipfile.ZipFile(path) as library:
        files = [(name, library.read(name)) for name in library.namelist()]
    return _archive(_compiled(*file) if f"{path}/{file[0]}" in used else file for file in files)


def _compiled(name: str, content: bytes) -> tuple[str, bytes]:
    if not name.endswith(".py"):
        return name, content
    code = compile(content, name, "exec", dont_inherit=True)
    return f"{name}c", MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def _archive(files: Iterable[tuple[str, bytes]]) -> bytes:
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content)  # With no date, so builds are alike.
    return data.getvalue()
