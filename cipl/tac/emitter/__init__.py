"""From IR to TAC text. Each function goes through these stages, one file each:

    conditions   let branches test what `brz` and `brnz` can test by themselves
    ranges       find where each variable is live
    allocation   give each variable a temporary, a parameter, a global or a spill cell
    selection    choose instructions, with `frame`, `phis`, `arrays` and `output`
    layout       join the pieces of code with as few jumps as possible
    writer       spell it out, with labels and comments

A function in SSA form is being optimised. Any other is translated as it stands.
"""

from cipl.tac.emitter.program import emit_tac

__all__ = ["emit_tac"]
