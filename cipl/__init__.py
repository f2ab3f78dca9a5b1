"""An optimising compiler for C-IPL. The names in `__all__` are its API; all modules are private."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cipl.api import Diagnostic, Program, Result, compile_source

__all__ = ["Diagnostic", "Program", "Result", "compile_source"]
__version__ = "0.1.0"

# In a checkout, `passes` and `runtime` stand beside this package; installed, they are inside it.
if not os.path.isdir(os.path.join(__path__[0], "passes")):
    __path__.append(os.path.dirname(__path__[0]))


def __getattr__(name: str) -> object:
    """The command imports this package too, and should not pay for the API."""
    if name not in __all__:
        raise AttributeError(f"module 'cipl' has no attribute {name!r}")
    from cipl.base.forks import delaying_forks

    with delaying_forks():
        from cipl import api

    return getattr(api, name)
