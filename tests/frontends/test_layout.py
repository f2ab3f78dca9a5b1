"""The folders of the front ends are stages, and imports point one way between them."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]
PREFIX = "cipl.frontends."


def imports_by_module(*folders, containing=b"import"):
    """All of them: those inside functions and those only for types too."""
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): {
            name
            for node in ast.walk(ast.parse(path.read_bytes()))
            if isinstance(node, ast.ImportFrom)
            for name in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
            if name.startswith("cipl.") and (ROOT / f"{name.replace('.', '/')}.py").exists()
        }
        for path in paths
        if containing in path.read_bytes()
    }


IMPORTS = imports_by_module("cipl/frontends")


def stage_of(module):
    folder, *rest = module.removeprefix(PREFIX).split(".")
    return f"{folder}.{rest[0]}" if folder == "languages" else folder


def test_there_is_no_circle_among_modules_or_among_stages():
    stages = {}
    for module, imported in IMPORTS.items():
        stages.setdefault(stage_of(module), set()).update(
            {stage_of(name) for name in imported if name.startswith(PREFIX)} - {stage_of(module)}
        )
    assert "tree" in stages["checking"]
    TopologicalSorter(IMPORTS).prepare()  # It raises CycleError, and names the circle.
    TopologicalSorter(stages).prepare()
    assert not any("cipl.languages" in imported for imported in IMPORTS.values())


def test_nothing_imports_a_language_but_that_language():
    for module, imported in IMPORTS.items():
        languages = {stage_of(name) for name in imported if name.startswith(PREFIX + "languages")}
        assert languages <= {stage_of(module)}, module


def test_the_rest_of_the_project_uses_only_the_analysis():
    used = {
        name
        for module, imported in imports_by_module("cipl", "passes", containing=b"frontends").items()
        if not module.startswith(PREFIX) and module != "cipl.languages"
        for name in imported
        if name.startswith(PREFIX)
    }
    assert used == {PREFIX + "analysis"}
