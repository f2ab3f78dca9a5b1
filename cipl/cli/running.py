"""Choose an engine, and run native code. `interpreting` runs the TAC machine."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from cipl.base.limits import Limits
from cipl.cli.session import ERROR_STATUS, Session
from cipl.driver import Compilation
from cipl.engines.availability import require_native
from cipl.native.cpu import HOST, NativeError

if TYPE_CHECKING:
    from cipl.native.loading.jit import Binary


def run(session: Session) -> int:
    arguments = session.arguments
    path, limits = arguments.files[0], arguments.limits
    if session.is_tac(path):
        from cipl.cli.interpreting import run_tac_file

        return run_tac_file(session, path)
    compilation = session.open(path)
    if arguments.interpret or arguments.needs_machine or not _has_native_code(session):
        return _interpret(session, compilation)
    return _run_natively(session, compilation, limits)


def _has_native_code(session: Session) -> bool:
    """False if the TAC machine is to stand in. It does not for flags that ask for native code."""
    arguments = session.arguments
    try:
        with session.phases("loading LLVM"):
            require_native(arguments.cpu, use_cache=not arguments.no_cache)
    except NativeError as error:
        if arguments.jit or arguments.cpu != HOST:
            raise
        if sys.stderr.isatty() and arguments.format == "text":
            print(f"cipl: note: using the slower TAC machine, since {error}", file=sys.stderr)
        return False
    return True


def _is_runnable(session: Session, compilation: Compilation) -> bool:
    analysis = compilation.analysis
    return session.accepts([*analysis.diagnostics, *analysis.run_errors], compilation.source)


def _interpret(session: Session, compilation: Compilation) -> int:
    from cipl.cli.interpreting import interpret

    return interpret(session, compilation) if _is_runnable(session, compilation) else ERROR_STATUS


def _run_natively(session: Session, compilation: Compilation, limits: Limits) -> int:
    with session.phases("loading LLVM"):
        from cipl.native.loading.jit import LoadedProgram
    if (binary := _cached_binary(session, compilation)) is None:
        return ERROR_STATUS
    with session.phases("loading code"):
        program = LoadedProgram(binary)
    with program, session.phases("execution"):
        outcome = program.run(sys.stdin.fileno(), sys.stdout.fileno(), limits)
    session.show([outcome.fault] if outcome.fault else [], compilation.source)
    return outcome.status


def _cached_binary(session: Session, compilation: Compilation) -> Binary | None:
    arguments, source = session.arguments, compilation.source
    # Those two flags show the passes at work, so the passes have to run.
    if arguments.no_cache or arguments.remarks or arguments.print_after:
        return _compiled_binary(session, compilation)
    with session.phases("cache"):
        from cipl.native.loading.cache import Cache, Entry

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
