"""Write one basic block as Python statements, and find what is known at its end."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from cipl.base.tuples import NamedTuple
from cipl.tac.flow import argument_count, destination, is_computed, is_computed_jump
from cipl.tac.machine.translator.calculations import write_calculation
from cipl.tac.machine.translator.formulas import Term
from cipl.tac.machine.translator.scope import Facts, Line, Scope, pack_kinds
from cipl.tac.machine.translator.survey import Survey
from cipl.tac.program import (
    Constant,
    Element,
    Instruction,
    Opcode,
    Operand,
    Parameter,
    Temporary,
)
from cipl.tac.values import Kind, printed

_SCANNED: Final = {
    Opcode.SCANC: Kind.CHAR,
    Opcode.SCANI: Kind.INT,
    Opcode.SCANF: Kind.FLOAT,
    Opcode.RAND: Kind.INT,
}
_LARGEST_LITERAL_BLOCK: Final = 16


class Version(NamedTuple):
    """One translation of the code from an entry on."""

    entry: int
    facts: Facts
    resumed: bool = False
    """It takes over in mid-call, so its live temporaries are arguments too."""
    root: bool = False
    deep: bool = False
    """It is a generator that yields its calls, and so stays off Python's stack."""


class Setting(NamedTuple):
    """What all translations for one run share."""

    survey: Survey
    counted: bool
    name: Callable[[Version], str]
    """The global that holds a version."""
    limit_versions: Callable[[Version], Version]


class BlockCode(NamedTuple):
    lines: list[Line]
    condition: Line | None
    """If the block ends in a branch, this is true when it is taken."""
    facts: Facts


class _Test(NamedTuple):
    line: Line
    target: Operand | None
    condition: str


class _NewBlock(NamedTuple):
    line: Line
    target: Temporary
    cells: list[str]


class BlockWriter:
    def __init__(self, setting: Setting, version: Version, facts: Facts, in_loop: bool) -> None:
        self.setting = setting
        self.version = version
        self.machine = setting.survey.machine
        self.scope = Scope(self.machine, facts, setting.survey.regular)
        self.polled = in_loop
        self.uncounted = 0
        self.test: _Test | None = None
        self.new_block: _NewBlock | None = None

    def write(self, positions: range, live_out: int) -> BlockCode:
        scope, condition = self.scope, None
        scope.position = positions.start
        if not positions:
            scope.emit("raise Exit")
        for position in positions:
            instruction = self.machine.program.instructions[position]
            scope.position, scope.observable, start = position, False, len(scope.lines)
            if position in self.machine.endings:
                values = [scope.read(each).text for each in self.machine.endings[position].operands]
                scope.emit_effect(f"end({', '.join([str(position), *values])})")
            elif is_computed_jump(instruction):
                self._computed_jump(instruction)
            elif instruction.opcode in (Opcode.BRZ, Opcode.BRNZ):
                condition = Line(self._branch(instruction, live_out), position)
            else:
                self._instruction(instruction)
            self.uncounted += 1
            if scope.observable:
                self._count_steps(start)
        for number in scope.bounds:
            if live_out >> number & 1:
                scope.wrap(number)
        self._count_steps(len(scope.lines))
        return BlockCode(scope.lines, condition, Facts(scope.kinds, scope.depth))

    def _count_steps(self, index: int) -> None:
        """Count late, just before anything can be observed: the limit is then still exact."""
        if self.setting.counted and self.uncounted:
            texts = [f"steps += {self.uncounted}"]
            if self.machine.tally:
                after = self.scope.position + 1
                texts.append(f"tally[{after - self.uncounted}] += 1; tally[{after}] -= 1")
            if (limit := self.machine.limits.steps) is not None:
                texts.append(f"if steps > {limit}: raise Stop(Fault.STEP_LIMIT, limit={limit})")
            self.scope.lines[index:index] = [Line(text, self.scope.position) for text in texts]
        self.uncounted = 0

    def _is_last(self, line: Line) -> bool:
        return self.scope.lines[-1] is line

    def _branch(self, instruction: Instruction, live_out: int) -> str:
        operand, test = instruction.sources[1], self.test
        if (
            test
            and self._is_last(test.line)
            and isinstance(operand, Temporary)
            and operand == test.target
            and not live_out >> operand.number & 1
        ):
            self.scope.lines.pop()
            condition = test.condition
        else:
            condition = self.scope.read(operand).text
        return condition if instruction.opcode is Opcode.BRNZ else f"not ({condition})"

    def _instruction(self, instruction: Instruction) -> None:
        scope = self.scope
        opcode, target, sources = instruction.opcode, instruction.target, instruction.sources
        match opcode:
            case Opcode.NOP | Opcode.JUMP:
                pass
            case Opcode.PUSH | Opcode.PARAM:
                self._push(scope.read(sources[0]))
            case Opcode.CALL:
                self._call(instruction)
            case Opcode.RETURN:
                self._return(sources)
            case Opcode.PRINT | Opcode.PRINTLN:
                self._print(sources, b"\n" if opcode is Opcode.PRINTLN else b"")
            case Opcode.MEMF:
                scope.emit_effect(f"free({scope.position}, {scope.read(sources[0]).text})")
            case _:
                assert target is not None
                self._assignment(instruction, target)

    def _assignment(self, instruction: Instruction, target: Operand) -> None:
        scope = self.scope
        match instruction.opcode:
            case Opcode.MOV:
                self._move(target, instruction.sources[0])
            case Opcode.POP:
                self._pop(target)
            case Opcode.MEMA:
                self._allocate(target, instruction.sources[0])
            case opcode if opcode in _SCANNED:
                scope.observable = True
                scope.write(target, Term(f"read({scope.position})", _SCANNED[opcode]), whole=False)
            case _:
                if condition := write_calculation(scope, instruction):
                    self.test = _Test(scope.lines[-1], target, condition)

    def _move(self, target: Operand, source: Operand) -> None:
        scope = self.scope
        if isinstance(target, Element) and self._fill_new_block(target, source):
            return
        if not isinstance(source, Element):
            value = scope.read(source)
        else:
            name = scope.place(target) if isinstance(target, Temporary) else "loaded"
            cell, arguments = self._access(source)
            self._attempt(cell and f"{name} = {cell}", f"{name} = load({arguments})")
            if isinstance(target, Temporary):
                scope.learn(target, None)
                return
            value = Term(name, None)
        if isinstance(target, Element):
            cell, arguments = self._access(target)
            self._attempt(cell and f"{cell} = {value.text}", f"store({arguments}, {value.text})")
        else:
            scope.write(target, value)

    def _access(self, element: Element) -> tuple[str, str]:
        """The subscript that usually works, if any, and the arguments of the general way."""
        scope = self.scope
        index = scope.read(Constant(0) if element.offset is None else element.offset)
        base = scope.read(element.base)
        arguments = f"{scope.position}, {base.text}, {index.text}"
        if base.kind not in (None, Kind.ADDRESS) or index.kind not in (None, Kind.INT):
            return "", arguments
        if index.bounds.low >= 0:
            return f"{base.text}[{index.text}]", arguments
        # Python would count a negative index from the end.
        return f"{base.text}[{index.text} if {index.text} >= 0 else None]", arguments

    def _attempt(self, usual: str, general: str) -> None:
        if usual:
            self.scope.emit_effect(f"try: {usual}", f"except Miss: {general}")
        else:
            self.scope.emit_effect(general)

    def _allocate(self, target: Operand, size: Operand) -> None:
        scope = self.scope
        if not self.polled:
            scope.emit("next(ticks)")
            self.polled = True
        cells = scope.read(size)
        low, high = cells.bounds
        plain = not self.machine.memory.numbered and isinstance(target, Temporary)
        if plain and 0 < low == high <= _LARGEST_LITERAL_BLOCK:
            assert isinstance(target, Temporary)
            self._build_block(target, ["chars[0]"] * low)
        else:
            text = f"allocate({scope.position}, {cells.text})"
            if self.machine.listing is None and cells.kind is Kind.INT:
                text = f"new_block({cells.text}) or fixed[0]"
            scope.observable = True
            scope.write(target, Term(text, Kind.ADDRESS))

    def _build_block(self, target: Temporary, cells: list[str]) -> None:
        self.scope.write(target, Term(f"[{', '.join(cells)}]", Kind.ADDRESS))
        self.new_block = _NewBlock(self.scope.lines[-1], target, cells)

    def _fill_new_block(self, target: Element, source: Operand) -> bool:
        """Turn `mema` and the stores right after it into one list display: `t0 = [t1, t2]`."""
        scope, new = self.scope, self.new_block
        if new is None or not self._is_last(new.line):
            return False
        match target, source:
            case _, Temporary() if source == new.target:
                return False
            case Element(Temporary() as base, Constant(int(index))), _ if (
                base == new.target
                and 0 <= index < len(new.cells)
                and (isinstance(source, Constant) or scope.is_local(source))
            ):
                scope.lines.pop()
                scope.position, position = new.line.position, scope.position
                new.cells[index] = scope.read(source).text
                self._build_block(base, new.cells)
                scope.position = position
                return True
        return False

    def _push(self, value: Term) -> None:
        scope = self.scope
        if scope.regular:
            scope.emit(f"s{scope.depth} = {value.text}")
            scope.learn(Parameter(scope.depth), value.kind)
            scope.depth += 1
        else:
            scope.emit(f"stack.append({value.text})")

    def _pop(self, target: Operand) -> None:
        scope = self.scope
        if scope.regular:
            scope.depth -= 1
            scope.write(target, scope.read(Parameter(scope.depth)))
        else:
            scope.emit_effect("if not stack: raise Stop(Problem.EMPTY_STACK)")
            scope.write(target, Term("stack.pop()", None))

    def _call(self, instruction: Instruction) -> None:
        scope, setting, survey = self.scope, self.setting, self.setting.survey
        count, deep = argument_count(instruction), self.version.deep
        if is_computed(instruction):
            address = scope.read(instruction.sources[0]).text
            scope.emit_effect(f"callee = routine_at(locate({scope.position}, {address}), {deep})")
        facts, arguments = self._pass_locals(count) if scope.regular else self._pass_frame(count)
        callee = "callee"
        if not is_computed(instruction):
            entry = destination(instruction)
            deep = deep and not survey.region(entry).is_leaf
            callee = setting.name(setting.limit_versions(Version(entry, facts))._replace(deep=deep))
        call = f"{callee}({', '.join(['room', *arguments])})"
        if deep:
            scope.emit_effect(f"yield {call}")
        if scope.regular and survey.result_count(scope.position):
            scope.observable = True
            self._push(Term("returned[0]" if deep else call, None))
        elif not deep:
            scope.emit_effect(call)
        if survey.computes_jumps:
            deep = self.version.deep
            scope.emit(f"while landings: {'yield ' * deep}land(room, {deep})")

    def _pass_locals(self, count: int) -> tuple[Facts, list[str]]:
        self.scope.depth -= count
        terms = [self.scope.read(Parameter(self.scope.depth + index)) for index in range(count)]
        kinds = pack_kinds((Parameter(index), term.kind) for index, term in enumerate(terms))
        return Facts(kinds, count), [term.text for term in terms]

    def _pass_frame(self, count: int) -> tuple[Facts, list[str]]:
        self.scope.emit(
            f"start = len(stack) - {count}",
            f"if start < 0: raise Stop(Problem.MISSING_ARGUMENTS, count={count})",
        )
        back = self.machine.program.table_size + self.scope.position + 1
        return Facts(0, 0), ["start", str(back)][: len(self.setting.survey.frame_names)]

    def _computed_jump(self, instruction: Instruction) -> None:
        """Python has no tail call: return, and leave the caller to go on at the `Landing`."""
        scope, survey = self.scope, self.setting.survey
        address, *condition = (scope.read(source).text for source in instruction.sources)
        temporaries = [scope.read(temporary).text for temporary in survey.blocks.temporaries]
        landing = (
            f"Landing(locate({scope.position}, {address}), "
            f"[{', '.join(survey.frame_names)}], [{', '.join(temporaries)}])"
        )
        leave = f"next(ticks); landings.append({landing}); return"
        if condition:
            negation = "not " * (instruction.opcode is Opcode.BRZ)
            scope.emit(f"check_address({scope.position}, {address})")
            leave = f"if {negation}{condition[0]}: {leave}"
        scope.emit_effect(leave)

    def _return(self, sources: tuple[Operand, ...]) -> None:
        scope = self.scope
        if self.version.root:
            scope.emit_effect(f"return_from_root({scope.position})")
            return
        result = "".join(scope.read(source).text for source in sources)
        if not scope.regular:
            scope.emit_effect(f"stack[frame:] = [{result}]", "return")
        elif self.version.deep and result:
            scope.emit_effect(f"returned[0] = {result}", "return")
        else:
            scope.emit_effect(f"return {result}")

    def _print(self, sources: tuple[Operand, ...], ending: bytes) -> None:
        scope, signed_nan = self.scope, self.machine.listing is None
        match sources:
            case ():
                text = _bytes_literal(ending)
            case (Constant(value),):
                text = _bytes_literal(printed(value, signed_nan) + ending)
            case _:
                name, kind, _ = scope.read(sources[0])
                tail = f" + {_bytes_literal(ending)}" if ending else ""
                as_int, as_char = f"{b'%d' + ending!r} % {name}", f"{name}.byte{tail}"
                text = f"printed({name}, {signed_nan}){tail}"
                if kind is None:
                    text = f"{as_int} if {name}.__class__ is int else {text}"
                    text = f"{as_char} if {name}.__class__ is Char else {text}"
                elif kind in (Kind.INT, Kind.CHAR):
                    text = as_int if kind is Kind.INT else as_char
        scope.emit_effect(f"write({text})")


def _bytes_literal(data: bytes) -> str:
    return "b'" + "".join(f"\\x{byte:02x}" for byte in data) + "'"
