"""Write an arithmetic instruction as Python.

With the types known it is one formula. An unknown type is tested first:

    add $1, $0, 1    =>    if t0.__class__ is int: t1 = t0 + 1 ...
                           else: t1 = evaluate(position, 0, t0, 1)

In a compiled program the other outcome is a bug that ends the run, so after the test the type
is known.
"""

from __future__ import annotations

from typing import Final

from cipl.tac.machine.arithmetic import CASTS, INTEGER, TESTS
from cipl.tac.machine.translator.formulas import ANY_INT, Formula, Term, formula, wrapping
from cipl.tac.machine.translator.scope import Scope
from cipl.tac.program import Constant, Instruction, Opcode, Operand, Temporary
from cipl.tac.values import Kind

_CLASSES: Final = {Kind.INT: "int", Kind.FLOAT: "float", Kind.CHAR: "Char"}
_LARGEST_UNWRAPPED: Final = 2**80


def write_calculation(scope: Scope, instruction: Instruction) -> str:
    """Emit it. If it is a test written as a single line, give its condition."""
    return _Calculation(scope, instruction).write()


class _Calculation:
    def __init__(self, scope: Scope, instruction: Instruction) -> None:
        assert instruction.target is not None
        self.scope = scope
        self.opcode, self.target = instruction.opcode, instruction.target
        self.sources = instruction.sources
        self.strict = scope.machine.listing is not None
        self.retypes = isinstance(self.target, Temporary)
        reads_target = not self.retypes or self.opcode is Opcode.CHTOINT
        self.old = scope.read(self.target) if reads_target else Term("0", None)
        wrapped = not self._needs_only_low_bits()
        self.terms = [scope.read(source, wrapped) for source in self.sources]

    def _needs_only_low_bits(self) -> bool:
        if self.opcode is Opcode.MUL:
            linear = any(isinstance(source, Constant) for source in self.sources)
        else:
            linear = self.opcode in (Opcode.ADD, Opcode.SUB)
        accepted = (Kind.INT, None) if self.strict else (Kind.INT,)
        typed = self.sources if self.retypes else (self.target, *self.sources)
        return linear and all(self.scope.kind(operand) in accepted for operand in typed)

    def write(self) -> str:
        scope = self.scope
        kinds = self._plausible_kinds()
        arms = [(kind, found) for kind in kinds if (found := self._formula(kind))]
        if len(kinds) == len(arms) == 1:
            kind, found = arms[0]
            guard = self._guard(kind)
            if guard and self.strict:
                scope.emit_effect(f"if not ({guard}): {self._general_call()}")
                for operand, term, expected in self._expectations(kind):
                    if term.kind is None:
                        scope.learn(operand, expected)
            if self.strict or not guard:
                return self._write_certain(kind, found)
        self._write_guarded(arms)
        return ""

    def _plausible_kinds(self) -> list[Kind]:
        """The types in which the operation might run without a warning."""
        if self.opcode in INTEGER:
            return [Kind.INT]
        if self.opcode in CASTS:
            return [CASTS[self.opcode].source]
        known = [term.kind for term in (*self.terms, self.old) if term.kind]
        # TAC files compare the characters of strings. Compiled programs hold them as ints.
        chars = [Kind.CHAR] if self.opcode in TESTS and not self.strict else []
        return known[:1] or [Kind.INT, Kind.FLOAT, *chars]

    def _result_kind(self, kind: Kind) -> Kind:
        return CASTS[self.opcode].result if self.opcode in CASTS else kind

    def _expectations(self, kind: Kind) -> list[tuple[Operand, Term, Kind]]:
        found = [(*pair, kind) for pair in zip(self.sources, self.terms, strict=True)]
        return found if self.retypes else [*found, (self.target, self.old, self._result_kind(kind))]

    def _formula(self, kind: Kind) -> Formula | None:
        if any(term.kind not in (None, expected) for _, term, expected in self._expectations(kind)):
            return None
        return formula(self.opcode, kind, self.terms)

    def _guard(self, kind: Kind) -> str:
        tests = (
            f"{term.text}.__class__ is {_CLASSES[expected]}"
            for _, term, expected in self._expectations(kind)
            if term.kind is None
        )
        return " and ".join(dict.fromkeys(tests))

    def _general_call(self) -> str:
        arguments = ", ".join(term.text for term in (self.old, *self.terms))
        return f"evaluate({self.scope.position}, {arguments})"

    def _write_certain(self, kind: Kind, found: Formula) -> str:
        scope, result = self.scope, self._result_kind(kind)
        scope.observable |= found.may_fault
        bounds = found.bounds if result is Kind.INT else ANY_INT
        if self.retypes and max(map(abs, bounds)) < _LARGEST_UNWRAPPED:
            scope.emit(*self._statements(found._replace(bounds=ANY_INT)))
            scope.learn(self.target, result, bounds)
            return found.condition
        scope.emit(*self._statements(found))
        scope.learn(self.target, result)
        return ""

    def _write_guarded(self, arms: list[tuple[Kind, Formula]]) -> None:
        scope = self.scope
        for index, (kind, found) in enumerate(arms):
            scope.emit(f"{'elif' if index else 'if'} {self._guard(kind)}:")
            scope.emit(*(f" {statement}" for statement in self._statements(found)))
        general = f"{scope.place(self.target)} = {self._general_call()}"
        scope.emit_effect(f"else: {general}" if arms else general)
        if self.opcode in INTEGER or self.opcode in CASTS:
            result: Kind | None = self._result_kind(Kind.INT)
        else:
            result = self.terms[0].kind
        if self.retypes:
            scope.learn(self.target, result)

    def _statements(self, found: Formula) -> list[str]:
        place = self.scope.place(self.target)
        if found.needs_rounding:
            return [f"binary32[0] = {found.text}", f"{place} = binary32[0]"]
        if found.bounds.fit or self.scope.is_local(self.target):
            return [f"{place} = {found.text}", *wrapping(place, found.bounds)]
        return [f"value = {found.text}", *wrapping("value", found.bounds), f"{place} = value"]
