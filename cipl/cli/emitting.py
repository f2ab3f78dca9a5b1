"""`--emit`: one stage's result, on standard output or in a file."""

from __future__ import annotations

import contextlib
import os
import stat
import sys

from cipl.base.console import CommandError
from cipl.cli.arguments import KINDS
from cipl.cli.session import ERROR_STATUS, Session
from cipl.driver import Compilation

# These show what was understood even of a program with errors.
_ALWAYS_SHOWN = ("tokens", "ast", "symbols", "html")


def emit(session: Session) -> int:
    arguments = session.arguments
    kind, path = str(arguments.emit), arguments.files[0]
    output = None if arguments.output == "-" else arguments.output
    if output is not None and _is_source(output, path):
        raise CommandError(f"-o {output} would overwrite the source")
    if arguments.is_tac(path):
        return _draw_tac(session, path, output)
    compilation = session.open(path)
    if kind not in KINDS and kind not in compilation.language.own_outputs:
        raise CommandError(f"{compilation.language.title} has no --emit {kind}")
    if kind == "obj" and output is None and sys.stdout.isatty():
        raise CommandError("--emit obj does not write to a terminal: add -o NAME")
    analysis = compilation.analysis
    run_errors = analysis.run_errors if kind == "exe" else []
    is_valid = session.accepts([*analysis.diagnostics, *run_errors], compilation.source)
    if not is_valid and kind not in _ALWAYS_SHOWN:
        return ERROR_STATUS
    # The page is made to show errors. Any other view of a wrong program replaces no file.
    if not is_valid and kind != "html" and output is not None and os.path.isfile(output):
        return ERROR_STATUS
    product = _product(kind, compilation, session)
    session.show_remarks(compilation)
    _deliver(product, output, 0o777 if kind == "exe" else 0o666)
    return 0 if is_valid else ERROR_STATUS


def _draw_tac(session: Session, path: str, output: str | None) -> int:
    from cipl.cli.interpreting import load_tac
    from cipl.views.cfg import show_graphs
    from cipl.views.tac_graph import graphs_of

    if (program := load_tac(session, path)) is None:
        return ERROR_STATUS
    _deliver(show_graphs(graphs_of(program), session.arguments.format), output)
    return 0


def _deliver(product: str | bytes, output: str | None, mode: int = 0o666) -> None:
    data = product if isinstance(product, bytes) else product.encode(errors="backslashreplace")
    if output is None:
        sys.stdout.buffer.write(data)
    else:
        _write_file(output, data, mode)


def _product(kind: str, compilation: Compilation, session: Session) -> str | bytes:
    format = session.arguments.format
    match kind:
        case "tokens":
            from cipl.views.tokens import show_tokens

            return show_tokens(compilation.analysis, format)
        case "ast":
            from cipl.views.tree import show_tree

            return show_tree(compilation.analysis, format)
        case "symbols":
            from cipl.views.symbols import show_symbols

            return show_symbols(compilation.analysis, format)
        case "ir" | "ssa":
            from cipl.ir.text.printer import print_module

            return print_module(compilation.ir() if kind == "ir" else compilation.ssa())
        case "cfg":
            from cipl.views.cfg import show_cfg

            return show_cfg(compilation.ssa(), format)
        case "tac":
            return compilation.tac().text
        case "llvm":
            return compilation.llvm().text
        case "asm":
            return compilation.assembly()
        case "obj" | "exe":
            code = compilation.standalone_object()
            from cipl.native.loading.executable import link

            return link(code) if kind == "exe" else code
        case "html":
            from cipl.explorer import explorer_page

            return explorer_page(compilation, session.selected(compilation.analysis.diagnostics))
    return compilation.analysis.output(kind)


def _is_source(output: str, path: str) -> bool:
    try:
        source = os.stat(0 if path == "-" else path)
        return stat.S_ISREG(source.st_mode) and os.path.samestat(source, os.stat(output))
    except OSError:
        return False


def _write_file(path: str, data: bytes, mode: int) -> None:
    """All or nothing: a failure leaves the file that was there."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".cipl-{os.urandom(6).hex()}")
    try:
        if os.path.exists(path) and not os.path.isfile(target):
            with open(path, "wb") as device:
                device.write(data)
            return
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
        if mode == 0o666 and os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CommandError(f"cannot write {path}: {(error.strerror or '').lower()}") from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
