"""The wheel, and the benchmarks' recorded outputs."""

import shutil
import subprocess
import sys
import zipfile

import pytest

from bench.catalogue import benchmarks
from tests.running import ROOT, behaviour


@pytest.mark.slow
def test_the_wheel_holds_every_file_under_one_name_and_runs_untouched(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for folder in "cipl", "passes", "runtime":
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    files = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {name if name.startswith("cipl/") else f"cipl/{name}" for name in files}

    before = set(installed.rglob("*"))
    for flag in "--jit", "--interpret":
        ran = subprocess.run(
            [sys.executable, "-B", "-m", "cipl", flag, "--no-cache", "-"],
            input=b"int main() { write(6 * 7); }",
            cwd=installed,
            capture_output=True,
        )
        assert (ran.stdout, ran.stderr) == (b"42", b"")
    assert set(installed.rglob("*")) == before


@pytest.mark.parametrize("program", benchmarks(), ids=lambda program: program.name)
@pytest.mark.slow
def test_a_benchmark_prints_its_recorded_output(program):
    text, name = program.source.read_bytes(), program.source.name
    for engine, workload in ("jit", program.full), ("interpret", program.small):
        assert workload.is_answered_by(
            behaviour(text, engine, workload.input.encode(), name=name)[0]
        )
