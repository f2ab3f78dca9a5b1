"""What Python asks of the operating system, with a file for each kind. They have the same names.

Native code has its own such files in `runtime/`.
"""

import sys

if sys.platform == "win32":
    from cipl.systems import windows as system
elif sys.platform == "emscripten":
    from cipl.systems import browser as system
else:
    from cipl.systems import posix as system

__all__ = ["system"]
