#!/usr/bin/env bash
# Gradescope runs this for each submission.
set -eu
root=${AUTOGRADER:-/autograder}
mkdir -p "$root/results"
results=$root/results/results.json

# This stands only if the grader does not reach its end.
echo '{"score": 0, "output": "The grader did not finish: tell your teacher."}' >"$results"
cd "$root/source"
exec python/bin/python -m cipl.grade.autograder "$results" --class class.toml FLAGS
