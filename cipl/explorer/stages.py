"""What each stage made of a program, as the data that the page's scripts read.

Named tuples become JSON arrays, so a line is `[text, span]` and a span is four numbers.
"""

from __future__ import annotations

from collections.abc import Iterable

from cipl.diagnostics import Diagnostic, has_errors
from cipl.driver import Compilation
from cipl.explorer.history import History
from cipl.explorer.layout import lay_out_tree
from cipl.frontends.analysis import Analysis
from cipl.ir.printer import Line
from cipl.native.cpu import NativeError
from cipl.passes.pipeline import Target
from cipl.source import NOWHERE
from cipl.views.symbols import HEADINGS, row_of
from cipl.views.tokens import kind_of
from cipl.views.tree import rows_of

Data = dict[str, object]


def gather(compilation: Compilation, shown: list[Diagnostic]) -> Data:
    analysis, options = compilation.analysis, compilation.options
    data: Data = {
        "name": compilation.source.name,
        "language": compilation.language.title,
        "options": f"-O{options.level}" if options.passes is None else "--passes",
        "source": compilation.source.text.removesuffix("\n").split("\n"),
        "diagnostics": _messages(shown),
        "tokens": [(kind_of(token), token.text, token.span) for token in analysis.tokens],
        "tree": _tree(analysis),
        "symbols": _symbols(analysis),
    }
    if has_errors(shown):
        return data | {"whyNot": "The program has errors, so no code was made."}
    return data | _code(compilation)


def _messages(diagnostics: Iterable[Diagnostic]) -> list[Data]:
    return [each._asdict() | {"severity": each.severity.value} for each in diagnostics]


def _tree(analysis: Analysis) -> Data:
    rows = rows_of(analysis.tree)
    nodes = [(node.kind, node.text, node.type, node.span, below) for node, _, below in rows]
    return {"nodes": nodes, "boxes": lay_out_tree(rows)}


def _symbols(analysis: Analysis) -> Data:
    rows = [(row_of(symbol), symbol.span, symbol.uses) for symbol in analysis.symbols]
    return {"headings": HEADINGS, "rows": rows}


def _code(compilation: Compilation) -> Data:
    """Each back end has its own plan of passes, so each is watched on a run of its own."""
    history = History(compilation.ir())
    watched = Compilation(
        compilation.source,
        compilation.language,
        compilation.options,
        compilation.phases,
        history.record,
    )
    watched.analysis = compilation.analysis
    data: Data = {"ir": history.start, "tac": _tac(watched)}
    for_tac = _messages(watched.remarks)
    data |= _native(watched)
    compilation.remarks = watched.remarks
    remarks = {Target.NATIVE.value: _messages(watched.remarks), Target.TAC.value: for_tac}
    return data | history.as_data() | {"remarks": remarks}


def _tac(compilation: Compilation) -> list[Line]:
    listing = compilation.tac()
    texts = listing.text.removesuffix("\n").split("\n")
    return [Line(text, listing.spans.get(number, NOWHERE)) for number, text in enumerate(texts, 1)]


def _native(compilation: Compilation) -> Data:
    try:
        cpu = compilation.cpu
    except NativeError as error:
        compilation.optimised(Target.NATIVE)  # The passes need no CPU.
        return {"whyNot": f"There is no native code: {error}."}
    from cipl.native.positions import assembly_lines

    translation = compilation.llvm()
    with compilation.phases("LLVM"):
        assembly = assembly_lines(translation, cpu, compilation.options.level)
    return {
        "cpu": cpu.name,
        "llvm": [*translation.lines, *map(Line, translation.runtime.splitlines())],
        "assembly": [
            Line(text.expandtabs().replace(" " * 8, " " * 4, 1), at) for text, at in assembly
        ],
    }
