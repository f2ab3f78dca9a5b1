"""Code for the other systems, as far as it can be judged without running it."""

import io
import struct
from functools import cache

import pytest
from elftools.elf.elffile import ELFFile

from cipl.native.codegen.debug_locations import with_debug_locations
from cipl.native.cpu import Cpu
from cipl.native.llvm import object_code
from cipl.native.loading.code_map import code_map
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


def name_of(platform):
    return TRIPLES[platform]


@cache
def compilation_for(platform):
    compilation = compilation_of(PROGRAM, verify=False)
    compilation.cpu = Cpu(MODELS[platform.processor], "generic", (), platform)
    return compilation


def mach_o_imports(code):
    magic, _, _, _, commands = struct.unpack_from("<5I", code)
    assert magic == 0xFEEDFACF
    offset = 32
    for _ in range(commands):
        kind, size, symbols, count, strings = struct.unpack_from("<5I", code, offset)
        if kind == 2:  # LC_SYMTAB
            entries = struct.iter_unpack("<IB11x", code[symbols : symbols + 16 * count])
            starts = [strings + name for name, sort in entries if sort == 1]  # undefined, external
            return {code[start + 1 : code.index(0, start)].decode() for start in starts}
        offset += size
    raise AssertionError("it has no symbols")


@pytest.mark.parametrize("platform", MACS, ids=name_of)
def test_an_object_for_macos_imports_only_what_libsystem_has(platform):
    imports = mach_o_imports(compilation_for(platform).standalone_object())
    assert {"pthread_create", "strtod"} <= imports <= LIBSYSTEM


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
