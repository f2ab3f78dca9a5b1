"""Running another person's command line, with a file for each kind of system.

Both have the same names. Only the grader needs them, so they are not part of `system`.
"""

import sys

if sys.platform == "win32":
    from cipl.systems import windows_shell as shell
else:
    from cipl.systems import posix_shell as shell

__all__ = ["shell"]
