"""The debugger. It runs TAC on the stepper, and speaks of it in the terms of the user's own file.

commands      what each command does
control       running until a breakpoint, a watch, a warning or a fault
terms         what depends on the kind of file; `tac_terms` and `source_terms` supply it
expressions   what `print`, `watch` and a condition take
source_values lists, arrays and strings, as the emitter lays them out
prompt        reading commands, with line editing on a terminal
"""
