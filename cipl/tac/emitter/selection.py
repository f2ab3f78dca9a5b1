"""Choose the TAC for each instruction of the IR.

A list is the int 0, or the address of a cell with its first element at index 0 and the rest at
index 1. TAC will not compare or convert an address, so only a branch can tell the two apart.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from typing import assert_never

from cipl.base.faults import Fault
from cipl.base.source import NOWHERE
from cipl.ir.model import Block, Branch, Function, Instruction, Jump, Return
from cipl.ir.operations import Op
from cipl.ir.types import Constant, Type, Value, Variable, zero
from cipl.tac.emitter import arrays, output
from cipl.tac.emitter.allocation import SPILL_BLOCK
from cipl.tac.emitter.code import Line, Piece
from cipl.tac.emitter.frame import Frame
from cipl.tac.emitter.phis import hoist_shared_moves, move_along_edge
from cipl.tac.listing import END

_DIRECT = {
    Op.ADD: "add",
    Op.SUB: "sub",
    Op.MUL: "mul",
    Op.DIV: "div",
    Op.REM: "mod",
    Op.NEG: "minus",
    Op.BIT_AND: "band",
    Op.INT_TO_FLOAT: "inttofl",
    Op.FLOAT_TO_INT: "fltoint",
}
_COMPARISONS = {
    Op.EQ: "seq",
    Op.NE: "seq",
    Op.LT: "slt",
    Op.LE: "sleq",
    Op.GT: "slt",
    Op.GE: "sleq",
}
_DESCENT_STEP = 256
"""Adding this wraps around to zero after 2**24 iterations, so the count needs no comparison."""


class Selection:
    def __init__(self, function: Function, frame: Frame) -> None:
        self._function, self._frame = function, frame
        self._is_root = function.name == frame.symbols.root
        self._pieces = {block: Piece(block.label.partition(".")[0]) for block in function.blocks}
        self._edges: dict[Block, deque[Piece]] = defaultdict(deque)
        self._translated: dict[Block, list[Piece]] = {}
        assignments = Counter(node.result for node in function.nodes())
        assignments.update(function.parameters)
        self._converted_ints: set[Value | None] = {
            instruction.result
            for instruction in function.instructions()
            if instruction.op is Op.INT_TO_FLOAT and assignments[instruction.result] == 1
        }

    def pieces(self) -> list[Piece]:
        """In the order of the blocks. The moves of an edge stand just before its target."""
        frame = self._frame
        if cells := frame.allocation.spill_cells:
            frame.emit("mema", SPILL_BLOCK, str(cells), note="variables without a temporary")
        frame.go_to(self._pieces[self._function.entry])
        ordered = frame.pieces
        for block in self._function.blocks:
            self._translated[block] = frame.pieces = []
            frame.start(self._pieces[block])
            self._instructions(block.instructions)
            self._terminator(block)
        for block, pieces in self._translated.items():
            ordered += (*self._edges.get(block, ()), *pieces)
        return ordered + frame.rare_pieces

    def _instructions(self, instructions: list[Instruction]) -> None:
        frame = self._frame
        pending = instructions[::-1]
        while pending:
            instruction = pending.pop()
            frame.begin(instruction.span)
            if instruction.op is Op.WRITE:
                if ends_line := bool(pending) and _writes_line_end(pending[-1]):
                    pending.pop()
                value = instruction.operands[0]
                may_be_nan = value not in self._converted_ints
                output.write(frame, value, ends_line=ends_line, may_be_nan=may_be_nan)
            elif instruction.result:
                self._compute(instruction, instruction.result)
            else:
                self._perform(instruction)

    def _compute(self, instruction: Instruction, result: Variable) -> None:
        frame, op, operands = self._frame, instruction.op, instruction.operands
        match op:
            case Op.COPY:
                frame.move(frame.places[result], operands[0], frame.allocation.names[result])
            case _ if op in _DIRECT:
                frame.compute(_DIRECT[op], result, *map(frame.read, operands))
            case _ if op in _COMPARISONS:
                self._compare(op, result, *operands)
            case Op.LOAD:
                frame.assign(result, self._global(instruction.global_name))
            case Op.CALL:
                self._call(instruction.callee, operands)
                frame.compute("pop", result)
            case Op.HEAD | Op.TAIL:
                frame.assign(result, f"{frame.read_pointer(operands[0])}[{int(op is Op.TAIL)}]")
            case Op.IS_EMPTY:
                self._is_empty(result, frame.read(operands[0]))
            case Op.CONS:
                head, tail = map(frame.read, operands)
                cell = self._new_cell(result, head, tail)
                frame.emit("mov", f"{cell}[1]", tail)
                frame.assign(result, cell)
            case Op.OPEN_LIST:
                # A cell before the first, so that `append` has no special case.
                frame.compute("mema", result, "2")
            case Op.APPEND:
                last, head = frame.read_pointer(operands[0]), frame.read(operands[1])
                cell = self._new_cell(result, head, last)
                frame.emit("mov", f"{last}[1]", cell)
                frame.assign(result, cell)
            case Op.CLOSE_LIST:
                frame.move(f"{frame.read_pointer(operands[1])}[1]", operands[2])
                frame.assign(result, f"{frame.read_pointer(operands[0])}[1]")
            case Op.DESCEND:
                count = frame.target(result)
                frame.emit("add", count, frame.read(operands[0]), str(_DESCENT_STEP), note="depth")
                frame.trap("brz", count, Fault.STACK_OVERFLOW)
                frame.assign(result, count)
            case Op.JOIN:
                frame.call_routine("cipl_join", *map(frame.read, operands))
                frame.compute("pop", result)
            case Op.READ | Op.READ_LINE:
                self._read(instruction, result)
            case Op.NEW_ARRAY:
                arrays.new_array(frame, result, operands)
            case Op.EXTENT:
                arrays.extent(frame, result, *operands)
            case Op.GET:
                frame.assign(result, arrays.element(frame, operands[0], operands[1:]))
            case _:
                raise ValueError(f"`{op.value}` has no TAC")

    def _perform(self, instruction: Instruction) -> None:
        frame, operands = self._frame, instruction.operands
        match instruction.op:
            case Op.STORE:
                name = instruction.global_name
                note = name if name in frame.symbols.cells else ""
                frame.move(self._global(name), operands[0], note)
            case Op.CHECK_LIST:
                frame.trap("brz", frame.read(operands[0]), Fault.EMPTY_LIST)
            case Op.CHECK_INDEX:
                arrays.check_index(frame, *operands)
            case Op.SET:
                frame.move(arrays.element(frame, operands[0], operands[2:]), operands[1])
            case _:
                raise ValueError(f"`{instruction.op.value}` has no TAC")

    def _global(self, name: str) -> str:
        return self._frame.symbols.place_of(name, self._frame.globals_block)

    def _call(self, name: str, arguments: list[Value]) -> None:
        frame = self._frame
        for argument in arguments:
            frame.emit("param", frame.read(argument))
            frame.release_scratch()
        if takes_block := name in frame.symbols.takes_block:
            frame.emit("param", frame.globals_block, note="globals")
        frame.emit("call", frame.symbols.names[name], str(len(arguments) + takes_block))

    def _compare(self, op: Op, result: Variable, left: Value, right: Value) -> None:
        frame = self._frame
        operands = [frame.read(left), frame.read(right)]
        if left.type is Type.STRING:
            frame.call_routine("cipl_compare", *operands)
            operands = [frame.scratch(), "0"]
            frame.emit("pop", operands[0])
        if op in (Op.GT, Op.GE):
            operands.reverse()
        opcodes = [_COMPARISONS[op]]
        if op is Op.NE:
            opcodes.append("not")
        if left.type is Type.FLOAT and result.type is Type.INT:
            opcodes.append("fltoint")
        for opcode in opcodes[:-1]:
            frame.emit(opcode, partial := frame.scratch(), *operands)
            operands = [partial]
        frame.compute(opcodes[-1], result, *operands)

    def _is_empty(self, result: Variable, pointer: str) -> None:
        frame = self._frame
        answer = frame.target(result, pointer)
        not_empty, after = Piece("not_empty"), Piece("tested")
        frame.emit("mov", answer, "1", note=frame.allocation.names[result])
        frame.go_to(not_empty, condition=pointer, otherwise=after)
        frame.start(not_empty)
        frame.emit("mov", answer, "0")
        frame.go_to(after)
        frame.start(after)
        frame.assign(result, answer)

    def _new_cell(self, result: Variable, head: str, neighbour: str) -> str:
        frame = self._frame
        cell = frame.target(result, head, neighbour)
        frame.emit("mema", cell, "2", note=frame.allocation.names[result])
        frame.emit("mov", f"{cell}[0]", head)
        return cell

    def _read(self, instruction: Instruction, result: Variable) -> None:
        frame = self._frame
        if result.type is Type.STRING:
            frame.call_routine("cipl_read_string", str(int(instruction.op is Op.READ_LINE)))
            frame.compute("pop", result)
            return
        lines, scan = frame.piece.lines, len(frame.piece.lines)
        frame.compute("scani" if result.type is Type.INT else "scanf", result)
        match instruction.operands:
            case [Constant(int(lowest)), Constant(int(highest))]:
                lines[scan] = lines[scan]._replace(line_read=range(lowest, highest + 1))

    def _terminator(self, block: Block) -> None:
        frame, end = self._frame, block.terminator
        frame.begin(frame.span if end.span == NOWHERE else end.span)
        match end:
            case Return(value):
                self._return(value)
            case Jump(target):
                self._follow_edge(block, target)
            case Branch(condition, if_true, if_false):
                source, span, operand = frame.piece, frame.span, frame.read(condition)
                arms = [self._arm(block, target) for target in (if_true, if_false)]
                frame.piece, frame.span = source, span
                if if_true.phis and if_false.phis:
                    hoist_shared_moves(source, operand, *arms)
                frame.go_to(arms[0], condition=operand, otherwise=arms[1])
            case _:
                assert_never(end)

    def _arm(self, source: Block, target: Block) -> Piece:
        if not target.phis:
            return self._pieces[target]
        edge = self._frame.piece = Piece(f"to_{self._pieces[target].hint}")
        # A loop's back edge should fall into the target, and the nearest block into its edge.
        edges = self._edges[target]
        (edges.append if target in self._translated else edges.appendleft)(edge)
        self._follow_edge(source, target)
        return edge

    def _follow_edge(self, source: Block, target: Block) -> None:
        end = target.terminator
        if isinstance(end, Return) and not target.instructions:
            for phi in target.phis:
                if phi.result is end.value:
                    self._frame.begin(end.span)
                    self._return(phi.incoming[source])
                    return
        move_along_edge(self._frame, source, target)
        self._frame.go_to(self._pieces[target])

    def _return(self, value: Value) -> None:
        frame = self._frame
        operand = frame.read(value)
        if self._is_root:
            note = f"exit status {operand}"
            frame.piece.lines.append(Line("jump", (END,), frame.span, note, status=operand))
            return
        if frame.allocation.spill_cells:
            frame.emit("memf", SPILL_BLOCK)
        frame.emit("return", operand)


def _writes_line_end(instruction: Instruction) -> bool:
    return instruction.op is Op.WRITE and instruction.operands[0] == Constant(b"\n", Type.STRING)


def create_globals(frame: Frame, types: dict[str, Type]) -> None:
    """Pushed first in the root frame, the block is that frame's `#0`."""
    if cells := frame.symbols.cells:
        frame.emit("mema", block := frame.scratch(), str(len(cells)), note="globals")
        for name, cell in cells.items():
            frame.move(f"{block}[{cell}]", zero(types[name]), name)
        frame.emit("push", block)
