"""The command's flags, and which of them go together."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Sequence
from functools import partial

from cipl import __version__
from cipl.base.console import CommandError, byte_count, count, seconds
from cipl.cli.arguments import KINDS, TAC, Arguments
from cipl.languages import LANGUAGES
from cipl.native.cpu import CPU_NAMES
from cipl.systems import system
from cipl.views.warning_flags import checked_flag

_USAGE = """\
cipl [--jit | --interpret] [options] FILE
       cipl --emit KIND [-o OUTPUT] [options] FILE
       cipl --check [options] FILE ...
       cipl --explain CODE | --lsp | --dap"""

_EPILOG = """\
FILE may be - for standard input. A .tac file runs on the TAC machine.
Exit status: the program's own; 1 for a compile error, 2 for wrong usage or an
unreadable file, 70 for a runtime error."""


def parse_arguments(argv: Sequence[str]) -> Arguments:
    parser = _parser()
    arguments = Arguments()  # It has the defaults.
    arguments.warnings = []
    parser.parse_intermixed_args(argv, arguments)
    if not (arguments.files or arguments.explain is not None or arguments.lsp or arguments.dap):
        parser.error("name a file to compile, or see --help")
    arguments.files = system.expand_patterns(arguments.files)
    _refuse_mismatches(arguments)
    return arguments


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="cipl",
        usage=_USAGE,
        description="Compile and run C-IPL and other course languages, or run a TAC file.",
        epilog=_EPILOG,
        # A fixed width spares every start the imports that find the terminal's.
        formatter_class=partial(RawDescriptionHelpFormatter, width=80),
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="the program")
    parser.add_argument("--version", action="version", version=f"cipl {__version__}")
    kinds = [*KINDS, *(kind for language in LANGUAGES for kind in language.own_outputs)]
    languages = [*(language.name for language in LANGUAGES), TAC]

    add = parser.add_argument_group("what to do").add_mutually_exclusive_group().add_argument
    add("--jit", action="store_true", help="run as native code from the start")
    add("--interpret", action="store_true", help="compile to TAC and run it on the TAC machine")
    add("--emit", choices=kinds, metavar="KIND", help=f"write one of: {', '.join(kinds)}")
    add("--check", action="store_true", help="give diagnostics only, for any number of files")
    add("--explain", metavar="CODE", help="explain a diagnostic, with examples")
    add("--lsp", action="store_true", help="serve an editor over standard input and output")
    add("--dap", action="store_true", help="serve an editor's debugger in the same way")

    add = parser.add_argument_group("input and output").add_argument
    add("-o", dest="output", metavar="OUTPUT", help="the file that --emit writes")
    add(
        "--format",
        choices=("text", "json", "dot"),
        help="the form of --emit and of messages",
    )
    add("--lang", choices=languages, help="name the language of the file")
    add("--stdio", action="store_true", help="changes nothing: some editors add it to --lsp")

    add = parser.add_argument_group("diagnostics").add_argument
    add("-w", dest="silence_warnings", action="store_true", help="give no warnings")
    add(
        "-W",
        dest="warnings",
        action="append",
        type=_warning_flag,
        metavar="FLAG",
        help="-Wall and -Wpedantic give more warnings, and -Wno-CODE silences one; "
        "-Werror=CODE or -Werror=all makes them errors, and -Werror does so for a fixed set",
    )
    add(
        "--color",
        choices=("auto", "always", "never"),
        help="when to colour messages",
    )

    add = parser.add_argument_group("optimiser").add_argument
    add(
        "-O",
        dest="level",
        type=int,
        choices=(0, 1, 2),
        help="the level of optimisation; the default is -O2",
    )
    add("--passes", type=_pass_names, metavar="A,B,C", help="run only these passes")
    add(
        "--print-after",
        type=_pass_names,
        metavar="NAME|all",
        help="show the IR after a pass, or all that changes",
    )
    add("--remarks", action="store_true", help="say what was optimised, and what was not and why")
    add("--time", action="store_true", help="print the time of each phase")
    add("--verify", action="store_true", help="check the IR, and native code's use of memory")
    add(
        "--cpu",
        choices=CPU_NAMES,
        metavar="NAME",
        help="compile for this CPU, such as x86-64-v3",
    )
    add("--no-cache", action="store_true", help="neither use nor keep compiled code")

    add = parser.add_argument_group("running").add_argument
    add("--timeout", type=seconds, metavar="SECONDS", help="stop a program that runs longer")
    add(
        "--max-memory", type=byte_count, metavar="SIZE", help="limit the program's data, as in 500M"
    )
    add("--max-output", type=byte_count, metavar="SIZE", help="stop a program that writes more")
    add("--threads", type=count, metavar="N", help="let native code use at most N cores")
    add("--max-steps", type=count, metavar="N", help="stop after N TAC instructions")
    add("--trace", action="store_true", help="print each TAC instruction with its result")
    add("--stats", action="store_true", help="count the TAC instructions executed")
    add("--profile", action="store_true", help="count TAC instructions by function and by line")
    add("--debug", action="store_true", help="run in the debugger")
    add("--commands", metavar="FILE", help="read the debugger's commands from a file")
    add("--seed", type=int, metavar="N", help="fix what a TAC file's `rand` gives")
    return parser


def _warning_flag(text: str) -> str:
    try:
        return checked_flag(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _pass_names(text: str) -> tuple[str, ...]:
    from cipl.passes.pipeline import PASSES

    names = tuple(filter(None, (name.strip() for name in text.split(","))))
    if names == ("all",):
        return tuple(PASSES)
    for name in names:
        if name not in PASSES:
            raise ArgumentTypeError(f"there is no pass {name!r}; choose from {', '.join(PASSES)}")
    return names


def _refuse_mismatches(arguments: Arguments) -> None:
    kind = arguments.emit
    if arguments.stdio and not arguments.lsp:
        raise CommandError("--stdio goes with --lsp; for standard input, the file is -")
    if arguments.dap and arguments.files:
        raise CommandError("--dap takes no file, since the editor names it; or use --debug")
    if len(arguments.files) > 1 and not arguments.check:
        raise CommandError("only --check takes more than one file")
    if arguments.output is not None and not kind:
        raise CommandError("-o needs --emit KIND; for an executable, that is --emit exe")
    if kind == "exe" and arguments.output in (None, "-"):
        raise CommandError("--emit exe needs a file to write: add -o NAME")
    if arguments.format not in ("text", *(KINDS.get(kind, ("json",)) if kind else ("json",))):
        formats = {name: arguments.format in formats for name, formats in KINDS.items()}
        offered = ", ".join(name for name, has_format in formats.items() if has_format)
        raise CommandError(f"--format {arguments.format} goes with --emit {offered}")
    if arguments.needs_machine and (arguments.jit or kind or arguments.check):
        flags = "--max-steps, --trace, --stats, --profile and --debug"
        raise CommandError(f"{flags} are for the TAC machine: --interpret")
    if arguments.commands is not None and not arguments.debug:
        raise CommandError("--commands needs --debug")
    if (arguments.jit or kind not in (None, "cfg")) and any(map(arguments.is_tac, arguments.files)):
        raise CommandError(
            "a TAC file can only be run on the TAC machine, checked, or drawn with --emit cfg"
        )
