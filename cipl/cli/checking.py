"""`--check`: diagnostics for any number of files, going on after a bad one."""

from __future__ import annotations

import gc
import sys

from cipl.base.console import USAGE_STATUS, CommandError, complain
from cipl.base.source import Source
from cipl.cli.session import ERROR_STATUS, Session


def check(session: Session) -> int:
    paths = session.arguments.files
    if len(paths) > 1:
        gc.enable()
    statuses = [_check_file(session, path) for path in paths]
    if len(paths) > 1 and session.arguments.format == "text":
        counts = f"{statuses.count(0)} passed, {statuses.count(ERROR_STATUS)} with errors"
        if unreadable := statuses.count(USAGE_STATUS):
            counts += f", {unreadable} unreadable"
        print(f"checked {len(paths)} files: {counts}", file=sys.stderr)
    return max(statuses)


def _check_file(session: Session, path: str) -> int:
    try:
        summary = (_check_tac if session.is_tac(path) else _check_source)(session, path)
    except CommandError as error:
        complain(str(error))
        return USAGE_STATUS
    # Silence leaves a person in doubt. A script wants it, and several files get a count.
    arguments = session.arguments
    if summary and len(arguments.files) == 1 and arguments.format == "text" and sys.stderr.isatty():
        from cipl.base.messages import printable

        print(printable(summary), file=sys.stderr)
    return 0 if summary else ERROR_STATUS


def _check_source(session: Session, path: str) -> str | None:
    """A line about the file if it is valid."""
    compilation = session.open(path)
    analysis = compilation.analysis
    if not session.accepts(analysis.diagnostics, compilation.source):
        return None
    if session.arguments.remarks or session.arguments.print_after:
        from cipl.passes.pipeline import Target

        compilation.optimised(Target.NATIVE)
        session.show_remarks(compilation)
    return _summary(compilation.source, compilation.language.title, len(analysis.tokens), "token")


def _check_tac(session: Session, path: str) -> str | None:
    from cipl.tac.reader import read_tac, read_tac_source

    source = session.read(path, read_tac_source)
    reading = read_tac(source)
    if not session.accepts(reading.findings, source) or reading.program is None:
        return None
    return _summary(source, "TAC", len(reading.program.instructions), "instruction")


def _summary(source: Source, language: str, count: int, unit: str) -> str:
    return f"{source.name}: valid {language}, {count} {unit}{'s' * (count != 1)}"
