"""The four deliveries of a course, and which mistakes each has to find."""

from __future__ import annotations

from enum import Enum
from functools import total_ordering


@total_ordering
class Stage(Enum):
    LEXICAL = "lexical"
    SYNTAX = "syntax"
    SEMANTIC = "semantic"
    CODE = "code"

    def __lt__(self, other: Stage) -> bool:
        return list(Stage).index(self) < list(Stage).index(other)
