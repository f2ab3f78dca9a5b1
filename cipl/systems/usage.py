"""How much memory this process uses, in terms that every system can give."""

from typing import NamedTuple


class Usage(NamedTuple):
    used: int
    addresses: int
    """The part of the address space that is taken, or else the same as `used`."""
    is_peak: bool = False
    """The system tells only the most that was ever used."""
