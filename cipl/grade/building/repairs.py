"""The small repairs that make a build from another computer work on this one.

None changes what the compiler does. Each is made in a copy, most only after the build has
failed for lack of it, and is told to the teacher and the student.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from cipl.grade.building import makefiles
from cipl.grade.building.from_sources import folder_to_search, generating
from cipl.grade.running import scratch
from cipl.grade.submissions.deliveries import Delivery
from cipl.grade.submissions.sources import CODE, File, Kind, of_kind
from cipl.systems.shells import shell

TOOLS = ".cipl-tools"
"""The folder of the scripts that stand in for gcc, flex and bison during a build."""

_C, _FLEX, _BISON = ("gcc", "cc", "g++", "c++", "clang", "clang++"), ("flex", "lex"), ("bison",)
_SUBSTITUTES = {
    r".*(g\+\+|clang\+\+).*": "c++",
    r".*(gcc|clang).*|cc": "cc",
    r"(win_)?f?lex(\.exe)?": "flex",
    r"(win_)?(bison|b?yacc)(\.exe)?": "bison",
    r"python.*|py": shell.PYTHON,
    r"(mingw32-|g)make": "make",
    r"valgrind|clear|cls|clang-format|dot|pdflatex": "true",
}
_BUILD_FILES = Kind.MAKEFILE, Kind.SCRIPT


@dataclass
class Workshop:
    """A copy of a submission that no student's code has touched, with the repairs so far."""

    top: Path
    delivery: Delivery
    build: str
    notes: list[str] = field(default_factory=list)
    _substitutes: dict[str, str] = field(default_factory=dict)
    # `-g` lets a crash be shown in the student's source. Counterexamples can take bison minutes.
    _added: dict[str, list[str]] = field(default_factory=lambda: {each: ["-g"] for each in _C})
    _dropped: dict[str, list[str]] = field(default_factory=lambda: {"bison": ["-Wc[eo][xu]*"]})

    @property
    def folder(self) -> Path:
        return self.top / self.delivery.folder

    def files(self, *kinds: Kind) -> list[File]:
        return of_kind(self.delivery.files, *kinds)

    def clean(self) -> None:
        """Remove what an earlier build made, which may come from older sources."""
        recipes = [makefiles.recipes_of(each.text) for each in self.files(Kind.MAKEFILE)]
        targets = {name for each in recipes for name in each if each[name].strip()}
        programs = self.files(Kind.BINARY)
        programs += [each for each in self.files(Kind.SCRIPT) if str(each.path) in targets]
        # With `build = ""`, a teacher asks for the program as it was handed in.
        is_built = self.build and self.files(*CODE, Kind.GENERATED)
        stale = programs if is_built or self.files(Kind.PYTHON, Kind.OTHER) else []
        if self.build and self.files(Kind.LEXER, Kind.GRAMMAR):
            stale = stale + self.files(Kind.GENERATED)
        for file in stale:
            (self.folder / file.path).unlink(missing_ok=True)
        if stale:
            self.notes.append(f"removed what an earlier build left: {_listed(stale)}")
        for file in self.files(Kind.SCRIPT, Kind.BINARY):  # A zip file from Windows has no modes.
            with contextlib.suppress(OSError):
                (self.folder / file.path).chmod(0o755)
        if changed := self.rewrite(r"\A\xef\xbb\xbf|\r(?=\n)", "", *_BUILD_FILES):
            self.notes.append(f"changed Windows' line ends in {changed}")

    def write_tools(self) -> None:
        (self.top / TOOLS).mkdir(exist_ok=True)
        for name in {*self._added, *self._dropped, *self._substitutes}:
            tool = self._substitutes.get(name, name)
            if program := shutil.which(tool):
                added, dropped = self._added.get(tool, []), self._dropped.get(tool, [])
                added = ["-y", *added] if name.endswith("yacc") else added
                shell.write_stand_in(self.top / TOOLS / name, program, added, dropped)

    def repair(self, complaints: str) -> bool:
        """Whether something was done that had not been tried."""
        for pattern, repair in _REPAIRS.items():
            for found in re.finditer(pattern, complaints, re.MULTILINE):
                with contextlib.suppress(OSError):
                    if (note := repair(self, found)) and note not in self.notes:
                        self.notes.append(note)
                        return True
        return False

    def rewrite(self, pattern: str, replacement: str, *kinds: Kind) -> str:
        """The names of the files that changed."""
        changed = []
        for file in self.files(*kinds):
            if (path := self.folder / file.path).exists():
                old = path.read_bytes().decode("latin-1")
                if (new := re.sub(pattern, replacement, old)) != old:
                    path.write_bytes(new.encode("latin-1"))
                    changed.append(file)
        return _listed(changed)

    def add(self, tools: tuple[str, ...], *flags: str) -> str:
        for tool in tools:
            known = self._added.setdefault(tool, [])
            known += [flag for flag in flags if flag not in known]
        return f"gave {tools[0]} `{' '.join(flags)}`"

    def drop(self, tools: tuple[str, ...], flag: str) -> str:
        for tool in tools:
            self._dropped.setdefault(tool, []).append(flag)
        return f"ran {tools[0]} without `{flag.rstrip('*')}`"

    def substitute(self, missing: str) -> str:
        name = PurePosixPath(missing).name
        if missing.startswith("/") and self.rewrite(re.escape(missing), name, *_BUILD_FILES):
            return f"looked for `{name}` on the PATH, and not at `{missing}`"
        for pattern, tool in _SUBSTITUTES.items():
            if name == missing != tool and re.fullmatch(pattern, name) and shutil.which(tool):
                self._substitutes[name] = tool
                instead = "skipped" if tool == "true" else f"used `{tool}` in place of"
                return f"{instead} `{name}`, which is not installed"
        return ""

    def inside(self, path: PurePosixPath) -> Path | None:
        """A path from the delivery's folder, unless it leads out of the submission."""
        whole = Path(os.path.normpath(self.folder / path))
        return whole if whole.is_relative_to(self.top) else None


def _listed(files: list[File]) -> str:
    names = [f"`{file.path}`" for file in files]
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if names[6:] else "")


def _missing_header(shop: Workshop, found: re.Match[str]) -> str:
    source, name = PurePosixPath(found[1]), PurePosixPath(found[2].replace("\\", "/"))
    for file in _namesakes(shop, name):
        if folder := folder_to_search(file, str(name)):
            return _regenerated(shop, file, file.path) or shop.add(_C, f"-I{folder}")
        wanted = source.parent / name
        return _regenerated(shop, file, wanted) or _copied(shop, file, wanted)
    return ""


def _missing_file(shop: Workshop, line: re.Match[str]) -> str:
    """Each tool says it differently, so every word that may be a path is considered."""
    for word in re.findall(r"[\w./+-]*[./][\w.+-]+", line[0]):
        path = PurePosixPath(word.rstrip("."))
        if not (whole := shop.inside(path)) or whole.exists():
            continue
        for file in _namesakes(shop, path):
            if note := _regenerated(shop, file, path) or _copied(shop, file, path):
                return note
        if not whole.parent.exists():
            whole.parent.mkdir(parents=True)
            return f"made the folder `{path.parent}`"
    return ""


def _namesakes(shop: Workshop, path: PurePosixPath) -> list[File]:
    """Windows and macOS ignore capitals."""
    files = [each for each in shop.delivery.files if each.path.name.lower() == path.name.lower()]
    return sorted(files, key=lambda each: not str(each.path).endswith(str(path)))


def _regenerated(shop: Workshop, removed: File, path: PurePosixPath) -> str:
    """The student ran flex or bison by hand, and handed in what it made."""
    if removed.kind is Kind.GENERATED and (whole := shop.inside(path)) and whole.parent.is_dir():
        is_lexer = "generated by flex" in removed.text[:1000]
        for source in shop.files(Kind.LEXER if is_lexer else Kind.GRAMMAR)[:1]:
            if (step := generating(source, path)) not in shop.build:
                shop.build = f"{step} && {shop.build}"
                return f"made `{os.path.normpath(path)}` afresh from `{source.path}`"
    return ""


def _copied(shop: Workshop, file: File, path: PurePosixPath) -> str:
    if file.kind not in CODE or not (whole := shop.inside(path)) or whole.exists():
        return ""
    whole.parent.mkdir(parents=True, exist_ok=True)
    scratch.copy_file(shop.folder / file.path, whole)
    return f"used `{file.path}` where `{os.path.normpath(path)}` is asked for"


def _tabs(shop: Workshop, _: re.Match[str]) -> str:
    changed = shop.rewrite(r"(?m)^ +\t*(?=\S)", "\t", Kind.MAKEFILE)
    return changed and f"indented the commands in {changed} with tabs"


def _forgiving(shop: Workshop, found: re.Match[str]) -> str:
    command, flag = found[1], "-f" if found[1] == "rm" else "-p"
    changed = shop.rewrite(rf"\b{command} (?!{flag}\b)", f"{command} {flag} ", *_BUILD_FILES)
    return changed and f"gave `{command}` the flag `{flag}` in {changed}"


def _again(shop: Workshop, _: re.Match[str]) -> str:
    """A makefile that lists `*.c` before flex and bison have run works only the second time."""
    is_listing = any(re.search("wildcard|shell", each.text) for each in shop.files(Kind.MAKEFILE))
    if is_listing and re.fullmatch(r"make[^&|]*", shop.build):
        shop.build = f"{shop.build} -k || {shop.build}"
        return "ran make twice, as it lists the C files before it has made them all"
    return ""


_UNDEFINED = r"""(?:undefined reference to .|^ +"_)"""
"""As GNU's linker and Apple's say it."""
_NO_HEADER = r"^([^\s:]+):[\d:]+ fatal error: '?([^\s:']+)(?:: No such file|' file not found)"
_NO_FILE = r"(?i)^(?!.*:\d+: fatal error).*(?:no such file|not found|no rule|t open|t create).*"
_REPAIRS: dict[str, Callable[[Workshop, re.Match[str]], str]] = {
    r"([^\s:]+): (?:[Cc]ommand )?(?:not found|No such file or directory)$": (
        lambda shop, found: shop.substitute(found[1])
    ),
    "missing separator": _tabs,
    r"^(rm|mkdir): .*(?:No such file|File exists)": _forgiving,
    r"multiple definition of|duplicate symbol": lambda shop, _: shop.add(_C, "-fcommon"),
    r"\[-Werror|treated as errors": lambda shop, _: shop.drop((*_C, *_BISON), "-Werror*"),
    # Warnings that became errors in gcc 14 and clang 16, and words that became keywords in C23.
    r"error: .*\[-W(implicit-[a-z-]+|int-conversion|incompatible-[a-z-]+|return-mismatch)\]": (
        lambda shop, found: shop.add(_C, f"-Wno-error={found[1]}")
    ),
    r"is a keyword with .-std=c23|cannot use keyword|too many arguments to function .*expected 0": (
        lambda shop, _: shop.add(_C, "-std=gnu17")
    ),
    r"(?:cannot find|library not found for) (-l(?:l|fl|y))\b": (
        lambda shop, found: shop.drop(_C, found[1])
    ),
    r"library '(l|fl|y)' not found": lambda shop, found: shop.drop(_C, f"-l{found[1]}"),
    r"^(?:g?cc|g\+\+|clang).*(?:unrecognized.* option|unknown argument:) .(-[\w=,+-]+)": (
        lambda shop, found: shop.drop(_C, found[1])
    ),
    r"bison: invalid argument .* for .--warning": lambda shop, _: shop.drop(_BISON, "-W*"),
    _NO_HEADER: _missing_header,
    _NO_FILE: _missing_file,
    rf"{_UNDEFINED}yywrap\b": lambda shop, _: shop.add(_FLEX, "--noyywrap"),
    rf"{_UNDEFINED}(?:pow|sqrt|log|log2|log10|floor|ceil|round|fmod|exp|trunc)f?\b": (
        lambda shop, _: shop.add(_C, "-lm")
    ),
    rf"{_UNDEFINED}(?:yy\w+|main)\b|tab\.h: No such file": _again,
    rf"{_UNDEFINED}main\b": lambda shop, _: (
        "" if shop.files(Kind.GRAMMAR) or not shop.files(Kind.LEXER) else shop.add(_FLEX, "--main")
    ),
}
