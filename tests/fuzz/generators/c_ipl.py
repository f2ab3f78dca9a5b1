"""C-IPL programs for cipl itself: with faults, edge values, long lists and cipl's extensions.

A trap is a statement that tempts one optimisation, and prints what it would get wrong. Chance
alone brings its ingredients together too seldom for a quick batch.
"""

from functools import partial

from cipl.generation.c_ipl import CIpl
from cipl.generation.c_ipl_expressions import FLOAT, IDENTITIES, INT, TESTS, Licence
from cipl.generation.generator import Variable
from cipl.generation.programs import LISTS, NUMBERS, Binding, Piece, Sort, line, piece, sequence

_PRINTING = 'for (; l; %l) {\nwrite(?l);\nwrite(" ");\n}\nwriteln("");'
_HASHING = {
    Sort.INT_LIST: "int h;\nfor (; l; %l) h = h * 31 + ?l + 1;\nwriteln(h);",
    Sort.FLOAT_LIST: "int h;\nint k;\n"
    "for (; l; %l) h = h * 31 + (k = ?l * 64) + (k = ?l / 1024) + (1 / ?l < 0) + 1;\nwriteln(h);",
}

_HIDDEN_EDGES = {
    INT: (
        "zero",
        "zero - 1",
        "zero + -2147483648",
        "zero + 2147483647",
        "zero - 7",
        "zero + 16777217",
    ),
    FLOAT: (*["0.0 / zero"] * 3, "-0.0 - zero", "-0.0 - zero", "1.0 / zero", "zero + 16777216.0"),
}
# Not zero for some elements of any list, and zero for others.
_DIVISORS = ("e - e / 3 * 3", "e - e / 2 * 2", "(e > 2) * e", "(e < 5) * 7")
_GUARDED_DIVISIONS = (
    "if (D) return $ / (D);\nreturn e;",
    "if (!(D)) return 1;\nreturn $ / (D) + e;",
    "return (D) && $ / (D);",
)
_WRAPPING = (
    "for (i = zero + 2147483645; i > 0; i = i + 1)",
    "for (i = 2147483644; i + 1 > i; i = i + 1)",
    "for (i = -2147483646; i < zero; i = i - 1)",
    "for (i = 268435456; i; i = i * 2)",
)


class WildCIpl(CIpl):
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

    def observer(self, sort: Sort) -> str:
        if sort not in self._observers:
            name = self._observers[sort] = f"show_{sort.element.value}s"
            body = _PRINTING if self.length < 70 and sort is Sort.FLOAT_LIST else _HASHING[sort]
            self.define(f"int {name}({sort.value} l)", line(body))
        return self._observers[sort]

    def _plain_body(self, name: str, parameters: list[Variable]) -> Piece:
        body = self.statements(0, 3)
        if self.chance(0.1):
            return body
        return sequence([body, line("return $;", self.converted(self.body.result))])

    def variables(self, *sorts: Sort) -> list[Variable]:
        """Without `zero` and `none`, which would make most values dull."""
        return [each for each in super().variables(*sorts) if each.name not in ("zero", "none")]

    def formula_of(self, variable: Variable) -> Piece:
        sort = variable.sort
        if self.chance(0.5):
            return self._instance(INT, self.pick(*TESTS), sort, Binding.OR, variable.use)
        return self._instance(sort, self.pick(*IDENTITIES), sort, Binding.SUM, variable.use)

    def statement_ways(self):
        ways = list(super().statement_ways().items())
        # The place of a way decides which program a seed gives.
        ways[4:4] = (self.unused_value, 1), (self.hazard, 1 + 4 * self.risk)
        return dict(ways) | {self.split_chain: 1.5 * self.has_lists * self.may_nest}

    def unused_value(self) -> Piece:
        return line("$;", self.any_value(INT, 2)) if self.chance(0.9) else line(";")

    def hazard(self) -> Piece:
        """Something that faults if it is reached, or is made to run when it should not."""
        forms = ["$ / zero", "$ / zero", "(zero - 2147483647 - 1) / (zero - 1) + $"]
        forms += ["?none + $", "!none && $"] * (self.has_lists and "none" in self.globals)
        value = piece(INT, self.pick(*forms), self.leaf(INT).at(Binding.UNARY), binds=Binding.AND)
        target = self.one_of(self.assignable(*NUMBERS)) if self.chance(0.5) else None
        danger = self.assigned(target, value) if target else line("$;", value)
        if not self.dares():
            if self.has_lists and self.chance(0.4):
                return self.counted(0, lambda: danger, piece(INT, "zero"))
            danger = line("if (zero) $", danger)
        elif self.chance(0.4):
            danger = line("if ($) $", self.condition(0), danger)
        if self.has_lists and self.affords(3) and self.chance(0.5):
            prints = self.body.licence is Licence.ANYTHING and self.chance(0.7)
            before = self.output if prints else partial(self.inner_block, 1, 1)
            return self.counted(3, lambda: sequence([before(), danger]))
        return danger

    def split_chain(self) -> Piece | None:
        """A map or filter, other code, and then another on its result."""
        sort = self.pick(*LISTS)
        target, first = self.one_of(self.assignable(sort)), self.transform(sort, 0)
        if not target or not first:
            return None
        between = self.block(1, 1)
        with self.repeated(self.length):
            function = self.function(sort.element, for_elements=True)
        if not function:
            return None
        name = self.new_name("step")
        second = line(f"{target.name} = {function.name} {self.pick('>>', '<<')} {name};")
        if self.chance(0.25):
            second = line("if ($) {\n$}", self.condition(0), second)
        elif self.affords(2 * self.length) and self.chance(0.2):
            second = self.counted(2, partial(sequence, [second]))
        return line(f"{sort.value} {name};\n{name} = $;\n{{\n$}}\n$;", first, between, second)

    def trap(self) -> Piece:
        ways = {
            self.edge_values: 3,
            self.interference: 3,
            self.recursion: 3,
            self.masked_division: 2,
            self.rotation: 1.5,
            self.overlapping_recursion: 0.7,
            self.wrapping_loop: 0.5,
            self.hazard: 1 + 6 * self.risk,
            self.split_chain: 1,
        }
        return self.choose(ways)

    def edge_values(self) -> Piece:
        """Identities that hold for all values but a few."""
        variable = self.declare(sort := self.pick(INT, FLOAT, FLOAT))
        made = [
            self.declared(variable),
            line(f"{variable.name} = {self.pick(*_HIDDEN_EDGES[sort])};"),
        ]
        for _ in range(self.random.randint(3, 6)):
            made.append(line("writeln($);", self.formula_of(variable)))
        return sequence(made)

    def interference(self) -> Piece | None:
        """A value that depends on a global is needed again after the global has changed."""
        if not (shared := self._shared()):
            return None
        one, other = self.pick(*shared).name, self.pick(*shared).name
        value = self.pick(one, f"{one} * 3 + {other}", f"{one} > {other}")
        if self.chance(0.6):
            self.define(
                f"float {(reader := self.new_name('get'))}(int k)", line(f"return {value};")
            )
            value = f"{reader}(1)"
        change = line(f"{one} = {self.pick(one, other)} + $;", self.literal(INT, self.pick(1, -5)))
        if self.chance(0.5):
            self.define(f"int {(writer := self.new_name('set'))}()", change)
            change = line(f"{writer}();")
        if self.chance(0.3):
            change = line("if ($) $", self.condition(0), change)
        use = line(f"writeln({value});")
        if self.chance(0.6):
            return self.counted(3, lambda: sequence(self.random.sample([use, change], 2)))
        return sequence([use, change, use])

    def overlapping_recursion(self) -> Piece:
        """Both branches come to the same calls, which only a pure function may share."""
        name = self.new_name("paths")
        effects = ["", "", "", "write(a);\n"]
        effects += [f"{each.name} = {each.name} + b;\n" for each in self._shared()[:1]]
        first, second = self.random.sample(("a - 1, b", "a - 2, b", "a, b - 1", "a - 1, b - 1"), 2)
        leaf = self.pick("1", "a + 2 * b", "12 / (a + b)" if self.dares() else "b")
        body = (
            f"if ({self.pick('a < 1 || b < 1', 'a + b < 2')}) return {leaf};\n{self.pick(*effects)}"
            f"return {name}({first}) {self.pick('+', '-', '* 3 +')} {name}({second});"
        )
        self.define(f"{self.pick('int', 'int', 'float')} {name}(int a, int b)", line(body))
        return line(f"writeln({name}($, $));", self.count(4), self.count(3))

    def wrapping_loop(self) -> Piece:
        """It ends only because its counter wraps."""
        counter = self.declare(INT, "i")
        with self.pinned(counter), self.repeated(4):
            body = self.block(1, 2)
        header = self.pick(*_WRAPPING).replace("i", counter.name)
        return sequence([self.declared(counter), line(header + " {\n$}", body)])

    def _shared(self) -> list[Variable]:
        return [each for each in self.assignable(*NUMBERS) if each.is_global]

    def masked_division(self) -> Piece | None:
        """In a vector, it would fault in the lanes that a branch or a filter has turned off."""
        if not (source := self.one_of(self.variables(*LISTS))):
            return None
        name, divisor = self.new_name("divide"), self.pick(*_DIVISORS)
        chain, body = f"{name} >> ", self.pick(*_GUARDED_DIVISIONS)
        if self.chance(0.6):
            body = "return $ / (D);"
            if not self.dares():
                self.define(
                    f"int {(test := self.new_name('keep'))}(int e)", line(f"return {divisor};")
                )
                chain += f"{test} << "
        dividend = self.pick(self.literal(INT), self.literal(INT, "e * 9"))
        self.define(f"int {name}(int e)", line(body.replace("D", divisor), dividend))
        return line(f"{self.observer(INT.list)}({chain}{source.name});")
