"""What `--remarks` says about a map or a filter."""

from cipl.diagnostics import Diagnostic, Severity
from cipl.ir.model import Module, Stage


def remark(module: Module, stage: Stage, text: str) -> None:
    module.remarks.append(Diagnostic(Severity.REMARK, "", stage.span, text))
