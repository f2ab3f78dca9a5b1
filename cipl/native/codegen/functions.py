"""Translate one SSA function, with its reference counts placed, to LLVM.

Blocks and phis carry over one to one, because whatever needs a branch of its own is a call into
the runtime, which LLVM inlines. A list becomes two values, `%l.chunk` and `%l.first`.
"""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import assert_never

from cipl.ir.analyses.calls import branches
from cipl.ir.analyses.dominators import Dominators
from cipl.ir.analyses.loops import find_loops
from cipl.ir.kernel_body import contributed
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Phi, Return, Terminator
from cipl.ir.operations import COMPARISONS, CONTRIBUTIONS, Effect, Op
from cipl.ir.text.names import Names
from cipl.ir.text.printer import Line
from cipl.ir.types import Constant, Type, Value, Variable
from cipl.native.codegen.effort import KEEP_CALLS, LONG_BLOCK, Attributes, Effort, block_size
from cipl.native.writer import (
    OPCODES,
    Kernel,
    Tables,
    Writer,
    contribution_name,
    function_name,
    global_name,
    llvm_type,
    number,
    worker_name,
)
from cipl.runtime.library import AS_WRITTEN, ELEMENT_ACCESS, GLOBAL_ACCESS

SHORT_TEXT_BYTES = 4096


def release(of: Type) -> str:
    """The runtime function that gives up a reference."""
    if of.is_list:
        return "@release_list"
    return "@release_strings" if of is Type.STRING_ARRAY else "@release_object"


class FunctionTranslator:
    def __init__(
        self,
        function: Function,
        effort: Effort,
        cycle: Container[str],
        tables: Tables,
        kernels: Mapping[Instruction, Kernel],
        *,
        on_worker: bool = False,
    ) -> None:
        """`cycle` holds the functions that may call this one back. On a worker's stack, each
        function passes the limit of that stack to the next."""
        self._function = function
        self._effort = effort
        self._attributes = effort.attributes[function.name]
        self._cycle = cycle
        self._tables = tables
        self._kernels = kernels
        self._name_of = worker_name if on_worker else function_name
        self._stack_limit = "ptr %$limit" if on_worker else ""
        self._names = Names(function)
        self._search_tails = _search_tails(function)
        self._call_attributes = ""
        self._outcomes: dict[Value, str] = {}
        """All that each `walk` has given, with its type."""
        parameters = ", ".join(
            filter(None, [self._stack_limit, self._arguments(*function.parameters)])
        )
        header = f"{llvm_type(function.result)} {self._name_of(function.name)}({parameters})"
        self._out = Writer(f"{header} {self._attributes.value}", function.span)

    def translate(self) -> list[Line]:
        for block in self._function.blocks:
            self._out.label(self._label(block))
            if block is self._function.entry and self._attributes is not Attributes.ORDINARY:
                self._out.do(KEEP_CALLS)
            cuts = self._cuts(block)
            for place, node in enumerate(block.nodes()):
                self._out.span = node.span
                if place in cuts:
                    self._out.do(f"br label %{self._label(block)}.cut.{place}")
                    self._out.label(f"{self._label(block)}.cut.{place}")
                if isinstance(node, Phi):
                    self._phi(node)
                elif isinstance(node, Instruction):
                    self._instruction(node)
                else:
                    self._terminator(node, block)
        return self._out.end()

    def _label(self, block: Block) -> str:
        return f".{self._names[block]}"

    def _cuts(self, block: Block) -> range:
        """The places in a very long block at which a new LLVM block starts."""
        return range(len(block.phis) + LONG_BLOCK, block_size(block), LONG_BLOCK)

    def _last_label(self, block: Block) -> str:
        cuts = self._cuts(block)
        return f"{self._label(block)}.cut.{cuts[-1]}" if cuts else self._label(block)

    def _parts(self, value: Value) -> list[str]:
        """The LLVM values that stand for one of ours."""
        if isinstance(value, Variable):
            name = self._names[value]
            name = f"%${name}" if name[0].isdigit() else f"%{name}"
            return [f"{name}.chunk", f"{name}.first"] if value.type.is_list else [name]
        if value.type.is_list:
            return ["@nil", "null"]
        if isinstance(value.value, int | float):
            return [number(value.value)]
        return [self._tables.string(value.value) if value.value else "null"]

    def _value(self, value: Value) -> str:
        """A value that is no list, or the chunk of one."""
        return self._parts(value)[0]

    def _arguments(self, *values: Value) -> str:
        return ", ".join(
            f"{_part_type(value.type)} {part}" for value in values for part in self._parts(value)
        )

    def _define(self, result: Variable, expression: str) -> None:
        if not result.type.is_list:
            self._out.let(expression, self._value(result))
            return
        pair = self._out.let(expression)
        for index, part in enumerate(self._parts(result)):
            self._out.let(f"extractvalue %list {pair}, {index}", part)

    def _whole(self, value: Value) -> str:
        """A value as one typed operand, to be stored or returned."""
        if value.type.is_list:
            return f"%list {self._out.let(f'call %list @pair({self._arguments(value)})')}"
        return self._arguments(value)

    def _call(self, result: Variable | None, callee: str, *arguments: str) -> None:
        call = f"{callee}({', '.join(filter(None, arguments))}){self._call_attributes}"
        if result:
            self._define(result, f"call {llvm_type(result.type)} {call}")
        else:
            self._out.do(f"call void {call}")

    @property
    def _site(self) -> str:
        return self._tables.site(self._out.span)

    def _phi(self, phi: Phi) -> None:
        for index, part in enumerate(self._parts(phi.result)):
            edges = ", ".join(
                f"[ {self._parts(value)[index]}, %{self._last_label(block)} ]"
                for block, value in phi.incoming.items()
            )
            self._out.let(f"phi {_part_type(phi.result.type)} {edges}", part)

    def _terminator(self, terminator: Terminator, block: Block) -> None:
        match terminator:
            case Branch(condition, if_true, if_false) if if_true is not if_false:
                holds = self._out.let(f"icmp ne {self._arguments(condition)}, 0")
                targets = f"label %{self._label(if_true)}, label %{self._label(if_false)}"
                self._out.do(f"br i1 {holds}, {targets}")
            case Jump(target) | Branch(_, target):
                # Kernels do all that LLVM could for a loop over a chunk, and it would take long.
                is_walk = any(each.op is Op.NEAR_TAIL for each in block.instructions)
                self._out.do(f"br label %{self._label(target)}" + f", {AS_WRITTEN}" * is_walk)
            case Return(value):
                self._out.do(f"ret {self._whole(value)}")
            case _:
                assert_never(terminator)

    def _instruction(self, instruction: Instruction) -> None:
        self._call_attributes = " noinline" if instruction in self._effort.calls_runtime else ""
        if instruction.result is None:
            self._statement(instruction)
        elif instruction.op in OPCODES[Type.INT]:
            self._binary(instruction, instruction.result)
        else:
            self._expression(instruction, instruction.result)

    def _binary(self, instruction: Instruction, result: Variable) -> None:
        op, (left, right) = instruction.op, instruction.operands
        operands = self._arguments(left, right)
        if Effect.FAULTS in instruction.effects:
            self._call(None, "@check_division", operands, self._site)
        if left.type is Type.STRING:
            order = self._out.let(f"call i32 @compare_strings({operands})")
            expression = f"{OPCODES[Type.INT][op]} i32 {order}, 0"
        else:
            expression = f"{OPCODES[left.type][op]} {self._arguments(left)}, {self._value(right)}"
        if op in COMPARISONS:
            expression = f"zext i1 {self._out.let(expression)} to i32"
        self._define(result, expression)

    def _expression(self, instruction: Instruction, result: Variable) -> None:
        operands, of = instruction.operands, llvm_type(result.type)
        arguments = self._arguments(*operands)
        match instruction.op:
            case Op.COPY:
                self._copy(result, operands[0])
            case Op.NEG:
                is_float = result.type is Type.FLOAT
                value = self._value(operands[0])
                self._define(result, f"fneg float {value}" if is_float else f"sub i32 0, {value}")
            case Op.INT_TO_FLOAT:
                self._define(result, f"sitofp {arguments} to float")
            case Op.TAIL if instruction in self._search_tails:
                self._call(result, "@tail_by_selection", arguments)
            case Op.FLOAT_TO_INT | Op.TAIL | Op.ADVANCE | Op.ENDS_CHUNK | Op.NEAR_TAIL:
                self._call(result, f"@{instruction.op.value}", arguments)
            case Op.IS_LONG | Op.REACH | Op.SKIP:
                self._call(result, f"@{instruction.op.value}", arguments)
            case Op.WALK:
                name, outcomes = self._kernels[instruction]
                returned = self._out.let(f"call {outcomes} {name}({arguments}, {self._site})")
                self._outcomes[result] = f"{outcomes} {returned}"
                self._define(result, f"extractvalue {self._outcomes[result]}, {len(operands)}")
            case Op.OUTCOME:
                place = self._value(operands[1])
                self._define(result, f"extractvalue {self._outcomes[operands[0]]}, {place}")
            case Op.JOIN | Op.DESCEND:
                self._call(result, f"@{instruction.op.value}", arguments, self._site)
            case Op.IS_EMPTY:
                is_empty = self._out.let(f"icmp eq ptr {self._parts(operands[0])[-1]}, null")
                self._define(result, f"zext i1 {is_empty} to i32")
            case Op.HEAD:
                bits = self._out.let(f"call i32 @head({arguments})")
                self._define(result, f"bitcast i32 {bits} to {of}")
            case Op.CONS | Op.PUSH:
                self._cons(result, operands[0], operands[1], f"@{instruction.op.value}")
            case Op.PREPEND:
                *elements, rest = operands
                data = self._tables.literal(result.type.element, [*map(self._value, elements)])
                source = f"ptr {data}, i64 {4 * len(elements)}"
                self._call(result, "@prepend", source, self._arguments(rest), self._site)
            case Op.SPLICE | Op.SPLICE_COPY:
                whole, count, *elements, rest = operands
                element = self._bits(elements[0]) if elements else "i32 0"
                extra = f"{element}, i64 {4 * len(elements)}"
                lists = self._arguments(whole, count, rest)
                self._call(result, f"@{instruction.op.value}", lists, extra, self._site)
            case Op.OPEN_LIST:
                self._call(result, "@open_list")
            case Op.APPEND:
                self._cons(result, operands[1], operands[0], "@append")
            case Op.CLOSE_LIST:
                self._call(result, "@close_list", self._arguments(*operands[1:]), self._site)
            case Op.TRANSFORM:
                self._call(result, self._kernels[instruction].name, arguments)
            case Op.NEW_ARRAY:
                self._new_array(result, operands)
            case Op.EXTENT:
                self._call(None, "@check_array", self._arguments(operands[0]), self._site)
                self._call(result, "@extent", arguments)
            case Op.GET:
                slot = self._slot(operands[0], operands[1:])
                self._define(result, f"load {of}, ptr {slot}{_access(result.type)}")
            case Op.LOAD | Op.TAKE:
                place = f"ptr {global_name(instruction.global_name)}, {GLOBAL_ACCESS}"
                self._define(result, f"load {of}, {place}")
                if instruction.op is Op.TAKE:
                    self._out.do(f"store {self._whole(Constant(None, result.type))}, {place}")
            case Op.CALL:
                if instruction.callee in self._cycle:
                    check = "@check_worker_stack" if self._stack_limit else "@check_stack"
                    self._call(None, check, self._stack_limit, self._site)
                self._call(result, self._name_of(instruction.callee), self._stack_limit, arguments)
            case Op.READ | Op.READ_LINE:
                reader = f"@{instruction.op.value}_{result.type.value}"
                self._call(result, reader, arguments, self._site)
            case other:
                raise AssertionError(f"`{other.value}` gives no result")

    def _statement(self, instruction: Instruction) -> None:
        operands = instruction.operands
        subject = operands[0]
        match instruction.op:
            case Op.CHECK_LIST | Op.CHECK_INDEX:
                self._call(None, f"@{instruction.op.value}", self._arguments(*operands), self._site)
            case Op.POP:
                self._call(
                    None, "@pop", f"ptr {self._value(subject)}", self._arguments(operands[1])
                )
            case Op.RETAIN:
                retain = "@retain_list" if subject.type.is_list else "@retain_object"
                self._call(None, retain, f"ptr {self._value(subject)}")
            case Op.RELEASE:
                self._call(None, release(subject.type), f"ptr {self._value(subject)}")
            case Op.STORE:
                self._replace(
                    f"ptr {global_name(instruction.global_name)}, {GLOBAL_ACCESS}", subject
                )
            case Op.SET:
                slot = self._slot(subject, operands[2:])
                self._replace(f"ptr {slot}{_access(operands[1].type)}", operands[1])
            case Op.WRITE:
                self._write(subject)
            case op if op in CONTRIBUTIONS:
                parameters: list[Value] = [*self._function.parameters]
                name = contribution_name(self._function.name, parameters.index(subject))
                self._call(None, name, self._arguments(parameters[0], *contributed(instruction)))
            case other:
                raise AssertionError(f"`{other.value}` needs a result")

    def _copy(self, result: Variable, source: Value) -> None:
        of = _part_type(result.type)
        for name, part in zip(self._parts(result), self._parts(source), strict=True):
            self._out.let(f"bitcast {of} {part} to {of}", name)

    def _cons(self, result: Variable, element: Value, rest: Value, callee: str) -> None:
        self._call(result, callee, self._bits(element), self._arguments(rest), self._site)

    def _bits(self, element: Value) -> str:
        """The runtime takes every element as an int."""
        return f"i32 {self._out.let(f'bitcast {self._arguments(element)} to i32')}"

    def _replace(self, place: str, value: Value) -> None:
        old = "" if value.type.is_number else self._out.let(f"load ptr, {place}")
        self._out.do(f"store {self._whole(value)}, {place}")
        if old:
            self._call(None, release(value.type), f"ptr {old}")

    def _new_array(self, array: Variable, sizes: list[Value]) -> None:
        length = "1"
        for extent in sizes:
            arguments = f"i64 {length}, {self._arguments(extent)}, {self._site}"
            length = self._out.let(f"call i64 @times_size({arguments})")
        element_bytes = 8 if array.type is Type.STRING_ARRAY else 4
        shape = f"i64 {length}, i64 {element_bytes}, i64 {len(sizes)}"
        self._call(array, "@new_array", shape, self._site)
        for dimension, extent in enumerate(sizes):
            place = f"{self._arguments(array)}, i32 {dimension}"
            self._call(None, "@set_extent", place, self._arguments(extent))

    def _slot(self, array: Value, indexes: list[Value]) -> str:
        """The indexes have been checked, and saying so lets LLVM vectorise loops over them."""
        let, pointer = self._out.let, self._arguments(array)
        offset = let(f"zext nneg {self._arguments(indexes[0])} to i64")
        for dimension, index in enumerate(indexes[1:], 1):
            extent = let(f"call i32 @extent({pointer}, i32 {dimension})")
            rows = let(f"mul nuw nsw i64 {offset}, {let(f'zext nneg i32 {extent} to i64')}")
            column = let(f"zext nneg {self._arguments(index)} to i64")
            offset = let(f"add nuw nsw i64 {rows}, {column}")
        element = llvm_type(array.type.element)
        return let(f"getelementptr inbounds {element}, {pointer}, i64 {offset}")

    def _write(self, value: Value) -> None:
        match value:
            case Constant(bytes(text)) if len(text) <= SHORT_TEXT_BYTES:
                self._call(None, "@write_short", self._arguments(value), f"i64 {len(text)}")
                if b"\n" in text:
                    self._call(None, "@end_line")
            case _:
                self._call(None, f"@write_{value.type.value}", self._arguments(value))


def _search_tails(function: Function) -> set[Instruction]:
    """Those that a branching recursion takes on the way to a call, and not in a plain walk."""
    tails = {each for each in function.instructions() if each.op is Op.TAIL}
    if not tails or not branches(function):
        return set()
    for loop in find_loops(Dominators(function)):
        inside = [each for block in loop.blocks for each in block.instructions]
        if all(each.callee != function.name for each in inside):
            tails.difference_update(inside)
    return tails


def _part_type(of: Type) -> str:
    return "ptr" if of.is_list else llvm_type(of)


def _access(element: Type) -> str:
    return f", {ELEMENT_ACCESS}" if element.is_number else ""
