"""One table of what each operation takes and gives, what else it does, and how it folds."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from enum import Enum, Flag, auto
from typing import Any

from cipl.base.tuples import NamedTuple
from cipl.ir import arithmetic
from cipl.ir.types import Constant, Type, Value


class Op(Enum):
    COPY = "copy"

    ADD = "add"
    SUB = "sub"
    MUL = "mul"
    DIV = "div"
    REM = "rem"
    NEG = "neg"
    BIT_AND = "bit_and"
    INT_TO_FLOAT = "int_to_float"
    FLOAT_TO_INT = "float_to_int"

    # Two numbers or two strings of one type; the result is the int 0 or 1.
    EQ = "eq"
    NE = "ne"
    LT = "lt"
    LE = "le"
    GT = "gt"
    GE = "ge"

    CONS = "cons"  # element, list
    PREPEND = "prepend"  # constant elements..., list; only for native code
    SPLICE = "splice"  # list, how many of its elements, perhaps one more, the rest; the same
    IS_EMPTY = "is_empty"  # the empty list, or the null array
    CHECK_LIST = "check_list"  # faults on the empty list, and so guards `head` and `tail`
    HEAD = "head"
    TAIL = "tail"
    TRANSFORM = "transform"  # takes each element in turn through all the instruction's stages

    # A list built first to last. The values of `open_list` and `append` are no lists yet: they
    # may only be copied, or passed to these operations, each `last` at most once on any path.
    OPEN_LIST = "open_list"  # -> first, which is also the first `last`
    APPEND = "append"  # last, element -> last
    CLOSE_LIST = "close_list"  # first, last, the list to follow -> list

    JOIN = "join"  # two strings

    NEW_ARRAY = "new_array"  # one size for each index; faults on a negative one
    EXTENT = "extent"  # array, constant dimension -> its size; faults on null
    CHECK_INDEX = "check_index"  # index, size (never negative); guards `get` and `set`
    GET = "get"  # array, indexes...
    SET = "set"  # array, element, indexes...

    LOAD = "load"  # the global `global_name`
    STORE = "store"
    CALL = "call"  # the function `callee`
    DESCEND = "descend"
    """Counts the iterations of a loop that stands for a recursion, so that an endless one still
    overflows the stack. Takes the count so far, 0 at first; only the back end knows the new one."""

    WRITE = "write"  # a number or a string
    READ = "read"  # the next word, as a number or a string
    READ_LINE = "read_line"  # -> string; or constant lowest, highest -> int

    # A walk that knows of native code's chunks.
    ENDS_CHUNK = "ends_chunk"  # whether the first element is the last of its chunk
    NEAR_TAIL = "near_tail"  # `tail` where it is not

    IS_LONG = "is_long"  # whether a list is worth a kernel; if so it has LONG_RUN elements or more
    REACH = "reach"  # list, most -> its length, or `most` if that is less
    SKIP = "skip"  # list, count -> so many `tail`s; the list is longer than that

    # Many iterations of a loop at once, in native code. See `cipl.ir.kernel_body`.
    WALK = "walk"  # most iterations, arguments of the kernel's body `callee` -> iterations done
    OUTCOME = "outcome"  # the result of a `walk` in the same block, constant place
    INTO_SUM = "into_sum"  # accumulator, term, and for ints a fixed factor for the accumulator
    SUM_BEFORE = "sum_before"  # int accumulator, the term of its `into_sum` -> its running total
    INTO_PRODUCT = "into_product"  # accumulator, factor
    INTO_LEAST = "into_least"  # accumulator, value, key, the accumulator of keys, 1 if ties count
    INTO_GREATEST = "into_greatest"
    INTO_LAST = "into_last"  # accumulator, value
    INTO_LIST = "into_list"  # accumulator, element: `cons`
    INTO_OPEN_LIST = "into_open_list"  # accumulator, element: `append`

    # Reference counting, placed last and only for native code.
    RETAIN = "retain"
    RELEASE = "release"
    ADVANCE = "advance"  # `tail` that takes over its operand's reference
    SPLICE_COPY = "splice_copy"  # `splice` that borrows both lists
    PUSH = "push"  # `cons` that borrows its list, until a `pop`
    POP = "pop"  # the result of a `push`, and its list
    TAKE = "take"  # `load` that takes over the global's reference

    __hash__ = object.__hash__


class Effect(Flag):
    """Running out of stack or memory is no effect: the contract lets it differ between levels."""

    NONE = 0
    FAULTS = auto()
    PRINTS = auto()
    READS_INPUT = auto()
    READS_GLOBAL = auto()
    WRITES_GLOBAL = auto()
    READS_ARRAY = auto()
    WRITES_ARRAY = auto()
    MAY_NOT_END = auto()
    CALLS = auto()  # and so does whatever the called functions do
    GUARDED = auto()  # sound only after its check: may be dropped or reused, but not run earlier
    FRESH = auto()  # each result is distinct: may be dropped, but not reused or moved
    COUNTS = auto()  # changes a reference count


Signature = Callable[[Sequence[Type], Type | None], bool]
"""Whether the operand types and the result type fit."""


class Operation(NamedTuple):
    signature: Signature
    effects: Effect = Effect.NONE
    evaluate: Callable[..., Any] | None = None
    """On Python values, before wrapping or rounding. Gives None where the program would fault."""


INT, FLOAT, STRING = Type.INT, Type.FLOAT, Type.STRING
_NUMBERS = (INT, FLOAT)
_SCALARS = (INT, FLOAT, STRING)
_LISTS = (Type.INT_LIST, Type.FLOAT_LIST)
_ARRAYS = (Type.INT_ARRAY, Type.FLOAT_ARRAY, Type.STRING_ARRAY)
_COUNTED = (STRING, *_LISTS, *_ARRAYS)


def _each(types: Sequence[Type], form: Callable[[Type], tuple[Type | None, ...]]) -> Signature:
    """The signature `form(t)`, operands then result, for any of the types."""
    return lambda operands, result: any((*operands, result) == form(t) for t in types)


def _exactly(*form: Type | None) -> Signature:
    return lambda operands, result: (*operands, result) == form


def _indexed(form: Callable[[Type], tuple[Type | None, ...]]) -> Signature:
    """Like `_each` over the array types, with one or more ints after the operands of `form`."""
    fixed = len(form(Type.INT_ARRAY)) - 1
    leading = _each(_ARRAYS, form)
    return lambda operands, result: (
        set(operands[fixed:]) == {INT} and leading(operands[:fixed], result)
    )


def _divide(dividend: Any, divisor: Any) -> Any:
    divide = arithmetic.quotient if isinstance(dividend, int) else arithmetic.float_quotient
    return divide(dividend, divisor)


def _extremum(operands: Sequence[Type], result: Type | None) -> bool:
    forms = [(value, value, key, key, INT, None) for value in _NUMBERS for key in _NUMBERS]
    return (*operands, result) in forms


def _splice(operands: Sequence[Type], result: Type | None) -> bool:
    return result in _LISTS and [*operands] in (
        [result, INT, result],
        [result, INT, result.element, result],
    )


_BINARY = _each(_NUMBERS, lambda t: (t, t, t))
_COMPARISON = _each(_SCALARS, lambda t: (t, t, INT))
_REST = _each(_LISTS, lambda t: (t, t))
_COUNTING = _each(_COUNTED, lambda t: (t, None))
_CONTRIBUTION = _each(_NUMBERS, lambda t: (t, t, None))
_BUILDING = _each(_LISTS, lambda t: (t, t.element, None))
_READING = Effect.READS_INPUT | Effect.FAULTS

OPERATIONS: dict[Op, Operation] = {
    Op.COPY: Operation(_each(list(Type), lambda t: (t, t))),
    Op.ADD: Operation(_BINARY, evaluate=operator.add),
    Op.SUB: Operation(_BINARY, evaluate=operator.sub),
    Op.MUL: Operation(_BINARY, evaluate=operator.mul),
    Op.DIV: Operation(_BINARY, Effect.FAULTS, _divide),
    Op.REM: Operation(_exactly(INT, INT, INT), Effect.FAULTS, arithmetic.remainder),
    Op.NEG: Operation(_each(_NUMBERS, lambda t: (t, t)), evaluate=operator.neg),
    Op.BIT_AND: Operation(_exactly(INT, INT, INT), evaluate=operator.and_),
    Op.INT_TO_FLOAT: Operation(_exactly(INT, FLOAT), evaluate=float),
    Op.FLOAT_TO_INT: Operation(_exactly(FLOAT, INT), evaluate=arithmetic.truncate),
    Op.EQ: Operation(_COMPARISON, evaluate=operator.eq),
    Op.NE: Operation(_COMPARISON, evaluate=operator.ne),
    Op.LT: Operation(_COMPARISON, evaluate=operator.lt),
    Op.LE: Operation(_COMPARISON, evaluate=operator.le),
    Op.GT: Operation(_COMPARISON, evaluate=operator.gt),
    Op.GE: Operation(_COMPARISON, evaluate=operator.ge),
    Op.CONS: Operation(_each(_LISTS, lambda t: (t.element, t, t))),
    Op.PREPEND: Operation(
        lambda operands, result: (
            result in _LISTS and set(operands[:-1]) == {result.element} and operands[-1] is result
        )
    ),
    Op.SPLICE: Operation(_splice, Effect.GUARDED),
    # The only constant lists and arrays are the empty ones.
    Op.IS_EMPTY: Operation(_each(_LISTS + _ARRAYS, lambda t: (t, INT)), evaluate=lambda _: True),
    Op.CHECK_LIST: Operation(_each(_LISTS, lambda t: (t, None)), Effect.FAULTS),
    Op.HEAD: Operation(_each(_LISTS, lambda t: (t, t.element)), Effect.GUARDED),
    Op.TAIL: Operation(_REST, Effect.GUARDED),
    Op.TRANSFORM: Operation(
        lambda operands, result: len(operands) == 1 and {*operands, result} <= {*_LISTS},
        Effect.CALLS,
    ),
    Op.OPEN_LIST: Operation(_each(_LISTS, lambda t: (t,)), Effect.FRESH),
    Op.APPEND: Operation(_each(_LISTS, lambda t: (t, t.element, t)), Effect.FRESH),
    Op.CLOSE_LIST: Operation(_each(_LISTS, lambda t: (t, t, t, t)), Effect.FRESH),
    Op.JOIN: Operation(_exactly(STRING, STRING, STRING), evaluate=operator.add),
    Op.NEW_ARRAY: Operation(_indexed(lambda t: (t,)), Effect.FRESH | Effect.FAULTS),
    Op.EXTENT: Operation(_each(_ARRAYS, lambda t: (t, INT, INT)), Effect.FAULTS),
    Op.CHECK_INDEX: Operation(_exactly(INT, INT, None), Effect.FAULTS),
    Op.GET: Operation(_indexed(lambda t: (t, t.element)), Effect.READS_ARRAY | Effect.GUARDED),
    Op.SET: Operation(
        _indexed(lambda t: (t, t.element, None)), Effect.WRITES_ARRAY | Effect.GUARDED
    ),
    Op.LOAD: Operation(_each(list(Type), lambda t: (t,)), Effect.READS_GLOBAL),
    Op.STORE: Operation(_each(list(Type), lambda t: (t, None)), Effect.WRITES_GLOBAL),
    Op.CALL: Operation(lambda _, result: result is not None, Effect.CALLS),
    Op.DESCEND: Operation(_exactly(INT, INT), Effect.MAY_NOT_END | Effect.FRESH),
    Op.WRITE: Operation(_each(_SCALARS, lambda t: (t, None)), Effect.PRINTS),
    Op.READ: Operation(_each(_SCALARS, lambda t: (t,)), _READING),
    Op.READ_LINE: Operation(
        lambda operands, result: (*operands, result) in ((STRING,), (INT, INT, INT)), _READING
    ),
    Op.ENDS_CHUNK: Operation(_each(_LISTS, lambda t: (t, INT)), Effect.GUARDED),
    Op.NEAR_TAIL: Operation(_REST, Effect.GUARDED),
    Op.IS_LONG: Operation(_each(_LISTS, lambda t: (t, INT)), evaluate=lambda _: False),
    Op.REACH: Operation(_each(_LISTS, lambda t: (t, INT, INT))),
    Op.SKIP: Operation(_each(_LISTS, lambda t: (t, INT, t)), Effect.GUARDED),
    Op.WALK: Operation(lambda _, result: result is INT, Effect.CALLS),
    Op.OUTCOME: Operation(_each(_NUMBERS + _LISTS, lambda t: (INT, INT, t)), Effect.FRESH),
    Op.INTO_SUM: Operation(
        lambda operands, result: (
            (*operands, result) in ((INT,) * 3 + (None,), (FLOAT, FLOAT, None))
        ),
        Effect.FRESH,
    ),
    Op.SUM_BEFORE: Operation(_exactly(INT, INT, INT), Effect.FRESH),
    Op.INTO_PRODUCT: Operation(_CONTRIBUTION, Effect.FRESH),
    Op.INTO_LEAST: Operation(_extremum, Effect.FRESH),
    Op.INTO_GREATEST: Operation(_extremum, Effect.FRESH),
    Op.INTO_LAST: Operation(_CONTRIBUTION, Effect.FRESH),
    Op.INTO_LIST: Operation(_BUILDING, Effect.FRESH),
    Op.INTO_OPEN_LIST: Operation(_BUILDING, Effect.FRESH),
    Op.RETAIN: Operation(_COUNTING, Effect.COUNTS),
    Op.RELEASE: Operation(_COUNTING, Effect.COUNTS),
    Op.ADVANCE: Operation(_REST, Effect.COUNTS | Effect.GUARDED),
    Op.SPLICE_COPY: Operation(_splice, Effect.COUNTS | Effect.GUARDED),
    Op.PUSH: Operation(_each(_LISTS, lambda t: (t.element, t, t)), Effect.COUNTS),
    Op.POP: Operation(_each(_LISTS, lambda t: (t, t, None)), Effect.COUNTS),
    Op.TAKE: Operation(
        _each(_COUNTED, lambda t: (t,)), Effect.COUNTS | Effect.READS_GLOBAL | Effect.WRITES_GLOBAL
    ),
}

COMPARISONS = frozenset({Op.EQ, Op.NE, Op.LT, Op.LE, Op.GT, Op.GE})
CONTRIBUTIONS = frozenset(
    {Op.INTO_SUM, Op.INTO_PRODUCT, Op.INTO_LEAST, Op.INTO_GREATEST, Op.INTO_LAST}
    | {Op.INTO_LIST, Op.INTO_OPEN_LIST}
)


def effects_of(op: Op, operands: Sequence[Value]) -> Effect:
    """The table's effects, less the faults that these operands rule out."""
    if op is Op.DIV or op is Op.REM:
        divisor = operands[1]
        if divisor.type is FLOAT or (
            isinstance(divisor, Constant) and divisor.value not in (0, -1)
        ):
            return Effect.NONE
    return OPERATIONS[op].effects


def fold(op: Op, operands: Sequence[Constant], result: Type) -> Constant | None:
    """The result on constant operands. None if it is not known before running, or is a fault."""
    if op is Op.COPY:
        return operands[0]
    evaluate = OPERATIONS[op].evaluate
    value = evaluate(*(operand.value for operand in operands)) if evaluate else None
    if value is None:
        return None
    if result is INT:
        return Constant(arithmetic.wrap(value), INT)
    if result is FLOAT:
        return Constant(arithmetic.to_binary32(value), FLOAT)
    # Repeated doubling of a string must not fill the compiler's memory.
    return Constant(value, STRING) if len(value) <= 1024 else None
