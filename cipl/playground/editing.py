"""What is shown of a program without running it: colours, diagnostics and the explorer's stages."""

from __future__ import annotations

from collections.abc import Callable

from cipl.base.diagnostics import has_errors
from cipl.languages import C_IPL, TAC, Language, analyse, recognise
from cipl.lsp.source_index import SourceIndex
from cipl.lsp.tac_index import TacIndex
from cipl.playground.programs import Json, Program, problem
from cipl.views.warning_flags import select

_WRONG_LANGUAGE = "E018"


def describe(program: Program, tell: Callable[[Json], object]) -> Json:
    """The reader waits for the problems, so `tell` gets those before the words are worked out."""
    source, language = program.source, program.language
    index = TacIndex(source.name, source.text) if language is TAC else SourceIndex(source, language)
    # The hint about another language speaks of flags and files. The page has a button instead.
    shown = [
        each._replace(hint="") if each.code == _WRONG_LANGUAGE else each
        for each in select(index.diagnostics)
    ]
    other = _other_language(program) if has_errors(shown) else None
    problems = [problem(each, source) for each in shown]
    tell({"problems": problems, "otherLanguage": other and other.name})
    return {"words": [(word.role.value, word.span) for word in index.words]}


def _other_language(program: Program) -> Language | None:
    """C-IPL has no signature, so it is recognised by having no errors."""
    other = recognise(program.source.text) or C_IPL
    if other is program.language:
        return None
    is_wrong_too = other is C_IPL and has_errors(analyse(program.source, C_IPL).diagnostics)
    return None if is_wrong_too else other


def explore(program: Program) -> Json:
    from cipl.explorer.stages import gather

    compilation = program.compilation
    stages = gather(compilation, select(compilation.analysis.diagnostics))
    if "ir" in stages:
        stages["whyNot"] = (
            "LLVM does not run in a browser, so this pane needs the installed command: "
            f"cipl --emit html {program.source.name} -o program.html"
        )
    return stages
