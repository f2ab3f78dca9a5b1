"""LLVM's own share of the work: optimise the text, and make machine code of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from llvmlite import binding

from cipl.native.cpu import Cpu
from cipl.systems.platforms import TRIPLES, Platform, Processor, System, host_platform

if TYPE_CHECKING:
    from cipl.native.codegen.translation import Translation


def target_machine(cpu: Cpu, level: int) -> Any:
    _prepare(is_for_host=cpu.platform == host_platform())
    # A direct call on Arm reaches 128 MiB, and the system's library is further away than that.
    # LLVM's loader adds a stub for such a call in ELF, but in Mach-O it aborts.
    model = "large" if cpu.platform == Platform(System.MACOS, Processor.ARM64) else "small"
    return binding.Target.from_triple(TRIPLES[cpu.platform]).create_target_machine(
        cpu.name, ",".join(cpu.features), opt=level, reloc="pic", codemodel=model
    )


@cache
def _prepare(*, is_for_host: bool) -> None:
    if is_for_host:
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
    else:
        binding.initialize_all_targets()
        binding.initialize_all_asmprinters()
    # All functions stay together and in order, so that one map of addresses serves the code. For
    # the same reason none may have the attribute `cold`: Apple's linker would move it to the end.
    binding.set_option("cipl", "-profile-guided-section-prefix=false")


def target_header(machine: Any) -> str:
    with machine.target_data as layout:
        return f'target triple = "{machine.triple}"\ntarget datalayout = "{layout}"\n'


def object_code(translation: Translation, cpu: Cpu, level: int) -> bytes:
    with _optimised(translation, cpu, level) as (module, machine):
        return bytes(machine.emit_object(module))


def assembly(translation: Translation, cpu: Cpu, level: int) -> str:
    with _optimised(translation, cpu, level) as (module, machine):
        return str(machine.emit_assembly(module))


@contextmanager
def _optimised(translation: Translation, cpu: Cpu, level: int) -> Iterator[tuple[Any, Any]]:
    with ExitStack() as resources:
        # A context of its own, because the global one keeps every type and constant for ever.
        context = resources.enter_context(binding.create_context())
        machine = resources.enter_context(target_machine(cpu, 0 if translation.is_vast else level))
        text = target_header(machine) + translation.text
        module = resources.enter_context(binding.parse_assembly(text, context))
        module.verify()
        tuning = resources.enter_context(binding.create_pipeline_tuning_options(level))
        tuning.loop_vectorization = tuning.loop_interleaving = tuning.loop_unrolling = level > 1
        for pipeline in _inline_small_functions, binding.PassBuilder.getModulePassManager:
            builder = resources.enter_context(binding.create_pass_builder(machine, tuning))
            passes = pipeline(builder)
            # llvmlite's `close` does not reach this, so the passes would never be freed.
            resources.callback(binding.NewPassManager._dispose, passes)
            passes.run(module, builder)
        yield module, machine


def _inline_small_functions(builder: Any) -> Any:
    """First, or the standard pipeline would optimise each of the runtime's on its own as well."""
    passes = binding.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.add_global_dead_code_eliminate_pass()
    return passes
