"""The CPU that code is made for: the host, or one named with `--cpu`."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

HOST = "native"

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

    @property
    def has_avx2(self) -> bool:
        return "+avx2" in self.features


@cache
def find_cpu(name: str = HOST) -> Cpu:
    from llvmlite import binding

    triple = binding.get_process_triple()
    if "linux" not in triple:
        raise NativeError("native code needs Linux: use --interpret here")
    if name == HOST:
        model = binding.get_host_cpu_name()
        return Cpu(model, model, tuple(binding.get_host_cpu_features().flatten().split(",")))
    if name not in _LEVEL_OF:
        raise NativeError(f"unknown CPU `{name}`; the names are {', '.join(CPU_NAMES)}")
    if not triple.startswith("x86_64"):
        raise NativeError(f"`{name}` is an x86-64 CPU, and this machine is not")
    level = _LEVEL_OF[name]
    included = list(_LEVELS.values())[: list(_LEVELS).index(level) + 1]
    features = tuple(f"+{feature}" for feature in " ".join(included).split())
    return Cpu(level, "generic" if name == level else name, features)


def require_runnable(name: str) -> None:
    host = find_cpu().features
    if missing := [feature[1:] for feature in find_cpu(name).features if feature not in host]:
        raise NativeError(f"this machine cannot run code for `{name}`: it lacks {missing[0]}")
