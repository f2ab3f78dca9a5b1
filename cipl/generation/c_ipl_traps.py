"""Statements that tempt one optimisation each, and print what it would get wrong.

Chance alone brings their ingredients together too seldom for a quick batch.
"""

from cipl.generation.c_ipl_expressions import FLOAT, INT, Function
from cipl.generation.c_ipl_statements import Statements
from cipl.generation.generator import Variable
from cipl.generation.programs import LISTS, NUMBERS, Piece, Sort, line, sequence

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


class Traps(Statements):
    def define(self, header: str, body: Piece) -> None:
        """Add a function to the program."""
        raise NotImplementedError

    def recursive_function(self, result: Sort) -> Function:
        raise NotImplementedError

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

    def recursion(self) -> Piece:
        sort = self.pick(INT, INT, INT, FLOAT, *LISTS)
        call = self.call_of(self.recursive_function(sort), 0)
        return line(f"{'writeln' if sort in NUMBERS else self.observer(sort)}($);", call)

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

    def rotation(self) -> Piece:
        """The values that go round a loop are one another's, and are read after it."""
        sort = self.pick(INT, INT, FLOAT)
        starts = [self.leaf(sort) for _ in range(3)]
        ring = [self.declare(sort) for _ in starts]
        made = [*map(self.declared, ring), *map(self.assigned, ring, starts)]
        first, second, third = (each.name for each in ring)
        last = self.pick(third, third, f"{third} + 1", f"{third} + {first}")
        moves = line(f"{third} = {first};\n{first} = {second};\n{second} = {last};")
        made.append(self.counted(self.pick(2, 3, 5), lambda: moves))
        return sequence([*made, *(line(f"writeln({each.name});") for each in ring)])
