"""Find the usual bugs of a code generator in a valid file, without running it.

A routine is the code that can be reached from `main` or from a label that is called, up to where
another one starts. Where the code leaves room for doubt, nothing is said.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, NamedTuple

from cipl.base.diagnostics import Diagnostic, Note
from cipl.base.source import NOWHERE, Span
from cipl.tac.flow import argument_count, destination, is_computed, is_computed_jump, successors_of
from cipl.tac.origins import Origins
from cipl.tac.problems import Problem
from cipl.tac.program import (
    TEMPORARIES,
    AddressOf,
    Instruction,
    Opcode,
    Parameter,
    Program,
    Temporary,
)

_STACK_GROWTH: Final = {Opcode.PUSH: 1, Opcode.PARAM: 1, Opcode.POP: -1}
_ELSEWHERE: Final = -1
"""Stands for the code of another routine."""
_MOST_SHARING: Final = 20
"""Routines seldom share code. A file in which so many share all of it is not worth the time."""


class _Need(NamedTuple):
    """How many arguments a routine needs, and the use of a parameter that says so."""

    arguments: int = 0
    parameter: int = 0
    span: Span = NOWHERE


class _Routine:
    def __init__(self, entry: int, name: str) -> None:
        self.entry = entry
        self.name = name
        self.positions: set[int] = set()
        self.result_counts: set[int | None] = set()
        """How many values each way out leaves. None is for one that cannot be followed."""
        self.waiting: list[tuple[_Routine, int]] = []
        """The calls of it, for as long as it is not known to return."""
        self.runs_on_from: list[int] = []
        self.depths: dict[int, int | None] = {}
        """How many cells it has pushed before each position, if all the ways there agree."""
        self.need = _Need()


def check_routines(program: Program) -> list[Diagnostic]:
    return list(dict.fromkeys(_Checker(program).findings()))


class _Checker:
    def __init__(self, program: Program) -> None:
        self.instructions = program.instructions
        self.start = program.start
        self.routines = {at: _Routine(at, name) for at, name in Origins(program).entries.items()}

    def findings(self) -> Iterator[Diagnostic]:
        if not self._explore():
            return
        for routine in self.routines.values():
            self._find_depths(routine)
            self._find_need(routine)
        for routine in self.routines.values():
            yield from self._ends(routine)
            yield from self._unwritten_temporaries(routine)
            yield from self._calls(routine)

    def _callee(self, instruction: Instruction) -> _Routine | None:
        is_known = instruction.opcode is Opcode.CALL and not is_computed(instruction)
        return self.routines[destination(instruction)] if is_known else None

    def _explore(self) -> bool:
        """Find the code of every routine. What follows a call counts once the callee can return."""
        work = [(routine, routine.entry) for routine in self.routines.values()]

        def leave(routine: _Routine, results: int | None) -> None:
            routine.result_counts.add(results)
            while routine.waiting:
                go_on(*routine.waiting.pop())

        def go_on(routine: _Routine, position: int) -> None:
            for successor in successors_of(self.instructions[position], position):
                if successor == routine.entry or successor not in self.routines:
                    work.append((routine, successor))
                    continue
                work.append((routine, _ELSEWHERE))
                if successor == position + 1 and self.instructions[position].opcode != Opcode.JUMP:
                    routine.runs_on_from.append(position)

        budget = _MOST_SHARING * len(self.instructions)
        while work and budget:
            routine, position = work.pop()
            if position == _ELSEWHERE:
                leave(routine, None)
            elif position < len(self.instructions) and position not in routine.positions:
                budget -= 1
                routine.positions.add(position)
                instruction = self.instructions[position]
                if instruction.opcode is Opcode.RETURN:
                    leave(routine, len(instruction.sources))
                elif is_computed_jump(instruction):
                    leave(routine, None)
                if (callee := self._callee(instruction)) and not callee.result_counts:
                    callee.waiting.append((routine, position))
                else:
                    go_on(routine, position)
        return not work

    def _find_depths(self, routine: _Routine) -> None:
        depths = routine.depths
        work: list[tuple[int, int | None]] = [(routine.entry, 0)]
        while work:
            position, depth = work.pop()
            if position in depths and depths[position] in (depth, None):
                continue
            if position in routine.positions:
                depths[position] = depth = None if position in depths else depth
                growth = self._growth(instruction := self.instructions[position])
                after = None if depth is None or growth is None else depth + growth
                work += [(successor, after) for successor in successors_of(instruction, position)]

    def _growth(self, instruction: Instruction) -> int | None:
        if instruction.opcode is not Opcode.CALL:
            return _STACK_GROWTH.get(instruction.opcode, 0)
        callee = self._callee(instruction)
        match list(callee.result_counts) if callee else []:
            case [int(results)]:
                return results - argument_count(instruction)
        return None

    def _find_need(self, routine: _Routine) -> None:
        for position, depth in sorted(routine.depths.items()):
            instruction = self.instructions[position]
            for operand in instruction.operands():
                place = operand.place if type(operand) is AddressOf else operand
                if depth is None or type(place) is not Parameter:
                    continue
                if (count := place.number + 1 - depth) > routine.need.arguments:
                    routine.need = _Need(count, place.number, instruction.span)

    def _ends(self, routine: _Routine) -> Iterator[Diagnostic]:
        is_root = routine.entry == self.start
        for position in routine.runs_on_from:
            span, following = self.instructions[position].span, self.routines[position + 1].name
            hint = "end it with a jump to the last instruction" if is_root else "add a `return`"
            warning = Problem.RUNS_ON.at(span, routine=routine.name, following=following)
            yield warning._replace(hint=hint)
        for position in routine.positions if is_root else ():
            if self.instructions[position].opcode is Opcode.RETURN:
                yield Problem.RETURN_TO_NOWHERE.at(self.instructions[position].span)

    def _unwritten_temporaries(self, routine: _Routine) -> Iterator[Diagnostic]:
        instructions = [self.instructions[position] for position in sorted(routine.positions)]
        if any(map(is_computed_jump, instructions)):
            return  # Some of its code is unknown.
        known = {each.target.number for each in instructions if type(each.target) is Temporary}
        for instruction in instructions:
            for operand in instruction.operands():
                number = operand.number if type(operand) is Temporary else TEMPORARIES
                if number < TEMPORARIES and number not in known:
                    known.add(number)
                    yield Problem.NEVER_WRITTEN.at(
                        instruction.span, number=number, routine=routine.name
                    )

    def _calls(self, routine: _Routine) -> Iterator[Diagnostic]:
        saves_values = any(self.instructions[at].opcode is Opcode.PUSH for at in routine.positions)
        for position in routine.positions:
            call = self.instructions[position]
            if (callee := self._callee(call)) is None:
                continue
            count, need = argument_count(call), callee.need
            if count < need.arguments:
                passed = {0: "no argument", 1: "1 argument"}.get(count, f"{count} arguments")
                warning = Problem.TOO_FEW_ARGUMENTS.at(
                    call.span, passed=passed, routine=callee.name, number=need.parameter
                )
                yield warning._replace(notes=(Note(need.span, "it is used here"),))
            if callee.result_counts == {0} and position + 1 in routine.positions:
                following, depth = self.instructions[position + 1], routine.depths[position + 1]
                may_restore = saves_values and (depth is None or depth > 0)
                if following.opcode is Opcode.POP and not may_restore:
                    yield Problem.NOTHING_TO_POP.at(following.span, routine=callee.name)
