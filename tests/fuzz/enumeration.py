"""Run every small loop in the tiny mode.

A loop has a driver, which is a list that it walks or a counter, and one or two more variables, each
an int or a list. Each of those reads any of the three, before or after that one's assignment. The
loops know nothing of the idioms that the optimiser looks for.
"""

import argparse
import re
import sys
from functools import partial
from itertools import combinations, groupby, permutations, product
from typing import NamedTuple

from cipl.generation.programs import Program, line, sequence
from tests.fuzz.configurations import OPTIMISED, TINY, TINY_WITHOUT_INLINING, Matrix
from tests.fuzz.workers import in_workers

LOOPS_IN_A_MODULE = 40
LENGTHS = (1, 2, 7, 10, 30)
"""No iteration with some exits; too few for a kernel; one and two vectors; two chunks."""


class Driver(NamedTuple):
    is_list: bool
    test: str
    """`{a}` is that variable, or its head."""
    name: str = "d"


DRIVERS = (
    Driver(True, "d != NIL"),
    Driver(True, "!d != NIL"),
    Driver(True, "!d != NIL && ?d != 23"),
    Driver(True, "!d != NIL && {a} != 23"),
    Driver(False, "d < n"),
    Driver(False, "d != n && {a} != 23"),
)

_FOR = "for (; {test}; ) {{\n{body}}}\nreturn {result};"
_RECURSION = "if (!({test})) return {result};\n{body}return {f}(n, depth, {variables});"
_COPYING = """int x;
if (!({test})) return {result} : {last_list};
x = ?d;
{body}return x : {f}(n, depth, {variables});"""


class Form(NamedTuple):
    name: str
    text: str = _FOR
    assignment: str = "a = {value};"
    """Of the first variable. `{d}` is the driver, or its head."""
    term: str = ""
    """What the first variable reads as well."""
    drivers: tuple[Driver, ...] = (DRIVERS[1], DRIVERS[4])

    @property
    def configurations(self):
        has_calls = self.term or self.text in (_RECURSION, _COPYING)
        return [OPTIMISED._replace(is_tiny=True), TINY_WITHOUT_INLINING, *[TINY] * bool(has_calls)]


FORMS = (
    Form("plain", drivers=DRIVERS),
    Form(
        "own-call",
        f"if (depth == 0) return n;\n{_FOR}",
        term="{f}(5, depth - 1, {afresh})",
        drivers=DRIVERS[1:3] + DRIVERS[4:],
    ),
    Form("conditional", assignment="if ({d} > {bar}) a = {value};"),
    Form("inner-loop", term="halves({d})", drivers=DRIVERS[1:3] + DRIVERS[4:5]),
    Form("recursion", _RECURSION),
    Form("copying", _COPYING, drivers=DRIVERS[2:3]),
    Form(
        "flags",
        "int seen; int odd; int stop;\n" + _FOR.replace("{test}", "!stop && {test}"),
        "if (!seen || odd) a = {value};\nseen = 1;\nodd = !odd;\nif ({d} == 23) stop = 1;",
        drivers=DRIVERS[1:2],
    ),
    Form(
        "invariant-test",
        assignment="if (n > 7) a = {value};",
        drivers=DRIVERS[1:2],
    ),
    Form(
        "unrolled",
        f"int i; int j;\n{_FOR}",
        "for (j = 0; j < 2; j = j + 1) if (j && i > 0) a = {value};\ni = i + 1;",
        drivers=DRIVERS[1:2],
    ),
)

_PRELUDE = """int list base;
int list numbers(int n) {
int list l;
for (; n > 0; n = n - 1) l = n * 7 - n / 5 * 31 : l;
return l;
}
int hash(int list l) { int h; for (; l; %l) h = h / 3 * 97 + ?l + 1; return h; }
int halves(int x) { int count; for (; x > 0; x = x - 2) count = count + 1; return count; }"""
_MAIN = """int main() {
int n;
int list l;
base = numbers(40);
for (;;) {
read(n);
if (n == 0) return 0;
l = numbers(n);
$}
}"""


class Variable(NamedTuple):
    name: str
    is_list: bool
    reads: str
    """Their names: its own first, and the driver's last."""


class Loop(NamedTuple):
    form: Form
    driver: Driver
    variables: tuple[Variable, ...]
    order: str
    """Of the statements, by the names that they assign."""

    def function(self, f):
        """And an expression that calls it."""
        every, numbers = (self.driver, *self.variables), self._numbers()
        statements = {each.name: self._statement(each, f) for each in self.variables}
        statements["d"] = "d = !d;" if self.driver.is_list else "d = d + 1;"
        text = self.form.text.format(
            test=self.driver.test.format(**numbers),
            body="".join(f"{statements[name]}\n" for name in self.order),
            result=" + 31 * ".join(f"hash({v.name})" if v.is_list else v.name for v in every),
            last_list=["NIL", *(each.name for each in every if each.is_list)][-1],
            f=f,
            variables=", ".join(each.name for each in every),
        )
        declared = ", ".join(f"int {'list ' * each.is_list}{each.name}" for each in every)
        definition = f"{f}(int n, int depth, {declared}) {{\n{text}\n}}"
        shared, own = (f"{f}(n, 2, {self._arguments(d, 'base', '5')})" for d in ("l", "numbers(n)"))
        if self.form.text is _COPYING:
            return f"int list {definition}", f"hash({shared}) + hash({own})"
        return f"int {definition}", shared

    def _numbers(self):
        return {
            each.name: "?" * each.is_list + each.name for each in (self.driver, *self.variables)
        }

    def _arguments(self, walked, a_list, an_int):
        others = (a_list if each.is_list else an_int for each in self.variables)
        return ", ".join([walked if self.driver.is_list else "0", *others])

    def _statement(self, variable, f):
        """An int is the sum of what it reads. A list is the first list that it reads, with the sum
        of the rest in front, or its own tail if it reads nothing else."""
        (name, is_list, reads), numbers = variable, self._numbers()
        lists = (each for each in reads if numbers[each] != each)
        rest = next(lists, "base") if is_list else None
        terms, d = [numbers[each] for each in reads if each != rest], numbers["d"]
        if name == "a" and self.form.term:
            afresh = self._arguments(f"{d} : numbers(4)", f"{d} : base", d)
            terms.append(self.form.term.format(f=f, d=d, afresh=afresh))
        if not is_list:
            value = " + ".join(terms + ["3"] * (terms in ([], [name])))
        else:
            value = f"{' + '.join(terms)} : {rest}" if terms else "!" * (rest == name) + rest
        assignment = self.form.assignment if name == "a" else "b = {value};"
        return assignment.format(value=value, d=d, bar=numbers["a"] if "a" in reads else 9)

    def flow(self, names="ab"):
        """Loops with the same flow of values are the same, whatever the order of the statements."""
        renamed = str.maketrans("ab", names)
        return sorted(
            (name.translate(renamed), is_list, reads.translate(renamed), self._fresh(name, reads))
            for name, is_list, reads in self.variables
        )

    def _fresh(self, name, reads):
        """For each that it reads, whether that has been assigned already."""
        return tuple(self.order.index(each) < self.order.index(name) for each in reads)

    def is_wanted(self):
        """No loop may take the head of a list that has run out.

        Exchanging `a` and `b` changes the order in which a pass meets them, so the plain form has
        both of two such loops. In the others, the drivers take turns to keep one."""
        after = self.order.partition("d")[2]
        variables = {each.name: each for each in self.variables}
        late = "".join(self._statement(variables[name], "f") for name in after)
        if self.driver is DRIVERS[0] and re.search(r"\?d|(\w) = d;.*\?\1", late):
            return False
        if self.form is FORMS[0] or len(self.variables) == 1:
            return True
        choose = (min, max)[self.form.drivers.index(self.driver) % 2]
        return self.flow() == choose(self.flow(), self.flow("ba"))


def _variables(names):
    def choices(name):
        readable = name + names.replace(name, "") + "d"
        subsets = ("".join(each) for size in range(4) for each in combinations(readable, size))
        return [Variable(name, is_list, reads) for reads in subsets for is_list in (False, True)]

    return product(*map(choices, names))


def all_loops(forms=FORMS):
    loops = (
        Loop(form, driver, variables, "".join(order))
        for form in forms
        for names in ("a", "ab")
        for variables in _variables(names)
        for order in permutations(f"{names}d")
        for driver in form.drivers
    )
    distinct = {}
    for loop in filter(Loop.is_wanted, loops):
        distinct.setdefault((loop.form, loop.driver, *loop.flow()), loop)
    return list(distinct.values())


def program_of(loops):
    functions = [loop.function(f"f{number}") for number, loop in enumerate(loops)]
    calls = (line(f"writeln({call});") for _, call in functions)
    parts = [_PRELUDE, *(text for text, _ in functions)]
    tree = sequence([*map(line, parts), line(_MAIN, sequence(calls))])
    return Program("loops.c", tree, tuple(map(str, (*LENGTHS, 0))))


def _modules(loops):
    for _, group in groupby(loops, lambda loop: loop.form):
        same = list(group)
        for start in range(0, len(same), LOOPS_IN_A_MODULE):
            yield same[start : start + LOOPS_IN_A_MODULE]


def _failure_in(worker, loops, shrinks):
    """As a report, on one of the loops if that fails alone."""
    program = program_of(loops)
    verdict = worker.compare(program, [[each] for each in loops[0].form.configurations])
    assert not (verdict.too_long or verdict.faulted), program.text
    if not verdict.failure:
        return None
    for alone in (program_of([loop]) for loop in loops if shrinks):
        if failure := worker.compare(alone, [[verdict.failure.configuration]]).failure:
            return failure.report(alone)
    return verdict.failure.report(program)


def failures(loops, jobs=1, shrinks=True):
    work = partial(_failure_in, shrinks=shrinks)
    return filter(None, in_workers(work, _modules(loops), Matrix(), jobs))


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzz.enumeration", description=__doc__)
    add, forms = parser.add_argument, {form.name: form for form in FORMS}
    add("--every", type=int, default=1, metavar="N", help="only every Nth loop")
    add("--first", type=int, default=0, metavar="K", help="from the Kth on")
    add("--form", choices=forms, action="append", help="only this form")
    add("--jobs", type=int, default=1, help="processes (default: %(default)s)")
    add("--no-shrink", action="store_true", help="print the whole of a module that fails")
    add("--stop", action="store_true", help="stop at the first failure")
    arguments = parser.parse_args()
    if min(arguments.every, arguments.jobs) < 1:
        parser.error("--every and --jobs must be positive")
    loops = all_loops([forms[name] for name in arguments.form or forms])
    loops, failed = loops[arguments.first :: arguments.every], 0
    for report in failures(loops, arguments.jobs, not arguments.no_shrink):
        print(report, flush=True)
        if arguments.stop:
            return 1
        failed += 1
    print(f"{len(loops)} loops; {failed} of their modules failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
