#!/usr/bin/env bash
# Gradescope runs this once, as root, to make the image in which submissions are graded.
set -euo pipefail
source=${AUTOGRADER:-/autograder}/source
export DEBIAN_FRONTEND=noninteractive

packages=(build-essential flex libfl-dev bison cmake gdb valgrind python3-venv)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
    apt-get update
    apt-get install -y --no-install-recommends "${packages[@]}"
fi

if python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    python3 -m venv "$source/python"
else
    # The default image has Python 3.10. uv brings a later one, and failing that, apt does.
    python3 -m venv "$source/uv"
    "$source/uv/bin/pip" install --quiet uv
    UV_PYTHON_INSTALL_DIR="$source/uv/pythons" \
        "$source/uv/bin/uv" venv --seed --python '>=3.11,<3.14' "$source/python" || {
        apt-get update
        apt-get install -y python3.11-venv
        python3.11 -m venv "$source/python"
    }
fi
"$source/python/bin/pip" install --quiet -r "$source/requirements.txt"
"$source/python/bin/python" -m compileall -q "$source/cipl"
