"""Run a program on the engine that the flags ask for. `interpreting` has the machine's tools."""

from __future__ import annotations

import sys
from functools import partial

from cipl.cli.arguments import Arguments
from cipl.cli.session import ERROR_STATUS, Session
from cipl.engines.runner import Engine, Runner
from cipl.native.cpu import HOST


def run(session: Session) -> int:
    arguments = session.arguments
    if session.is_tac(path := arguments.files[0]):
        from cipl.cli.interpreting import run_tac_file

        return run_tac_file(session, path)
    compilation = session.open(path)
    # Those two flags show the passes at work, so the passes have to run.
    use_cache = not (arguments.no_cache or arguments.remarks or arguments.print_after)
    runner = Runner(compilation, use_cache=use_cache, on_fallback=partial(_note, arguments))
    engine = runner.choose(_wanted_engine(arguments))
    if not session.accepts(runner.diagnostics(), compilation.source):
        return ERROR_STATUS
    if arguments.needs_machine:
        from cipl.cli.interpreting import interpret

        return interpret(session, compilation)
    runner.prepare(engine)
    session.show_remarks(compilation)
    outcome = runner.run(engine, sys.stdin.buffer, sys.stdout.buffer, arguments.limits)
    session.show([outcome.fault] if outcome.fault else [], compilation.source)
    return outcome.status


def _wanted_engine(arguments: Arguments) -> Engine:
    if arguments.interpret or arguments.needs_machine:
        return Engine.MACHINE
    if arguments.jit or arguments.cpu != HOST:
        return Engine.NATIVE
    asks_for_passes = arguments.remarks or arguments.print_after or arguments.passes is not None
    return Engine.FASTEST if asks_for_passes or arguments.verify else Engine.TIERED


def _note(arguments: Arguments, reason: str) -> None:
    if sys.stderr.isatty() and arguments.format == "text":
        print(f"cipl: note: using the slower TAC machine, since {reason}", file=sys.stderr)
