"""The `cipl-tac` command: the reference interpreter's flags, and a debugger."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from cipl import __version__
from cipl.base import console
from cipl.cli.arguments import TAC, Arguments
from cipl.cli.interpreting import Run, Step
from cipl.cli.interrupts import guard_ending
from cipl.cli.session import ERROR_STATUS, Session
from cipl.languages import LANGUAGES
from cipl.tac.machine.stepper import Stepper
from cipl.tac.reader import read_tac, read_tac_source


class _Arguments(Arguments):
    """A flag that both commands have means the same in both."""

    lang = TAC
    file: str
    verbose = dump = show_labels = step = interactive = False


def script() -> NoReturn:
    console.end_process(main())


def main(arguments: Sequence[str] | None = None) -> int:
    return console.run_command(lambda: _run(_parse(arguments), owns_process=arguments is None))


def _parse(arguments: Sequence[str] | None) -> _Arguments:
    given, options = sys.argv[1:] if arguments is None else arguments, _Arguments()
    if len(given) == 1 and not given[0].startswith("-"):  # Spare it the import of `argparse`.
        options.file = given[0]
        return options
    from argparse import ArgumentParser

    parser = ArgumentParser(
        prog="cipl-tac",
        description="Run a TAC file, in place of the reference interpreter.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", help="the program, or - for standard input")
    parser.add_argument("--version", action="version", version=f"cipl-tac {__version__}")

    add = parser.add_argument_group("flags of the reference").add_argument
    add("-v", "--verbose", action="store_true", help="announce each stage")
    add("-b", "--brief", action="store_false", dest="verbose", help="undo an earlier -v")
    add("-d", "--debug", action="store_true", dest="dump", help="print the symbols and the code")
    add("-l", "--show-labels", action="store_true", help="with -d, print the labels too")
    add("-s", "--step", action="store_true", help="print each instruction before it runs")

    add = parser.add_argument_group("looking closer").add_argument
    add("-i", "--interactive", action="store_true", help="debug, with commands from the terminal")
    add("--commands", metavar="FILE", help="debug, with commands from a file")
    add("--trace", action="store_true", help="print each instruction with its result")
    add("--stats", action="store_true", help="count the instructions executed")
    add("--profile", action="store_true", help="count them for each routine and each line")
    add("--check", action="store_true", help="only report errors and likely mistakes")
    add(
        "--color",
        choices=("auto", "always", "never"),
        help="when to colour messages",
    )

    add = parser.add_argument_group("grading").add_argument
    add("--seed", type=int, metavar="N", help="fix the numbers of `rand`")
    add("--max-steps", type=console.count, metavar="N", help="stop after so many instructions")
    add("--timeout", type=console.seconds, metavar="SECONDS", help="stop after so long")
    add("--max-memory", type=console.byte_count, metavar="SIZE", help="stop at a size such as 500M")
    add("--max-output", type=console.byte_count, metavar="SIZE", help="stop after printing so much")

    _, ignored = parser.parse_known_args(list(map(_in_full, given)), options)
    options.debug = options.interactive or options.commands is not None
    for argument in ignored:
        # The reference goes on too.
        print(f"cipl-tac: warning: {argument!r} is not understood, and ignored", file=sys.stderr)
    return options


def _in_full(argument: str) -> str:
    """The reference takes the start of a long flag, when only one of its five starts so."""
    flags = "--verbose", "--brief", "--debug", "--show-labels", "--step"
    matches = [flag for flag in flags if flag.startswith(argument)]
    return matches[0] if len(matches) == 1 else argument


def _run(options: _Arguments, *, owns_process: bool) -> int:
    def announce(stage: bytes) -> None:
        if options.verbose:
            sys.stdout.buffer.write(stage + b"...\n")

    session = Session(options)
    if owns_process and not options.debug:
        guard_ending(options.timeout)
    source = session.read(options.file, read_tac_source)
    announce(b"parsing")
    reading = read_tac(source)
    if reading.program is None and options.debug and _names_a_source(options.file):
        raise console.CommandError(
            f"{options.file} is not TAC: debug it with `cipl --debug {options.file}`"
        )
    session.accepts(reading.findings if options.check else reading.diagnostics, source)
    if reading.program is None or options.check:
        return ERROR_STATUS if reading.program is None else 0
    announce(b"compiling")
    if options.dump:
        from cipl.tac.dump import dump_program

        sys.stdout.buffer.writelines(dump_program(reading.program, options.show_labels))
    announce(b"running")
    run = Run(session, reading.program)
    if options.step:
        run.step = partial(_announced_step, run.step)
    return run.start()


def _names_a_source(path: str) -> bool:
    return any(path.lower().endswith(language.extensions) for language in LANGUAGES)


def _announced_step(step: Step, stepper: Stepper) -> None:
    from cipl.tac.dump import dump_instruction

    machine = stepper.machine
    machine.write(dump_instruction(machine.program, machine.position))
    step(stepper)


if __name__ == "__main__":
    script()
