"""`--jit` and `--interpret`, and running a TAC file."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from cipl.cli.session import ERROR_STATUS, Session
from cipl.driver import Compilation
from cipl.faults import Outcome
from cipl.limits import Limits
from cipl.source import Source

if TYPE_CHECKING:
    from cipl.native.jit import Binary


def run(session: Session) -> int:
    arguments = session.arguments
    path, limits = arguments.files[0], arguments.limits
    if arguments.is_tac(path):
        return _run_tac_file(session, path, limits)
    if arguments.interpret or arguments.needs_machine:
        return _interpret(session, session.open(path), limits)
    return _run_natively(session, session.open(path), limits)


def _is_runnable(session: Session, compilation: Compilation) -> bool:
    analysis = compilation.analysis
    return session.accepts([*analysis.diagnostics, *analysis.run_errors], compilation.source)


def _run_tac_file(session: Session, path: str, limits: Limits) -> int:
    from cipl.tac.machine import run_program
    from cipl.tac.reader import read_tac, read_tac_source

    arguments, source = session.arguments, session.read(path, read_tac_source)
    with session.phases("reading TAC"):
        reading = read_tac(source)
    if not session.accepts(reading.diagnostics, source) or reading.program is None:
        return ERROR_STATUS
    with session.phases("execution"):
        outcome = run_program(
            reading.program,
            sys.stdin.buffer,
            sys.stdout.buffer,
            limits,
            warn=lambda warning: session.show(
                [] if arguments.silence_warnings else [warning], source
            ),
            seed=arguments.seed,
            count=arguments.stats,
            trace=sys.stderr if arguments.trace else None,
        )
    return _conclude(session, outcome, source)


def _interpret(session: Session, compilation: Compilation, limits: Limits) -> int:
    from cipl.tac.machine import run_listing

    if not _is_runnable(session, compilation):
        return ERROR_STATUS
    arguments, listing = session.arguments, compilation.tac()
    session.show_remarks(compilation)
    with session.phases("execution"):
        outcome = run_listing(
            listing,
            sys.stdin.buffer,
            sys.stdout.buffer,
            limits,
            count=arguments.stats,
            trace=sys.stderr if arguments.trace else None,
        )
    return _conclude(session, outcome, compilation.source)


def _run_natively(session: Session, compilation: Compilation, limits: Limits) -> int:
    with session.phases("loading LLVM"):
        from cipl.native.cpu import require_runnable
        from cipl.native.jit import LoadedProgram

        require_runnable(compilation.options.cpu)
    if (binary := _cached_binary(session, compilation)) is None:
        return ERROR_STATUS
    with session.phases("loading code"):
        program = LoadedProgram(binary)
    with program, session.phases("execution"):
        outcome = program.run(sys.stdin.fileno(), sys.stdout.fileno(), limits)
    return _conclude(session, outcome, compilation.source)


def _cached_binary(session: Session, compilation: Compilation) -> Binary | None:
    arguments, source = session.arguments, compilation.source
    # Those two flags show the passes at work, so the passes have to run.
    if arguments.no_cache or arguments.remarks or arguments.print_after:
        return _compiled_binary(session, compilation)
    with session.phases("cache"):
        from cipl.native.cache import Cache, Entry

        cache = Cache(source.text, compilation.language.name, compilation.options, compilation.cpu)
        entry = cache.load()
    if entry:
        return entry.binary if session.accepts(entry.warnings, source) else None
    if binary := _compiled_binary(session, compilation):
        with session.phases("cache"):
            cache.store(Entry(binary, compilation.analysis.diagnostics))
    return binary


def _compiled_binary(session: Session, compilation: Compilation) -> Binary | None:
    if not _is_runnable(session, compilation):
        return None
    binary = compilation.binary()
    session.show_remarks(compilation)
    return binary


def _conclude(session: Session, outcome: Outcome, source: Source) -> int:
    if outcome.fault:
        session.show([outcome.fault], source)
    if session.arguments.stats:
        print(f"{outcome.steps} instructions executed", file=sys.stderr)
    return outcome.status
