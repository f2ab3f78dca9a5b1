"""What the generators of all languages share: choices, names, input, and a bound on running time.

A program ends because every loop and recursion runs on a variable that is pinned: nothing else
assigns it. It ends soon because `iterations`, how often the code at hand may run, has a limit.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from random import Random
from typing import Any, TypeVar

from cipl.generation.programs import Binding, Piece, Program, Sort, piece, sequence

T = TypeVar("T")
Way = TypeVar("Way", bound=Callable[..., Piece | None])

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

_PLAIN_INTS = (0, 1, 1, 2, 2, 3, 4, 5, 7, 8, 10, 13, 100, -1, -2, -3, -7)
_EDGE_INTS = (
    *(2147483647, -2147483648, -2147483648, 2147483646, -2147483647, 1073741824),
    *(16777216, 16777217, 1103515245, 65536, 46341, 256, 255, -128),
)
_PLAIN_FLOATS = (
    "0.0",
    "1.0",
    "2.0",
    "0.5",
    "0.1",
    "1.5",
    "3.",
    ".25",
    "-1.0",
    "-2.5",
    "7.3",
    "1e2",
)
_EDGE_FLOATS = (
    *("-0.0", "-0.0", "16777216.0", "16777217.0", "2147483648.0", "2147483520.0", "-2147483648.0"),
    *("3.4028235e38", "-1e38", "1e-45", "1.1754944E-38", "999999.5", "0.0001", "1e10"),
)
_BAD_WORDS = ("x", "1,5", "2147483648", "1e39", "--1", "0x10", "nan", "1.5.2", "é")
_INITIALS = {Sort.INT: "n", Sort.FLOAT: "x", Sort.INT_LIST: "ns", Sort.FLOAT_LIST: "xs"}


@dataclass(eq=False)
class Variable:
    name: str
    sort: Sort
    is_global: bool = False
    is_pinned: bool = False
    is_safe: bool = False
    """Not zero, or not empty."""
    bound: int | None = None
    """It is at most this, and so can count iterations."""
    indexes: str | None = None
    """The size for which it is an index in range."""
    shape: tuple[str, ...] = ()
    """The sizes of an array."""

    @property
    def use(self) -> Piece:
        return piece(self.sort, self.name)


@dataclass
class Body:
    """The function that is being written."""

    scopes: list[dict[str, Variable]] = field(default_factory=lambda: [{}])
    iterations: int = 1
    most_iterations: int = 1
    depth: int = 0


class Generator:
    extension = ""

    def __init__(self, seed: int, is_short: bool = False) -> None:
        self.random = Random(seed)
        self.seed = seed
        self.is_short = is_short
        self.risk = self.random.choice((0, 0, 0.1, 0.3, 0.5))
        """How often something that may fault is left unguarded."""
        self.edginess = self.random.choice((0.03, 0.15, 0.4))
        self.scale = 4 if self.chance(0.03) and not is_short else 1
        """Most programs are small, because compiling them is what costs."""
        self.fuel = self.random.randint(*((2, 6) if is_short else (6, 16))) * self.scale
        """Statements still to write. Those begun are finished, so it is only a guide."""
        self.iteration_limit = 200
        self.globals: dict[str, object] = {}
        """Variables, and functions as each language describes them."""
        self.body = Body()
        self.words: list[str] = []
        self._leanings: dict[Callable[..., object], float] = {}
        self._names = 0

    def program(self) -> Program:
        tree = self.tree()
        return Program(f"seed_{self.seed}{self.extension}", tree, tuple(self.words))

    def tree(self) -> Piece:
        raise NotImplementedError

    def statement(self) -> Piece:
        raise NotImplementedError

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def dares(self) -> bool:
        return self.chance(self.risk)

    def pick(self, *choices: T) -> T:
        return self.random.choice(choices)

    def choose(self, weights: Mapping[Way, float], *arguments: object) -> Piece:
        """The result of one of the methods; each gives None where it cannot be used.

        Every program has leanings of its own, since features that are always mixed hide one
        another (Groce and others, "Swarm Testing", 2012).
        """
        left = {way: weight * self._leaning(way) for way, weight in weights.items() if weight}
        while True:
            [way] = self.random.choices(list(left), list(left.values()))
            if made := way(*arguments):
                return made
            del left[way]

    def _leaning(self, way: Callable[..., object]) -> float:
        if way not in self._leanings:
            self._leanings[way] = Random(f"{self.seed} {way.__name__}").choice((0.1, 1, 1, 3))
        return self._leanings[way]

    def recurring(self, make: Callable[..., T], *arguments: object) -> T:
        """Make the same choices as elsewhere in the program, so that values can be reused."""
        outer, self.random = self.random, Random(2 * self.seed + self.chance(0.3))
        made = make(*arguments)
        self.random = outer
        return made

    def new_name(self, stem: str) -> str:
        self._names += 1
        return f"{stem}{self._names}"

    def declare(
        self, sort: Sort, stem: str | None = None, *, may_shadow: bool = False, **facts: Any
    ) -> Variable:
        """Only numbered names are shadowed: templates spell out the others."""
        scope = self.body.scopes[-1]
        outer = [name for name in self.visible() if name not in scope and name[-1].isdigit()]
        if may_shadow and outer and self.chance(0.15):
            name = self.pick(*outer)
        else:
            name = self.new_name(stem or _INITIALS.get(sort, sort.value[0]))
        scope[name] = Variable(name, sort, **facts)
        return scope[name]

    def visible(self) -> dict[str, object]:
        scopes: tuple[Mapping[str, object], ...] = (self.globals, *self.body.scopes)
        return {name: entry for scope in scopes for name, entry in scope.items()}

    def variables(self, *sorts: Sort) -> list[Variable]:
        return [
            entry
            for entry in self.visible().values()
            if isinstance(entry, Variable) and entry.sort in sorts and not entry.shape
        ]

    def assignable(self, *sorts: Sort) -> list[Variable]:
        return [variable for variable in self.variables(*sorts) if not variable.is_pinned]

    def one_of(self, candidates: Sequence[T]) -> T | None:
        return self.likely_recent(candidates) if candidates else None

    def likely_recent(self, candidates: Sequence[T]) -> T:
        return self.random.choices(candidates, range(2, len(candidates) + 2))[0]

    @contextmanager
    def scope(self) -> Iterator[None]:
        self.body.scopes.append({})
        self.body.depth += 1
        yield
        self.body.depth -= 1
        self.body.scopes.pop()

    @contextmanager
    def pinned(self, variable: Variable, **facts: Any) -> Iterator[None]:
        before = dict(vars(variable))
        vars(variable).update(facts, is_pinned=True)
        yield
        vars(variable).update(before)

    def affords(self, iterations: int) -> bool:
        return self.body.iterations * iterations <= self.iteration_limit

    def spend(self, iterations: int) -> None:
        self.body.most_iterations = max(
            self.body.most_iterations, self.body.iterations * iterations
        )

    @contextmanager
    def repeated(self, iterations: int) -> Iterator[None]:
        self.spend(iterations)
        before, self.body.iterations = (
            self.body.iterations,
            self.body.iterations * max(iterations, 1),
        )
        yield
        self.body.iterations = before

    @property
    def may_nest(self) -> bool:
        return self.fuel > 0 and self.body.depth < 3

    def statements(self, fewest: int, most: int) -> Piece:
        made: list[Piece] = []
        for _ in range(self.random.randint(fewest, most)):
            if len(made) < fewest or self.fuel > 0:
                self.fuel -= 1
                made.append(self.statement())
        return sequence(made)

    def block(self, fewest: int = 1, most: int = 3) -> Piece:
        with self.scope():
            return self.statements(fewest, most)

    def number_text(self, sort: Sort) -> str:
        is_edge = self.chance(self.edginess)
        if sort is Sort.FLOAT:
            return self.random.choice(_EDGE_FLOATS if is_edge else _PLAIN_FLOATS)
        return str(self.pick(*(_EDGE_INTS if is_edge else _PLAIN_INTS)))

    def literal(self, sort: Sort, text: str | int | None = None) -> Piece:
        text = self.number_text(sort) if text is None else str(text)
        return piece(sort, text, binds=Binding.UNARY if text[0] == "-" else Binding.ATOM)

    def supply_input(self) -> None:
        """Words for a `read` that may run many times. A variable of any type takes them."""
        for _ in range(self.body.iterations * 2):
            if self.chance(self.risk / self.body.iterations):
                self.words += self.pick([], [self.pick(*_BAD_WORDS)])
            else:
                self.words.append(str(self.random.randrange(12)))
