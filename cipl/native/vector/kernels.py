"""The vector code of a program: that of its maps and filters, and that of its walks."""

from __future__ import annotations

from cipl.ir.model import Instruction, Module
from cipl.ir.operations import Op
from cipl.ir.text.printer import Line
from cipl.native.cpu import Cpu
from cipl.native.writer import Kernel, Tables


class Kernels:
    def __init__(self, module: Module, tables: Tables, cpu: Cpu) -> None:
        self.called_by: dict[Instruction, Kernel] = {}
        self.lines: list[Line] = []
        self.batched: set[str] = set()
        """The bodies that need scalar code as well."""
        self.on_workers: set[str] = set()
        """The functions that need code for the stack of a worker."""
        callers = {
            each: function.name
            for function in module.functions.values()
            for each in function.instructions()
            if each.op in (Op.TRANSFORM, Op.WALK)
        }
        if not callers:
            return
        from cipl.native.vector import lanes, map_kernels, packing, walk_kernels, widths

        functions, packer = lanes.LaneFunctions(module), packing.Packer(widths.packing(cpu))
        maps = map_kernels.Transforms(functions, packer, tables, cpu)
        walks = walk_kernels.Walks(functions, packer, cpu)
        for each, caller in callers.items():
            kernel = maps.kernel_for(each, caller) if each.stages else walks.kernel_for(each)
            self.called_by[each] = kernel
        self.lines = maps.lines + walks.lines + functions.definitions() + packer.definitions()
        self.batched = set(walks.batches)
        recursive = (name for name, batch in walks.batches.items() if batch.recurses)
        self.on_workers = functions.vectorisable.graph.reachable_from(recursive)
