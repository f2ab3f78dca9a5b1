"""Native code whose runtime is compiled once, and not again with every program.

For a short program the runtime is most of LLVM's work. The text is the same as in `cipl --jit`,
and an optimising level still inlines the same functions. Only the others are called across objects.
"""

import re
from functools import cache

from llvmlite import binding

from cipl.native.codegen.translation import Translation, prelude
from cipl.native.llvm import object_code, target_header, target_machine
from cipl.native.loading.jit import Binary
from cipl.runtime import library

_HEADER = re.compile(r"^define (?:internal|dso_local) (.*) \{$", re.M)
_VARIABLE = re.compile(r"^(@[\w.]+) = (?:internal|dso_local) global", re.M)
_PROGRAM = "i32 @program() #1"
_PADDING = "@padding = global i8 0\n"
"""The loader puts the addresses of imports after an object's data, and fails if there is none."""


def linked_binary(translation, cpu, level):
    own = "".join(f"{line.text}\n" for line in translation.lines)
    own = own.replace(f"define internal {_PROGRAM}", f"define {_PROGRAM}")
    imports = _imports(library.definitions, inlines=level > 0)
    text = own + _PADDING + "".join(imports[name] for name in library.needed_by(own, imports))
    if level:
        code = object_code(translation._replace(lines=[], runtime=text), cpu, level)
    else:
        code = _unoptimised(text, cpu)
    return Binary(code, translation.sites, (_runtime(library.definitions, cpu, level),))


def _unoptimised(text, cpu):
    """Setting up a target and the passes would take as long as the work."""
    machine = _plain_machine(cpu)
    text = target_header(machine) + text
    with binding.create_context() as context, binding.parse_assembly(text, context) as module:
        module.verify()
        return machine.emit_object(module)


@cache
def _plain_machine(cpu):
    return target_machine(cpu, 0)


@cache
def _imports(definitions, inlines):
    """What a program's own text gets in place of each definition. The tiny mode has its own."""

    def imported(text):
        header = _HEADER.search(text)
        if not header:
            return _VARIABLE.sub(r"\1 = available_externally global", text)
        if _needs_avx2(text) or (inlines and " #0" in header[1]):
            return text
        return f"declare {header[1].replace(' alwaysinline', '')}\n"

    return {name: imported(text) for name, text in _checked(definitions).items()}


@cache
def _runtime(definitions, cpu, level):
    def exported(text):
        return _VARIABLE.sub(r"\1 = global", _HEADER.sub(r"define \1 {", text))

    texts = [exported(text) for text in _checked(definitions).values() if not _needs_avx2(text)]
    text = "".join([*texts, f"declare {_PROGRAM}\n"])
    return object_code(Translation(prelude(cpu), text, [], is_vast=False), cpu, level)


def _checked(definitions):
    return definitions(checked=True, executable=False)


def _needs_avx2(text):
    """It cannot be compiled for every CPU, so it stays with the programs that use it."""
    return "@llvm.x86.avx2" in text
