"""The bugs that `tests.fuzz.planted` plants, in one file for each area."""

from typing import NamedTuple


class Bug(NamedTuple):
    name: str
    path: str
    right: str
    """Stands exactly once in the file."""
    wrong: str
    caught_by: str = "tests.fuzz"
    """The arguments of `python -m`. Naming a kind of program saves time."""
