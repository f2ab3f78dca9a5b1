"""The vector code of a program: that of its maps and filters, and that of its walks."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from cipl.ir.kernel_body import is_body
from cipl.ir.model import Function, Module
from cipl.ir.operations import Op
from cipl.ir.text.printer import Line
from cipl.native.cpu import Cpu
from cipl.native.writer import Tables

if TYPE_CHECKING:
    from cipl.native.vector.lanes import LaneFunctions
    from cipl.native.vector.map_kernels import Transforms
    from cipl.native.vector.packing import Packer
    from cipl.native.vector.walk_kernels import Walks


class Kernels:
    """Each part is imported when a program first needs it."""

    def __init__(self, module: Module, tables: Tables, cpu: Cpu) -> None:
        self._module = module
        self._tables = tables
        self._cpu = cpu
        self._parts: list[LaneFunctions | Packer | Transforms | Walks] = []

    @cached_property
    def transforms(self) -> Transforms:
        from cipl.native.vector.map_kernels import Transforms

        self._parts.append(
            part := Transforms(self._functions, self._packer, self._tables, self._cpu)
        )
        return part

    @cached_property
    def walks(self) -> Walks:
        from cipl.native.vector.walk_kernels import Walks

        self._parts.append(part := Walks(self._functions, self._packer, self._cpu))
        return part

    @cached_property
    def _functions(self) -> LaneFunctions:
        from cipl.native.vector.lanes import LaneFunctions

        self._parts.append(part := LaneFunctions(self._module))
        return part

    @cached_property
    def _packer(self) -> Packer:
        from cipl.native.vector.packing import Packer
        from cipl.native.vector.widths import packing

        self._parts.append(part := Packer(packing(self._cpu)))
        return part

    def is_only_vectorised(self, function: Function) -> bool:
        """The body of a walk has scalar code only if a kernel works it out in batches."""
        if not is_body(function):
            return False
        return function.name not in self._bodies or not self.walks.is_batched(function)

    @cached_property
    def _bodies(self) -> set[str]:
        functions = self._module.functions.values()
        return {i.callee for each in functions for i in each.instructions() if i.op is Op.WALK}

    def definitions(self, code: Mapping[str, list[Line]]) -> list[Line]:
        """`code` has the lines of the program's own functions."""
        lines = [line for part in self._parts for line in part.definitions()]
        if self._bodies and self.walks.on_workers:
            from cipl.native.vector.batches import worker_copy

            lines += worker_copy([n for f in code if f in self.walks.on_workers for n in code[f]])
        return lines
