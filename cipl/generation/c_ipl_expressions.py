"""The expressions of C-IPL. Each has exactly the type that was asked for."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from cipl.generation.generator import COMPARISONS, Body, Generator, Variable
from cipl.generation.programs import LISTS, NUMBERS, Binding, Piece, Sort, binary, blanks, piece

INT, FLOAT = NUMBERS

# What a simplifier is tempted by, rightly or not: `a` and `b` recur, and `k` is any constant.
IDENTITIES = (
    *("a + 0", "0 + a", "a - 0", "0 - a", "a * 1", "a * 0", "0 * a", "a / 1", "a * -1", "a * 2"),
    *("a - a", "a + b - b", "a - b + b", "a + b - a", "a - -b", "a + -b", "-(-a)", "-(a - b)"),
    *("a + k + k", "a - k + k", "a + k - k", "a * k * k", "k - a - k", "a * 2 / 2", "a / 4 * 4"),
    *("a - a / 2 * 2", "a - a / 7 * 7", "a - -8 * (a / -8)", "a / 3 / 5", "a * b + a", "+a"),
)
TESTS = (
    *(
        "a == a",
        "a != a",
        "a <= a",
        "a < a",
        "a >= a",
        "!(a < b)",
        "!(a >= b)",
        "!(a == b)",
        "!!a",
        "a != 0",
    ),
    *("a < b || a >= b", "a <= b && b <= a", "a > b || a == b", "(a > b) == 0", "a + 1 > a"),
    *("a - b < 0", "a / 2 * 2 == a", "a != a / 3 * 3", "a * 1.0 == 0", "a < k && a > k"),
)


class Licence(IntEnum):
    """What a function may do."""

    ARITHMETIC = auto()  # and so can be vectorised
    SILENT = auto()  # loops and lists as well
    ANYTHING = auto()


@dataclass
class CIplBody(Body):
    licence: Licence = Licence.ANYTHING
    result: Sort = INT


class Function(NamedTuple):
    name: str
    result: Sort
    parameters: list[Variable]
    licence: Licence
    iterations: int

    @property
    def takes_elements(self) -> bool:
        return [(p.sort in NUMBERS, p.bound) for p in self.parameters] == [(True, None)]


class Expressions(Generator):
    body: CIplBody
    length = 0
    """About the length of the program's longer lists."""

    def function(self, result: Sort, *, for_elements: bool = False) -> Function | None:
        """One that can be called here, or None."""
        raise NotImplementedError

    @property
    def has_lists(self) -> bool:
        return self.body.licence > Licence.ARITHMETIC

    def assignable(self, *sorts: Sort) -> list[Variable]:
        anything = self.body.licence is Licence.ANYTHING
        return [each for each in super().assignable(*sorts) if anything or not each.is_global]

    def converted(self, sort: Sort, depth: int = 2) -> Piece:
        """For an assignment, an argument or a result."""
        if sort in LISTS:
            return self.list(sort, depth, in_context=True)
        return self.number(self.pick(*NUMBERS) if self.chance(0.25) else sort, depth)

    def any_number(self, depth: int = 2) -> Piece:
        return self.number(self.pick(INT, INT, FLOAT), depth)

    def number(self, sort: Sort, depth: int = 2) -> Piece:
        if depth <= 0:
            return self.leaf(sort)
        ways = {
            self.leaf: 3,
            self.arithmetic: 7,
            self.quotient: 2,
            self.identity: 2,
            self.negation: 0.5,
            self.truth: 1.5 * (sort is INT),
            self.assignment: 1,
            self.call: 2,
            self.head: 1.5 * self.has_lists,
            self.common_subexpression: 1.5 * (depth > 1),
        }
        return self.choose(ways, sort, depth - 1)

    def leaf(self, sort: Sort, depth: int = 0) -> Piece:
        variable = self.one_of(self.variables(sort))
        if variable and self.chance(0.75):
            return variable.use
        if sort is FLOAT and self.chance(self.edginess / 2):
            return piece(FLOAT, self.pick("(0.0 / 0)", "(0.0 / 0)", "(1.0 / 0)", "(-1 / 0.0)"))
        return self.literal(sort)

    def operands(self, sort: Sort, depth: int) -> list[Piece]:
        pair = [self.number(sort, depth), self.number(self.pick(sort, sort, INT), depth)]
        self.random.shuffle(pair)
        return pair

    def arithmetic(self, sort: Sort, depth: int) -> Piece:
        left, right = self.operands(sort, depth)
        operator = self.pick("+", "-", "*")
        return binary(sort, left, operator, right, Binding.SUM + (operator == "*"))

    def quotient(self, sort: Sort, depth: int) -> Piece:
        if sort is FLOAT:
            left, right = self.operands(sort, depth)
        else:
            left, right = self.number(INT, depth), self.divisor(depth)
        return binary(sort, left, "/", right, Binding.PRODUCT)

    def divisor(self, depth: int) -> Piece:
        if safe := [variable for variable in self.variables(INT) if variable.is_safe]:
            return self.likely_recent(safe).use
        if self.dares() or self.dares():
            near_zero = binary(INT, self.leaf(INT), "-", self.literal(INT), Binding.SUM)
            return self.pick(near_zero, near_zero, self.number(INT, depth), self.literal(INT, -1))
        if self.chance(0.5):
            return self.literal(INT, self.pick(1, 2, 3, 4, 7, 10, -2, -5, 65536, -2147483648))
        # Neither 0 nor -1, however it wraps.
        return piece(INT, "$ * 4 + 1", self.leaf(INT).at(Binding.PRODUCT), binds=Binding.SUM)

    def identity(self, sort: Sort, depth: int) -> Piece:
        return self._instance(sort, self.pick(*IDENTITIES), sort, Binding.SUM)

    def _instance(
        self, sort: Sort, formula: str, operand_sort: Sort, binds: int, a: Piece | None = None
    ) -> Piece:
        named = {"a": a or self.leaf(operand_sort), "b": self.leaf(operand_sort)}
        letters = [letter for letter in formula if letter.isalpha()]
        operands = [named.get(letter) or self.literal(operand_sort) for letter in letters]
        template = "".join("$" if letter.isalpha() else letter for letter in formula)
        return piece(sort, template, *(each.at(Binding.ATOM) for each in operands), binds=binds)

    def negation(self, sort: Sort, depth: int) -> Piece:
        return piece(sort, "-$", self.number(sort, depth).at(Binding.ATOM), binds=Binding.UNARY)

    def common_subexpression(self, sort: Sort, depth: int) -> Piece:
        return self.recurring(self.number, sort, 1)

    def assignment(self, sort: Sort, depth: int) -> Piece | None:
        if variable := self.one_of(self.assignable(sort)):
            value = self.converted(sort, depth)
            return piece(sort, f"{variable.name} = $", value, binds=Binding.ASSIGNMENT)
        return None

    def call(self, sort: Sort, depth: int) -> Piece | None:
        function = self.function(sort)
        return function and self.call_of(function, depth)

    def call_of(self, function: Function, depth: int) -> Piece:
        arguments = [self.argument(parameter, depth) for parameter in function.parameters]
        return piece(function.result, f"{function.name}({blanks(arguments)})", *arguments)

    def argument(self, parameter: Variable, depth: int) -> Piece:
        if parameter.bound is None:
            return self.converted(parameter.sort, depth)
        return self.count(parameter.bound)

    def count(self, most: int) -> Piece:
        """An int that is at most this."""
        known = [v for v in self.variables(INT) if v.bound is not None and v.bound <= most]
        if known and self.chance(0.6):
            return self.likely_recent(known).use
        return self.literal(INT, self.pick(most, most, most, self.random.randint(-1, most)))

    def condition(self, depth: int = 1) -> Piece:
        ways = {self.truth: 8, self.any_value: 2}
        return self.choose(ways, INT, depth)

    def any_value(self, sort: Sort, depth: int) -> Piece:
        if self.has_lists and self.chance(0.4):
            return self.list(self.pick(*LISTS), depth)
        return self.any_number(depth)

    def truth(self, sort: Sort, depth: int) -> Piece:
        ways = {
            self.comparison: 6,
            self.common_comparison: 2,
            self.tempting_test: 2,
            self.logic: 2.5 * (depth > 0),
            self.logical_not: 0.7,
            self.emptiness: self.has_lists,
            self.guarded_test: 1,
        }
        return self.choose(ways, depth)

    def comparison(self, depth: int) -> Piece:
        return self._compared(*self.operands(self.pick(INT, INT, FLOAT), depth))

    def common_comparison(self, depth: int) -> Piece:
        pair = self.recurring(lambda: self.operands(self.pick(*NUMBERS), 0))
        return self._compared(*self.random.sample(pair, 2))

    def _compared(self, left: Piece, right: Piece) -> Piece:
        operator = self.pick(*COMPARISONS)
        return binary(INT, left, operator, right, Binding.ORDER - (operator in ("==", "!=")))

    def tempting_test(self, depth: int) -> Piece:
        return self._instance(INT, self.pick(*TESTS), self.pick(*NUMBERS), Binding.OR)

    def logic(self, depth: int) -> Piece:
        operator, binds = self.pick(("&&", Binding.AND), ("||", Binding.OR))
        return binary(INT, self.condition(depth - 1), operator, self.condition(depth - 1), binds)

    def logical_not(self, depth: int) -> Piece:
        return piece(INT, "!$", self.any_number(depth).at(Binding.UNARY), binds=Binding.UNARY)

    def emptiness(self, depth: int) -> Piece:
        pair = self.random.sample([self.list(self.pick(*LISTS), depth), piece(INT, "NIL")], 2)
        return binary(INT, pair[0], self.pick("==", "!="), pair[1], Binding.EQUALITY)

    def guarded_test(self, depth: int) -> Piece | None:
        """`l && ?l > 3`, or `n && 10 / n > 3`."""
        if not (variable := self.guardable()):
            return None
        with self.pinned(variable, is_safe=True):
            sort = variable.sort.element
            value = self.quotient(INT, 0) if variable.sort is INT else self.head(sort, 0)
            assert value
            test = self._compared(value, self.leaf(sort))
        return binary(INT, variable.use, "&&", test, Binding.AND)

    def guardable(self) -> Variable | None:
        """A variable that no call can change after it has been tested."""
        sorts = (INT, *LISTS) if self.has_lists else (INT,)
        return self.one_of([each for each in self.variables(*sorts) if not each.is_global])

    def head(self, sort: Sort, depth: int) -> Piece | None:
        return self._of_filled(sort, "?", sort.list, depth)

    def _of_filled(self, sort: Sort, operator: str, list_sort: Sort, depth: int) -> Piece | None:
        if safe := [variable for variable in self.variables(list_sort) if variable.is_safe]:
            operand = self.likely_recent(safe).use
        elif self.dares():
            operand = self.list(list_sort, depth)
        elif depth:
            operand = self.cons(list_sort, depth - 1, False)
        else:
            return None
        return piece(sort, f"{operator}$", operand.at(Binding.UNARY), binds=Binding.UNARY)

    def list(self, sort: Sort, depth: int, in_context: bool = False) -> Piece:
        """Only `in_context` does `NIL`, or a chain that ends in it, get its type from outside."""
        ways = {self.list_variable: 5, self.chain: 0.4}
        if depth > 0:
            ways |= {
                self.cons: 3,
                self.transform: 5,
                self.tail: 1.5,
                self.pop: 3 * self.dares(),
                self.list_call: 3,
                self.list_assignment: 0.5,
            }
        return self.choose(ways, sort, depth - 1, in_context)

    def list_variable(self, sort: Sort, depth: int, in_context: bool) -> Piece | None:
        variable = self.one_of(self.variables(sort))
        return variable.use if variable else None

    def chain(self, sort: Sort, depth: int, in_context: bool) -> Piece:
        made = piece(sort, "NIL")
        for _ in range(self.random.randint(0 if in_context else 1, 4)):
            element = self.leaf(self.pick(*NUMBERS) if in_context else sort.element)
            made = self._prefixed(element, made)
        return made

    def cons(self, sort: Sort, depth: int, in_context: bool) -> Piece:
        rest = self.list(sort, depth, in_context)
        if in_context or "NIL" not in str(rest):
            return self._prefixed(self.converted(sort.element, depth), rest)
        return self._prefixed(self.number(sort.element, depth), rest)

    def _prefixed(self, element: Piece, rest: Piece) -> Piece:
        operands = element.at(Binding.SUM), rest.at(Binding.LIST)
        return piece(rest.sort, "$ : $", *operands, binds=Binding.LIST)

    def tail(self, sort: Sort, depth: int, in_context: bool) -> Piece | None:
        return self._of_filled(sort, "!", sort, depth)

    def pop(self, sort: Sort, depth: int, in_context: bool) -> Piece | None:
        variable = self.one_of(self.assignable(sort))
        return piece(sort, f"%{variable.name}", binds=Binding.UNARY) if variable else None

    def list_call(self, sort: Sort, depth: int, in_context: bool) -> Piece | None:
        return self.call(sort, depth)

    def list_assignment(self, sort: Sort, depth: int, in_context: bool) -> Piece | None:
        return self.assignment(sort, depth)

    def transform(self, sort: Sort, depth: int, in_context: bool = False) -> Piece | None:
        if not self.affords(self.length):
            return None
        is_map = self.chance(0.6)
        result = sort.element if is_map else self.pick(INT, INT, INT, FLOAT)
        with self.repeated(self.length):
            function = self.function(result, for_elements=True)
        if not function:
            return None
        others = [each.sort for each in self.variables(*LISTS)] if is_map else []
        source_sort = self.pick(sort, *others)
        source = (
            self.transform(source_sort, depth - 1) if depth >= 0 and self.chance(0.45) else None
        )
        if is_map and self.chance(0.02):
            source = piece(source_sort, "NIL")
        source = source or self.list(source_sort, depth)
        template = f"{function.name} {'>>' if is_map else '<<'} $"
        return piece(sort, template, source.at(Binding.LIST), binds=Binding.LIST)
