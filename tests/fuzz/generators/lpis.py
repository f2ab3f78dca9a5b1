"""LPIS programs: global integers, vectors and matrices."""

from cipl.generation.generator import COMPARISONS
from cipl.generation.programs import Binding, Sort, binary, line, piece, sequence
from tests.fuzz.generators.arrays import ArrayGenerator

INT, BOOLEAN = Sort.INT, Sort.BOOLEAN


class Lpis(ArrayGenerator):
    extension = ".lpis"

    def __init__(self, seed, is_short=False):
        super().__init__(seed, is_short)
        self.iteration_limit = 800
        self.declared = []

    def declare(self, sort, stem=None, **facts):
        self.declared.append(super().declare(sort, stem, **facts))
        return self.declared[-1]

    def tree(self):
        made = []
        for _ in range(self.random.randint(2, 4)):
            self.words.append(self.number_text(INT))
            made.append(line(f"READ {self.declare(INT).name};"))
        sizes = [str(self.random.randint(1, 9)) for _ in range(2)]
        for _ in range(self.pick(1, 2)):
            self.declare(INT, "v", shape=tuple(self.random.choices(sizes, k=self.pick(1, 2))))
        made.append(self.statements(4, 10 * self.scale))
        made += [self.shown(each.use) for each in self.variables(INT)]
        made += [self.for_each_element(each, self.shown) for each in self.arrays(INT)]
        names = (each.name + "".join(f"[{n}]" for n in each.shape) for each in self.declared)
        return line(f"VAR {', '.join(names)};\nBEGIN\n$END", sequence(made))

    def statement(self):
        ways = {self.assignment: 8, self.output: 2, self.reading: 0.4}
        if self.may_nest:
            ways |= {self.branch: 3, self.array_loop: 5, self.range_guard: 1.5, self.do_loop: 1.5}
        return self.choose(ways)

    def place(self):
        variable = self.one_of(self.assignable(INT))
        return variable.use if variable and self.chance(0.5) else self.element(INT, 1)

    def assignment(self):
        return line("$ = $;", self.place(), self.integer(2))

    def output(self):
        return self.shown(self.integer(2))

    def shown(self, value):
        return line('WRITE $; WRITE "\\n";', value)

    def reading(self):
        self.supply_input()
        return line("READ $;", self.place())

    def branch(self):
        if self.chance(0.5):
            return self.when(self.condition(2), self.block())
        return line("IF ($) {\n$} ELSE {\n$}", self.condition(2), self.block(), self.block())

    def when(self, test, body):
        return line("IF ($) {\n$}", test, body)

    def for_loop(self, counter, start, test, step, body):
        name = counter.name
        return line(f"{name} = {start};\nWHILE ({test}) {{\n${name} = {step};\n}}", body)

    def do_loop(self):
        iterations = self.random.randint(0, 6)
        if not self.affords(iterations):
            return None
        counter = self.declare(INT, "i")
        with self.pinned(counter), self.repeated(iterations):
            template = f"i = 0;\nDO {{\n$i = i + 1;\n}} WHILE ((i < {iterations}) AND $);"
            body, test = self.block(), self.condition(1).at(Binding.UNARY)
        return line(template.replace("i", counter.name), body, test)

    def condition(self, depth):
        if depth <= 0 or self.chance(0.6):
            left, right = self.integer(1), self.integer(1)
            return binary(BOOLEAN, left, self.pick(*COMPARISONS), right, Binding.ORDER)
        left = self.condition(depth - 1)
        if self.chance(0.25):
            return piece(BOOLEAN, "NOT $", left.at(Binding.UNARY), binds=Binding.UNARY)
        operator, binds = self.pick(("AND", Binding.PRODUCT), ("OR", Binding.SUM))
        return binary(BOOLEAN, left, operator, self.condition(depth - 1), binds)

    def integer(self, depth):
        if depth <= 0 or self.chance(0.25):
            if self.chance(0.25):
                return self.element(INT, depth)
            return self.one_of(self.variables(INT)).use if self.chance(0.7) else self.literal(INT)
        left, operator = self.integer(depth - 1), self.pick(*"++--**/%")
        if operator in "/%" and not self.dares():
            right = self.literal(INT, self.pick(1, 2, 3, 4, 10, -2, -7))
        else:
            right = self.integer(depth - 1)
        if self.chance(0.1):
            left = piece(INT, "-$", left.at(Binding.ATOM), binds=Binding.UNARY)
        return binary(INT, left, operator, right, Binding.SUM + (operator in "*/%"))
