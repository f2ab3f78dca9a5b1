"""C-IPL programs that are fair to anybody's compiler: they use only what the course defines.

The syntax is always the course's. A few programs still overflow, or depend on the order of
evaluation, which only a run can tell; whoever asks for them must run them and drop those.
"""

import re
from collections.abc import Mapping

from cipl.generation.c_ipl import CIpl
from cipl.generation.c_ipl_expressions import FLOAT, INT
from cipl.generation.generator import T, Variable, Way
from cipl.generation.programs import LISTS, NUMBERS, Piece, Sort, line, piece, sequence

_UNFAIR_WAYS = {"assignment", "list_assignment"}  # as values
_UNFAIR_FORMS = re.compile(
    r"""^\+a        # unary plus
    | ^' | ^".*[\\é%]  # a character, and strings that C and TAC spell differently
    | \(i\ =\ i     # assignment as a value
    | \)\ ;\ else | ^$  # an empty statement
    """,
    re.VERBOSE,
)
_NUMBERS = {
    INT: ("0", "1", "1", "2", "2", "3", "4", "5", "7", "10", "13", "100", "256", "-1", "-2", "-7"),
    FLOAT: ("0.0", "1.0", "2.0", "0.5", "0.25", "1.5", "3.75", "10.0", "-1.0", "-2.5"),
}


class FairCIpl(CIpl):
    def __init__(self, seed: int) -> None:
        super().__init__(seed, is_short=True)
        self.risk = self.edginess = 0
        self.length = self.random.randint(2, 5)

    def tree(self) -> Piece:
        for sort in self.random.sample((*NUMBERS, *LISTS), self.random.randint(0, 2)):
            name = self.new_name("g")
            self.globals[name] = Variable(name, sort, is_global=True)
        shared = self.variables(*NUMBERS, *LISTS)
        sorts = [INT, *self.random.sample((*NUMBERS, *LISTS), self.random.randint(0, 2))]
        body = [*map(self._started, shared), *(self.declared(self.declare(each)) for each in sorts)]
        body += [self.trap()] if self.chance(0.3) else []
        body += [self.statements(2, 5), self.output(), self._show_all()]
        main = line("int main() {\n$return 0;\n}", sequence(body))
        return sequence([*map(super().declared, shared), *self.definitions, main])

    def choose(self, weights: Mapping[Way, float], *arguments: object) -> Piece:
        fair = {way: weight for way, weight in weights.items() if way.__name__ not in _UNFAIR_WAYS}
        return super().choose(fair, *arguments)

    def pick(self, *choices: T) -> T:
        unfair = [each for each in choices if isinstance(each, str) and _UNFAIR_FORMS.search(each)]
        return super().pick(*(each for each in choices if each not in unfair))

    def number_text(self, sort: Sort) -> str:
        return self.pick(*_NUMBERS[sort])

    def declared(self, variable: Variable) -> Piece:
        return sequence([super().declared(variable), self._started(variable)])

    def _started(self, variable: Variable) -> Piece:
        """Its first assignment."""
        sort = variable.sort
        value = self.literal(sort) if sort in NUMBERS else piece(sort, "NIL")
        for _ in range(self.random.randint(0, self.length) if sort in LISTS else 0):
            value = self._prefixed(self.literal(sort.element), value)
        return self.assigned(variable, value)

    def chain(self, sort: Sort, depth: int, in_context: bool) -> Piece:
        """That its context converts the elements before a `NIL` is cipl's own rule."""
        return super().chain(sort, depth, False)

    def cons(self, sort: Sort, depth: int, in_context: bool) -> Piece:
        return super().cons(sort, depth, False)

    def block(self, fewest: int = 1, most: int = 3) -> Piece:
        return super().block(max(fewest, 1), most)
