"""One run of the grader, from the flags to a record of each student."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from cipl.base.console import CommandError
from cipl.base.messages import printable
from cipl.grade.building.discovery import Recipe
from cipl.grade.classes.class_file import choices_of, pattern_of
from cipl.grade.classes.marking import Marking
from cipl.grade.classes.records import FOLDER, Record, Records
from cipl.grade.classes.students import Class, Settings, Student, read_class, read_settings
from cipl.grade.marks.exams import Exam, make_exam
from cipl.grade.reports import files
from cipl.grade.reports.progress import Progress
from cipl.grade.running import scratch
from cipl.grade.running.compilers import Compiler
from cipl.grade.running.endings import Bounds
from cipl.grade.running.sandbox import NoSandbox, Sandbox, open_sandbox
from cipl.grade.running.workers import Workers
from cipl.grade.submissions.contents import Submission

_SHARED_WITH_THE_FILE = (
    *("command", "build", "stdout", "error_pattern", "tests"),
    *("stage", "only", "memcheck", "ignore_trailing_blanks"),
)


class Graded(NamedTuple):
    records: list[Record]
    is_automatic: bool


def settings_of(options: Namespace) -> Settings:
    flags = {key: value for key in _SHARED_WITH_THE_FILE if (value := vars(options)[key])}
    if options.classroom:
        return read_settings(options.classroom, flags, options.report)
    return Settings(flags, options.folder or Path())


def exam_of(options: Namespace, settings: Settings, workers: Workers) -> Exam:
    first = 1 if options.seed is None else options.seed
    generated = range(first, first + (options.random or 0))
    tests = list(map(Path, settings.keys.get("tests", ())))
    return make_exam(choices_of(settings.keys), tests, generated, workers)


def graded(options: Namespace, settings: Settings) -> Graded:
    # The workers end first, since Windows cannot remove a folder that is in use.
    with scratch.workplace() as workplace, closing(Workers(options.jobs)) as workers:
        students, is_automatic = _class_of(options, settings, workplace)
        sandbox = _sandbox(options, settings, is_automatic)
        exam = exam_of(options, settings, workers)
        if options.report:
            files.make_folder(options.report)
        may_hurry = is_automatic and not options.names_timeout
        bounds = Bounds(options.timeout, options.max_memory, sandbox=sandbox, may_hurry=may_hurry)
        conditions = bounds._replace(sandbox=None), bool(sandbox), options.fail_fast
        kept = Records(options.classroom and options.report, exam, conditions, workplace)
        records = {each.compiler.name: kept.find(each) for each in students}
        waiting = [each for each in students if not records[each.compiler.name]]
        if same := len(students) - len(waiting):
            again = f"To grade them again, delete {options.report / FOLDER}."
            _tell(f"{same} of {len(students)} students are as in the last run. {again}")
        if waiting and options.classroom:
            _tell(f"Building and grading {len(waiting)} of {len(students)} submissions.")
        with Progress(len(waiting), exam.size) as progress:
            marking = Marking(exam, bounds, workers, workplace, options.fail_fast, progress.advance)
            try:
                for record in marking.records(waiting):
                    records[record.grade.name] = record
                    kept.keep(record)
                    if options.classroom:
                        progress.finish(record)
            except KeyboardInterrupt:
                if options.classroom and options.report:
                    _tell("Interrupted. Finished students are kept: run it again to go on.")
                raise
    return Graded(list(filter(None, records.values())), is_automatic)


def _class_of(options: Namespace, settings: Settings, workplace: Path) -> Class:
    if options.classroom:
        return read_class(settings, options.classroom, options.report, workplace)
    folder, recipe = settings.home, Recipe(None, options.build or "", options.command)
    how = options.command, options.build or "", options.stdout, pattern_of(settings.keys)
    compiler = Compiler(folder.resolve().name, folder, *how)
    return Class([Student(compiler, Submission(()), recipe, is_literal=True)], is_automatic=False)


def _sandbox(options: Namespace, settings: Settings, is_automatic: bool) -> Sandbox | None:
    reason = "--sandbox gives one" if options.sandbox is None else "you asked for none"
    if options.sandbox or (options.sandbox is None and is_automatic):
        places = settings.home, settings.keys.get("submissions"), options.report, options.worksheet
        try:
            return open_sandbox(Path(p) for p in (*places, *settings.keys.get("tests", ())) if p)
        except NoSandbox as error:
            if options.sandbox:
                raise CommandError(f"there is no sandbox here: {error}") from None
            reason = str(error)
    if options.classroom:
        _tell(f"There is no sandbox, so students' code runs with your rights: {reason}.")
    return None


def _tell(line: str) -> None:
    print(printable(line), file=sys.stderr)
