"""What each stage made of a program, as the data that the page's scripts read.

Named tuples become JSON arrays, so a line is `[text, span]` and a span is four numbers.
"""

from __future__ import annotations

from collections.abc import Iterable

from cipl.base.diagnostics import Diagnostic, has_errors
from cipl.base.source import NOWHERE
from cipl.driver import Compilation
from cipl.frontends.analysis import Analysis
from cipl.ir.model import Module
from cipl.ir.text.printer import Line, module_lines
from cipl.native.cpu import NativeError
from cipl.passes.pipeline import Pass, Target
from cipl.views.history import History
from cipl.views.symbols import HEADINGS, row_of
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
        "tokens": [(token.category, token.text, token.span) for token in analysis.tokens],
        "tree": _tree(analysis),
        "symbols": _symbols(analysis),
        "ownOutputs": compilation.language.own_outputs,
    }
    if has_errors(shown):
        return data | {"whyNot": "The program has errors, so no code was made."}
    data |= {name: analysis.output_lines(name) for name in compilation.language.own_outputs}
    return data | _code(compilation)


def _messages(diagnostics: Iterable[Diagnostic]) -> list[Data]:
    return [each._asdict() | {"severity": each.severity.value} for each in diagnostics]


def _tree(analysis: Analysis) -> list[object]:
    rows = rows_of(analysis.tree)
    return [(node.kind, node.text, node.type, node.span, below) for node, _, below in rows]


def _symbols(analysis: Analysis) -> Data:
    rows = [(row_of(symbol), symbol.span, symbol.uses) for symbol in analysis.symbols]
    return {"headings": HEADINGS, "rows": rows}


def _code(compilation: Compilation) -> Data:
    """Each back end has its own plan of passes, so each is followed on a run of its own."""
    lowered = compilation.ir()
    histories = {target: History(lowered, positions=True) for target in Target}
    start: Data = {"name": "lowered", "summary": "the IR as the front end made it", "edits": []}
    plans = {target.value: [start] for target in Target}

    def record(row: Pass, module: Module, changed: bool) -> None:
        edits = histories[row.target].advance(module) if changed else []
        plans[row.target.value].append({"name": row.name, "summary": row.summary, "edits": edits})

    compilation.after_pass.append(record)
    data: Data = {"ir": list(module_lines(lowered)), "plans": plans, "tac": _tac(compilation)}
    remarks = {Target.TAC.value: _messages(compilation.remarks)}
    data |= _native(compilation)
    remarks[Target.NATIVE.value] = _messages(compilation.remarks)
    compilation.after_pass.remove(record)
    return data | {"remarks": remarks}


def _tac(compilation: Compilation) -> list[Line]:
    listing = compilation.tac()
    texts = listing.text.removesuffix("\n").split("\n")
    return [Line(text, listing.spans.get(number, NOWHERE)) for number, text in enumerate(texts, 1)]


def _native(compilation: Compilation) -> Data:
    try:
        cpu = compilation.cpu
    except NativeError as error:
        compilation.optimised(Target.NATIVE)  # The passes need no CPU.
        return {"whyNot": f"This pane is empty because {error}."}
    from cipl.native.assembly import assembly_lines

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
