"""What `--remarks` says about a map or a filter."""

from cipl.diagnostics import Diagnostic, Severity
from cipl.ir.model import Module, Stage


def remark(module: Module, stage: Stage, text: str) -> None:
    module.remarks.append(Diagnostic(Severity.REMARK, "", stage.span, text))


def stages_of(module: Module) -> list[Stage]:
    functions = module.functions.values()
    return [stage for f in functions for i in f.instructions() for stage in i.stages]


def explain_removed(module: Module, stages: list[Stage]) -> None:
    """Account for the stages that were gone before any pass had something to say about them."""
    remarked = {diagnostic.span for diagnostic in module.remarks}
    for stage in stages:
        if stage.span not in remarked:
            remark(module, stage, "removed: it never runs, or its result is not needed")
