"""CC-2020-2 programs: strings, and arrays that are made, shared, passed and dropped.

Every function has `size`, which comes from the input. An array variable keeps one shape, made of
that and of constants, so that its indexes can be in range whatever is assigned to it.
"""

from typing import NamedTuple

from cipl.generation.generator import COMPARISONS, Body, Variable
from cipl.generation.programs import NUMBERS, Binding, Sort, binary, blanks, line, piece, sequence
from tests.fuzz.generators.arrays import LARGEST_SIZE, ArrayGenerator

INT, FLOAT, STRING = SCALARS = Sort.INT, Sort.FLOAT, Sort.STRING
_STRINGS = ("", "", "a", "ab", "b", "é", "z", r"%s\t\"\\", "0123456789abcdefghijklmnopqrstu")


class Function(NamedTuple):
    name: str
    parameters: list[Variable]
    iterations: int


class Ccc(ArrayGenerator):
    extension = ".ccc"

    def __init__(self, seed, is_short=False):
        super().__init__(seed, is_short)
        self.iteration_limit = 800
        self.functions = []
        self.definitions = []
        self.shapes = [self._new_shape(), self._new_shape()]
        self._loop_depth = 0
        self._unfinished = 0

    def _new_shape(self):
        rank = self.pick(1, 1, 1, 2, 2, 3)
        sizes = ("size", "1", "2", "3") if rank > 2 else ("size", "size", "2", "5", "8")
        return tuple(self.pick(*sizes) for _ in range(rank))

    def tree(self):
        self._declare_size()
        self.words.append(str(self.random.randint(1, LARGEST_SIZE)))
        made = [line("int size;"), line("read size;")]
        for sort in (INT, STRING, self.pick(*SCALARS)):
            name = self.declare(sort).name
            word = self.pick("a", "word", "naïve") if sort is STRING else self.number_text(sort)
            self.words.append(word)
            made += [line(f"{sort.value} {name};"), line(f"read {name};")]
        made += [self.array_declaration() for _ in range(self.pick(1, 1, 2))]
        made.append(self.statements(3, 8 * self.scale))
        made += [self.shown(each.use) for each in self.assignable(*SCALARS) if self.chance(0.8)]
        made += [self.for_each_element(each, self.shown) for each in self.arrays(*SCALARS)]
        if not self.definitions and self.chance(0.3):
            return line("{\n$}", sequence(made))
        self.definitions.append(line("def main() {\n$}", sequence(made)))
        self.random.shuffle(self.definitions)
        return sequence(self.definitions)

    def _declare_size(self):
        self.body.scopes[0]["size"] = Variable("size", INT, is_pinned=True)

    def statement(self):
        ways = {
            self.declaration: 1.5,
            self.assignment: 5,
            self.element_assignment: 6,
            self.array_assignment: 2.5,
            self.output: 3,
            self.reading: 0.4,
            self.call: 3,
        }
        if self.may_nest:
            ways |= {
                self.array_declaration: 1.5 * self.affords(LARGEST_SIZE**3 // 4),
                self.branch: 3,
                self.array_loop: 6,
                self.counting_loop: 1,
                self.range_guard: 1.5,
                self.null_guard: 1,
                self.leaving: 1.5,
            }
        return self.choose(ways)

    def declaration(self):
        variable = self.declare(self.pick(*SCALARS), may_shadow=True)
        return line(f"{variable.sort.value} {variable.name};")

    def array_declaration(self):
        sort, shape = self.pick(INT, *SCALARS), self.pick(*self.shapes)
        array = self.declare(sort, "v", shape=shape)
        if "size" in shape or self.chance(0.3):
            made = [line(f"{sort.value} {array.name};"), self._renewed(array)]
        else:
            made = [line(f"{sort.value} {array.name}{''.join(f'[{n}]' for n in shape)};")]
        if self.body.iterations == 1 and self.chance(0.6):
            made.append(self.for_each_element(array, self._set))
        return sequence(made)

    def _renewed(self, array):
        misses = (" - 1", " - 4", " + 1") if self.chance(self.risk / 2) else ("",)
        sizes = "".join(f"[{size}{self.pick(*misses)}]" for size in array.shape)
        return line(f"{array.name} = new {array.sort.value}{sizes};")

    def _alike(self, array):
        """Those that may be assigned or passed in its place."""
        dares = self.dares()
        return [
            each
            for each in self.arrays(array.sort)
            if each.shape == array.shape or (dares and len(each.shape) == len(array.shape))
        ]

    def array_assignment(self):
        if not (array := self.one_of(self.arrays(*SCALARS))):
            return None
        if self.dares():
            return line(f"{array.name} = null;")
        if self.chance(0.4):
            return self._renewed(array)
        return line(f"{array.name} = {self.pick(*self._alike(array)).name};")

    def assignment(self):
        variable = self.one_of(self.assignable(*SCALARS))
        return variable and self._set(variable.use)

    def element_assignment(self):
        place = self.element(self.pick(INT, *SCALARS), 1)
        return place and self._set(place)

    def _set(self, place):
        if place.sort is STRING and self.chance(0.3):
            return line("$ = $ + $;", place, place, self.string_literal())
        return line("$ = $;", place, self.converted(place.sort))

    def output(self):
        return self.shown(self.pick(self.comparison, self.joined, self.joined, self.any_number)())

    def shown(self, value):
        return line("print $;", value)

    def reading(self):
        if not (place := self.place(self.pick(*SCALARS))):
            return None
        self.supply_input()
        return line("read $;", place)

    def place(self, sort):
        variable = self.one_of(self.assignable(sort))
        return variable.use if variable and self.chance(0.6) else self.element(sort)

    def branch(self):
        condition = self.comparison() if self.chance(0.85) else self.any_number()
        if self.chance(0.5):
            return self.when(condition, self.block(1, 2))
        return line("if ($) {\n$} else {\n$}", condition, self.block(1, 2), self.block(1, 2))

    def when(self, test, body):
        return line("if ($) {\n$}", test, body)

    def null_guard(self):
        if not (array := self.one_of(self.arrays(*SCALARS))):
            return None
        drop = self.when(self.comparison(), line(f"{array.name} = null;"))
        return sequence([drop, self.when(f"{array.name} == null", self._renewed(array))])

    def leaving(self):
        exits = ["break;"] * 3 * bool(self._loop_depth) + ["return;"] * bool(self._unfinished)
        return self.when(self.comparison(), line(self.pick(*exits))) if exits else None

    def counting_loop(self):
        if not self.affords(LARGEST_SIZE):
            return None
        form = self.pick("0", "2"), self.pick("i < N", "i < 0", "i < 4"), "i + 1"
        # No array has this size, so the counter is not taken for an index.
        return self.over("size + 1", form, lambda _: self.block(1, 3))

    def over(self, size, form, make_body):
        self._loop_depth += 1
        loop = super().over(size, form, make_body)
        self._loop_depth -= 1
        return loop

    def for_loop(self, counter, start, test, step, body):
        name = counter.name
        loop = line(f"for ({name} = {start}; {test}; {name} = {step}) {{\n$}}", body)
        return sequence([line(f"int {name};"), loop])

    def call(self):
        if not (place := self.place(self.pick(*SCALARS))):
            return None
        known = [each for each in self.functions if self.affords(each.iterations)]
        if self.fuel > 0 and self._unfinished < 2 and (not known or self.chance(0.5)):
            known = [self._new_function()]
        if not (function := self.one_of(known)):
            return None
        arguments = [self._argument(parameter) for parameter in function.parameters]
        if not all(arguments):
            return None
        self.spend(function.iterations)
        return line(f"$ = {function.name}({blanks(arguments)});", place, *arguments)

    def _argument(self, parameter):
        if parameter.shape:
            array = self.one_of(self._alike(parameter))
            return array and array.name
        if parameter.name == "size":
            return "size"
        if parameter.bound:
            return self.literal(INT, self.random.randint(0, parameter.bound))
        return self.converted(parameter.sort, 1)

    def _new_function(self):
        arrays, name = self.arrays(*SCALARS), self.new_name("f")
        caller, loop_depth = self.body, self._loop_depth
        self.body, self._loop_depth = Body([{}], caller.iterations, caller.iterations, 1), 0
        self._unfinished += 1
        self._declare_size()
        for like in self.random.choices(arrays, k=self.pick(1, 1, 2)) if arrays else ():
            self.declare(like.sort, "v", shape=like.shape)
        self.declare(self.pick(*SCALARS))
        depth = self.declare(INT, is_pinned=True, bound=3) if self.chance(0.3) else None
        parameters = list(self.visible().values())
        # Only its use says that a parameter is an array.
        made = [self._set(self.element(each.sort, 0, each)) for each in self.arrays(*SCALARS)]
        with self.repeated(4 if depth else 1):
            made.append(self.statements(1, 3))
        if depth:
            passed = ", ".join(each.name for each in parameters)
            made.append(
                self.when(f"{depth.name} > 0", line(f"{depth.name} = {name}({passed} - 1);"))
            )
        header = ", ".join(f"{each.sort.value} {each.name}" for each in parameters)
        self.definitions.append(line(f"def {name}({header}) {{\n$}}", sequence(made)))
        self.functions.append(
            Function(name, parameters, self.body.most_iterations // caller.iterations)
        )
        self._unfinished -= 1
        self.body, self._loop_depth = caller, loop_depth
        return self.functions[-1]

    def converted(self, sort, depth=2):
        if sort is STRING:
            return self.grown()
        if self.chance(0.1):
            return self.comparison()
        return self.number(self.pick(sort, sort, *NUMBERS), depth)

    def comparison(self):
        left, right = (make() for make in [self.pick(self.any_number, self.joined)] * 2)
        return binary(INT, left, self.pick(*COMPARISONS), right, Binding.ORDER)

    def any_number(self):
        return self.number(self.pick(INT, INT, FLOAT), 1)

    def integer(self, depth):
        return self.number(INT, depth)

    def number(self, sort, depth):
        if depth <= 0 or self.chance(0.25):
            return self.leaf(sort, depth)
        left = self.number(sort, depth - 1)
        operator = self.pick("+", "+", "-", "*", "%" if sort is INT else "/")
        if operator == "%" and not self.dares():
            right = self.literal(INT, self.pick(1, 2, 3, 7, 8, -5, 1000))
        else:
            right = self.number(self.pick(sort, INT), depth - 1)
        if self.chance(0.1):
            left = piece(sort, "-$", left.at(Binding.ATOM), binds=Binding.UNARY)
        return binary(sort, left, operator, right, Binding.SUM + (operator in "*/%"))

    def leaf(self, sort, depth=0):
        if self.chance(0.35) and (element := self.element(sort, depth)):
            return element
        if self.chance(0.75) and (variable := self.one_of(self.variables(sort))):
            return variable.use
        return self.string_literal() if sort is STRING else self.literal(sort)

    def string_literal(self):
        return piece(STRING, f'"{self.pick(*_STRINGS)}"')

    def joined(self):
        return self._join([self.leaf(STRING) for _ in range(self.pick(1, 1, 2, 3))])

    def grown(self):
        """To be stored. Where it may run again and again, it must not double."""
        if self.body.iterations == 1 and not self._unfinished:
            return self.joined()
        parts = [self.leaf(STRING), *(self.string_literal() for _ in range(self.pick(0, 1, 2)))]
        return self._join(self.random.sample(parts, len(parts)))

    def _join(self, parts):
        first, *rest = parts
        for part in rest:
            first = binary(STRING, first, "+", part, Binding.SUM)
        return first
