"""Code for the other systems, as far as it can be judged without running it."""

import io
import re
import struct
import subprocess
import sys
from functools import cache

import pytest
from elftools.elf.elffile import ELFFile

from cipl.native.assembly import assembly_lines
from cipl.native.codegen.debug_locations import with_debug_locations
from cipl.native.cpu import Cpu
from cipl.native.llvm import object_code
from cipl.native.loading.code_map import code_map
from cipl.native.writer import function_name
from cipl.runtime.library import definitions
from cipl.systems.platforms import TRIPLES, Platform, Processor, System
from tests.running import compilation_of

# Each of these is in ISO C, or was looked up in the export list or the headers of libSystem.
EXPORTED = """
    __bzero __error _longjmp _setjmp bzero calloc clock_gettime dprintf free freelocale
    getrlimit isatty memchr memcmp memcpy memmove memset newlocale poll pthread_attr_destroy
    pthread_attr_init pthread_attr_setstacksize pthread_cond_broadcast pthread_cond_init
    pthread_cond_timedwait_relative_np pthread_create pthread_join pthread_kill pthread_mutex_init
    pthread_mutex_lock pthread_mutex_unlock pthread_self pthread_sigmask read sigaction signal
    snprintf strerror strlen strspn strtod sysconf uselocale write
    fclose fopen fscanf strchr strrchr
"""
LIBSYSTEM = set(EXPORTED.split())

PROGRAM = """float half(int x) { return x / 2.0; }
int odd(int x) { return x - x / 2 * 2; }
int depth(int n) { if (n == 0) return 1 / n; return depth(n - 1) / 2; }
int main() {
    int n; float x; int list l;
    read(n); for (; n > 0; n = n - 1) l = n : l;
    read(x);
    write(?(half >> odd << l) * x);
    return depth(?l);
}"""

MODELS = {Processor.X86_64: "x86-64", Processor.ARM64: "apple-m1"}
MACS = [Platform(System.MACOS, processor) for processor in Processor]
APPLE_SILICON = Platform(System.MACOS, Processor.ARM64)

UNDEFINED_EXTERNAL = 1
MOVED_BY_THE_LINKER = 0x400  # N_COLD_FUNC

# LLVM's loader takes an object for any system. It aborts the process if a call cannot reach.
LOAD_FAR_AWAY = """
import sys
from llvmlite import binding
binding.initialize_all_targets()
binding.initialize_all_asmprinters()
for number, name in enumerate(sys.argv[2:]):
    binding.add_symbol("_" + name, 0x180000000 + 16 * number)
machine = binding.Target.from_triple("arm64-apple-macosx11.0.0").create_target_machine()
empty = binding.parse_assembly(f'target triple = "{machine.triple}"')
engine = binding.create_mcjit_compiler(empty, machine, use_lmm=True)
engine.add_object_file(sys.argv[1])
engine.finalize_object()
print(engine.get_global_value_address("cipl.start") > 0x180000000 + (128 << 20))
"""


def name_of(platform):
    return TRIPLES[platform]


@cache
def compilation_for(platform):
    compilation = compilation_of(PROGRAM, verify=False)
    compilation.cpu = Cpu(MODELS[platform.processor], "generic", (), platform)
    return compilation


def mach_o_symbols(code):
    """The name, kind and flags of each."""
    magic, _, _, _, commands = struct.unpack_from("<5I", code)
    assert magic == 0xFEEDFACF
    offset = 32
    for _ in range(commands):
        kind, size, symbols, count, strings = struct.unpack_from("<5I", code, offset)
        if kind == 2:  # LC_SYMTAB
            entries = struct.iter_unpack("<IBxH8x", code[symbols : symbols + 16 * count])
            return [
                (code[strings + name + 1 : code.index(0, strings + name)].decode(), sort, flags)
                for name, sort, flags in entries
            ]
        offset += size
    raise AssertionError("it has no symbols")


def mach_o_imports(code):
    return {name for name, sort, _ in mach_o_symbols(code) if sort == UNDEFINED_EXTERNAL}


@pytest.mark.parametrize("platform", MACS, ids=name_of)
def test_an_object_for_macos_imports_only_libsystem_and_keeps_its_order(platform):
    code = compilation_for(platform).standalone_object()
    assert {"pthread_create", "strtod"} <= mach_o_imports(code) <= LIBSYSTEM
    assert not [name for name, _, flags in mach_o_symbols(code) if flags & MOVED_BY_THE_LINKER]


def test_no_part_of_the_runtime_is_cold():
    for name, text in definitions(MACS[0], checked=True, executable=True).items():
        assert not re.search(r"^[^;]*\scold\b", text, re.M), name


@pytest.mark.linux
def test_code_for_apple_silicon_loads_far_from_the_system_library(tmp_path):
    code = compilation_for(APPLE_SILICON).binary().object_code
    (path := tmp_path / "program.o").write_bytes(code)
    arguments = [sys.executable, "-c", LOAD_FAR_AWAY, path, *mach_o_imports(code)]
    ran = subprocess.run(arguments, capture_output=True, timeout=120)
    assert (ran.returncode, ran.stdout) == (0, b"True\n"), ran.stderr


def test_assembly_for_macos_has_no_debug_data_and_only_the_program_has_positions():
    compilation = compilation_for(APPLE_SILICON)
    lines = assembly_lines(compilation.llvm(), compilation.cpu, 2)
    assert not [line for line in lines if re.match(r"Ltmp|Lfunc_|.*__DWARF", line.text)]
    function, with_positions = "", set()
    for text, span in lines:
        function = text.split(":")[0] if text.startswith("_") else function
        with_positions |= {function} if span.line else set()
    assert "_" + function_name("depth")[1:] in with_positions
    assert not with_positions & {"_cipl.start", "_cipl.wait", "_flush", "_fault"}


def test_the_runtime_for_macos_declares_nothing_else():
    known = definitions(MACS[0], checked=True, executable=True)
    declared = {name[1:] for name, text in known.items() if "\ndeclare " in f"\n{text}"}
    assert {name for name in declared if not name.startswith("llvm.")} <= LIBSYSTEM


@pytest.mark.parametrize("platform", TRIPLES, ids=name_of)
@pytest.mark.slow
def test_every_kind_of_object_has_a_map_of_its_calls(platform):
    compilation = compilation_for(platform)
    located, locations = with_debug_locations(compilation.llvm())
    code = object_code(located, compilation.cpu, 2)
    numbers, calls, _ = code_map(code, locations, platform)
    assert {("depth", 3), ("main", 6), ("main", 8), ("main", 9)} <= {c[:2] for c in calls.values()}
    rows = [numbers[3 + 6 * row :][:6] for row in range(numbers[0])]
    in_depth = [row for row in rows if calls.get(numbers[row[1]], ("",))[0] == "depth"]
    assert any(size > 0 and return_slot < 0 for _, _, _, size, return_slot, _ in in_depth)
    if platform.system is not System.MACOS:
        sections = [section.name for section in ELFFile(io.BytesIO(code)).iter_sections()]
        assert [name for name in sections if name.startswith(".text")] == [".text"]
