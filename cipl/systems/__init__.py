"""What Python asks of the operating system, with a file for each kind. Both have the same names.

Native code has its own such files in `runtime/`.
"""

import sys

if sys.platform == "win32":
    from cipl.systems import windows as system
else:
    from cipl.systems import posix as system

__all__ = ["system"]
