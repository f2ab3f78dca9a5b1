"""Turn each remaining variable of an `Iteration` into what the iteration contributes to it.

    s = s + f(x)                          into_sum s, f(x), 1
    h = h * 31 + x                        into_sum h, x, 31
    if (p(x)) out = x : out         =>    if (p(x)) into_list out, x
    if (x > m) { m = x; at = i; }         into_greatest m, x, x, m, 0;  into_greatest at, i, x, m, 0

Nothing else in the iteration may depend on the variable, unless it is the previous element or a
running total. Then no iteration needs the one before.
"""

from __future__ import annotations

from typing import NamedTuple

from cipl.ir.analyses.conditions import SWAPPED, comparison
from cipl.ir.analyses.def_use import Definitions, find_definitions, find_homes, find_users
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.kernel_conditions import are_exclusive
from cipl.ir.arithmetic import wrap
from cipl.ir.cfg import predecessors, remove_unreachable, reverse_postorder
from cipl.ir.model import Block, Branch, Instruction, Jump, Node, Phi, Return
from cipl.ir.operations import COMPARISONS, Effect, Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.vectorise._iterations import Dependence, Iteration

_ONE = integer(1)
_EXTREMA = {
    Op.LT: (Op.INTO_LEAST, 0),
    Op.LE: (Op.INTO_LEAST, 1),
    Op.GT: (Op.INTO_GREATEST, 0),
    Op.GE: (Op.INTO_GREATEST, 1),
}


class _Factor(NamedTuple):
    """A value is `times * unit` times the accumulator, plus what does not depend on that."""

    times: int
    unit: Value = _ONE


class _Extremum(NamedTuple):
    """A variable that takes the key which beats it, and the branch that finds out."""

    best: Variable
    block: Block


class Reductions:
    def __init__(self, iteration: Iteration) -> None:
        self._iteration = iteration
        self._body = iteration.body
        self._extrema: list[_Extremum] = []
        self.overwritten: list[Variable] = []
        """Those that every iteration assigns, and none reads."""

    def find(self) -> None:
        """Which variables are unread is decided before any is classified, since that may remove
        its read of another."""
        iteration, users = self._iteration, find_users(self._body.blocks)
        self.overwritten = [each for each in iteration.carried if each not in users]
        for variable in filter(users.__contains__, list(iteration.carried)):
            if iteration.next_value(variable) in iteration.elements.values():
                self._contribute_at_end(Op.INTO_LAST, variable)
            else:
                self._examine(variable)
        for variable in self.overwritten:
            if variable.type.is_number:
                self._contribute_at_end(Op.INTO_LAST, variable)
            else:
                iteration.mark_classified(variable)

    def _examine(self, variable: Variable) -> None:
        derived, others = self._dependants(variable)
        if variable.type is Type.INT and not others and self._rewrite_linear(variable, derived):
            return
        if variable.type is Type.INT and others and self._rewrite_running_total(variable, derived):
            return
        extremum = self._take_extremum(variable, derived, others)
        if others or not self._mark_sites(variable, derived):
            raise Dependence(variable)
        self._extrema += [extremum] if extremum else []

    def _dependants(self, variable: Variable) -> tuple[list[Phi | Instruction], list[Node]]:
        """The nodes whose results come from it, in order, and the other nodes that use those."""
        users = find_users(self._body.blocks)
        nodes = [node for block in reverse_postorder(self._body) for node in block.nodes()]
        found, pending = set(), [variable]
        while pending:
            for node in users.pop(pending.pop(), []):
                found.add(node)
                pending += [node.result] if node.result else []
        found.discard(self._iteration.carried[variable])
        ordered = [node for node in nodes if node in found]
        derived = [n for n in ordered if isinstance(n, Phi | Instruction) and n.result]
        return derived, [node for node in ordered if not node.result]

    def _contribute_at_end(self, op: Op, variable: Variable, *more: Value) -> None:
        instruction = self._iteration.carried.pop(variable)
        instruction.op, instruction.operands = op, [variable, *instruction.operands, *more]

    # Sums and products of ints. They may be spread over any instructions, in inner loops too.

    def _rewrite_linear(self, variable: Variable, derived: list[Phi | Instruction]) -> bool:
        """False if it is no sum or product. An iteration that starts from 0, or from 1, computes
        its own contribution."""
        results: set[Value | None] = {variable, *(node.result for node in derived)}
        if self._iteration.next_value(variable) not in results:
            return False
        factor = self._factors(variable, derived, results).get(self._iteration.next_value(variable))
        if factor and (factor.unit == _ONE or factor.times == 1):
            self._body.substitute({variable: integer(0)})
            times = integer(wrap(factor.times)) if factor.unit == _ONE else factor.unit
            self._contribute_at_end(Op.INTO_SUM, variable, times)
            return True
        if all(_keeps_a_product(node, results) for node in derived):
            self._body.substitute({variable: _ONE})
            self._contribute_at_end(Op.INTO_PRODUCT, variable)
            return True
        return False

    def _factors(
        self, variable: Variable, derived: list[Phi | Instruction], results: set[Value | None]
    ) -> dict[Value | None, _Factor]:
        """Of every result, or of none."""
        factors: dict[Value | None, _Factor] = {variable: _Factor(1)}
        for node in derived:
            known = [factors[value] for value in node.operands if value in factors]
            if isinstance(node, Phi):
                factor = known[0] if known else None
            else:
                factor = self._factor_of(node, factors)
            if not factor:
                return {}
            factors[node.result] = factor
        phis = [node for node in derived if isinstance(node, Phi)]
        agree = all(factors.get(v) == factors[phi.result] for phi in phis for v in phi.operands)
        return factors if agree else {}

    def _factor_of(self, node: Instruction, factors: dict[Value | None, _Factor]) -> _Factor | None:
        left, right = (factors.get(value) for value in (node.operands[0], node.operands[-1]))
        if node.op is Op.NEG and left:
            return left._replace(times=-left.times)
        if node.op is Op.SUB and right:
            right = right._replace(times=-right.times)
        if node.op in (Op.ADD, Op.SUB):
            if not (left and right):
                return left or right
            return (
                left._replace(times=left.times + right.times) if left.unit == right.unit else None
            )
        if node.op is not Op.MUL or (left and right) or not (factor := left or right):
            return None
        other = node.operands[1 if left else 0]
        if isinstance(other, Constant) and isinstance(other.value, int):
            return factor._replace(times=wrap(factor.times * other.value))
        is_invariant = other in self._iteration.invariants.values() and factor.unit == _ONE
        return factor._replace(unit=other) if is_invariant else None

    # A sum that the iteration reads as well is a running total (a prefix sum, or scan).

    def _rewrite_running_total(self, variable: Variable, derived: list[Phi | Instruction]) -> bool:
        """False unless every iteration adds one term, and has that term before it reads the sum."""
        body, homes = self._body, find_homes(self._body.blocks)
        change = find_definitions(body.blocks).get(self._iteration.next_value(variable))
        if not change or change.op is not Op.ADD or variable not in change.operands:
            return False
        term = change.operands[change.operands[0] is variable]
        results = {variable, *(node.result for node in derived)}
        home, dominators = homes.get(term, body.entry), Dominators(body)
        readers = [b for b in body.blocks if any(variable in node.operands for node in b.nodes())]
        if (
            term in results
            or not all(dominators.dominates(home, each) for each in readers)
            or any(variable in phi.operands for phi in home.phis)
        ):
            return False
        later = [i for i in home.instructions if results.intersection(i.operands)]
        body.substitute({variable: (before := Variable(Type.INT, variable.name))})
        scan = Instruction(Op.SUM_BEFORE, before, [variable, term], change.span)
        home.instructions = [*(i for i in home.instructions if i not in later), scan, *later]
        self._iteration.carried[variable].operands = [term]
        self._contribute_at_end(Op.INTO_SUM, variable, _ONE)
        return True

    # The others get at most one contribution, at the place where the variable changes.

    def _mark_sites(self, variable: Variable, derived: list[Phi | Instruction]) -> bool:
        sites = self._sites(variable, derived)
        if not sites or not are_exclusive([block for block, _, _ in sites]):
            return False
        for block, change, contribution in sites:
            place = block.instructions.index(change) if change else len(block.instructions)
            if change and change.op is Op.SUB:
                term = contribution.operands[1]
                contribution.operands[1] = negated = Variable(term.type)
                block.instructions.insert(place, Instruction(Op.NEG, negated, [term], change.span))
                place += 1
            block.instructions.insert(place, contribution)
        self._iteration.mark_classified(variable)
        self._body.remove_definitions({node.result for node in derived})
        return True

    def _sites(
        self, variable: Variable, derived: list[Phi | Instruction]
    ) -> list[tuple[Block, Instruction | None, Instruction]]:
        """Follow the variable's newest value down every path. A change that some path throws away
        is no contribution, so then there are no sites."""
        results: set[Value | None] = {variable, *(node.result for node in derived)}
        sources, members = predecessors(self._body), set(derived)
        newest: dict[Block, Value | None] = {}
        sites: list[tuple[Block, Instruction | None, Instruction]] = []
        for block in reverse_postorder(self._body):
            ways = {newest[each] for each in sources[block] if each in newest} or {variable}
            value = ways.pop() if len(ways) == 1 else None
            phis = [phi for phi in block.phis if phi in members]
            if len(phis) > 1:
                return []
            for source, incoming in phis[0].incoming.items() if phis else ():
                value = phis[0].result
                if incoming not in results and variable.type.is_number:
                    last = Instruction(Op.INTO_LAST, None, [variable, incoming], phis[0].span)
                    sites.append((source, None, last))
                elif incoming is not newest.get(source):
                    return []
            for change in filter(members.__contains__, block.instructions):
                terms = [each for each in change.operands if each not in results]
                op = _contribution(change, value)
                if not op or len(terms) != 1:
                    return []
                sites.append(
                    (block, change, Instruction(op, None, [variable, *terms], change.span))
                )
                value = change.result
            newest[block] = value
        is_handed_on = newest[self._iteration.latch] is self._iteration.next_value(variable)
        return sites if is_handed_on else []

    # A minimum or a maximum is the last value assigned, under a test against the variable itself.

    def _take_extremum(
        self, variable: Variable, derived: list[Phi | Instruction], others: list[Node]
    ) -> _Extremum | None:
        """Take such a test out of the variable's dependants."""
        tests = [n for n in derived if isinstance(n, Instruction) and n.op in COMPARISONS]
        if not tests or len(others) != 1 or not isinstance(branch := others[0], Branch):
            return None
        outcomes = {test.result for test in tests}
        rest = [node for node in derived if node not in tests]
        if not all(isinstance(n, Phi) and outcomes.isdisjoint(n.operands) for n in rest):
            return None
        # Each later test must only turn the first one over, as `!` does.
        if variable not in tests[0].operands or not outcomes.issuperset(
            [branch.condition, *(test.operands[0] for test in tests[1:])]
        ):
            return None
        if any(v in tests[0].operands for v in (node.result for node in rest)):
            return None
        derived[:], others[:] = rest, []
        return _Extremum(variable, next(b for b in self._body.blocks if b.terminator is branch))

    def resolve_extrema(self) -> None:
        """Once dead code is gone, so that all that differs between two arms matters."""
        for extremum in self._extrema:
            if not self._resolve(extremum):
                raise Dependence(extremum.best)

    def _resolve(self, extremum: _Extremum) -> bool:
        body, (best, block) = self._body, extremum
        branch, dominators = block.terminator, Dominators(body)
        if not isinstance(branch, Branch) or block not in dominators.rank:
            return False
        sites = _last_values(body.blocks).get(best, {})
        holds = all(dominators.dominates(branch.if_true, home) for home in sites)
        taken, other = (branch.if_true, branch.if_false)[:: 1 if holds else -1]
        definitions = find_definitions(body.blocks)
        op, key, right = comparison(branch.condition, holds, definitions)
        if key is best:
            op, key, right = SWAPPED[op], right, key
        arm = [each for each in body.blocks if dominators.dominates(taken, each)]
        companions = _last_values(arm)
        everywhere = _last_values(body.blocks)
        if (
            op not in _EXTREMA
            or right is not best
            or key is best
            or best not in companions
            or any(site.operands[1] != key for site in sites.values())
            or any(
                companions[each].keys() != sites.keys() or everywhere[each].keys() != sites.keys()
                for each in companions
            )
            or any(each.best is not best and each.best in companions for each in self._extrema)
            or not _only_assigns(arm, dominators, _landing(block, other))
        ):
            return False
        into, or_equal = _EXTREMA[op]
        for site in (site for each in companions.values() for site in each.values()):
            site.op = into
            site.operands += [key, best, integer(or_equal)]
        block.jump_to(taken)
        if best.type is Type.FLOAT and _is_negated(branch.condition, holds, definitions):
            self._stop_at_nan(block, taken, [key, best])
        remove_unreachable(body)
        return True

    def _stop_at_nan(self, block: Block, taken: Block, values: list[Value]) -> None:
        """`!(m > x)` is the same as `x >= m` only if neither is NaN."""
        span, stop = block.terminator.span, Block("stop")
        tests = [Instruction(Op.EQ, Variable(Type.INT), [each, each], span) for each in values]
        neither = Variable(Type.INT)
        both = Instruction(
            Op.BIT_AND, neither, [each.result for each in tests if each.result], span
        )
        block.instructions += [*tests, both]
        block.terminator, stop.terminator = (
            Branch(neither, taken, stop, span),
            Return(integer(0), span),
        )
        self._body.blocks.append(stop)


def _is_negated(condition: Value, holds: bool, definitions: Definitions) -> bool:
    """Whether the comparison behind a condition is false when the condition holds, or does not."""
    while (test := definitions[condition]).op in (Op.EQ, Op.NE):
        condition, holds = test.operands[0], holds == (test.op is Op.NE)
    return not holds


def _keeps_a_product(node: Phi | Instruction, results: set[Value | None]) -> bool:
    inside = [value in results for value in node.operands]
    return all(inside) if isinstance(node, Phi) else node.op is Op.MUL and not all(inside)


def _contribution(change: Instruction, newest: Value | None) -> Op | None:
    if newest not in change.operands:
        return None
    if change.op in (Op.CONS, Op.APPEND):
        return Op.INTO_LIST if change.op is Op.CONS else Op.INTO_OPEN_LIST
    if change.operands[0].type is not Type.FLOAT:
        return None
    if change.op is Op.ADD or (change.op is Op.SUB and change.operands[0] is newest):
        return Op.INTO_SUM
    return Op.INTO_PRODUCT if change.op is Op.MUL else None


def _last_values(blocks: list[Block]) -> dict[Value, dict[Block, Instruction]]:
    sites: dict[Value, dict[Block, Instruction]] = {}
    for block in blocks:
        for instruction in block.instructions:
            if instruction.op is Op.INTO_LAST:
                sites.setdefault(instruction.operands[0], {})[block] = instruction
    return sites


def _landing(source: Block, target: Block) -> tuple[Block, list[Value]]:
    """Where an edge leads once empty blocks are skipped, and with what values."""
    seen = set()
    while not (target.phis or target.instructions or target in seen):
        if not isinstance(end := target.terminator, Jump):
            break
        seen.add(target)
        source, target = target, end.target
    return target, [phi.incoming[source] for phi in target.phis]


def _only_assigns(
    arm: list[Block], dominators: Dominators, after: tuple[Block, list[Value]]
) -> bool:
    """Whether it is all the same to the rest of the iteration if the arm runs."""
    rank = dominators.rank
    for block in arm:
        if not block.successors or any(rank[each] <= rank[block] for each in block.successors):
            return False
        if any(each not in arm and _landing(block, each) != after for each in block.successors):
            return False
        if any(
            i.op is not Op.INTO_LAST and i.effects is not Effect.NONE for i in block.instructions
        ):
            return False
    return True
