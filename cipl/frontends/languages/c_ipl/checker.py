"""The types of C-IPL: lists, functions with results, and truth as an int."""

from __future__ import annotations

from cipl.base.diagnostics import Note
from cipl.frontends.checking import checker
from cipl.frontends.checking.checker import converted, signature
from cipl.frontends.languages.c_ipl import hints
from cipl.frontends.languages.c_ipl.nodes import (
    Assign,
    Cons,
    Filter,
    Head,
    Map,
    Pop,
    Tail,
    Transform,
)
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression, Part, Statement
from cipl.frontends.tree.symbols import Kind, Symbol
from cipl.frontends.tree.types import NUMBERS, UNKNOWN, List, Scalar, Type, described, element_of

_OWN_RULES = {Assign, Head, Tail, Pop, Cons, Map, Filter, nodes.And, nodes.Or}


class Checker(checker.Checker):
    has_floats = True
    truth = Scalar.INT

    def check(self, parts: list[Part]) -> None:
        self.inner_links = {node.operands[1] for node in parts if isinstance(node, Cons)}
        self.returns_from: dict[Part, Symbol] = {}
        for node in reversed(parts):
            if isinstance(node, nodes.Function):
                function = node.symbol
            elif isinstance(node, nodes.Return) and not function.doubtful:
                self.returns_from[node] = function
        super().check(parts)

    # Statements

    def statement(self, node: Statement) -> None:
        match node:
            case nodes.Return(_, value) if value and (function := self.returns_from.get(node)):
                note = Note(function.span, f"declared to return `{function.type}`")
                node.value = self.assigned(value, function.type, f"`{function.name}` returns", note)
            case nodes.Read(_, target) if _is_list(target):
                name = target.token.text
                hint = (
                    f"read a number, and put it in front: `read(number); {name} = number : {name};`"
                )
                self.report.error("E104", target.span, "`read` cannot read a list", hint)
            case nodes.Write(_, [value]) if _is_list(value):
                word = "writeln" if isinstance(node, nodes.WriteLine) else "write"
                start = f"rest = {self.report.spelling(value.span)}"
                hint = (
                    f"print each element: `for ({start}; rest != NIL; rest = !rest) {word}(?rest);`"
                )
                self.report.error("E104", value.span, f"`{word}` cannot print a list", hint)
            case _:
                super().statement(node)

    def condition(self, node: Expression) -> None:
        if isinstance(node, Assign) and not node.in_parentheses:
            hint = "compare with `==`, or put the assignment in parentheses of its own"
            self.report.warn("W101", node.token.span, "this condition assigns with `=`", hint)

    def assigned(self, node: Expression, wanted: Type, context: str, *notes: Note) -> Expression:
        if _is_list(node) and isinstance(wanted, List):
            links, tail = _chain(node)
            if _nil_in(tail):
                _give_type(links, tail, wanted)
                return node
        return super().assigned(node, wanted, context, *notes)

    def mismatch_hint(self, node: Expression, wanted: Type) -> str:
        return hints.mismatch(node, wanted, self.report)

    def operand_hint(self, misfit: Expression) -> str:
        return self.mismatch_hint(misfit, Scalar.INT)

    # Expressions

    def expression(self, node: Expression) -> Type:
        if type(node) not in _OWN_RULES:
            return super().expression(node)
        match node:
            case Assign(_, _, [target, value]):
                node.operands[1] = self.stored(target, value)
                return target.type
            case Head() | Tail() | Pop():
                return self.list_part(node)
            case Cons():
                return UNKNOWN if node in self.inner_links else self.chain(node)
            case Transform():
                return self.transform(node)
        return Scalar.INT

    def sign(self, node: Expression) -> Type:
        type = super().sign(node)
        match node.operands:
            case [nodes.Sign(_, second, [nodes.Place(_, name)])] if type is not UNKNOWN:
                sign = node.token.text
                if second.text == sign and second.span[:2] == node.token.span[2:]:
                    message = (
                        f"`{sign * 2}{name.text}` is two signs, and does not change `{name.text}`"
                    )
                    hint = f"write `{name.text} = {name.text} {sign} 1`"
                    self.report.warn("W104", node.span, message, hint)
        return type

    def are_comparable(self, node: Expression) -> bool:
        operator, (left, right) = node.token.text, node.operands
        if operator not in ("==", "!=") or not (_is_list(left) or _is_list(right)):
            return super().are_comparable(node)
        items, other = (left, right) if _is_list(left) else (right, left)
        if other.type in NUMBERS:
            message = f"`{operator}` compares two numbers, or a list with `NIL`, "
            message += f"but here it has {described(left.type)} and {described(right.type)}"
            hint = hints.comparison(items, operator, other, self.report)
            self.report.error("E026", items.span, message, hint)
        elif isinstance(left.type, List) and isinstance(right.type, List):
            hint = "to compare two lists, walk both and compare their elements"
            self.report.error("E105", node.span, "a list can be compared only with `NIL`", hint)
        else:
            return _is_list(other)
        return False

    def list_part(self, node: Expression) -> Type:
        [operand] = node.operands
        if isinstance(operand.type, List):
            if isinstance(node, Pop) and not isinstance(operand, nodes.Place):
                message = "`%` changes nothing here, because this is not a variable"
                self.report.warn("W103", node.span, message, "write `!` for the rest of a list")
            return operand.type.element if isinstance(node, Head) else operand.type
        if operand.type is Scalar.NIL:
            part = "first element" if isinstance(node, Head) else "rest"
            self.report.error("E103", node.span, f"`NIL` is empty, so it has no {part}")
        elif operand.type in NUMBERS and isinstance(node, Tail):
            node.__class__ = nodes.Not  # type: ignore[assignment]
            return Scalar.INT
        elif operand.type in NUMBERS:
            message = f"`{node.token.text}` takes a list, but this is {described(operand.type)}"
            self.report.error("E026", operand.span, message)
        return UNKNOWN

    def chain(self, node: Expression) -> Type:
        """All of `a : b : ... : tail` at once, since the tail decides what the elements become."""
        links, tail = _chain(node)
        heads = [link.operands[0] for link in links]
        if misfit := next((head for head in heads if head.type not in (*NUMBERS, UNKNOWN)), None):
            message = f"the left of `:` must be a number, but this is {described(misfit.type)}"
            hint = self.operand_hint(misfit)
            if tail.type in NUMBERS:
                element, items = (hints.operand(each, self.report) for each in (tail, misfit))
                hint = f"the element comes first: `{element} : {items}`"
            self.report.error("E026", misfit.span, message, hint)
        elif tail.type in NUMBERS:
            message = f"the right of `:` must be a list, but this is {described(tail.type)}"
            self.report.error("E026", tail.span, message, "end the chain with `: NIL`")
        elif any(head.type is UNKNOWN for head in heads):
            return UNKNOWN
        elif isinstance(tail.type, List):
            _give_type(links, tail, tail.type)
        elif tail.type is Scalar.NIL:
            has_float = any(head.type is Scalar.FLOAT for head in heads)
            _give_type(links, tail, List(Scalar.FLOAT if has_float else Scalar.INT))
        return node.type

    def transform(self, node: Expression) -> Type:
        operator, (left, source), function = node.token.text, node.operands, node.symbol
        if function is None and left.type is UNKNOWN:
            return UNKNOWN
        is_bare_name = isinstance(left, nodes.Place) and not left.in_parentheses
        if not (is_bare_name and function and function.kind is Kind.FUNCTION):
            message = f"the left of `{operator}` must name a function"
            self.report.error("E101", left.span, message, hints.transform(node, self.report))
        elif len(function.parameters) != 1 or {function.type, *function.parameters} - {*NUMBERS}:
            message = f"`{operator}` needs a function from one number to a number"
            hint = f"this one is `{signature(function)}`"
            self.report.error("E102", left.span, message, hint, function.declared_here)
        elif source.type in NUMBERS:
            message = (
                f"the right of `{operator}` must be a list, but this is {described(source.type)}"
            )
            hint = f"for one number, call `{function.name}({self.report.spelling(source.span)})`"
            self.report.error("E026", source.span, message, hint)
        elif source.type is not UNKNOWN:
            return List(element_of(function.type)) if isinstance(node, Map) else source.type
        return UNKNOWN


def _is_list(node: Expression) -> bool:
    return isinstance(node.type, List) or node.type is Scalar.NIL


def _chain(node: Expression) -> tuple[list[Expression], Expression]:
    """The links, and what follows the last `:`."""
    links: list[Expression] = []
    while isinstance(node, Cons):
        links.append(node)
        node = node.operands[1]
    return links, node


def _nil_in(node: Expression) -> Expression | None:
    """The literal of `NIL` or `f << NIL`, which stand for a list of any type."""
    while isinstance(node, Filter):
        node = node.operands[1]
    return node if isinstance(node, nodes.Literal) else None


def _give_type(links: list[Expression], tail: Expression, type: List) -> None:
    """A chain that ends in `NIL` gets its type again where its context asks for one."""
    if nil := _nil_in(tail):
        nil.type = type
    for link in links:
        head = nodes.unconverted(link.operands[0])
        link.operands[0], link.type = converted(head, type.element), type
