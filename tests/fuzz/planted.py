"""Show that the tests can fail: plant each bug in a copy of the source, and run the quick batch."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.fuzz.bugs import lists, passes, vectors
from tests.running import ROOT

BUGS = (*passes.BUGS, *lists.BUGS, *vectors.BUGS)

# The copy is laid out as the package is installed, so that it is what Python imports.
_FOLDERS = {"cipl": "cipl", "passes": "cipl/passes", "runtime": "cipl/runtime", "tests": "tests"}


def copy_source(copy):
    ignored = shutil.ignore_patterns("__pycache__", "cases")
    for folder, place in _FOLDERS.items():
        shutil.copytree(ROOT / folder, copy / place, ignore=ignored)


def first_failure(copy, options, bug=None):
    """The line in which the batch reports it, or None."""
    if not bug:
        return _run_batch(copy, options)
    folder, rest = bug.path.split("/", 1)
    path = copy / _FOLDERS[folder] / rest
    text = path.read_text(encoding="utf-8")
    if text.count(bug.right) != 1:
        sys.exit(f"{bug.name} no longer applies to {bug.path}")
    path.write_text(text.replace(bug.right, bug.wrong), encoding="utf-8")
    try:
        return _run_batch(copy, options)
    finally:
        path.write_text(text, encoding="utf-8")


def _run_batch(copy, options):
    environment = {**os.environ, "PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("CIPL_REFERENCE_TAC", None)
    command = [sys.executable, "-m", "tests.fuzz", "--stop", "--no-shrink", *options]
    command += ["--jobs", str(os.cpu_count() or 1)]
    ran = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
    if ran.returncode and not ran.stdout.startswith("seed "):
        sys.exit(f"the batch did not run:\n{ran.stderr}")
    return ran.stdout.split(" with ")[0] if ran.returncode else None


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzz.planted", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these bugs")
    parser.add_argument("--full", action="store_true", help="run the batch with --full --short")
    arguments = parser.parse_args()
    names, options = arguments.names, ["--full", "--short"] * arguments.full
    if unknown := sorted(set(names) - {bug.name for bug in BUGS}):
        parser.error(f"there is no bug {unknown[0]}; see {', '.join(bug.name for bug in BUGS)}")
    bugs = [bug for bug in BUGS if bug.name in names or not names]
    caught = 0
    with tempfile.TemporaryDirectory() as folder:
        copy_source(copy := Path(folder))
        if failure := first_failure(copy, options):
            sys.exit(f"the batch fails with no bug planted: {failure}")
        for bug in bugs:
            failure = first_failure(copy, options, bug)
            caught += failure is not None
            print(f"{bug.name:<37}{failure or 'MISSED'}", flush=True)
    print(f"{caught} of {len(bugs)} caught")
    return 0 if caught == len(bugs) else 1


if __name__ == "__main__":
    sys.exit(main())
