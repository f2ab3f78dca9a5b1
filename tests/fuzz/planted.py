"""Show that the tests can fail: plant each bug in a copy of the source, and see it caught."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.fuzz.bugs import lists, passes, vectors
from tests.fuzz.comparing import Symptom
from tests.running import ROOT

BUGS = (*passes.BUGS, *lists.BUGS, *vectors.BUGS)

# The copy is laid out as the package is installed, so that it is what Python imports.
_FOLDERS = {"cipl": "cipl", "passes": "cipl/passes", "runtime": "cipl/runtime", "tests": "tests"}


def copy_source(copy):
    ignored = shutil.ignore_patterns("__pycache__", "cases")
    for folder, place in _FOLDERS.items():
        shutil.copytree(ROOT / folder, copy / place, ignore=ignored)


def first_failure(copy, bug, jobs=1):
    """The start of its report, or None."""
    folder, rest = bug.path.split("/", 1)
    path = copy / _FOLDERS[folder] / rest
    text = path.read_text(encoding="utf-8")
    if text.count(bug.right) != 1:
        sys.exit(f"{bug.name} no longer applies to {bug.path}")
    path.write_text(text.replace(bug.right, bug.wrong), encoding="utf-8")
    try:
        return _run(copy, bug.caught_by, jobs)
    finally:
        path.write_text(text, encoding="utf-8")


def _run(copy, command, jobs):
    environment = {**os.environ, "PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("CIPL_REFERENCE_TAC", None)
    words = [sys.executable, "-m", *command.split(), "--stop", "--no-shrink", "--jobs", str(jobs)]
    ran = subprocess.run(words, cwd=copy, env=environment, capture_output=True, text=True)
    report = ran.stdout.split(" with ")[0]
    if ran.returncode and not report.endswith(tuple(symptom.value for symptom in Symptom)):
        sys.exit(f"`{command}` did not run:\n{ran.stderr}")
    return report if ran.returncode else None


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzz.planted", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="only these bugs")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="processes (default: %(default)s)")
    add("--trust", action="store_true", help="do not first see that all passes with no bug")
    arguments = parser.parse_args()
    names = arguments.names
    if unknown := sorted(set(names) - {bug.name for bug in BUGS}):
        parser.error(f"there is no bug {unknown[0]}; see {', '.join(bug.name for bug in BUGS)}")
    bugs = [bug for bug in BUGS if bug.name in names or not names]
    caught = 0
    with tempfile.TemporaryDirectory() as folder:
        copy_source(copy := Path(folder))
        for command in () if arguments.trust else dict.fromkeys(bug.caught_by for bug in bugs):
            if failure := _run(copy, command, arguments.jobs):
                sys.exit(f"`{command}` fails with no bug planted: {failure}")
        for bug in bugs:
            failure = first_failure(copy, bug, arguments.jobs)
            caught += failure is not None
            print(f"{bug.name:<37}{failure or 'MISSED'}", flush=True)
    print(f"{caught} of {len(bugs)} caught")
    return 0 if caught == len(bugs) else 1


if __name__ == "__main__":
    sys.exit(main())
