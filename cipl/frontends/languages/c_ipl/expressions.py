"""Give each expression its type, resolve its names, and make its conversions explicit."""

from __future__ import annotations

from cipl.diagnostics import Note
from cipl.frontends.checking.flow import Flow
from cipl.frontends.checking.scopes import Kind, Scopes, Symbol
from cipl.frontends.languages.c_ipl import hints, tree
from cipl.frontends.languages.c_ipl.lexer import KEYWORDS
from cipl.frontends.languages.c_ipl.pops import UnusedPops
from cipl.frontends.languages.c_ipl.tree import ELEMENT_OF, LIST_OF, NUMBERS, Expression, Type
from cipl.frontends.report import Report
from cipl.frontends.syntax.literals import integer_value
from cipl.frontends.syntax.tokens import FLOAT, INT, STRING, quoted
from cipl.frontends.tree.walking import Walk

INT_MAX = 2**31 - 1
_LITERAL_TYPES = {INT: Type.INT, FLOAT: Type.FLOAT, STRING: Type.STRING, "NIL": Type.NIL}


def constant_value(node: Expression) -> float | None:
    """The value of a number, which may have signs."""
    sign = 1
    while isinstance(node, tree.Unary) and node.token.type in "+-":
        sign, node = -sign if node.token.type == "-" else sign, node.operands[0]
    if node.token.type == INT:
        return sign * integer_value(node.token.text)
    return sign * float(node.token.text) if node.token.type == FLOAT else None


def converted(node: Expression, to: Type) -> Expression:
    if node.type is to or node.type not in NUMBERS:
        return node
    return tree.Conversion(node.span, node.token, [node], to)


class ExpressionChecker:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.scopes = Scopes[Type](report, KEYWORDS, hints.FOREIGN_NAMES)
        self.flow = Flow()
        self.pops = UnusedPops(self.flow)

    def expression(self, node: Expression, wanted: Type | None = None) -> Walk[None]:
        """Set the node's type. Only a chain that ends in `NIL` heeds the type that is `wanted`."""
        match node:
            case tree.Name():
                if symbol := self.variable(node):
                    self.flow.read(symbol, node.token.span)
                    self.pops.read(symbol)
            case tree.Literal():
                self.literal(node, INT_MAX)
            case tree.Binary():
                for operand in node.operands:
                    yield self.expression(operand)
                node.type = self.binary(node)
            case tree.Assignment():
                yield from self.assignment(node)
            case tree.Unary():
                yield from self.unary(node)
            case tree.Call():
                yield from self.call(node)
            case tree.Logical():
                for operand in node.operands:
                    yield self.expression(operand)
                node.type = Type.INT
            case tree.Cons():
                yield from self.chain(node, wanted)
            case tree.Transform():
                yield from self.transform(node)

    def convert(self, node: Expression, wanted: Type, context: str, note: Note) -> Expression:
        """The node as a value of the wanted type. `context` is the start of the error's text."""
        found = node.type
        if found in NUMBERS and wanted in NUMBERS:
            return converted(node, wanted)
        fits = found is wanted or (found is Type.NIL and wanted in ELEMENT_OF)
        if not fits and Type.UNKNOWN not in (found, wanted):
            message = f"{context} {hints.a(wanted)}, but this is {hints.a(found)}"
            self.report.error("E025", node.span, message, hints.mismatch(node, wanted), note)
        return node

    def variable(self, node: Expression) -> Symbol[Type] | None:
        symbol = self.scopes.use(node.token)
        if symbol and symbol.kind is Kind.FUNCTION:
            name = symbol.name
            hint = f"call it as `{name}(...)`, or apply it to a list as `{name} >> l`"
            message = f"{quoted(name)} is a function, not a variable"
            self.report.error("E023", node.token.span, message, hint, _declared(symbol))
            return None
        if symbol:
            node.symbol, node.type = symbol, symbol.type
        return symbol

    def literal(self, node: Expression, highest: int) -> None:
        token = node.token
        if token.type == INT and len(token.text) > 9 and integer_value(token.text) > highest:
            hint = f"an int is at most {INT_MAX}; add `.0` to make this a float"
            message = f"{quoted(token.text)} is too large for an int"
            self.report.error("E006", token.span, message, hint)
        elif not token.damaged:
            node.type = _LITERAL_TYPES[token.type]

    def assignment(self, node: Expression) -> Walk[None]:
        target, value = node.operands
        symbol = self.variable(target)
        yield self.expression(value, target.type)
        if symbol:
            self.flow.assign(symbol, target.span)
            context = f"{quoted(symbol.name)} is"
            node.operands[1] = self.convert(value, symbol.type, context, _declared(symbol))
            node.type = symbol.type

    def call(self, node: Expression) -> Walk[None]:
        arguments, name = node.operands, quoted(node.token.text)
        symbol = self.scopes.use(node.token)
        if symbol and symbol.kind is not Kind.FUNCTION:
            message = f"{name} is {hints.a(symbol.type)}, not a function"
            self.report.error("E022", node.token.span, message, "", _declared(symbol))
            symbol = None
        elif symbol and len(arguments) != len(symbol.parameters):
            count = len(symbol.parameters)
            message = f"{name} takes {count} argument{'s' * (count != 1)}, not {len(arguments)}"
            hint = f"it is `{hints.signature(symbol)}`"
            self.report.error("E024", node.span, message, hint, _declared(symbol))
            symbol = None
        for index, argument in enumerate(arguments):
            wanted = symbol.parameters[index] if symbol else Type.UNKNOWN
            yield self.expression(argument, wanted)
            if symbol and argument.type is not wanted:
                context = f"argument {index + 1} of {name} must be"
                arguments[index] = self.convert(argument, wanted, context, _declared(symbol))
        if symbol:
            node.symbol, node.type = symbol, symbol.type

    def unary(self, node: Expression) -> Walk[None]:
        operator, [operand] = node.token.type, node.operands
        if operator == "-" and isinstance(operand, tree.Literal) and not operand.in_parentheses:
            self.literal(operand, INT_MAX + 1)
        else:
            yield self.expression(operand)
        if operand.type is Type.UNKNOWN:
            return
        if operator in "+-":
            if self.are_numbers(node):
                node.type = operand.type
                self.warn_of_increment(node)
        elif operand.type in ELEMENT_OF:
            node.type = ELEMENT_OF[operand.type] if operator == "?" else operand.type
            if operator == "%":
                self.pop(node)
        elif operand.type is Type.NIL:
            part = "first element" if operator == "?" else "rest"
            self.report.error("E103", node.span, f"`NIL` is empty, so it has no {part}")
        elif operator == "!":
            node.type = Type.INT
        else:
            message = f"`{operator}` takes a list, but this is {hints.a(operand.type)}"
            self.report.error("E026", operand.span, message)

    def warn_of_increment(self, node: Expression) -> None:
        sign, [inner] = node.token, node.operands
        is_doubled = isinstance(inner, tree.Unary) and inner.token.type == sign.type
        if is_doubled and inner.token.span[:2] == sign.span[2:]:
            target = inner.operands[0]
            if isinstance(target, tree.Name):
                name = target.token.text
                message = f"`{sign.text * 2}{name}` is two signs, and does not change `{name}`"
                self.report.warn(
                    "W104", node.span, message, f"write `{name} = {name} {sign.text} 1`"
                )

    def pop(self, node: Expression) -> None:
        [operand] = node.operands
        if isinstance(operand, tree.Name) and operand.symbol:
            self.flow.assign(operand.symbol, operand.span)
            self.pops.pop(operand.symbol, node.span)
        else:
            message = "`%` changes nothing here, because this is not a variable"
            self.report.warn("W103", node.span, message, "write `!` for the rest of a list")

    def are_numbers(self, node: Expression) -> bool:
        """Of an operator's operands, only the first that is no number is reported."""
        for operand in node.operands:
            if operand.type not in NUMBERS:
                if operand.type is not Type.UNKNOWN:
                    message = (
                        f"`{node.token.text}` takes numbers, but this is {hints.a(operand.type)}"
                    )
                    self.report.error(
                        "E026", operand.span, message, hints.mismatch(operand, Type.INT)
                    )
                return False
        return True

    def binary(self, node: Expression) -> Type:
        operator, (left, right) = node.token.type, node.operands
        if left.type is Type.UNKNOWN or right.type is Type.UNKNOWN:
            return Type.UNKNOWN
        if operator in ("==", "!=") and left.type not in NUMBERS and right.type not in NUMBERS:
            if Type.NIL in (left.type, right.type):
                return Type.INT
            hint = "to compare two lists, walk both and compare their elements"
            self.report.error("E105", node.span, "a list can be compared only with `NIL`", hint)
            return Type.UNKNOWN
        if not self.are_numbers(node):
            return Type.UNKNOWN
        common = left.type if left.type is right.type else Type.FLOAT
        if operator == "/" and constant_value(right) == 0:
            hint = (
                "this stops the program" if common is Type.INT else "this gives an infinity or NaN"
            )
            self.report.warn("W006", node.token.span.to(right.span), "division by zero", hint)
        if common is Type.FLOAT:
            node.operands = [converted(left, common), converted(right, common)]
        return common if operator in "+-*/" else Type.INT

    def chain(self, node: Expression, wanted: Type | None) -> Walk[None]:
        """All of `a : b : ... : tail` at once, since the tail decides what the elements become."""
        links, tail = [], node
        while isinstance(tail, tree.Cons):
            links.append(tail)
            yield self.expression(tail.operands[0])
            tail = tail.operands[1]
        yield self.expression(tail)
        heads = [link.operands[0] for link in links]
        if misfit := next((head for head in heads if head.type not in NUMBERS), None):
            if misfit.type is not Type.UNKNOWN:
                message = f"the left of `:` must be a number, but this is {hints.a(misfit.type)}"
                swapped = tail.type in NUMBERS
                hint = (
                    "the element comes first: `x : l`"
                    if swapped
                    else hints.mismatch(misfit, Type.INT)
                )
                self.report.error("E026", misfit.span, message, hint)
            return
        if tail.type in NUMBERS:
            message = f"the right of `:` must be a list, but this is {hints.a(tail.type)}"
            self.report.error("E026", tail.span, message, "end the chain with `: NIL`")
        elif tail.type is not Type.UNKNOWN:
            if tail.type is not Type.NIL:
                element = ELEMENT_OF[tail.type]
            elif wanted is not None and wanted in ELEMENT_OF:
                element = ELEMENT_OF[wanted]
            else:
                element = Type.FLOAT if any(head.type is Type.FLOAT for head in heads) else Type.INT
            for link in links:
                link.operands[0] = converted(link.operands[0], element)
                link.type = LIST_OF[element]

    def transform(self, node: Expression) -> Walk[None]:
        operator, (left, source) = node.token.type, node.operands
        if not self.names_function(left):
            yield from self.misshapen_transform(node)
            return
        function = self.scopes.use(left.token)
        yield self.expression(source)
        if function is None:
            return
        if len(function.parameters) != 1 or not {function.type, *function.parameters} <= {*NUMBERS}:
            message = f"`{operator}` needs a function from one number to a number"
            hint = f"this one is `{hints.signature(function)}`"
            self.report.error("E102", left.span, message, hint, _declared(function))
        elif source.type in NUMBERS:
            message = (
                f"the right of `{operator}` must be a list, but this is {hints.a(source.type)}"
            )
            self.report.error(
                "E026", source.span, message, f"for one number, call `{function.name}(...)`"
            )
        elif source.type is not Type.UNKNOWN:
            node.symbol = left.symbol = function
            node.type = LIST_OF[function.type] if operator == ">>" else source.type

    def names_function(self, node: Expression) -> bool:
        symbol = self.scopes.find(node.token.text)
        is_bare_name = isinstance(node, tree.Name) and not node.in_parentheses
        return is_bare_name and symbol is not None and symbol.kind is Kind.FUNCTION

    def misshapen_transform(self, node: Expression) -> Walk[None]:
        operator, (left, right) = node.token.text, node.operands
        if self.names_function(right):
            self.scopes.use(right.token)
            hint = f"write `{right.token.text} {operator} {hints.spelling(left)}`"
        else:
            yield self.expression(right)
            hint = f"write the function's name alone, as in `f {operator} l`"
        if isinstance(left, tree.Name | tree.Call):  # `f() >> l` is one mistake, and not two.
            if self.scopes.use(left.token) is None:
                return
        else:
            yield self.expression(left)
            if left.type is Type.UNKNOWN:
                return
        if right.type in NUMBERS:
            hint = "`>>` maps and `<<` filters a list; C-IPL has no shifts"
        message = f"the left of `{operator}` must name a function"
        self.report.error("E101", left.span, message, hint)


def _declared(symbol: Symbol[Type]) -> Note:
    return Note(symbol.span, "declared here")
