"""The debugger. It runs TAC on the stepper, and speaks of it in the terms of the user's own file.

The core answers with records, and needs no terminal, thread or signal:

records       a halt, a call, a variable, a breakpoint
control       running until a step, a breakpoint, a warning, a fault or one of the `watches`
terms         what depends on the kind of file; `tac_terms` and `source_terms` supply it
expressions   what `print`, a watch and a condition take
source_values lists, arrays and strings, as the emitter lays them out
debuggee      a program with its input and output, which can also go backwards

One face is the terminal's. Another is `cipl.dap`.

commands      what each command does, and `wording` for the rows that differ in TAC
prompt        reading commands, with line editing on a terminal
"""
