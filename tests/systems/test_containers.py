"""The limits of a container, in control groups that are made up here."""

import shutil
import subprocess

import pytest

from cipl.cli.command import main
from cipl.systems import cgroups, system

pytestmark = pytest.mark.linux

LIMIT = 40 << 20
# What /proc/self/cgroup says, and the files under /sys/fs/cgroup. Each allows LIMIT and one core.
LIMITED = {
    "own group": ("0::/a/b\n", {"a/b/memory.max": LIMIT, "a/b/cpu.max": "50000 100000"}),
    "group above": (
        "0::/a b/c\n",
        {
            "a b/c/memory.max": "max",
            "a b/c/cpu.max": "max 100000",
            "a b/memory.max": LIMIT,
            "a b/cpu.max": "150000 100000",
            "memory.max": 100 * LIMIT,
        },
    ),
    "root": ("0::/\n", {"memory.max": LIMIT, "cpu.max": "100000 100000"}),
    "version 1": (
        "5:cpu,cpuacct:/job\n4:memory:/hidden/job\n1:name=systemd:/\n",
        {
            "memory/memory.limit_in_bytes": LIMIT,
            "cpu,cpuacct/cpu.cfs_quota_us": -1,
            "cpu,cpuacct/cpu.cfs_period_us": 100000,
            "cpu,cpuacct/job/cpu.cfs_quota_us": 100000,
            "cpu,cpuacct/job/cpu.cfs_period_us": 100000,
        },
    ),
}
UNLIMITED = "0::/a\n", {"a/memory.max": "max", "a/cpu.max": "max 100000", "other/memory.max": 1}

PROGRAM = """int main() {
    int n; int list l;
    for (n = 0; n < 10000000; n = n + 1) l = n : l;
    write(?l);
}"""


def lay_out(folder, own, files):
    (folder / "proc/self").mkdir(parents=True)
    (folder / "proc/self/cgroup").write_text(own)
    for name, content in files.items():
        (folder / "groups" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "groups" / name).write_text(f"{content}\n")


@pytest.fixture
def enter(tmp_path, monkeypatch):
    monkeypatch.setattr(cgroups, "_OWN_GROUPS", str(tmp_path / "proc/self/cgroup"))
    monkeypatch.setattr(cgroups, "_ROOT", str(tmp_path / "groups"))
    return lambda container: lay_out(tmp_path, *container)


@pytest.mark.parametrize("name", LIMITED)
def test_python_finds_the_lowest_limit(name, enter):
    enter(LIMITED[name])
    assert (system.machine_memory(), system.usable_cores()) == (LIMIT, 1)


def test_the_limits_of_other_groups_do_not_count(enter):
    enter(UNLIMITED)
    assert [*cgroups.memory_limits(), *cgroups.core_limits()] == []


@pytest.mark.slow
def test_an_executable_faults_within_the_limit_and_so_is_not_killed(tmp_path):
    sandbox = ["bwrap", "--bind", "/", "/"]
    if not all(map(shutil.which, ("bwrap", "cc"))) or subprocess.call([*sandbox, "true"]):
        pytest.skip("it needs bubblewrap and a C compiler")
    (tmp_path / "p.c").write_text(PROGRAM)
    assert main(["-w", "--emit", "exe", str(tmp_path / "p.c"), "-o", str(tmp_path / "p")]) == 0

    def run_in(name, container):
        lay_out(folder := tmp_path / name, *container)
        mounts = "--bind", folder / "proc", "/proc", "--bind", folder / "groups", "/sys/fs/cgroup"
        return subprocess.run([*sandbox, *mounts, tmp_path / "p"], capture_output=True, timeout=60)

    assert run_in("unlimited", UNLIMITED).stdout == b"9999999"
    for name, container in LIMITED.items():
        ran = run_in(name, container)
        assert ran.returncode == 70 and b"out of memory" in ran.stderr, name
