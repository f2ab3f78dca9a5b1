"""Put the variables that a loop carries into their plainest form.

    odd = 0; ... odd = !odd;                  =>    n = 0; ... odd = n & 1; n = n + 1;
    more = l != NIL; ... more = l != NIL;     =>    more = l != NIL, at the top of the loop
    s = s * k * k;                            =>    square = k * k; ... s = s * square;
    for (i = 0; n - i > 0; i = i + 1)         =>    for (left = n; left > 0; left = left - 1)

The first is a flip-flop variable (Gerlek, Stoltz and Wolfe, "Beyond Induction Variables", 1995). It
is right when each of two constants, by itself, leads to the other on every way around the loop.
The second is right when every way into the header computes the variable in the same way from the
values that other phis get. The others are exact because wrapping ints form a ring.
"""

from __future__ import annotations

from functools import partial

from cipl.base.source import Span
from cipl.ir.analyses.constants import constant_phis, follow
from cipl.ir.analyses.def_use import Definitions, find_definitions, find_homes, find_phis
from cipl.ir.analyses.induction import Induction
from cipl.ir.analyses.loops import Loop, loops_of
from cipl.ir.arithmetic import wrap
from cipl.ir.model import Block, Function, Instruction, Module, Phi
from cipl.ir.operations import COMPARISONS, Op
from cipl.ir.types import Constant, Type, Value, Variable, integer
from cipl.passes.loops._copying import is_small
from cipl.passes.scalar.propagate_copies import propagate_copies_in
from cipl.passes.target import Target

MAX_DEPTH = 3
"""Of an expression that replaces a phi."""
_RECOMPUTED = COMPARISONS | {Op.IS_EMPTY, Op.HEAD, Op.TAIL}


def simplify_induction(module: Module, target: Target) -> bool:
    return sum(map(_simplify_in, module.functions.values())) > 0


def _simplify_in(function: Function) -> bool:
    loops = loops_of(function)
    definitions = find_definitions(function.blocks if loops else ())
    changed = False
    for loop in loops:
        if is_small(loop):
            for phi in list(loop.header.phis):
                changed |= _recompute(loop.header, phi, definitions) or _count_flips(loop, phi)
            before = loop.dominators.parent[loop.header]
            changed |= _regroup(loop, before) | _count_what_is_tested(loop, before)
    if changed:
        propagate_copies_in(function)
    return changed


def _replace(header: Block, phi: Phi, code: list[Instruction]) -> None:
    """The last instruction gives the phi's value."""
    code[-1].result = phi.result
    header.phis.remove(phi)
    header.instructions[:0] = code


def _emit(code: list[Instruction], span: Span, op: Op, of: Type, *operands: Value) -> Variable:
    code.append(Instruction(op, result := Variable(of), list(operands), span))
    return result


def _count_flips(loop: Loop, phi: Phi) -> bool:
    def after(value: Constant | None) -> Constant | None:
        iteration = follow(loop, loop.header, {phi.result: value}) if value else None
        return iteration.carried.get(phi.result) if iteration else None

    even = constant_phis(loop.header, loop.entries).get(phi.result)
    match even, (odd := after(even)):
        case Constant(int(low)), Constant(int(high)) if low != high and after(odd) == even:
            code: list[Instruction] = []
            emit, count = partial(_emit, code, phi.span), Variable(Type.INT, "flips")
            parity = emit(Op.BIT_AND, Type.INT, count, integer(1))
            rise = emit(Op.MUL, Type.INT, parity, integer(wrap(high - low)))
            emit(Op.ADD, Type.INT, rise, integer(low))
            _add_counter(loop, count, integer(0), 1)
            _replace(loop.header, phi, code)
            return True
    return False


def _recompute(header: Block, phi: Phi, definitions: Definitions) -> bool:
    code: list[Instruction] = []
    others = {
        tuple(other.incoming[source] for source in phi.incoming): other.result
        for other in header.phis
        if other is not phi
    }

    def merged(values: tuple[Value, ...], depth: int) -> Value | None:
        """What equals each of these on its way into the header."""
        if len(set(values)) == 1 or values in others:
            return others.get(values, values[0])
        makers = [definitions[value] for value in values if value in definitions]
        ops = {each.op for each in makers}
        if not depth or len(makers) < len(values) or len(ops) > 1 or not ops <= _RECOMPUTED:
            return None
        columns = list(zip(*(each.operands for each in makers), strict=True))
        operands = [value for column in columns if (value := merged(column, depth - 1))]
        if len(operands) < len(columns):
            return None
        return _emit(code, makers[0].span, makers[0].op, values[0].type, *operands)

    if not (merged(tuple(phi.operands), MAX_DEPTH) and code):
        return False
    _replace(header, phi, code)
    return True


def _count_what_is_tested(loop: Loop, before: Block) -> bool:
    """Give a counter of its own to a value that the header makes of counters, and then tests."""
    header = loop.header
    if len(header.instructions) != 2 or loop.entries != [before]:
        return False
    (made, test), induction, phis = header.instructions, Induction(loop), find_phis([header])
    if made.result not in test.operands or made.result in induction.offsets or not made.result:
        return False
    match made.op, [induction.strides.get(v) if v in phis else 0 for v in made.operands]:
        case Op.ADD | Op.SUB, [int(left), int(right)]:
            stride = left + right if made.op is Op.ADD else left - right
        case Op.MUL, [int(left), 0] if isinstance(factor := made.operands[1], Constant):
            stride = left * factor.value if isinstance(factor.value, int) else 0
        case _:
            stride = 0
    if stride:
        starts = (phis[v].incoming[before] if v in phis else v for v in made.operands)
        start = _emit(before.instructions, made.span, made.op, Type.INT, *starts)
        header.instructions.remove(made)
        _add_counter(loop, made.result, start, wrap(stride))
    return bool(stride)


def _add_counter(loop: Loop, counter: Variable, start: Value, stride: int) -> None:
    header, span = loop.header, loop.header.terminator.span
    following = Variable(Type.INT, counter.name)
    header.instructions.insert(0, Instruction(Op.ADD, following, [counter, integer(stride)], span))
    incoming = dict.fromkeys(loop.entries, start) | dict.fromkeys(loop.latches, following)
    header.phis.append(Phi(counter, incoming, span))


def _regroup(loop: Loop, before: Block) -> bool:
    """Join two invariants that are applied to a carried int one after the other."""
    homes, inside = find_homes(loop.blocks), find_definitions(loop.blocks)
    carried = {phi.result for phi in loop.header.phis if phi.result.type is Type.INT}

    def joined(outer: Instruction) -> tuple[Op, Value, Op, Value, Value] | None:
        """`outer` as `variable op (first join second)`."""
        for left, second in _orders(outer):
            for variable, first in _orders(inner) if (inner := inside.get(left)) else ():
                if not inner or variable not in carried or first in homes:
                    continue
                if inner.op is Op.MUL and outer.op is not Op.MUL and second is variable:
                    return Op.MUL, variable, outer.op, first, integer(1)
                if second not in homes and inner.op is outer.op is Op.MUL:
                    return Op.MUL, variable, Op.MUL, first, second
                if second not in homes and Op.MUL not in (inner.op, outer.op):
                    join = Op.ADD if inner.op is outer.op else Op.SUB
                    return inner.op, variable, join, first, second
        return None

    count = len(before.instructions)
    for each in inside.values():
        match joined(each):
            case op, variable, join, first, second if Variable in (type(first), type(second)):
                both = _emit(before.instructions, each.span, join, Type.INT, first, second)
                each.op, each.operands = op, [variable, both]
    return len(before.instructions) > count


def _orders(instruction: Instruction) -> list[list[Value]]:
    if instruction.op in (Op.ADD, Op.MUL):
        return [instruction.operands, instruction.operands[::-1]]
    return [instruction.operands] if instruction.op is Op.SUB else []
