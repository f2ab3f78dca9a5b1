"""The suite that comes with cipl, and the part of it that each stage gets."""

from __future__ import annotations

import os
from pathlib import Path

from cipl.grade.programs.cases import Sample
from cipl.grade.programs.files import read_sample
from cipl.grade.programs.stages import Stage

SUITE = Path(__file__).with_name("suite")
SUITE_VERSION = 2
"""It goes up with each change of the programs, since marks can be compared only within one."""

TOPICS = (
    *("output", "input", "text", "arithmetic", "conversions", "comparisons", "logic", "control"),
    *("scopes", "calls", "lists", "cons", "head", "tail", "pop", "map", "filter"),
    *("lexical-errors", "syntax-errors", "name-errors", "call-errors", "type-errors"),
)
"""The folders of the stage `code`, in the order in which a course comes to them."""

# With all the valid programs, a compiler that finds no error at all would get most of the points.
_EVERY_TOKEN = """
    output/string-with-line-end input/int-then-float text/block-comment text/line-comment
    text/two-block-comments text/digits-and-underscores text/no-spaces text/statement-over-lines
    text/string-like-a-comment text/case-matters arithmetic/deep-nesting arithmetic/divide-negative
    comparisons/greater-or-equal comparisons/less-or-equal logic/and-before-or logic/not
    control/else-if control/nested-for lists/nil-is-empty cons/chain pop/gives-the-rest
    map/int-to-float filter/keeps-none
"""
_EVERY_CONSTRUCT = """
    output/string-on-a-line input/int-then-float text/block-comment text/statement-over-lines
    arithmetic/deep-nesting arithmetic/divide-negative comparisons/greater-or-equal
    comparisons/less-or-equal logic/and-before-or logic/not control/else-if control/nested-for
    control/for-with-only-a-condition control/if-inside-for scopes/block-hides-local
    scopes/declaration-after-statement scopes/global-between-functions calls/call-as-argument
    calls/result-unused calls/recursion lists/argument lists/result lists/nil-is-empty cons/chain
    head/in-arithmetic pop/changes-the-variable map/int-to-float filter/then-map
"""
_EARLY = {
    Stage.LEXICAL: f"""{_EVERY_TOKEN} quiet-text
        lexical-errors/dollar-in-a-name lexical-errors/stray-character-alone
        lexical-errors/stray-character lexical-errors/unclosed-comment
        lexical-errors/unclosed-string stray-characters line-numbers lexical-recovery
        syntax-errors/missing-operand syntax-errors/missing-semicolon syntax-errors/unclosed-block
        name-errors/undeclared-variable type-errors/list-in-arithmetic
    """,
    Stage.SYNTAX: f"""{_EVERY_CONSTRUCT}
        lexical-errors/stray-character lexical-errors/name-starts-with-a-digit
        lexical-errors/two-decimal-points syntax-errors malformed-code syntax-recovery
        name-errors/undeclared-variable name-errors/variable-declared-twice name-errors/no-main
        call-errors/too-many-arguments type-errors/list-in-arithmetic
    """,
    Stage.SEMANTIC: f"""{_EVERY_CONSTRUCT}
        conversions/float-assigned-to-int conversions/int-argument conversions/float-result
        conversions/mixed-comparison scopes/parameter-hides-global scopes/same-name-in-two-functions
        scopes/blocks-side-by-side cons/int-into-float-list tail/recursion
        lexical-errors/stray-character syntax-errors/missing-operand
        name-errors call-errors type-errors misused-values semantic-recovery
    """,
}
"""Whole topics, and single programs: valid ones, and ones with the mistakes of each stage."""


def suite(stage: Stage = Stage.CODE) -> list[Sample]:
    samples = []
    for choice in TOPICS if stage is Stage.CODE else _EARLY[stage].split():
        topic, _, stem = choice.partition("/")
        names = sorted(os.listdir(SUITE / topic))
        for name in [f"{stem}.c"] if stem else (each for each in names if each.endswith(".c")):
            samples.append(read_sample(SUITE / topic / name, f"{topic}/{name}", topic, names))
    return samples


def all_names() -> list[str]:
    """Of the topics and the programs of all the stages."""
    programs = (f"{path.parent.name}/{path.name}" for path in SUITE.glob("*/*.c"))
    return [*os.listdir(SUITE), *programs]
