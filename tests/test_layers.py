"""Imports point one way: between modules, between the folders of any folder, and between layers."""

import ast
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.running import ROOT

# What each part of `cipl` may import, besides itself, `base` and `systems`.
MAY_IMPORT = {
    "systems": "",
    "base": "",
    "explanations": "",
    "generation": "",
    "runtime": "",
    "ir": "",
    "frontends": "ir",
    "languages": "frontends",
    "passes": "ir",
    "tac": "ir",
    "native": "ir runtime",
    "views": "explanations frontends ir tac",
    "driver": "frontends ir languages native passes tac views",
    "engines": "driver ir languages native tac",
    "api": "driver engines languages tac views",
    "debugger": "driver frontends languages tac views",
    "dap": "debugger languages tac",
    "explorer": "driver frontends ir native passes views",
    "lsp": "frontends languages tac views",
    "grade": "driver engines frontends generation ir languages tac views",
    "playground": "debugger driver explanations explorer grade languages lsp tac views",
}
ON_TOP = {"cli", "__main__", "__init__"}
"""These may import anything."""


@cache
def imports():
    """By module, all of them: those inside functions and those only for types too."""
    paths = {
        ".".join(["cipl", *path.relative_to(ROOT).with_suffix("").parts[top == "cipl" :]]): path
        for top in ("cipl", "passes", "runtime")
        for path in (ROOT / top).rglob("*.py")
    }

    def module_of(*names):
        return next((n for name in names for n in (name, f"{name}.__init__") if n in paths), None)

    def imported_by(node):
        match node:
            case ast.Import(names):
                return {module_of(alias.name) for alias in names}
            case ast.ImportFrom(module, names):
                return {module_of(f"{module}.{alias.name}", module) for alias in names}
        return set()

    # The package itself holds only its version, and loads the API on demand.
    return {
        name: set().union(*map(imported_by, ast.walk(ast.parse(path.read_bytes()))))
        - {None, name, "cipl.__init__"}
        for name, path in paths.items()
    }


def arrows_inside(package):
    """The imports among the files and folders of a package."""
    depth = package.count(".") + 1
    inside = {name: name.split(".")[depth] for name in imports() if name.startswith(f"{package}.")}
    arrows = {part: set() for part in inside.values()}
    for name, part in inside.items():
        arrows[part] |= {inside[each] for each in imports()[name] if each in inside} - {part}
    return arrows


PACKAGES = sorted(
    ".".join(["cipl", *path.parent.relative_to(ROOT).parts[top == "cipl" :]])
    for top in ("cipl", "passes")
    for path in (ROOT / top).rglob("__init__.py")
)


@pytest.mark.parametrize("package", PACKAGES)
def test_there_is_no_circle(package):
    TopologicalSorter(arrows_inside(package)).prepare()  # It raises an error that names the circle.


def test_each_part_imports_only_the_layers_below_it():
    arrows = arrows_inside("cipl")
    assert arrows.keys() == MAY_IMPORT.keys() | ON_TOP
    assert "ir" in arrows["passes"]
    beyond = {
        part: arrows[part] - {"base", "systems", *allowed.split()}
        for part, allowed in MAY_IMPORT.items()
    }
    assert not {part: imported for part, imported in beyond.items() if imported}


def test_the_tac_machine_shares_nothing_with_the_optimiser_that_it_judges():
    machine = [name for name in imports() if name.startswith("cipl.tac.machine.")]
    imported = {each.split(".")[1] for name in machine for each in imports()[name]}
    assert imported - {"base", "systems"} == {"tac"}
