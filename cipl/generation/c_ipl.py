"""The functions of C-IPL. One is written when a call needs it, so all of them are used."""

from itertools import accumulate

from cipl.generation.c_ipl_expressions import FLOAT, INT, CIplBody, Function, Licence
from cipl.generation.c_ipl_statements import Statements
from cipl.generation.generator import Variable
from cipl.generation.programs import (
    LISTS,
    NUMBERS,
    Binding,
    Piece,
    Sort,
    blanks,
    line,
    piece,
    sequence,
)

# Vectors have 8 elements. Chunks have 8, 24, 56 ... 4088, and a list leaves its first behind.
_CAPACITIES = [2**power - 8 for power in range(4, 13)]
_BORDERS = sorted({16, 32, 64, 8176, *_CAPACITIES, *accumulate(_CAPACITIES[1:])})

_PRINTING = "for (l = l; l != NIL; l = !l) writeln(?l);\nreturn 0;"

# The result of a mapped function, for the element `e` and a global `g`.
_ELEMENT_FORMS = ("{e} + $", "{e} * 3 - $", "$ - {e}", "{e} > $", "{e} - {e} / 3 * 3", "$")
_FORMS_WITH_GLOBAL = ("{e} + {g} * $", "{e} * 2 - {g}")
_FAULTING_FORMS = ("$ / ({e} - 3)", "$ / ({e} - 10)", "{e} && $ / {e}")

# What is left to do after the recursive call `f`.
_NUMBER_RECURSIONS = (
    *("f", "f", "$ + f", "$ * f", "f - $", "$ - f", "-f"),
    *("f * $ + $", "$ + $ * f", "(f + $) * $", "(f - $) * $ + $"),
)
_LIST_RECURSIONS = ("f", "$ : f", "$ : f", "$ : $ : f")


class CIpl(Statements):
    extension = ".c"

    def __init__(self, seed: int, is_short: bool = False) -> None:
        super().__init__(seed, is_short)
        self.body = CIplBody()
        longest = self.random.choices((24, 64, 250, 8176), (12, 5, 2.5, 1))[0]
        border = self.pick(*[each for each in _BORDERS if each <= longest][-9:])
        self.length = border + self.pick(-7, -2, -1, -1, 0, 0, 1, 1, 2, 5)
        self.iteration_limit = max(200, self.length * 2)
        self.definitions: list[Piece] = []
        self._observers: dict[Sort, str] = {}
        self._unfinished = 0

    def trap(self) -> Piece:
        """A statement that tempts an optimisation, and prints what that would get wrong."""
        return self.choose({self.recursion: 3, self.rotation: 1.5})

    def recursion(self) -> Piece:
        sort = self.pick(INT, INT, INT, FLOAT, *LISTS)
        call = self.call_of(self._new_function(sort, recurses=True), 0)
        return line(f"{'writeln' if sort in NUMBERS else self.observer(sort)}($);", call)

    def rotation(self) -> Piece:
        """The values that go around a loop are one another's, and are read after it."""
        sort = self.pick(INT, INT, FLOAT)
        starts = [self.leaf(sort) for _ in range(3)]
        ring = [self.declare(sort) for _ in starts]
        made = [*map(self.declared, ring), *map(self.assigned, ring, starts)]
        first, second, third = (each.name for each in ring)
        last = self.pick(third, third, f"{third} + 1", f"{third} + {first}")
        moves = line(f"{third} = {first};\n{first} = {second};\n{second} = {last};")
        made.append(self.counted(self.pick(2, 3, 5), lambda: moves))
        return sequence([*made, *(line(f"writeln({each.name});") for each in ring)])

    def _show_all(self) -> Piece:
        """Not quite all, since a list that is never used again is treated differently."""
        return sequence(
            line(f"{'writeln' if each.sort in NUMBERS else self.observer(each.sort)}({each.name});")
            for each in self.assignable(*NUMBERS, *LISTS)
            if self.chance(0.8)
        )

    def observer(self, sort: Sort) -> str:
        if sort not in self._observers:
            self._observers[sort] = f"show_{sort.element.value}s"
            self.define(f"int {self._observers[sort]}({sort.value} l)", line(_PRINTING))
        return self._observers[sort]

    def define(self, header: str, body: Piece) -> None:
        self.definitions.append(line(header + " {\n$}", body))

    def function(self, result: Sort, *, for_elements: bool = False) -> Function | None:
        known = [
            entry
            for entry in self.visible().values()
            if isinstance(entry, Function)
            and entry.result is result
            and entry.licence <= self.body.licence
            and self.affords(entry.iterations)
            and (entry.takes_elements or not for_elements)
        ]
        may_write = self._unfinished < 3 and self.fuel > (-6 if for_elements else 0)
        if may_write and (not known or self.chance(0.6)):
            known = [self._new_function(result, for_elements=for_elements)]
        if function := self.one_of(known):
            self.spend(function.iterations)
        return function

    def _new_function(
        self, result: Sort, *, for_elements: bool = False, recurses: bool = False
    ) -> Function:
        licence = self.random.choices(list(Licence), (6, 1, 4) if for_elements else (1, 2, 4))[0]
        licence = max(licence, Licence.SILENT) if recurses or result in LISTS else licence
        caller, name = self.body, self.new_name("f")
        licence = min(licence, caller.licence)
        self.body = CIplBody([{}], caller.iterations, caller.iterations, 1, licence, result)
        self._unfinished += 1
        self.fuel -= 1
        if for_elements:
            parameters = [self.declare(self.pick(result, result, *NUMBERS), may_shadow=True)]
            body = self._element_body(parameters[0])
        else:
            sorts = [self.any_sort() for _ in range(self.random.randint(0, 2))]
            sorts += [result] * self.chance(0.6)
            parameters = [self.declare(sort, may_shadow=True) for sort in sorts]
            ways = {
                self._plain_body: 0.001 if recurses else 1,
                self._recursive_body: self.has_lists,
            }
            body = self.choose(ways, name, parameters)
        header = ", ".join(f"{each.sort.value} {each.name}" for each in parameters)
        self.define(f"{result.value} {name}({header})", body)
        iterations = self.body.most_iterations // caller.iterations
        self._unfinished -= 1
        self.body = caller
        function = self.globals[name] = Function(name, result, parameters, licence, iterations)
        return function

    def _plain_body(self, name: str, parameters: list[Variable]) -> Piece:
        body = self.statements(0, 3)
        return sequence([body, line("return $;", self.converted(self.body.result))])

    def _element_body(self, element: Variable) -> Piece:
        """Its result depends on the element, and often on a global that another one changes."""
        made = []
        shared = self.one_of([each for each in self.variables(*NUMBERS) if each.is_global])
        if self.body.licence is Licence.ANYTHING:
            change = self.update(shared) if shared and self.chance(0.6) else None
            made.append(change or line(f"writeln({element.name});"))
        made.append(self.statements(0, 2))
        if shared and self.visible()[shared.name] is not shared:
            shared = None  # Those statements have shadowed it.
        result = self.body.result
        forms = [*_ELEMENT_FORMS, *_FORMS_WITH_GLOBAL * 2 * bool(shared)]
        forms += _FAULTING_FORMS * 4 * (self.dares() or self.dares())
        form = self.pick(*forms).format(e=element.name, g=shared and shared.name)
        operands = [self.number(result, self.pick(0, 1, 2)).at(Binding.PRODUCT)] * ("$" in form)
        made.append(line("return $;", piece(result, form, *operands, binds=Binding.AND)))
        return sequence(made)

    def _recursive_body(self, name: str, parameters: list[Variable]) -> Piece | None:
        """One more parameter, a count or a list, gets smaller with every call."""
        branches = self.body.result in NUMBERS and self.chance(0.2)
        over_list = not branches and self.chance(0.55)
        depth = self.pick(2, 4) if branches else self.pick(3, 6, 17, self.length)
        iterations = self.length if over_list else 2 ** (depth + 1) if branches else depth
        if not self.affords(iterations):
            return None
        if over_list:
            driver = self.declare(self.pick(*LISTS), is_pinned=True)
            stop, smaller = f"{driver.name} == NIL", f"!{driver.name}"
        else:
            driver = self.declare(INT, is_pinned=True, bound=depth)
            stop, smaller = f"{driver.name} <= 0", f"{driver.name} - 1"
        made = [
            line(f"if ({stop}) return $;", self.converted(self.body.result, self.pick(0, 0, 1)))
        ]

        def call() -> Piece:
            arguments = [self.converted(each.sort, self.pick(0, 0, 1)) for each in parameters]
            return piece(
                self.body.result, f"{name}({blanks([*arguments, 0])})", *arguments, smaller
            )

        with self.pinned(driver, is_safe=True), self.repeated(iterations):
            made.append(self.statements(0, 1))
            if self.chance(0.35):
                made.append(line("if ($) return $;", self.condition(), self._after(call())))
            if branches:
                made.append(line(f"return $ {self.pick('+', '-', '*')} $;", call(), call()))
            elif self.chance(0.15):
                rest = self.declare(self.body.result)
                made += [self.declared(rest), self.assigned(rest, call()), self.inner_block(1, 1)]
                made.append(line("return $;", self._after(rest.use)))
            else:
                made.append(line("return $;", self._after(call())))
        parameters.append(driver)
        return sequence(made)

    def _after(self, call: Piece) -> Piece:
        result = self.body.result
        form = self.pick(*(_NUMBER_RECURSIONS if result in NUMBERS else _LIST_RECURSIONS))
        operands = [
            call if symbol == "f" else self._term(result.element).at(Binding.UNARY)
            for symbol in form
            if symbol in "f$"
        ]
        return piece(result, form.replace("f", "$"), *operands, binds=Binding.LIST)

    def _term(self, sort: Sort) -> Piece:
        head = self.head(self.pick(sort, sort, *NUMBERS), 0) if self.chance(0.6) else None
        if not head and self.chance(0.4):
            return self.literal(sort, self.pick(3, 5, -7) if sort is INT else "1.5")
        return head or self.number(sort, self.pick(0, 0, 1))
