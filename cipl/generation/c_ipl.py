"""Whole C-IPL programs. A function is written when a call needs one, so all of them are used."""

from itertools import accumulate

from cipl.generation.c_ipl_expressions import FLOAT, INT, CIplBody, Function, Licence
from cipl.generation.c_ipl_traps import Traps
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

_PRINTING = 'for (; l; %l) {\nwrite(?l);\nwrite(" ");\n}\nwriteln("");'
_HASHING = {
    Sort.INT_LIST: "int h;\nfor (; l; %l) h = h * 31 + ?l + 1;\nwriteln(h);",
    Sort.FLOAT_LIST: "int h;\nint k;\n"
    "for (; l; %l) h = h * 31 + (k = ?l * 64) + (k = ?l / 1024) + (1 / ?l < 0) + 1;\nwriteln(h);",
}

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


class CIpl(Traps):
    extension = ".c"

    def __init__(self, seed: int, is_short: bool = False) -> None:
        super().__init__(seed, is_short)
        self.body = CIplBody()
        longest = self.random.choices((24, 64, 250, 8176), (12, 5, 2.5, 1))[0]
        border = self.pick(*[each for each in _BORDERS if each <= longest][-9:])
        self.length = border + self.pick(-7, -2, -1, -1, 0, 0, 1, 1, 2, 5)
        self.turn_limit = max(200, self.length * 2)
        self.definitions: list[Piece] = []
        self._observers: dict[Sort, str] = {}
        self._unfinished = 0

    def tree(self) -> Piece:
        for sort in self.random.sample((INT, INT, FLOAT, *LISTS), self.random.randint(1, 4)):
            name = self.new_name("g")
            self.globals[name] = Variable(name, sort, is_global=True)
        hidden = self._hidden_zeroes()
        declarations = [
            self.declared(each) for each in self.globals.values() if isinstance(each, Variable)
        ]
        self.body.result = self.pick(*[INT] * 9, FLOAT)
        header = f"{self.body.result.value} main({self.pick(*[''] * 9, 'int unused')})"
        body = [hidden, self._set_numbers(), self._set_lists()]
        for _ in range(1 if self.is_short else self.random.randint(1, 3)):
            self.fuel -= 1
            body += [self.trap(), self.statements(1, 3 * self.scale)]
        if header == "int main()" and self.chance(0.05):
            declarations.append(line("int again;"))
            body.insert(0, line("if (again) {\nwriteln(again);\nagain = 7;\nreturn 5;\n}"))
            body.append(line("again = 1;\nwriteln(main() + again);"))
        body.append(self._show_all())
        body.append(line("return $;", self.converted(self.body.result, 1)))
        main = line(header + " {\n$}", sequence(body))
        return sequence([*declarations, *self.definitions, main])

    def _hidden_zeroes(self) -> Piece:
        """`zero` is 0 and `none` is empty, but only a run can tell."""
        self.globals["zero"] = Variable("zero", INT, is_global=True, is_pinned=True)
        self.words.append("0")
        made = [line("read(zero);")]
        if self.chance(0.3):
            self.globals["none"] = Variable("none", INT.list, is_global=True, is_pinned=True)
            made.append(line("if (zero) none = 1 : NIL;"))
        return sequence(made)

    def _set_numbers(self) -> Piece:
        """Most come from the input, where the optimiser cannot see them."""
        made = [self.declared(self.declare(sort)) for sort in (INT, self.pick(*NUMBERS))]
        for variable in self.assignable(*NUMBERS):
            if self.chance(0.8):
                self.words.append(self.number_text(variable.sort))
                made.append(line(f"read({variable.name});"))
        if self.chance(0.6):
            count = self.declare(INT, "count", is_pinned=True, bound=self.pick(0, 1, 2, 3, 5))
            self.words.append(str(count.bound))
            made += [self.declared(count), line(f"read({count.name});")]
        return sequence(made)

    def _set_lists(self) -> Piece:
        sorts = self.random.choices(LISTS, (2, 1), k=self.pick(0, 1, 1, 1, 2))
        made = [self.declared(self.declare(sort)) for sort in sorts]
        if not (lists := self.assignable(*LISTS)):
            return sequence([])
        counter = self.declare(INT, "i")
        pushes = [
            line(f"{each.name} = $ : {each.name};", self._element(each.sort.element, counter.name))
            for each in self.random.sample(lists, min(len(lists), 3))
        ]
        header = f"for (i = 0; i < {self.length}; i = i + 1)".replace("i", counter.name)
        return sequence([*made, self.declared(counter), line(header + " {\n$}", sequence(pushes))])

    def _element(self, sort: Sort, counter: str) -> Piece:
        form = self.pick("i - $", "i * $ + 1", "(i - 4) * (i + $)", "i * 1103515245 / 65536 + $")
        operand = self.literal(sort).at(Binding.UNARY)
        return piece(sort, form.replace("i", counter), operand, binds=Binding.SUM)

    def _show_all(self) -> Piece:
        """Not quite all, since a list that is never used again is treated differently."""
        return sequence(
            line(f"{'writeln' if each.sort in NUMBERS else self.observer(each.sort)}({each.name});")
            for each in self.assignable(*NUMBERS, *LISTS)
            if self.chance(0.8)
        )

    def observer(self, sort: Sort) -> str:
        if sort not in self._observers:
            name = self._observers[sort] = f"show_{sort.element.value}s"
            body = _PRINTING if self.length < 70 and sort is Sort.FLOAT_LIST else _HASHING[sort]
            self.define(f"int {name}({sort.value} l)", line(body))
        return self._observers[sort]

    def define(self, header: str, body: Piece) -> None:
        self.definitions.append(line(header + " {\n$}", body))

    def recursive_function(self, result: Sort) -> Function:
        return self._new_function(result, recurses=True)

    def function(self, result: Sort, *, for_elements: bool = False) -> Function | None:
        known = [
            entry
            for entry in self.visible().values()
            if isinstance(entry, Function)
            and entry.result is result
            and entry.licence <= self.body.licence
            and self.affords(entry.turns)
            and (entry.takes_elements or not for_elements)
        ]
        may_write = self._unfinished < 3 and self.fuel > (-6 if for_elements else 0)
        if may_write and (not known or self.chance(0.6)):
            known = [self._new_function(result, for_elements=for_elements)]
        if function := self.one_of(known):
            self.spend(function.turns)
        return function

    def _new_function(
        self, result: Sort, *, for_elements: bool = False, recurses: bool = False
    ) -> Function:
        licence = self.random.choices(list(Licence), (6, 1, 4) if for_elements else (1, 2, 4))[0]
        licence = max(licence, Licence.SILENT) if recurses or result in LISTS else licence
        caller, name = self.body, self.new_name("f")
        licence = min(licence, caller.licence)
        self.body = CIplBody([{}], caller.turns, caller.turns, 1, licence, result)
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
        turns = self.body.most_turns // caller.turns
        self._unfinished -= 1
        self.body = caller
        function = self.globals[name] = Function(name, result, parameters, licence, turns)
        return function

    def _plain_body(self, name: str, parameters: list[Variable]) -> Piece:
        body = self.statements(0, 3)
        if self.chance(0.1):
            return body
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
        turns = self.length if over_list else 2 ** (depth + 1) if branches else depth
        if not self.affords(turns):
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

        with self.pinned(driver, is_safe=True), self.repeated(turns):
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
