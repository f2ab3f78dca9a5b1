"""Submissions as they come: archives, Moodle's names, and several deliveries in one."""

import stat
import tarfile
import unicodedata
import zipfile
from pathlib import Path

import pytest

from cipl.base.console import CommandError
from cipl.grade.programs.stages import Stage
from cipl.grade.submissions import archives
from cipl.grade.submissions.archives import Allowance, Refused, unpack
from cipl.grade.submissions.contents import Part, Submission, digest_of, gather
from cipl.grade.submissions.deliveries import deliveries_in, fitting
from cipl.grade.submissions.sources import files_in
from tests.grade.students import students_of, tarred, write, zipped

JOAO = unicodedata.normalize("NFD", "João")
WORK = {"a.l": "%%"}


def files_of(folder):
    paths = (path for path in folder.rglob("*") if not path.is_dir())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture
def unpacked(tmp_path):
    def unpacked(content, files=100, size=1 << 20):
        write(tmp_path, {"packed": content, "secret": "mine"})
        left_out = unpack(tmp_path / "packed", tmp_path / "inside", Allowance(files, size))
        assert {path.name for path in tmp_path.iterdir()} == {"packed", "secret", "inside"}
        assert (tmp_path / "secret").read_text() == "mine"
        assert not any(path.is_symlink() for path in tmp_path.rglob("*"))
        return files_of(tmp_path / "inside"), [each.reason for each in left_out]

    return unpacked


@pytest.fixture
def gathered(tmp_path):
    def gathered(submission):
        (tmp_path / "gathered").mkdir()
        notes, is_complete = gather(submission, tmp_path / "gathered")
        return list(files_of(tmp_path / "gathered")), notes, is_complete

    return gathered


def tar_link(name, goal, kind=tarfile.SYMTYPE):
    entry = tarfile.TarInfo(name)
    entry.type, entry.linkname = kind, goal
    return entry


def zip_link(name):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize("name", ["../secret", "a/../../secret", "..\\secret", ".. /secret", "/x"])
def test_no_path_leads_outside(unpacked, pack, name):
    expected = {"ok": b"1"}, ["its path leads out of the archive"]
    assert unpacked(pack({name: "theirs", "ok": "1"})) == expected


@pytest.mark.parametrize(
    "content",
    [
        zipped({zip_link("out"): "..", "out/secret": "x", zip_link("s"): "../secret"}),
        tarred({tar_link("out", ".."): "", "out/secret": "x", tar_link("s", "../secret"): ""}),
        tarred({tar_link("out", "/"): "", "out/secret": "x", tar_link("s", "../secret", b"1"): ""}),
    ],
    ids=["zip", "tar", "hard link"],
)
def test_no_link_leads_outside(unpacked, content):
    files, reasons = unpacked(content)
    assert (files, len(reasons)) == ({"out/secret": b"x"}, 2)


def test_a_link_inside_becomes_a_copy(unpacked):
    content = tarred({tar_link("src/a.h", "../lib/a.h"): "", "lib/a.h": "1"})
    assert unpacked(content) == ({"lib/a.h": b"1", "src/a.h": b"1"}, [])


@pytest.mark.parametrize("compression", ["", "gz", "bz2", "xz"])
def test_the_content_tells_the_format(unpacked, compression):
    assert unpacked(tarred({"./a/b": "1", "C:x": "2"}, compression))[0] == {
        "a/b": b"1",
        "C_x": b"2",
    }


@pytest.mark.parametrize("encoding", ["utf-8", "cp850"])
def test_a_name_without_its_flag_is_read_rightly(unpacked, encoding):
    name = "João".encode(encoding)
    content = zipped({"#" * len(name): "1"}).replace(b"#" * len(name), name)
    assert unpacked(content)[0] == {"João": b"1"}


def test_a_name_that_cannot_be_made_costs_only_its_file(unpacked):
    files, reasons = unpacked(zipped({"a": "1", "a/b": "2", "x" * 300: "3", "d/" * 99 + "e": "4"}))
    assert (files, len(reasons)) == ({"a": b"1"}, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({str(n): "\0" * 400_000 for n in range(3)}), "more than its limit of 1 MiB"),
        (tarred({"a": "\0" * 2_000_000}), "more than its limit"),
        (tarred({"a" * 2_000_000: ""}), "more than its limit"),
        (zipped({str(n): "" for n in range(101)}), "limit of 100 files"),
        (tarred({str(n): "" for n in range(101)}), "limit of 100 files"),
        (zipped({"a": "abc" * 99})[:-30], "is damaged"),
        (tarred({"a": str(3**5000)})[:-200], "is damaged"),
        (b"", "is damaged"),
        (b"Rar!\x1a\x07\x00", "is a RAR archive"),
        (zipped(WORK).replace(b"\x14\0\0\0\x08", b"\x14\0\1\0\x08"), "has a password"),
    ],
    ids=range(10),
)
def test_bombs_and_damage_are_refused(unpacked, content, message):
    with pytest.raises(Refused, match=message):
        unpacked(content)


def test_one_students_bomb_does_not_cost_the_class(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "FREE_BYTES", 1000)
    files = {"Ana_1_assignsubmission_file_a.l": "%%", "Rui_2_assignsubmission_file_a": "0" * 10**6}
    write(tmp_path, {"class.zip": zipped(files)})
    ana, rui = (each.submission for each in students_of(tmp_path / "class.zip").values())
    assert (len(ana.parts), ana.left_out, rui.parts) == (1, (), ())
    assert "would swell" in str(rui.left_out[0])


def test_archives_inside_archives_end(tmp_path, gathered):
    content = zipped(WORK)
    for _ in range(9):
        content = zipped({"a.zip": content, "__MACOSX/._a.zip": "", ".DS_Store": ""})
    write(
        tmp_path / "ana", {"a.zip": content, "b.tgz": tarred(WORK), "._b.tgz": "", "c.rar": "Rar!"}
    )
    files, notes, is_complete = gathered(Submission((Part(tmp_path / "ana"),)))
    assert (files, is_complete) == (["b.tgz/a.l"], False)
    assert ["RAR" in notes[0], "lies inside" in notes[1]] == [True, True]


MOODLE = {
    "folders": {
        "Ana Souza_41_assignsubmission_file_/w.zip": zipped(WORK),
        f"{JOAO}_7_assignsubmission_file/w.tar.gz": tarred(WORK),
        f"{JOAO}_7_assignsubmission_onlinetext_/onlinetext.html": "",
    },
    "no folders": {
        "Ana Souza_41_assignsubmission_file_w.zip": zipped(WORK),
        f"{JOAO}_7_assignsubmission_file_a.l": "%%",
        f"{JOAO}_7_assignsubmission_file_makefile": "",
    },
}
WRAPPINGS = {
    "none": dict,
    "folders": lambda files: {f"2021/tp 4/{name}": each for name, each in files.items()},
    "an archive": lambda files: {"inner.zip": zipped(files), "__MACOSX/._inner.zip": ""},
}


@pytest.mark.parametrize("wrapping", WRAPPINGS)
@pytest.mark.parametrize("layout", MOODLE)
def test_moodles_names_are_read(tmp_path, gathered, layout, wrapping):
    write(tmp_path, {"download": zipped(WRAPPINGS[wrapping](MOODLE[layout]))})
    students = students_of(tmp_path / "download")
    numbers = {name: each.submission.number for name, each in students.items()}
    assert numbers == {"Ana Souza": "41", "João": "7"}
    assert "a.l" in [Path(each).name for each in gathered(students["João"].submission)[0]]


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["tp/ana/a.l", "tp/rui.zip"], ["ana", "rui"]),
        (["ana/src/a.l", "ana/doc/a.pdf"], ["ana"]),
        (["ana/lexico/a.l", "ana/final/a.l"], ["ana"]),
        (["ana/tp/a.l"], ["ana"]),
        (["João/a.l", f"{JOAO}/b.l"], ["João"]),
        ([f"Ana_{n}_assignsubmission_file_/a.l" for n in (1, 2)], ["Ana (1)", "Ana (2)"]),
    ],
)
def test_the_level_of_the_students_is_found(tmp_path, paths, names):
    assert list(students_of(write(tmp_path, dict.fromkeys(paths, "")))) == names


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"junk", "is damaged"), (zipped({"notes.txt": ""}), "has no submissions"), (None, "no such")],
    ids=range(3),
)
def test_a_wrong_download_gets_a_clear_error(tmp_path, content, message):
    write(tmp_path, {"class.zip": content} if content else {})
    with pytest.raises(CommandError, match=message):
        students_of(tmp_path / "class.zip")


def test_a_digest_follows_names_and_contents_but_no_litter_or_dates(tmp_path):
    old = {zipfile.ZipInfo("a.l", (1999, 1, 1, 0, 0, 0)): "%%", ".DS_Store": ""}
    layouts = enumerate([WORK, old, {"a.l": "%% "}, {"b.l": "%%"}])
    folders = [write(tmp_path / str(number), {"w.zip": zipped(each)}) for number, each in layouts]
    first, *others = (digest_of(Submission((Part(each),)), tmp_path) for each in folders)
    assert [each == first for each in others] == [True, False, False]


def delivery(folder, stage, lexer="src/a.l"):
    said = {"syntax": "syntax error", "semantic": "variável não declarada", "code": ".code\\n"}
    files = {f"{folder}/{lexer}": "%%\nwriteln"}
    if stage in said:
        files[f"{folder}/src/a.y"] = f'%%\n/* semantic, ".code" */ puts("{said[stage]}");'
    return files


def course(*folders):
    files = {}
    for folder, stage in zip(folders, Stage, strict=False):
        files |= delivery(folder, stage.value)
    return files


@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        (course("d", "c", "b", "a"), "d c b a"),
        (course("old/1", "old/2", "old/3", "."), "old/1 old/2 old/3 ."),
        (course("1", "2"), "1 2 2 2"),
        (delivery("lexico", "code"), "lexico lexico lexico lexico"),
        (
            delivery("Sintático", "semantic") | delivery("Semântico", "syntax"),
            "Sintático " * 2 + "Semântico " * 2,
        ),
        (delivery("a", "code", "src/flex/a.l") | delivery("a (copia)", "code"), "a a a a"),
        (delivery("a", "syntax") | {"tac/t.y": '%%\n".code"', "tac/t.l": "%%"}, "a a a a"),
        ({"p/lexer/a.l": "%%", "p/parser/a.y": "%%", "p/makefile": "lexer parser"}, "p p p p"),
        ({"p/main.py": "", "p/tests/run.py": "", "p/a.l": "int a;"}, "p p p p"),
    ],
)
def test_the_delivery_fits_the_stage(tmp_path, files, chosen):
    found = deliveries_in(files_in(write(tmp_path, files)))
    names = [str(fitting(found, stage)[0].folder) for stage in Stage]
    assert list(map(archives.composed, names)) == chosen.split()
