"""`--dap`: the debugger's core behind the Debug Adapter Protocol.

wire          messages as bytes, and the fields of a request
adapter       the session: launching, running, and the events that tell of it
breakpoints   what the editor has asked for, and where it fell
inspection    calls and variables, while the program is stopped
files         the program and its input
client        how the editor counts lines and names files
"""

from cipl.dap.adapter import serve

__all__ = ["serve"]
