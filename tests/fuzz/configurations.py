"""The ways to compile and run a program, and which of them a seed gets."""

from enum import Enum
from random import Random
from typing import NamedTuple

from cipl.native.codegen.effort import BUDGET
from cipl.passes.pipeline import PASSES, Target, plan
from tests.fuzz.generators.shapes import SHAPES


class Engine(Enum):
    MACHINE = "--interpret"
    JIT = "--jit"
    REFERENCE = "--emit tac"
    """Run by the reference TAC interpreter, or without it as a plain TAC file."""
    JUDGE = "judge"
    """Another implementation of C-IPL."""


class Configuration(NamedTuple):
    engine: Engine
    level: int = 0
    passes: tuple[str, ...] | None = None
    """Instead of the level's, which then only says how hard LLVM works."""
    cpu: str = "native"
    is_linked: bool = False
    """With a runtime that was compiled beforehand."""
    budget: int = BUDGET
    """For LLVM's work. With a small one, a short program is treated as a very large one is."""
    is_tiny: bool = False
    """With the thresholds of `tests.fuzz.tiny`."""

    @property
    def is_one_pass(self):
        return self.passes is not None and len(self.passes) == 1 and self.passes != _ONLY_SSA

    @property
    def family(self):
        """Its row in the summary of a run."""
        if self.engine is Engine.JUDGE:
            return "the outside judge"
        if self.passes is None:
            what = f"-O{self.level}"
        elif level := next((n for n in (1, 2) if self.passes == passes_of(n)), None):
            what = f"the passes of -O{level}, LLVM at -O{self.level}"
        elif self.passes == TINY_WITHOUT_INLINING.passes:
            what = f"the passes of -O2 but no inlining, LLVM at -O{self.level}"
        else:
            what = "passes in a random order" if len(self.passes) > 1 else "one pass alone"
        words = [_TITLES[self.engine], what]
        words += [self.cpu] * (self.cpu != "native") + ["shared runtime"] * self.is_linked
        words += ["tiny mode"] * self.is_tiny
        return ", ".join(words + ["small budget"] * (self.budget != BUDGET))

    def __str__(self):
        """As the arguments of `cipl`."""
        if self.engine is Engine.JUDGE:
            return self.family
        words = [self.engine.value, f"-O{self.level}", "--verify"]
        words += ["--passes", ",".join(self.passes)] if self.passes else []
        words += ["--cpu", self.cpu] if self.cpu != "native" else []
        words += [f"(a budget of {self.budget})"] * (self.budget != BUDGET)
        words += ["(tiny mode)"] * self.is_tiny
        return " ".join(words) + " (shared runtime)" * self.is_linked


_WHOLE_SHARE = 0.05
"""The seeds for which every native run is compiled with a runtime of its own."""
_SMALL_BUDGET_SHARE = 0.15
_ONLY_SSA = ("ssa",)
_TITLES = {Engine.MACHINE: "TAC machine", Engine.JIT: "JIT", Engine.REFERENCE: "TAC file"}

BASELINE = Configuration(Engine.MACHINE, 0)
"""It is not even in SSA form, so it shares the least with what is compared against it."""
OPTIMISED = Configuration(Engine.MACHINE, 2)
NATIVE_BASELINE = Configuration(Engine.JIT, 0, is_linked=True)
"""What the memory of other native runs is compared with."""


class Matrix(NamedTuple):
    """What a run asks for."""

    is_full: bool = False
    other_cpus: tuple[str, ...] = ("native",)
    reference: str | None = None
    judge: str | None = None

    def groups(self, seed, kind=None):
        """Of each group, the first configuration that gives code not yet run is run."""
        random = Random(f"configurations {seed}")
        groups = self._full(random) if self.is_full else self._rotating(random)
        if kind in SHAPES and not self.is_full:
            # An endless loop is at risk where the runtime calls the program, in the same module.
            level, is_linked = random.choice((1, 2, 2, 2)), kind != "endless"
            groups.append([Configuration(Engine.JIT, level, is_linked=is_linked)])
        if kind == "branchings":
            # At -O2, `inline_recursion` has made most of them too large for this pass.
            groups.append([Configuration(Engine.JIT, 0, ("inline_base_cases",), is_linked=True)])
        if self.is_full or random.random() < _SMALL_BUDGET_SHARE:
            level, budget = random.choice((0, 0, 1, 2)), random.choice((0, 20, 150))
            groups.append([Configuration(Engine.JIT, level, passes_of(2), "native", True, budget)])
        tiny = TINY, TINY_WITHOUT_INLINING
        groups += [[each] for each in (tiny if self.is_full else [random.choice(tiny)])]
        levels = (0, 1, 2) if self.is_full else (random.choice((0, 1, 2, 2)),)
        groups += [[Configuration(Engine.REFERENCE, level)] for level in levels]
        return groups + [[Configuration(Engine.JUDGE)]] * bool(self.judge)

    def _full(self, random):
        """Every level and every pass alone. A pass that changes nothing comes to `ssa` alone."""
        every = [OPTIMISED, Configuration(Engine.MACHINE, 1)]
        every += [Configuration(Engine.MACHINE, 0, _ONLY_SSA), *_each_alone(Engine.MACHINE)]
        is_whole = random.random() < _WHOLE_SHARE
        every += [Configuration(Engine.JIT, level, is_linked=not is_whole) for level in (0, 1, 2)]
        every += [each._replace(is_linked=True) for each in _each_alone(Engine.JIT)]
        if is_whole:
            every.append(Configuration(Engine.JIT, 2, cpu=random.choice(self.other_cpus)))
            every += [_shuffled(engine, random) for engine in (Engine.MACHINE, Engine.JIT)]
        return [[configuration] for configuration in every]

    def _rotating(self, random):
        """LLVM's optimiser costs more than all the rest together, so few seeds get it."""
        chance = random.random()
        cpu = self.other_cpus[-1 if chance < 0.15 else 0] if chance < 0.3 else "native"
        native = {
            Configuration(Engine.JIT, 0, passes_of(2), cpu): 14,
            Configuration(Engine.JIT, 0, passes_of(1)): 1,
            Configuration(Engine.JIT, 0): 2,
            Configuration(Engine.JIT, 1): 0.5,
            Configuration(Engine.JIT, 2, cpu=cpu): 2.5,
        }
        engine = random.choice((Engine.MACHINE, Engine.MACHINE, Engine.JIT))
        alone = _each_alone(engine)
        random.shuffle(alone)
        extras = alone, [_shuffled(engine, random)], [Configuration(Engine.MACHINE, 1)]
        chosen = random.choices(list(native), list(native.values()))
        groups = [[OPTIMISED], chosen, random.choices(extras, (7, 2, 1))[0]]
        if random.random() < _WHOLE_SHARE:
            return groups
        return [list(map(_linked_if_unoptimised, group)) for group in groups]


def _linked_if_unoptimised(configuration):
    """Without LLVM's optimiser, the runtime is the same code either way."""
    is_plain = configuration.engine is Engine.JIT and configuration.level == 0
    return configuration._replace(is_linked=is_plain)


def passes_of(level):
    return tuple(step.name for step in plan(level, Target.NATIVE))


TINY = Configuration(Engine.JIT, 0, passes_of(2), is_linked=True, is_tiny=True)
TINY_WITHOUT_INLINING = TINY._replace(
    passes=tuple(name for name in TINY.passes if not name.startswith("inline"))
)


def _optional_passes():
    return [name for name in PASSES if name not in passes_of(0)]


def _each_alone(engine):
    return [Configuration(engine, 0, (name,)) for name in _optional_passes()]


def _shuffled(engine, random):
    names = random.choices([*_optional_passes(), "expand_transforms"], k=random.randint(4, 14))
    return Configuration(engine, 0, tuple(names))
