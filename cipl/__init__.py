"""An optimising compiler for C-IPL."""

import os

__version__ = "0.1.0"

# In a checkout, `passes` and `runtime` stand beside this package; installed, they are inside it.
if not os.path.isdir(os.path.join(__path__[0], "passes")):
    __path__.append(os.path.dirname(__path__[0]))
