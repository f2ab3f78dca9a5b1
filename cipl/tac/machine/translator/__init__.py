"""Translate TAC routines into Python functions, when they are first needed.

    twice: mul $0, #0, 2          def routine0(room, s0):
           return $0        =>        t0 = s0 * 2
                                      if t0 > 1073741823 or t0 < -1073741823: t0 = ...  # wrap
                                      return t0

    survey      whether the stack is used so regularly that its cells can be Python locals
    formulas    Python expressions for arithmetic on known types
    scope       what is known of the locals within a block
    statements  one block as Python lines
    loops       the loops of a routine
    structure   `for` and `if` in place of jumps
    routine     the whole function
    linker      compiles and calls the functions, and says where they stopped

The generated text is made of fixed words and of numbers. No name or literal of the file is in it.
"""
