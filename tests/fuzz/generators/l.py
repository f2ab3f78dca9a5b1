"""L programs: 16-bit ints, bytes, booleans and strings, all global."""

from cipl.generation.generator import COMPARISONS, Generator
from cipl.generation.programs import Binding, Sort, binary, blanks, line, piece, sequence

INT, BYTE, BOOLEAN, STRING = SORTS = Sort.INT, Sort.BYTE, Sort.BOOLEAN, Sort.STRING
_CONSTANTS = {
    INT: ("0", "1", "2", "3", "10", "256", "181", "182", "32767", "-1", "-7", "-32767"),
    BYTE: ("0", "1", "2", "7", "16", "128", "255", "0h00", "0h7F", "0hFF"),
    BOOLEAN: ("true", "false"),
    STRING: ("''", "'a'", "'ab'", "'it''s'", '"é%s\\"', "'0123456789abcdefghijklmnopqrstu'"),
}
_LINES = {
    INT: ("0", "5", "-3", "300", "32767", "-32768"),
    BYTE: ("0", "9", "200", "255"),
    STRING: ("", "a", "two words ", " é"),
}


class L(Generator):
    extension = ".l"

    def __init__(self, seed, is_short=False):
        super().__init__(seed, is_short)
        self.declarations = []

    def tree(self):
        made = []
        for sort in (*SORTS, INT, STRING, self.pick(*SORTS)):
            name = self.declare(sort).name
            if sort is not BOOLEAN and self.chance(0.6):
                self.declarations.append(line(f"{sort.value} {name};"))
                self.words.append(self.pick(*_LINES[INT if self.chance(self.risk / 4) else sort]))
                made.append(line(f"readln({name});"))
            else:
                self.declarations.append(line(f"{sort.value} {name} = $;", self.constant(sort)))
        sort = self.pick(INT, STRING, BOOLEAN)
        name = self.declare(sort, "K", is_pinned=True).name
        self.declarations.append(line(f"const {name} = $;", self.constant(sort)))
        made.append(self.statements(4, 10 * self.scale))
        made += [line(f"writeln({each.name});") for each in self.assignable(*SORTS)]
        return line("$main\n$end", sequence(self.declarations), sequence(made))

    def statement(self):
        ways = {self.assignment: 8, self.output: 2, self.reading: 0.4}
        if self.may_nest:
            ways |= {self.branch: 3, self.loop: 3}
        return self.choose(ways)

    def assignment(self):
        variable = self.one_of(self.assignable(*SORTS))
        if (
            variable.sort is STRING and self.body.iterations > 1
        ):  # It must not double on each iteration.
            parts = self.random.sample([self.value(STRING, 0), self.constant(STRING)], 2)
            return line(f"{variable.name} = $ + $;", *parts)
        return line(f"{variable.name} = $;", self.value(variable.sort, 2))

    def output(self):
        values = [self.value(self.pick(*SORTS), 2) for _ in range(self.random.randint(1, 3))]
        return line(f"{self.pick('write', 'writeln')}({blanks(values)});", *values)

    def reading(self):
        self.supply_input()
        return line(f"readln({self.one_of(self.assignable(INT, BYTE, STRING)).name});")

    def branch(self):
        parts = self.value(BOOLEAN, 2), self.block()
        if self.chance(0.5):
            return line("if ($) then begin\n$end", *parts)
        return line("if ($) then begin\n$end else begin\n$end", *parts, self.block())

    def loop(self):
        iterations = self.random.randint(0, 9)
        if not self.affords(iterations):
            return None
        counter = self.declare(self.pick(INT, BYTE), "i")
        name = counter.name
        self.declarations.append(line(f"{counter.sort.value} {name};"))
        with self.pinned(counter), self.repeated(iterations):
            test, body = self.value(BOOLEAN, 1).at(Binding.UNARY), self.block()
        extra = piece(BOOLEAN, "true") if self.chance(0.7) else test
        template = (
            f"{name} = 0;\nwhile (({name} < {iterations}) and $) begin\n${name} = {name} + 1;\nend"
        )
        return line(template, extra, body)

    def constant(self, sort):
        text = self.pick(*_CONSTANTS[sort])
        # A sign may only open a sum.
        return piece(sort, text, binds=Binding.LIST if text[0] == "-" else Binding.ATOM)

    def value(self, sort, depth):
        if depth <= 0 or self.chance(0.2):
            sort = self.pick(INT, INT, BYTE) if sort is INT else sort
            variable = self.one_of(self.variables(sort))
            return variable.use if self.chance(0.7) else self.constant(sort)
        if sort is BOOLEAN:
            return self._truth(depth - 1)
        left, right = self.value(sort, depth - 1), self.value(sort, depth - 1)
        if sort is STRING:
            return binary(STRING, left, "+", right, Binding.SUM)
        operator = self.pick(*"++--**/")
        if operator == "/" and not self.dares():
            right = piece(sort, self.pick("1", "2", "3", "16", "255"))
        if sort is INT and self.chance(0.15):
            template, binds = self.pick(("-$", Binding.LIST), ("not $", Binding.UNARY))
            left = piece(INT, template, left.at(Binding.UNARY), binds=binds)
        return binary(sort, left, operator, right, Binding.SUM + (operator in "*/"))

    def _truth(self, depth):
        operator = self.pick(*COMPARISONS, "==", "!=", "and", "or", "not")
        if operator == "not":
            operand = self.value(BOOLEAN, depth).at(Binding.UNARY)
            return piece(BOOLEAN, "not $", operand, binds=Binding.UNARY)
        if operator in ("and", "or"):
            left, right = self.value(BOOLEAN, depth), self.value(BOOLEAN, depth)
            return binary(BOOLEAN, left, operator, right, Binding.SUM + (operator == "and"))
        sort = self.pick(*SORTS, STRING) if operator in ("==", "!=") else INT
        left, right = (self.value(sort, depth).at(Binding.LIST) for _ in range(2))
        return piece(BOOLEAN, f"$ {operator} $", left, right, binds=Binding.ORDER)
