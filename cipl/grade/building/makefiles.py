"""Which of a makefile's targets may build the compiler. The first one often does not."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cipl.grade.programs.stages import Stage
from cipl.grade.submissions.deliveries import stage_named

_VARIABLE = re.compile(r"(?m)^(\w+)[ \t]*[:?]?=[ \t]*(.*?)[ \t]*$")
_RULE = re.compile(r"(?m)^([^\s#:=][^#:=\n]*):(?![=:]).*((?:\n(?:[ \t#].*|$))*)")
_START = r"(?:^|[\s;&@/])"
_BISON = re.compile(rf"{_START}(?:bison|yacc)\s")
_FLEX = re.compile(rf"{_START}f?lex\s")
_COMPILES = re.compile(rf"{_START}(?:g?cc|[gc]\+\+|clang(?:\+\+)?|javac)(?:-[\d.]+)?\s.*")
_DOES_MORE = re.compile(r"valgrind|gdb|-fsanitize|(?m:^[\s@]*\./)")
_BUILT_IN = {"CC": "cc", "CXX": "g++", "LEX": "lex", "YACC": "yacc"}


def recipes_of(makefile: str) -> dict[str, str]:
    """The commands of each plain target, as far as can be told without running make."""
    text = re.sub(r"\\\n", " ", makefile.replace("\r", ""))
    variables = _BUILT_IN | dict(_VARIABLE.findall(text))
    for _ in range(2):  # A variable may be made of others.
        text = re.sub(r"\$[({](\w+)[)}]", lambda use: variables.get(use[1], "")[:200], text)
    return {
        target: recipe
        for targets, recipe in _RULE.findall(text)
        for target in targets.split()
        if re.fullmatch(r"\w[\w./+-]*", target)
    }


def goals(makefile: str, stage: Stage) -> Iterator[list[str]]:
    """The lists of targets to try, the likeliest first."""
    recipes = recipes_of(makefile)
    compiling = {target: _COMPILES.findall(recipe) for target, recipe in recipes.items()}
    linking = [t for t, lines in compiling.items() if any("-c" not in s.split() for s in lines)]
    linking.sort(key=lambda target: bool(_DOES_MORE.search(recipes[target])))
    others = [target for target in recipes if target not in linking]
    # Many students type `make bison`, `make flex` and `make compile` in turn.
    earlier = [
        t for tool in (_BISON, _FLEX) for t in [t for t in others if tool.search(recipes[t])][:1]
    ]
    earlier = list(dict.fromkeys([*earlier, *(t for t in others if compiling[t])]))
    stages = {target: stage_named(target) for target in linking}
    if len(linking) > 1:  # It may build each delivery.
        yield from ([*earlier, target] for target in linking if stages[target] is stage)
    yield []
    if "all" in list(recipes)[1:]:
        yield ["all"]
    for target in linking:
        yield [*earlier, target]
        yield [target]
