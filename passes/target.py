"""The back end that the passes work for. What pays for one can cost the other."""

from enum import Enum


class Target(Enum):
    TAC = "tac"
    """Every instruction costs the same, and a global number is an operand like any other."""
    NATIVE = "native"
    """LLVM follows, but knows nothing about lists, and cannot see through the stack checks."""
