"""The suite that comes with cipl."""

from __future__ import annotations

from pathlib import Path

from cipl.grade.programs.cases import Sample
from cipl.grade.programs.files import read_sample

SUITE = Path(__file__).with_name("suite")
SUITE_VERSION = 2
"""It goes up with each change of the programs, since marks can be compared only within one."""
TOPICS = (
    *("output", "input", "text", "arithmetic", "conversions", "comparisons", "logic", "control"),
    *("scopes", "calls", "lists", "cons", "head", "tail", "pop", "map", "filter"),
    *("lexical-errors", "syntax-errors", "name-errors", "call-errors", "type-errors"),
)
"""The folders of the suite, in the order in which a course comes to them."""


def suite() -> list[Sample]:
    return [
        read_sample(path, f"{topic}/{path.name}", topic)
        for topic in TOPICS
        for path in sorted((SUITE / topic).glob("*.c"))
    ]
