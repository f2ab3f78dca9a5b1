"""The `cipl-tac` command: the reference interpreter's flags, and a debugger."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import TextIO

from cipl import __version__
from cipl.cli import console
from cipl.cli.interrupts import exit_soon_after_ctrl_c
from cipl.limits import Limits
from cipl.source import UnreadableSource
from cipl.tac.dump import dump_instruction, dump_program
from cipl.tac.machine.run import run_fast, run_stepwise, supervise, traced_step
from cipl.tac.machine.state import Machine
from cipl.tac.machine.stepper import Stepper
from cipl.tac.reader import read_tac, read_tac_source
from cipl.views.warning_flags import select


def main(arguments: Sequence[str] | None = None) -> int:
    return console.run_command(lambda: _run(_parse(arguments), owns_process=arguments is None))


def _parse(arguments: Sequence[str] | None) -> Namespace:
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
    add("-d", "--debug", action="store_true", help="print the symbols and the code first")
    add("-l", "--show-labels", action="store_true", help="with -d, print the labels too")
    add("-s", "--step", action="store_true", help="print each instruction before it runs")

    add = parser.add_argument_group("looking closer").add_argument
    add("-i", "--interactive", action="store_true", help="debug, with commands from the terminal")
    add("--commands", metavar="FILE", help="debug, with commands from a file")
    add("--trace", action="store_true", help="print each instruction with its result")
    add("--stats", action="store_true", help="count the instructions executed")
    add("--check", action="store_true", help="only report errors, and what the reference refuses")
    add("--color", choices=("auto", "always", "never"), default="auto", help="of messages")

    add = parser.add_argument_group("grading").add_argument
    add("--seed", type=int, metavar="N", help="fix the numbers of `rand`")
    add("--max-steps", type=console.count, metavar="N", help="stop after so many instructions")
    add("--timeout", type=console.seconds, metavar="SECONDS", help="stop after so long")
    add("--max-memory", type=console.size, metavar="SIZE", help="stop at a size such as 500M")
    add("--max-output", type=console.size, metavar="SIZE", help="stop after printing so much")

    given = sys.argv[1:] if arguments is None else arguments
    options, ignored = parser.parse_known_args(list(map(_in_full, given)))
    for argument in ignored:
        # The reference goes on too.
        print(f"cipl-tac: warning: {argument!r} is not understood, and ignored", file=sys.stderr)
    return options


def _in_full(argument: str) -> str:
    """The reference takes the start of a long flag, when only one of its five starts so."""
    flags = "--verbose", "--brief", "--debug", "--show-labels", "--step"
    matches = [flag for flag in flags if flag.startswith(argument)]
    return matches[0] if len(matches) == 1 else argument


def _run(options: Namespace, *, owns_process: bool) -> int:
    def announce(stage: bytes) -> None:
        if options.verbose:
            sys.stdout.buffer.write(stage + b"...\n")

    if owns_process and not _is_debugging(options):
        exit_soon_after_ctrl_c()
    try:
        source = read_tac_source(options.file)
    except UnreadableSource as error:
        raise console.CommandError(f"cannot read {options.file}: {error}") from None
    report = partial(console.report, source=source, color=options.color)
    announce(b"parsing")
    reading = read_tac(source)
    if reading.program is None or options.check:
        report(select(reading.findings))
        return 1 if reading.program is None else 0
    announce(b"compiling")
    if options.debug:
        sys.stdout.buffer.writelines(dump_program(reading.program, options.show_labels))
    announce(b"running")

    machine = Machine(
        reading.program,
        sys.stdin.buffer,
        sys.stdout.buffer,
        Limits(options.max_memory, options.timeout, options.max_steps, options.max_output),
        warn=lambda warning: report([warning]),
        seed=options.seed,
    )
    outcome = supervise(machine, partial(_drive, options), options.stats)
    report([outcome.fault] if outcome.fault else [])
    if options.stats:
        print(f"{outcome.steps} instructions executed", file=sys.stderr)
    return outcome.status


def _is_debugging(options: Namespace) -> bool:
    return bool(options.interactive or options.commands)


def _drive(options: Namespace, stepper: Stepper) -> None:
    step: Callable[[Stepper], None] = Stepper.step
    if options.trace:
        step = partial(traced_step, sys.stderr)
    if options.step:
        step = partial(_announced_step, step)
    if _is_debugging(options):
        from cipl.tac.debugger import Debugger

        with _open_commands(options.commands) as commands:
            Debugger(stepper, step, commands, sys.stderr).run()
    elif step is Stepper.step:
        run_fast(stepper, options.stats)
    else:
        run_stepwise(stepper, step)


def _announced_step(step: Callable[[Stepper], None], stepper: Stepper) -> None:
    machine = stepper.machine
    machine.write(dump_instruction(machine.program, machine.position))
    step(stepper)


def _open_commands(path: str | None) -> TextIO:
    try:
        return open(path or "/dev/tty", encoding="utf-8-sig", errors="replace")
    except OSError as error:
        if path is None:
            reason = "there is no terminal for the debugger's commands: use --commands FILE"
        else:
            reason = f"cannot read {path}: {(error.strerror or '').lower()}"
        raise console.CommandError(reason) from None


if __name__ == "__main__":
    sys.exit(main())
