"""From a submission to a compiler that is ready to run.

    choose the delivery -> try a build -> repair it and try again -> probe what it made

Whatever the teacher has said of the delivery, the build or the command is taken as it is.
"""

from __future__ import annotations

import os
import posixpath
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cipl.grade.building import commands
from cipl.grade.building.builds import Build, builds_for
from cipl.grade.building.commands import Fit, Probed
from cipl.grade.building.repairs import TOOLS, Workshop
from cipl.grade.programs.stages import Stage
from cipl.grade.running import compilers, sandbox, scratch
from cipl.grade.running.compilers import BuildFailed, Ready, Undecided, Unusable
from cipl.grade.running.endings import Bounds, Ending, without_colours
from cipl.grade.submissions import archives
from cipl.grade.submissions.deliveries import Delivery, deliveries_in, delivery_at, fitting
from cipl.grade.submissions.sources import CODE, Kind, files_in, of_kind
from cipl.systems.shells import shell

_BUILD_SECONDS = 60
"""A course's compiler takes a few."""
_SEARCH_SECONDS = 300
_PROBE_SECONDS = 5
_MOST_REPAIRS = 12
_MOST_DELIVERIES = 3
_NO_WAY = "no way to build and run it was found: give its `build` and `command` in the class file"
_LACKING = re.compile(
    r"(?<![\w/.-])'?(make|cmake|g?cc|g\+\+|flex|bison|javac|cargo|go|ghc|ocaml\w*)"
    r"(?:: (?:[Cc]ommand )?not found|: No such file|' is not recognized)"
)
_NO_PROGRAM = re.compile(r"(^|/)CMakeFiles/|\.(so|dylib|dll|c|h|l|y)$")
_FOLDER_IN_STRING = re.compile(r"(?:\./)?((?:\w[\w-]*/)+)(?:[\w%.-]*\.\w+|%s)?")


class Recipe(NamedTuple):
    """None stands for what has to be found."""

    delivery: str | None = None
    build: str | None = None
    command: str | None = None


class Found(NamedTuple):
    recipe: Recipe
    notes: list[str]
    outcome: Path | Unusable
    """The folder in which the command runs."""
    fit: Fit = Fit.UNKNOWN


def discover(top: Path, given: Recipe, stage: Stage, bounds: Bounds, workplace: Path) -> Found:
    """`top` holds the submission, unpacked."""
    files = files_in(top)
    everything = deliveries_in(files)
    if given.delivery is not None:
        folder = PurePosixPath(archives.composed(given.delivery))
        if folder.is_absolute() or ".." in folder.parts or not (top / folder).is_dir():
            known = ", ".join(f"`{each.folder}`" for each in everything) or "no sources"
            return Found(given, [], Unusable(f"there is no `{folder}` in it: it has {known}"))
        chosen = [delivery_at(folder, files, {each.folder for each in everything})]
    elif everything:
        chosen = fitting(everything, stage)[:_MOST_DELIVERIES]
    elif given.command:
        chosen = [Delivery(PurePosixPath(), files)]
    else:
        return Found(given, [], Unusable("it holds no makefile, no sources and no program"))
    deadline, tried = time.monotonic() + _SEARCH_SECONDS, list[Found]()
    for delivery in chosen:
        tried.append(_Search(top, delivery, given, stage, bounds, workplace, deadline).run())
        if tried[-1].fit >= Fit.best_for(stage):
            break
    best = max(tried, key=lambda each: max(each.fit, Fit.UNKNOWN))
    if len(everything) > 1 and given.delivery is None:
        # The levels that they all share tell nothing.
        shared = posixpath.commonpath([each.folder for each in everything])
        names = {str(e.folder): f"`{e.folder.relative_to(shared)}`" for e in everything}
        name = names.pop(str(best.recipe.delivery)).replace("`.`", "the top folder")
        others = ", ".join(list(names.values())[:8])
        note = f"chose {name} for the {stage.value} stage, and not {others}"
        if best is not tried[0]:
            note += f": `{tried[0].recipe.delivery}` came first, but does not work"
        best.notes.insert(0, note)
    return best


@dataclass
class _Search:
    """For a way to build and run one delivery."""

    top: Path
    delivery: Delivery
    given: Recipe
    stage: Stage
    bounds: Bounds
    workplace: Path
    deadline: float

    def run(self) -> Found:
        """If nothing works, the answer is what comes of the student's own build."""
        tried: list[Found] = []
        for build in self._builds():
            found = self._tried(build.command)
            if build.origin:
                own = next((each for each in tried if isinstance(each.outcome, Unusable)), None)
                reason = f"; at first, {str(own.outcome).splitlines()[0]}" if own else ""
                found.notes.append(f"built it with {build.origin}{reason}")
            if found.fit is not Fit.UNKNOWN:
                return found
            tried.append(found)
            if time.monotonic() > self.deadline:
                break
        nothing = Found(self._recipe(None), [], Undecided(_NO_WAY))
        built = (each for each in tried if isinstance(each.outcome, Path))
        failed = (each for each in tried if isinstance(each.outcome, BuildFailed | Undecided))
        return next(built, None) or next(failed, None) or next(iter(tried), nothing)

    def _builds(self) -> Iterator[Build]:
        if self.given.build is not None:
            return iter([Build(self.given.build)])
        return iter(dict.fromkeys(builds_for(self.delivery.files, self.stage)))

    def _recipe(self, build: str | None, command: str | None = None) -> Recipe:
        return Recipe(str(self.delivery.folder), build, command or self.given.command)

    def _tried(self, build: str) -> Found:
        def is_wanted(name: str) -> bool:
            """A makefile that compiles every C file would also find those of unpacked archives."""
            return name in self.delivery.folder.parts or not archives.ENDING.search(name)

        shop = Workshop(Path(tempfile.mkdtemp(dir=self.workplace)), self.delivery, build)
        scratch.copy_folder(self.top, shop.top, is_wanted)
        shop.clean()
        while True:
            ending, folder, made = self._built(shop)
            programs = commands.programs_among(made, self.delivery.files, is_built=bool(build))
            said = without_colours(ending.stdout + b"\n" + ending.stderr).decode(errors="replace")
            is_done = (programs and not ending.status) or ending.excess
            if is_done or len(shop.notes) > _MOST_REPAIRS or not shop.repair(_shortened(said)):
                break
            scratch.remove_folder(folder)
        scratch.remove_folder(shop.top)
        failure = compilers.build_failure(ending)
        lacking = [each for each in _LACKING.findall(said) if not shutil.which(each)]
        if programs or self.given.command:
            best = self._probed(programs, folder, shop.notes)
            if not failure or best.fit > Fit.UNKNOWN:
                if failure:
                    shop.notes.append(f"it made a program, although {str(failure).splitlines()[0]}")
                return Found(self._recipe(shop.build, best.command), shop.notes, folder, best.fit)
        scratch.remove_folder(folder)
        nothing = Unusable(f"`{build}` made no program") if build else Undecided(_NO_WAY)
        problem = failure or nothing
        if lacking:
            problem = Undecided(f"`{lacking[0]}` is not installed on this computer")
        fit = Fit.HANGS if ending.excess else Fit.UNKNOWN
        return Found(self._recipe(shop.build), shop.notes, problem, fit)

    def _built(self, shop: Workshop) -> tuple[Ending, Path, list[str]]:
        """The delivery's folder after the build, and the executables that are new in it."""
        shop.write_tools()
        inside, copy = self.delivery.folder, scratch.Scratch(shop.top)
        ending = Ending(0, b"", b"")
        if shop.build:
            command = shell.with_stand_ins(TOOLS, str(inside), shop.build)
            ending = compilers.run_build(command, copy.folder, self.bounds, _BUILD_SECONDS)
            # A linker names sources by their whole paths, which tell a student nothing.
            here = Path(sandbox.HOME if self.bounds.sandbox else copy.folder, inside, "x")
            ending = ending._replace(stderr=ending.stderr.replace(os.fsencode(here)[:-1], b""))
        written = [PurePosixPath(name) for name in copy.written() if not _NO_PROGRAM.search(name)]
        folder = Path(tempfile.mkdtemp(dir=self.workplace))
        built = (copy.folder / inside).resolve()  # The build may have left a link in its place.
        if built.is_dir() and built.is_relative_to(copy.folder.resolve()):
            scratch.copy_folder(built, folder, lambda name: name != TOOLS)
        copy.remove()
        names = (str(each.relative_to(inside)) for each in written if each.is_relative_to(inside))
        return ending, folder, [name for name in names if shell.is_executable(folder / name)]

    def _probed(self, programs: list[str], folder: Path, notes: list[str]) -> Probed:
        bounds = self.bounds._replace(seconds=min(self.bounds.seconds, _PROBE_SECONDS))

        def probe() -> Probed:
            try:
                if self.given.command:
                    return commands.probed(self.given.command, Ready(folder, "", bounds))
                return commands.best_command(programs, Ready(folder, "", bounds), self.stage)
            finally:
                compilers.forget_scratch()

        best = probe()
        made = self._outputs(folder) if Fit.HANGS < best.fit < Fit.best_for(self.stage) else []
        if made and (again := probe()).fit > best.fit:
            notes.append(f"made the folder that it writes to: {', '.join(made)}")
            best = again
        if best.fit <= Fit.UNKNOWN and not self.given.command:
            notes.append("the command is a guess: the program did the same for any source")
        if not of_kind(self.delivery.files, *CODE, Kind.GENERATED, Kind.SCRIPT):
            notes.append("it has no sources, so what was handed in is graded as it is")
        return best

    def _outputs(self, folder: Path) -> list[str]:
        """Make the folders that the sources name. git and zip drop a folder that is empty."""
        strings = (each for file in of_kind(self.delivery.files, *CODE) for each in file.strings)
        names = {found[1] for found in map(_FOLDER_IN_STRING.fullmatch, strings) if found}
        missing = sorted(name for name in names if not (folder / name).exists())[:_MOST_REPAIRS]
        for name in missing:
            (folder / name).mkdir(parents=True, exist_ok=True)
        return [f"`{name.rstrip('/')}`" for name in missing]


def _shortened(said: str) -> str:
    """A build may print without end, and the patterns of the repairs take time."""
    lines = said.splitlines()
    return "\n".join(line[:500] for line in lines[:2000] + lines[2000:][-2000:])
