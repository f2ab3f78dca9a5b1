"""Where each variable of an SSA function is defined, and what uses it.

Each table is for any blocks, such as a function's or a loop's, and holds until they change.
Parameters and constants have no definition.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from cipl.ir.model import Block, Instruction, Node, Phi
from cipl.ir.types import Value, Variable

Definitions = dict[Value, Instruction]


def find_definitions(blocks: Iterable[Block]) -> Definitions:
    """The instruction that computes each variable. The others are in `find_phis`."""
    return {each.result: each for block in blocks for each in block.instructions if each.result}


def find_phis(blocks: Iterable[Block]) -> dict[Value, Phi]:
    return {phi.result: phi for block in blocks for phi in block.phis}


def find_homes(blocks: Iterable[Block]) -> dict[Value, Block]:
    """The block that defines each variable."""
    return {node.result: block for block in blocks for node in block.nodes() if node.result}


def find_users(blocks: Iterable[Block]) -> dict[Value, list[Node]]:
    """A node is listed once for each time that it names the variable."""
    users: dict[Value, list[Node]] = {}
    for block in blocks:
        for node in block.nodes():
            for value in node.operands:
                if isinstance(value, Variable):
                    users.setdefault(value, []).append(node)
    return users


def count_uses(blocks: Iterable[Block]) -> Counter[Value]:
    nodes = [node for block in blocks for node in block.nodes()]
    return Counter([v for node in nodes for v in node.operands if isinstance(v, Variable)])
