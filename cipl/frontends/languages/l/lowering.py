"""What runs differently in L: 16-bit ints, bytes, input by lines, and printed booleans.

The IR's ints have 32 bits. The low 16 bits of a sum or a product depend only on the low 16 bits of
its operands, so a whole run of `+`, `-` and `*` is wrapped just once, where its value is used.
"""

from __future__ import annotations

from cipl.base.source import Span
from cipl.frontends.lowering import statements
from cipl.frontends.lowering.expressions import INT, STRING
from cipl.frontends.tree import nodes
from cipl.frontends.tree.nodes import Expression
from cipl.frontends.tree.traversal import Visit, each
from cipl.frontends.tree.types import Scalar, Type
from cipl.ir.model import Block
from cipl.ir.operations import Op
from cipl.ir.types import Value, integer

_RANGES: dict[Type, tuple[int, int]] = {Scalar.INT: (-32768, 32767), Scalar.BYTE: (0, 255)}


class Lowering(statements.Lowering):
    def read(self, type: Type, span: Span) -> Value:
        if type is Scalar.STRING:
            return self.code.compute(Op.READ_LINE, STRING, span=span)
        return self.code.compute(Op.READ_LINE, INT, *map(integer, _RANGES[type]), span=span)

    def write(self, node: Expression, span: Span) -> Visit[None]:
        if node.type is not Scalar.BOOLEAN:
            yield super().write(node, span)
            return
        if_true, if_false, after = Block("true"), Block("false"), Block("written")
        yield self.branch(node, if_true, if_false)
        for block, word in (if_true, b"true"), (if_false, b"false"):
            self.code.start(block)
            self.write_text(word, span)
            self.code.jump(after, span)
        self.code.start(after)

    def value(self, node: Expression) -> Visit[Value]:
        code, span = self.code, node.span
        if isinstance(node, nodes.Conversion):
            [operand] = node.operands
            number = yield from self.low_bits(operand)
            if operand.value is not None:
                return number
            return code.compute(Op.BIT_AND, INT, number, integer(0xFF), span=span)
        number = yield from self.low_bits(node)
        if not _may_overflow(node):
            return number
        shifted = code.compute(Op.ADD, INT, number, integer(0x8000), span=span)
        masked = code.compute(Op.BIT_AND, INT, shifted, integer(0xFFFF), span=span)
        return code.compute(Op.SUB, INT, masked, integer(0x8000), span=span)

    def low_bits(self, node: Expression) -> Visit[Value]:
        """Its value, of which only the low 16 bits are sure to be right if it is a number."""
        if not _may_overflow(node) or node.token.type == "/":
            return (yield from super().value(node))
        return self.operation(node, (yield from each(self.low_bits, node.operands)))


def _may_overflow(node: Expression) -> bool:
    if node.token.type == "/":  # Only -32768 / -1 does.
        return node.operands[1].value in (None, -1) and node.operands[1].type is Scalar.INT
    is_operation = isinstance(node, nodes.Arithmetic | nodes.Sign)
    return is_operation and node.type is Scalar.INT and node.value is None
