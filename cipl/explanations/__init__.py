"""The texts of `--explain`, kept in the Markdown files of this folder.

Each has a heading `## CODE Title`, a short paragraph, and then `Wrong:` and `Right:`, each before
a fenced example that is tagged with its file extension. The tests compile every example.
"""

from __future__ import annotations

import re
from importlib.resources import files


def explanations() -> dict[str, str]:
    """Every text, by its code."""
    texts = {}
    for file in sorted(files(__name__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".md"):
            for section in re.split(r"^## ", file.read_text("utf-8"), flags=re.MULTILINE)[1:]:
                texts[section.split()[0]] = section.rstrip() + "\n"
    return texts


def explain(code: str) -> str | None:
    return explanations().get(code.strip("[] ").upper())
