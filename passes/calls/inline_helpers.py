"""Inline the short functions without loops that a recursion calls, before it is rewritten.

    return add(f(pred(n)), f(n - 2));    =>    return f(n - 1) + f(n - 2);

The passes on recursions can then see what is passed on, and what is done with the result.
"""

from __future__ import annotations

from cipl.ir.analyses.calls import CallGraph
from cipl.ir.cfg import has_cycle
from cipl.ir.editing.copying import size
from cipl.ir.model import Module
from cipl.ir.operations import Op
from cipl.passes.calls.inline import GROWTH_ALLOWANCE, MAX_ANYWHERE, inline_in
from cipl.passes.scalar.remove_checks import remove_checks_in
from cipl.passes.scalar.simplify import simplify_in
from cipl.passes.scalar.thread_jumps import thread_jumps_in
from cipl.passes.target import Target

MAX_CALLS = GROWTH_ALLOWANCE // MAX_ANYWHERE
"""In one function. The rest are left to `inline`."""


def inline_helpers(module: Module, target: Target) -> bool:
    graph = CallGraph(module)
    reached = graph.reachable_from(graph.recursive)
    helpers: set[str] = set()
    changed = False
    for name in (name for group in graph.components for name in group if name in reached):
        function = module.functions[name]
        calls = [i for i in function.instructions() if i.op is Op.CALL and i.callee in helpers]
        if calls and (name in graph.recursive or not has_cycle(function)):
            inline_in(function, calls[:MAX_CALLS], module)
            simplify_in(function, target)
            thread_jumps_in(function)
            remove_checks_in(function)
            changed = True
        if (
            name not in graph.recursive
            and size(function) <= MAX_ANYWHERE
            and not has_cycle(function)
        ):
            helpers.add(name)
    return changed
