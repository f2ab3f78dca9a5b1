"""The way through the compiler.

    source -> analysis -> IR -> passes -+-> TAC
                                        +-> LLVM text -> machine code

Each stage is imported where it is first needed, because start-up is most of what a student waits
for: TAC never loads LLVM, and a program from the cache never loads a front end.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from cipl.base.diagnostics import Diagnostic
from cipl.base.phases import Phases
from cipl.base.source import Source
from cipl.base.tuples import NamedTuple
from cipl.languages import Language, analyse

if TYPE_CHECKING:
    from cipl.frontends.analysis import Analysis
    from cipl.ir.model import Module
    from cipl.native.codegen.messages import Wording
    from cipl.native.codegen.translation import Translation
    from cipl.native.cpu import Cpu
    from cipl.native.loading.jit import Binary
    from cipl.passes.pipeline import Pass, Target
    from cipl.tac.listing import Listing


class Options(NamedTuple):
    level: int = 2
    passes: tuple[str, ...] | None = None
    """Instead of the level's."""
    cpu: str = "native"
    verify: bool = False
    """Check the IR after each pass, and have native code check its use of memory."""


class Compilation:
    """One program. Everything after `analysis` is only for a program without errors."""

    def __init__(
        self,
        source: Source,
        language: Language,
        options: Options,
        phases: Phases | None = None,
    ) -> None:
        self.source = source
        self.language = language
        self.options = options
        self.phases = phases or Phases()
        self.remarks: list[Diagnostic] = []
        """From the passes that ran last."""
        self.after_pass: list[Callable[[Pass, Module, bool], None]] = []
        """Each hears of a pass once it has run, and of whether it changed the module."""

    @cached_property
    def analysis(self) -> Analysis:
        with self.phases("front end"):
            return analyse(self.source, self.language)

    def ir(self) -> Module:
        analysis = self.analysis
        with self.phases("lowering"):
            return self._verified(analysis.lower())

    def optimised(self, target: Target, *, leave_out: str = "") -> Module:
        from cipl.passes.pipeline import plan, run_passes

        module = self.ir()

        def after(row: Pass, changed: bool) -> None:
            self.phases.lap(f"pass {row.name}")
            self._verified(module, row.name)
            for listener in self.after_pass:
                listener(row, module, changed)
            self.phases.lap("between passes")

        rows = plan(self.options.level, target, self.options.passes)
        with self.phases("between passes"):
            run_passes(module, [row for row in rows if row.name != leave_out], after)
        self.remarks = sorted(dict.fromkeys(module.remarks), key=lambda remark: remark.span)
        return module

    def ssa(self) -> Module:
        """As optimised for native code, but before its reference counts."""
        from cipl.passes.pipeline import Target

        return self.optimised(Target.NATIVE, leave_out="place_counts")

    def tac(self) -> Listing:
        from cipl.passes.pipeline import Target
        from cipl.tac.emitter import Style, emit_tac

        module = self.optimised(Target.TAC)
        optimise = self.options.level or self.options.passes is not None
        with self.phases("TAC"):
            return emit_tac(module, self.source, Style.OPTIMISED if optimise else Style.PLAIN)

    def plain_tac(self, *, debuggable: bool = False) -> Listing:
        """Not optimised, whatever the options say."""
        module = self.ir()
        with self.phases("TAC"):
            from cipl.passes.pipeline import Target, plan, run_passes
            from cipl.tac.emitter import Style, emit_tac

            run_passes(module, plan(0, Target.TAC))
            return emit_tac(module, self.source, Style.DEBUGGABLE if debuggable else Style.PLAIN)

    def llvm(self, standalone: Wording | None = None) -> Translation:
        cpu = self.cpu  # First, since it says why there can be no native code.
        from cipl.native.codegen.translation import translate
        from cipl.passes.pipeline import Target

        module = self.optimised(Target.NATIVE)
        with self.phases("LLVM text"):
            return translate(module, cpu, checked=self.options.verify, standalone=standalone)

    def assembly(self) -> str:
        translation = self.llvm()
        from cipl.native.llvm import assembly

        with self.phases("LLVM"):
            return assembly(translation, self.cpu, self.options.level)

    def binary(self) -> Binary:
        finish = self.begin_binary()
        with self.phases("LLVM"):
            return finish()

    def begin_binary(self) -> Callable[[], Binary]:
        """Do the part that is Python. What is left is LLVM's, which any thread may do."""
        translation, cpu, level = self.llvm(), self.cpu, self.options.level
        with self.phases("LLVM text"):
            from cipl.native.codegen.debug_locations import with_debug_locations
            from cipl.native.llvm import object_code
            from cipl.native.loading.jit import Binary

            located, locations = with_debug_locations(translation)
        return lambda: Binary(object_code(located, cpu, level), translation.sites, (), locations)

    def standalone_object(self) -> bytes:
        from cipl.views.standalone import StandaloneWording

        translation = self.llvm(wording := StandaloneWording(self.source))
        from cipl.native.loading.executable import standalone_object

        with self.phases("LLVM"):
            return standalone_object(translation, wording, self.cpu, self.options.level)

    @cached_property
    def cpu(self) -> Cpu:
        from cipl.native.cpu import find_cpu

        return find_cpu(self.options.cpu)

    def _verified(self, module: Module, after: str = "lowering") -> Module:
        if self.options.verify:
            from cipl.ir.analyses.verifier import InvalidIR, verify

            try:
                verify(module)
            except InvalidIR as error:
                raise InvalidIR(f"after `{after}`: {error}") from None
        return module
