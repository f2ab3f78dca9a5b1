"""The TAC machine. It runs any TAC file, and judges the compiler by running what that emits.

`stepper` defines what each instruction does. Once a program has run for a while, `translator`
turns its routines into Python functions, which do the same many times faster.
"""

from cipl.tac.machine.run import run_listing, run_program

__all__ = ["run_listing", "run_program"]
