"""Warn of a `%` whose effect another name could see if lists were passed by reference.

    b = a; %a; writeln(?b);

Here `b` keeps its first element. In the course's handout, and in some students' compilers, it loses
it. The facts about a variable are the cells that its list may hold, which of those may come first,
and the pops that may have removed one of them through another name. Using a variable that has such
a pop among its facts shows the difference.

A cell is named by the expression that builds it. The cells that a function is given, in parameters
and globals, have names of their own. Each of those also has facts, and so stands for whatever the
caller holds. What is true at the function's end is its summary, which each call then applies.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from cipl.base.diagnostics import Note
from cipl.frontends.checking.effects import effects_of_functions
from cipl.frontends.checking.flow import Facts, Flow, joined
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Pop, Tail
from cipl.frontends.report import Report
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part, Place
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.traversal import Visit
from cipl.frontends.tree.types import List

Known = frozenset[Hashable]
NOTHING: Known = frozenset()


class _First(NamedTuple):
    cell: Hashable


class _Given(NamedTuple):
    name: Symbol
    is_first: bool


def _cells(known: Known) -> Known:
    return frozenset(fact for fact in known if not isinstance(fact, (_First, Pop)))


def _first_cells(known: Known) -> Known:
    return frozenset(fact.cell for fact in known if isinstance(fact, _First))


def _starting_with(cells: Iterable[Hashable]) -> Known:
    return frozenset(fact for cell in cells for fact in (cell, _First(cell)))


def _pops(known: Known) -> list[Pop]:
    return [fact for fact in known if isinstance(fact, Pop)]


def _may_matter(node: Part) -> bool:
    """All but the work on numbers, which is most of a program."""
    if not isinstance(node, Expression) or isinstance(node, nodes.Call):
        return True
    return List in [type(each.type) for each in (node, *node.operands)]


class SharedPops(Flow):
    def __init__(self, parts: list[Part], report: Report) -> None:
        super().__init__(report)
        self._effects = effects_of_functions(parts)
        self._summaries: dict[Symbol, Facts | None] = {}
        self._parts: dict[Part, list[Part]] = {}
        self._walks: set[Pop] = set()
        self._seen: dict[Pop, Expression] = {}
        """For each pop that can be seen, the first use that sees it."""

    def warn(self) -> None:
        unused = {each.span for each in self.report.diagnostics if each.code == "W102"}
        for pop, use in self._seen.items():
            if pop.span not in unused:
                name = pop.operands[0].token.text
                message = f"`%` changes only `{name}`, and not the other names for this list"
                hint = "a compiler that passes lists by reference changes them too; "
                hint += f"`{name} = !{name}` means the same in every compiler"
                note = Note(use.span, "this still has the element")
                code = "W109" if pop in self._walks else "W108"
                self.report.warn(code, pop.span, message, hint, note)

    def function(self, node: nodes.Function) -> Visit[None]:
        self._function = node.symbol
        self._is_recursive = any(
            node.span[:2] < use[:2] < node.span[2:] for use in node.symbol.uses
        )
        names = [*node.symbol.parameter_symbols, *self._effects[node.symbol].uses]
        if not self.afford(len(names)):
            return
        self.facts = {}
        for name in names:
            if isinstance(name.type, List):
                first, rest = _Given(name, True), _Given(name, False)
                self.facts[name] = frozenset({first, _First(first), rest})
                self.facts |= {cell: frozenset({cell}) for cell in (first, rest)}
        yield from super().function(node)
        self._leave()

    def _leave(self) -> None:
        before = self._summaries.get(self._function)
        self._summaries[self._function] = joined(before, self.facts)
        self.is_settled &= not self._is_recursive or self._summaries[self._function] == before

    def evaluate(self, node: Part) -> None:
        """An operand has facts too, from when it is worked out until it is used."""
        if (facts := self.facts) is None:
            return
        if node not in self._parts:
            self._parts[node] = [part for part in nodes.bottom_up(node) if _may_matter(part)]
        for part in self._parts[node]:
            match part:
                case Expression():
                    if known := self._value(part, facts):
                        facts[part] = known
                    if not self.afford(len(known)):
                        return
                case nodes.Declaration():
                    facts.pop(part.symbol, None)
                case nodes.Evaluate(_, value):
                    facts.pop(value, None)
                case nodes.Return(_, Expression() as value):
                    facts[self._function] = self._use(value, facts)
                    self._leave()
        if isinstance(node, Expression):
            self._use(node, facts)

    def _use(self, node: Expression, facts: Facts) -> Known:
        return self._see(facts.pop(node), node) if node in facts else NOTHING

    def _see(self, known: Known, use: Expression) -> Known:
        for pop in (pops := _pops(known)):
            self._seen.setdefault(pop, use)
        return known.difference(pops)

    def _value(self, node: Expression, facts: Facts) -> Known:
        if isinstance(node, Assign):
            facts.pop(node.operands[0], None)
            known = self._use(node.operands[1], facts)
            if isinstance(node.type, List):
                facts[node.operands[0].symbol] = known
            return known
        operands = [self._use(operand, facts) for operand in node.operands]
        match node:
            case Place():
                return facts.get(node.symbol, NOTHING)
            case Cons(_, _, [_, Cons(_, _, [_, Cons()]) as second]):
                # In a long chain, the last cell stands for all but the first.
                return _starting_with([node]) | _cells(operands[1]) - {second}
            case Cons():
                return _starting_with([node]) | _cells(operands[1])
            case Pop(_, _, [Place(symbol=name)]):
                if self.exits or self._is_recursive:
                    self._walks.add(node)
                self._remove([node], _first_cells(operands[0]), facts)
                facts[name] = _starting_with(_cells(operands[0]))
                return facts[name]
            case Pop() | Tail():
                return _starting_with(_cells(operands[0]))
            case Expression(symbol=Symbol(kind=Kind.FUNCTION) as function):
                if isinstance(node, nodes.Call):
                    return self._call(node, function, operands, facts)
                self._call(node, function, [], facts)
                return _starting_with([node])
        return NOTHING

    def _remove(self, pops: list[Pop], cells: Known, facts: Facts) -> None:
        self.afford(sum(map(len, facts.values())))
        facts |= {
            name: held.union(pops) for name, held in facts.items() if not held.isdisjoint(cells)
        }

    def _call(
        self, node: Expression, function: Symbol, arguments: list[Known], facts: Facts
    ) -> Known:
        summary = self._summaries.get(function) or {}
        self.afford(len(summary))
        used = [name for name in self._effects[function].uses if isinstance(name.type, List)]
        given = dict(zip(function.parameter_symbols, arguments, strict=False))
        given |= {name: self._see(facts.get(name, NOTHING), node) for name in used}
        meanings: Facts = {}
        for name, known in given.items():
            meanings[_Given(name, True)] = _first_cells(known)
            meanings[_Given(name, False)] = _cells(known)
            for cell in _Given(name, True), _Given(name, False):
                if self.facts is not None and (pops := _pops(summary.get(cell, NOTHING))):
                    self._remove(pops, meanings[cell], facts)
                    if any(
                        meanings[cell] & held for other, held in given.items() if other is not name
                    ):
                        self._see(frozenset(pops), node)  # The function has two names for it.

        def translated(known: Known) -> Known:
            built = frozenset({node})
            first, cells = (
                NOTHING.union(*(meanings.get(cell, built) for cell in part))
                for part in (_first_cells(known), _cells(known))
            )
            return _starting_with(first).union(cells, _pops(known))

        facts |= {name: translated(summary[name]) for name in used if name in summary}
        return translated(summary.get(function, NOTHING))
