"""The CPU that code is made for: the host, or one named with `--cpu`."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Any

from cipl.base.tuples import NamedTuple
from cipl.systems.platforms import Platform, Processor, host_platform

HOST = "native"

_LLVMLITE_SERIES = "0.50"
"""As in pyproject.toml. Where that does not ask for llvmlite, any version may be lying around."""

# The x86-64 psABI's levels, by the features that each adds.
_LEVELS = {
    "x86-64": "sse2",
    "x86-64-v2": "cx16 popcnt sse3 sse4.1 sse4.2 ssse3",
    "x86-64-v3": "avx avx2 bmi bmi2 f16c fma lzcnt movbe",
    "x86-64-v4": "avx512bw avx512cd avx512dq avx512f avx512vl",
}
# A model gets its level's instructions and its own tuning. LLVM aborts on a name it does not know.
_MODELS = {
    "x86-64": "core2",
    "x86-64-v2": "nehalem westmere sandybridge ivybridge",
    "x86-64-v3": "haswell broadwell skylake alderlake znver1 znver2 znver3",
    "x86-64-v4": "skylake-avx512 cascadelake icelake-client icelake-server tigerlake "
    "sapphirerapids znver4 znver5",
}
_LEVEL_OF = {name: level for level, models in _MODELS.items() for name in (level, *models.split())}
CPU_NAMES = (HOST, *_LEVEL_OF)


class NativeError(RuntimeError):
    """Native code cannot be made or run here. The message says why."""


class Cpu(NamedTuple):
    name: str
    tuning: str
    features: tuple[str, ...]
    """Each with + or -, as LLVM takes them."""
    platform: Platform

    @property
    def has_avx2(self) -> bool:
        return "+avx2" in self.features


@cache
def find_cpu(name: str = HOST) -> Cpu:
    if (platform := host_platform()) is None:
        raise NativeError("cipl makes no native code for this system and processor")
    binding = _load_llvm()
    if name == HOST:
        model = binding.get_host_cpu_name()
        features: tuple[str, ...] = ()
        with suppress(RuntimeError):  # Not every system tells, and then the model implies them.
            features = tuple(filter(None, binding.get_host_cpu_features().flatten().split(",")))
        return Cpu(model, model, features, platform)
    if name not in _LEVEL_OF:
        raise NativeError(f"unknown CPU `{name}`; the names are {', '.join(CPU_NAMES)}")
    if platform.processor is not Processor.X86_64:
        raise NativeError(f"`{name}` is an x86-64 CPU, and this machine is not")
    level = _LEVEL_OF[name]
    included = list(_LEVELS.values())[: list(_LEVELS).index(level) + 1]
    features = tuple(f"+{feature}" for feature in " ".join(included).split())
    return Cpu(level, "generic" if name == level else name, features, platform)


def _load_llvm() -> Any:
    try:
        import llvmlite

        if not llvmlite.__version__.startswith(f"{_LLVMLITE_SERIES}."):
            raise NativeError(
                f"native code needs llvmlite {_LLVMLITE_SERIES}, and this is {llvmlite.__version__}"
            )
        from llvmlite import binding
    except ModuleNotFoundError:
        raise NativeError(
            "native code needs the package llvmlite, which is not installed"
        ) from None
    except (ImportError, OSError):
        raise NativeError(
            "native code needs the package llvmlite, which cannot be loaded"
        ) from None
    return binding


def require_runnable(name: str = HOST) -> None:
    host = find_cpu().features
    if missing := [feature[1:] for feature in find_cpu(name).features if feature not in host]:
        raise NativeError(f"this machine cannot run code for `{name}`: it lacks {missing[0]}")
    try:
        _load_llvm().check_jit_execution()
    except OSError:
        raise NativeError("this system does not let a process run code that it has made") from None
