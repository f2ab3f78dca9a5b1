"""The `cipl` command: arguments in, exit status out."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence
from typing import NoReturn

from cipl.base.console import CommandError, end_process, run_command
from cipl.cli.arguments import Arguments, plain_arguments
from cipl.cli.session import Session
from cipl.native.cpu import NativeError


def main(argv: Sequence[str] | None = None) -> int:
    if argv is not None:
        return run_command(lambda: _dispatch(_parse(argv)))
    # The process is ours, and all that the compiler makes lives until it ends.
    gc.disable()
    return run_command(lambda: _dispatch(_parse(sys.argv[1:]), owns_process=True))


def script() -> NoReturn:
    end_process(main())


def _parse(argv: Sequence[str]) -> Arguments:
    if arguments := plain_arguments(argv):
        return arguments
    from cipl.cli.flags import parse_arguments

    return parse_arguments(argv)


def _dispatch(arguments: Arguments, *, owns_process: bool = False) -> int:
    if arguments.explain is not None:
        return _explain(arguments.explain)
    if arguments.lsp:
        return _serve()
    if arguments.dap:
        from cipl.dap import serve

        gc.enable()
        return serve()
    session = Session(arguments)
    try:
        if arguments.check:
            from cipl.cli.checking import check

            return check(session)
        if arguments.emit:
            from cipl.cli.emitting import emit

            return emit(session)
        from cipl.cli.interrupts import guard_ending
        from cipl.cli.running import run

        if owns_process and not arguments.debug:
            guard_ending(arguments.timeout)
        return run(session)
    except NativeError as error:
        raise CommandError(str(error)) from None
    finally:
        session.close()


def _explain(code: str) -> int:
    from cipl.explanations import explain

    if (text := explain(code)) is None:
        raise CommandError(f"there is no diagnostic `{code}`; a code looks like E101")
    sys.stdout.write(text)
    return 0


def _serve() -> int:
    from importlib.util import find_spec

    if not find_spec("pygls"):
        raise CommandError('--lsp needs the extra `lsp`: in the checkout, pip install ".[lsp]"')
    from cipl.lsp.server import serve

    gc.enable()
    return serve()
