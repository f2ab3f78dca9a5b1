"""The statements of C-IPL."""

from collections.abc import Callable

from cipl.generation.c_ipl_expressions import FLOAT, INT, Expressions, Licence
from cipl.generation.generator import Variable
from cipl.generation.programs import LISTS, NUMBERS, Binding, Piece, Sort, line, sequence

_STRINGS = ('" "', '"a"', "'c'", '""', r'"%d%s\n"', r'"\"\\\t\'"', '"é€"', '"// /*"')

# Each runs at most `$` times.
_COUNTING = (
    *["for (i = 0; i < $; i = i + 1)"] * 3,
    "for (i = 1; i <= $; i = i + 2)",
    "for (i = $; i > 0; i = i - 1)",
    "for (i = $; (i = i - 1) >= 0;)",
    "for (i = 0; $ >= (i = i + 1);)",
)


class Statements(Expressions):
    def observer(self, sort: Sort) -> str:
        """The name of a function that prints what a list holds."""
        raise NotImplementedError

    def statement(self) -> Piece:
        return self.choose(self.statement_ways())

    def statement_ways(self) -> dict[Callable[[], Piece | None], float]:
        anything, lists = self.body.licence is Licence.ANYTHING, self.has_lists
        ways: dict[Callable[[], Piece | None], float] = {
            self.declaration: 2,
            self.number_assignment: 5,
            self.update: 3,
            self.exchange: 1 + (self.body.iterations > 1),
            self.list_update: 6 * lists,
            self.push: 2 * lists,
            self.take: 1.5 * lists,
            self.fork: 1.5 * lists,
            self.output: 2 * anything,
            self.observation: anything,
            self.reading: 0.3 * anything,
        }
        if self.may_nest:
            ways |= {
                self.branch: 4,
                self.guard: 1.5,
                self.early_return: 1.5 if self.body.depth else 0.1,
                self.inner_block: 0.5,
                self.counting_loop: 4 * lists,
                self.walk: 2.5 * lists,
            }
        return ways

    def any_sort(self) -> Sort:
        return self.pick(INT, INT, FLOAT, *(LISTS if self.has_lists else ()))

    def declared(self, variable: Variable) -> Piece:
        return line(f"{variable.sort.value} {variable.name};")

    def assigned(self, variable: Variable, value: Piece) -> Piece:
        return line(f"{variable.name} = $;", value)

    def declaration(self) -> Piece:
        variable = self.declare(self.any_sort(), may_shadow=True)
        value = [self.assigned(variable, self.converted(variable.sort))] if self.chance(0.7) else []
        return sequence([self.declared(variable), *value])

    def number_assignment(self) -> Piece | None:
        variable = self.one_of(self.assignable(*NUMBERS))
        return self.assigned(variable, self.converted(variable.sort)) if variable else None

    def update(self, variable: Variable | None = None) -> Piece | None:
        """Keeps something of the old value, so that an earlier mistake still shows."""
        if not (variable := variable or self.one_of(self.assignable(*NUMBERS))):
            return None
        operation = self.pick("+", "-", "* 3 +", "/ 2 -")
        value = self.converted(variable.sort, self.pick(0, 1, 2)).at(Binding.PRODUCT)
        return line(f"{variable.name} = {variable.name} {operation} $;", value)

    def exchange(self) -> Piece | None:
        """In a loop, this makes phis that depend on one another."""
        candidates = self.assignable(sort := self.any_sort())
        if len(candidates) < 2:
            return None
        ring = self.random.sample(candidates, self.random.randint(2, min(len(candidates), 3)))
        spare = self.declare(sort)
        moves = map(self.assigned, [spare, *ring], [each.use for each in (*ring, spare)])
        return sequence([self.declared(spare), *moves])

    def list_update(self) -> Piece | None:
        variable = self.one_of(self.assignable(*LISTS))
        return self.assigned(variable, self.converted(variable.sort)) if variable else None

    def push(self) -> Piece | None:
        if not (variable := self.one_of(self.assignable(*LISTS))):
            return None
        element = self.converted(variable.sort.element, 1).at(Binding.SUM)
        return line(f"{variable.name} = $ : {variable.name};", element)

    def take(self) -> Piece | None:
        source, target = (
            self.one_of(self.assignable(*LISTS)),
            self.one_of(self.assignable(*NUMBERS)),
        )
        if not source or not target:
            return None
        rest, total = source.name, target.name
        action = self.pick(
            f"%{rest};",
            f"{rest} = !{rest};",
            f"{rest} = ?{rest} + {total} : %{rest};",
            f"{{ {total} = {total} + ?{rest}; %{rest}; }}",
            f"if (%{rest}) {total} = ?{rest}; else {total} = 1;",
        )
        return line(action if self.dares() else f"if ({rest}) {action}")

    def fork(self) -> Piece | None:
        """Two lists grow from one tail."""
        if not (stem := self.one_of(self.assignable(*LISTS))):
            return None
        twig = self.declare(stem.sort)
        first, second = (self.leaf(stem.sort.element) for _ in range(2))
        return sequence(
            [
                self.declared(twig),
                line(f"{twig.name} = $ : {stem.name};", first),
                line(self.pick("", f"if ({stem.name}) %{stem.name};") or ";"),
                line(f"{stem.name} = $ : {stem.name};", second),
            ]
        )

    def output(self) -> Piece:
        if self.chance(0.2):
            return line(f"{self.pick('write', 'writeln')}({self.pick(*_STRINGS)});")
        return line(f"{self.pick('write', 'writeln', 'writeln')}($);", self.any_number())

    def observation(self) -> Piece | None:
        if not self.affords(self.length):
            return None
        self.spend(self.length)
        sort = self.pick(*LISTS)
        return line(f"{self.observer(sort)}($);", self.converted(sort))

    def reading(self) -> Piece | None:
        if not (variable := self.one_of(self.assignable(*NUMBERS))):
            return None
        self.supply_input()
        return line(f"read({variable.name});")

    def branch(self) -> Piece:
        condition, arm = self.condition(), self.block(1, 2)
        if self.chance(0.5):
            return line("if ($) {\n$}", condition, arm)
        if self.chance(0.7):
            return line("if ($) {\n$} else {\n$}", condition, arm, self.block(1, 2))
        return line(
            "if ($) {\n$} else if ($) {\n$}", condition, arm, self.condition(), self.block()
        )

    def guard(self) -> Piece | None:
        if not (variable := self.guardable()):
            return None
        with self.pinned(variable, is_safe=True):
            arm = self.block(1, 2)
        zero = "0" if variable.sort is INT else "NIL"
        test = self.pick("if (v) {", f"if (v != {zero}) {{", f"if (v == {zero}) ; else {{")
        return line(test.replace("v", variable.name) + "\n$}", arm)

    def early_return(self) -> Piece:
        return line("if ($) return $;", self.condition(), self.converted(self.body.result, 1))

    def inner_block(self, fewest: int = 0, most: int = 3) -> Piece:
        return line("{\n$}", self.block(fewest, most))

    def counting_loop(self) -> Piece | None:
        iterations = self.pick(1, 2, 3, 5, 9, 17)
        return (
            self.counted(iterations, lambda: self.block(1, 3)) if self.affords(iterations) else None
        )

    def counted(
        self, iterations: int, make_body: Callable[[], Piece], limit: Piece | None = None
    ) -> Piece:
        limit = (limit or self.count(iterations)).at(Binding.SUM)
        counter = self.declare(INT, "i")
        with self.pinned(counter, bound=iterations), self.repeated(iterations):
            header = self.pick(*_COUNTING).replace("i", counter.name)
            loop = line(header + " {\n$}", limit, make_body())
        return sequence([self.declared(counter), loop])

    def walk(self) -> Piece | None:
        if not self.affords(self.length):
            return None
        sort = self.pick(*LISTS)
        source = self.converted(sort, 1)
        cursor = self.declare(sort)
        with self.pinned(cursor, is_safe=True), self.repeated(self.length):
            body = self.block(1, 2)
        test, step = self.pick("c", "c != NIL"), self.pick("%c", "c = !c")
        header = f"for (c = $; {test}; {step})".replace("c", cursor.name)
        return sequence([self.declared(cursor), line(header + " {\n$}", source, body)])
