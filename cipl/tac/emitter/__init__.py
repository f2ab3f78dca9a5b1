"""From IR to TAC text. Each function goes through these stages, one file each:

conditions   let branches test what `brz` and `brnz` can test by themselves
intervals    find where each variable is live
allocation   give each variable a temporary, a parameter, a global (`residence`) or a spill cell
selection    choose instructions, with `frame`, `phis`, `arrays` and `output`
layout       join the pieces of code with as few jumps as possible
writer       spell it out, with labels and comments
"""

from cipl.tac.emitter.program import emit_tac
from cipl.tac.emitter.style import Style

__all__ = ["Style", "emit_tac"]
