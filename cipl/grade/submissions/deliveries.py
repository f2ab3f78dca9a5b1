"""Find the compilers in a submission. A repository often holds one for each stage of the course."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cipl.grade.programs.stages import Stage
from cipl.grade.submissions import archives
from cipl.grade.submissions.sources import CODE, File, Kind, of_kind

_TOP = PurePosixPath()
_INNER_FOLDER = re.compile(r"src|sources?|fontes?|libs?|flex|bison|include|bin|main|java", re.I)
_STAGE_NAMES = {
    Stage.CODE: r"(?<![a-z])tac|intermedi|geracao|gerador|code.?gen",
    Stage.SEMANTIC: r"seman",
    Stage.SYNTAX: r"s[iy]nta[txc]|(?<![a-z])(sint|parser)(?![a-z])",
    Stage.LEXICAL: r"lexic|(?<![a-z])(lex|lexer|scanner)(?![a-z])",
}
_DISCARDED = re.compile(r"(?<![a-z])(old|antig[oa]s?|velh[oa]|backup|bkp|bak|copy|copia)(?![a-z])")
_SEMANTIC_MESSAGE = re.compile(r"sem.{1,2}ntic|(un|re|not |n.{1,2}o )(foi )?declar", re.I)


class Delivery(NamedTuple):
    folder: PurePosixPath
    files: list[File]
    """With paths from its folder, and without those of any delivery inside it."""

    @property
    def stage(self) -> Stage:
        """How far it seems to go."""
        code = of_kind(self.files, *CODE)
        if of_kind(code, Kind.LEXER) and not of_kind(code, Kind.GRAMMAR):
            return Stage.LEXICAL
        strings = "\n".join(each for file in code for each in file.strings)
        if re.search(r"\.(code|table)\b", strings):
            return Stage.CODE
        named = next(filter(None, map(stage_named, reversed(self.folder.parts))), None)
        if named and (named is not Stage.LEXICAL or not of_kind(code, Kind.GRAMMAR)):
            return named
        return Stage.SEMANTIC if _SEMANTIC_MESSAGE.search(strings) else Stage.SYNTAX

    @property
    def is_for_the_course(self) -> bool:
        """An exercise from a lecture is not, nor are the TAC interpreter's own sources."""
        if lexers := of_kind(self.files, Kind.LEXER):
            return any("write" in each.text.lower() for each in lexers)
        return any("writeln" in each.text for each in of_kind(self.files, *CODE))


def stage_named(name: str) -> Stage | None:
    words = _plain(name)
    return next((stage for stage, said in _STAGE_NAMES.items() if re.search(said, words)), None)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFD", name).encode("ascii", "ignore").decode().lower()


def is_part_of_a_submission(path: Path) -> bool:
    """Then the folder that holds it is a student's, and not a class's."""
    is_source = path.suffix in (".l", ".y") or path.name.lower() in ("makefile", "src")
    return is_source or (path.is_dir() and stage_named(path.name) is Stage.LEXICAL)


def deliveries_in(files: list[File]) -> list[Delivery]:
    generators = of_kind(files, Kind.LEXER, Kind.GRAMMAR)
    homes = {_home(file, files) for file in generators}
    programs = [
        f for f in of_kind(files, Kind.C, Kind.PYTHON, Kind.JAVA, Kind.GENERATED) if f.has_main
    ]
    programs = programs or of_kind(files, Kind.OTHER, Kind.MAKEFILE, Kind.SCRIPT, Kind.BINARY)
    for file in programs:
        if not any(file.path.is_relative_to(home) for home in homes):
            homes.add(_home(file, files))
    found = [delivery_at(home, files, homes) for home in sorted(homes)]
    generated = [each for each in found if of_kind(each.files, Kind.LEXER, Kind.GRAMMAR)]
    return [each for each in found if each.is_for_the_course] or generated or found


def _home(source: File, files: list[File]) -> PurePosixPath:
    """The folder of the delivery that a source belongs to."""

    def build_files(folder: PurePosixPath) -> list[File]:
        return [f for f in of_kind(files, Kind.MAKEFILE, Kind.CMAKE) if f.path.parent == folder]

    lexers = of_kind(files, Kind.LEXER)
    folder = source.path.parent
    while folder != _TOP and not archives.ENDING.search(folder.name):
        is_inner = _INNER_FOLDER.fullmatch(folder.name) or (
            not build_files(folder)
            and (
                _INNER_FOLDER.fullmatch(folder.parent.name)
                or any(folder.name in each.text for each in build_files(folder.parent))
                or (
                    source.kind is Kind.GRAMMAR
                    and lexers
                    and not any(each.path.is_relative_to(folder) for each in lexers)
                )
            )
        )
        if not is_inner:
            break
        folder = folder.parent
    return folder


def delivery_at(
    home: PurePosixPath, files: list[File], others: set[PurePosixPath] | None = None
) -> Delivery:
    inside = [file for file in files if file.path.is_relative_to(home)]
    deeper = [each for each in others or () if each != home and each.is_relative_to(home)]
    own = [file for file in inside if not any(map(file.path.is_relative_to, deeper))]
    if of_kind(own, Kind.GRAMMAR) and not of_kind(own, Kind.LEXER):
        own = inside  # It shares the lexer of an earlier delivery.
    return Delivery(home, [file._replace(path=file.path.relative_to(home)) for file in own])


def fitting(deliveries: list[Delivery], stage: Stage) -> list[Delivery]:
    """Those for this stage, else for the next later one, else for the latest. The best first."""
    stages = [each.stage for each in deliveries]
    best = min((each for each in stages if not each < stage), default=max(stages))

    def drawbacks(delivery: Delivery) -> tuple[object, ...]:
        parts = delivery.folder.parts
        size = sum(len(file.text) for file in of_kind(delivery.files, *CODE))
        return (
            bool(_DISCARDED.search(_plain(str(delivery.folder)))),
            sum(bool(archives.ENDING.search(part)) for part in parts),
            len(parts),
            size if stage < best else -size,  # A compiler grows with each delivery.
        )

    return sorted(
        (d for d, its in zip(deliveries, stages, strict=True) if its is best), key=drawbacks
    )
