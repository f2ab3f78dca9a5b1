"""`--check`: diagnostics for any number of files, going on after a bad one."""

from __future__ import annotations

import gc
import sys

from cipl.cli.console import USAGE_STATUS, CommandError, complain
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
        is_valid = (_check_tac if session.arguments.is_tac(path) else _check_source)(session, path)
    except CommandError as error:
        complain(str(error))
        return USAGE_STATUS
    return 0 if is_valid else ERROR_STATUS


def _check_source(session: Session, path: str) -> bool:
    compilation = session.open(path)
    is_valid = session.accepts(compilation.analysis.diagnostics, compilation.source)
    if is_valid and (session.arguments.remarks or session.arguments.print_after):
        from cipl.passes.pipeline import Target

        compilation.optimised(Target.NATIVE)
        session.show_remarks(compilation)
    return is_valid


def _check_tac(session: Session, path: str) -> bool:
    from cipl.tac.reader import read_tac, read_tac_source

    source = session.read(path, read_tac_source)
    reading = read_tac(source)
    return session.accepts(reading.findings, source)
