"""What `--remarks` says. Passes say their part as they go, and each place gets one remark."""

from enum import Enum, auto

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.source import NOWHERE, Span
from cipl.ir.model import Module, Stage


class Topic(Enum):
    """In the order in which they stand in a remark."""

    INLINING = auto()
    RECURSION = auto()
    LOOP = auto()
    """How a loop was copied."""
    FUSION = auto()
    EXPANSION = auto()
    """Whether a map or a filter is vectorised as it stands."""
    KERNEL = auto()
    """How a loop is. For the loop of a map or a filter, this has the last word."""
    NO_KERNEL = auto()
    """Why a loop is not."""
    HOISTING = auto()
    MEMORY = auto()


def remark(module: Module, span: Span, topic: Topic, text: str) -> None:
    """Until `join_remarks`, the code of a remark is its topic."""
    if span != NOWHERE:
        module.remarks.append(Diagnostic(Severity.REMARK, topic.name, Span(*span), text))


def stages_of(module: Module) -> list[Stage]:
    functions = module.functions.values()
    return [stage for f in functions for i in f.instructions() for stage in i.stages]


def join_remarks(module: Module, stages: list[Stage]) -> None:
    """`stages` are the maps and filters that there were at first. Each is accounted for."""
    places: dict[Span, dict[Topic, dict[str, None]]] = {}
    for each in module.remarks:
        # One that an earlier run of passes has joined has no code.
        topic = Topic.__members__.get(each.code, Topic.MEMORY)
        places.setdefault(each.span, {}).setdefault(topic, {})[each.message] = None
    for stage in stages:
        said = places.setdefault(stage.span, {})
        if Topic.EXPANSION not in said:
            said.clear()
            said[Topic.EXPANSION] = {"removed: it never runs, or its result is not needed": None}
            continue
        said.setdefault(Topic.FUSION, {"not fused: only -O2 fuses": None})
        said.pop(Topic.INLINING, None)
        said.pop(Topic.EXPANSION if Topic.KERNEL in said else Topic.NO_KERNEL, None)
    module.remarks = [
        Diagnostic(Severity.REMARK, "", span, "; ".join(t for k in Topic for t in said.get(k, ())))
        for span, said in places.items()
    ]
