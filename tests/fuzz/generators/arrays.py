"""Indexes and the loops over them, for the languages with arrays.

Some indexes are in range for a reason that the optimiser can prove, and some for one that it
cannot. A daring program also has those that just miss, whose checks must stay.
"""

from cipl.generation.generator import Generator
from cipl.generation.programs import Binding, Sort, binary, piece, sequence

INT = Sort.INT
LARGEST_SIZE = 9

# The start, the test and the step of `i`, for the size `N`.
_LOOPS = (
    *[("0", "i < N", "i + 1")] * 3,
    ("0", "i <= N - 1", "i + 1"),
    ("0", "i != N", "i + 1"),
    ("1", "N > i", "i + 2"),
    ("N - 1", "i >= 0", "i - 1"),
    ("N - 1", "i > 0", "i - 1"),
    ("0", "i * i < N", "i + 1"),
)
_OVERRUNS = (
    *[("0", "i <= N", "i + 1")] * 3,
    ("0", "i < N + 1", "i + 1"),
    ("0 - 1", "i < N", "i + 1"),
    ("N", "i > 0", "i - 1"),
    ("N - 1", "i >= 0 - 1", "i - 1"),
    ("1", "i < N", "i + 2147483647"),
)


class ArrayGenerator(Generator):
    def integer(self, depth):
        raise NotImplementedError

    def for_loop(self, counter, start, test, step, body):
        """With the counter's declaration, where the language has it there."""
        raise NotImplementedError

    def when(self, test, body):
        raise NotImplementedError

    def shown(self, value):
        raise NotImplementedError

    def arrays(self, *sorts):
        return [each for each in self.visible().values() if each.shape and each.sort in sorts]

    def element(self, sort, depth=0, array=None):
        if not (array := array or self.one_of(self.arrays(sort))):
            return None
        indexes = [self.index(size, depth).at(Binding.SUM) for size in array.shape]
        return piece(sort, array.name + "[$]" * len(indexes), *indexes)

    def index(self, size, depth):
        counter = self.one_of([each for each in self.variables(INT) if each.indexes == size])
        if self.chance(self.risk / 8):
            if not counter:
                return self.integer(depth - 1)
            return binary(INT, counter.use, self.pick("+", "-"), self.literal(INT, 1), Binding.SUM)
        if counter and self.chance(0.85):
            form = self.pick(*[counter.name] * 4, f"{size} - 1 - {counter.name}")
            return piece(INT, form, binds=Binding.SUM)
        if depth <= 0 or self.chance(0.6):
            return piece(INT, self.pick("0", f"{size} - 1"), binds=Binding.SUM)
        template = f"($ % {size} + {size}) % {size}"
        return piece(
            INT, template, self.integer(depth - 1).at(Binding.PRODUCT), binds=Binding.PRODUCT
        )

    def _any_size(self):
        array = self.one_of(self.arrays(*Sort))
        return array and self.pick(*array.shape)

    def array_loop(self):
        size = self._any_size()
        if not size or not self.affords(LARGEST_SIZE):
            return None
        if not self.chance(self.risk * 0.7):
            return self.over(size, self.pick(*_LOOPS), lambda _: self.block(1, 3))
        # The last of the overruns wraps, and only a fault ends it.
        array = self.one_of([each for each in self.arrays(*Sort) if size in each.shape])
        return self.over(size, self.pick(*_OVERRUNS), lambda i: self._shown_at(array, size, i))

    def _shown_at(self, array, size, counter):
        indexes = "".join(f"[{counter.name if each == size else 0}]" for each in array.shape)
        return self.shown(piece(array.sort, array.name + indexes))

    def over(self, size, form, make_body):
        counter = self.declare(INT, "i")
        with self.pinned(counter, indexes=size), self.repeated(LARGEST_SIZE):
            body = make_body(counter)
        start, test, step = (part.replace("i", counter.name).replace("N", size) for part in form)
        return self.for_loop(counter, start, test, step, body)

    def for_each_element(self, array, make_statement, counters=()):
        if len(counters) == len(array.shape):
            place = array.name + "".join(f"[{counter.name}]" for counter in counters)
            return make_statement(piece(array.sort, place))

        def inner(counter):
            with self.scope():
                return self.for_each_element(array, make_statement, (*counters, counter))

        return self.over(array.shape[len(counters)], _LOOPS[0], inner)

    def range_guard(self):
        size, variable = self._any_size(), self.one_of(self.assignable(INT))
        if not size or not variable:
            return None
        with self.pinned(variable, indexes=size):
            body = self.block(1, 2)
        tests = [self.pick("i >= 0", "i > 0", "0 <= i"), self.pick("i < N", "N - 1 >= i")]
        if self.dares():
            tests[self.pick(0, 1)] = self.pick("i <= N", "i >= 0 - 1", "i + 1 <= N")
        for test in self.random.sample(tests, 2):
            body = self.when(test.replace("i", variable.name).replace("N", size), body)
        return sequence([body])
