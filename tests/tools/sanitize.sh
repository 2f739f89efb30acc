#!/usr/bin/env bash
# Build the kernels with AddressSanitizer and UBSan in a scratch copy, and run their tests there.
set -euo pipefail
python=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
tar -c --exclude='*.so' --exclude=__pycache__ orange_gradedfactors tests setup.py pyproject.toml \
    README.md LICENSE | tar -x -C "$scratch"
cd "$scratch"

checks="-fsanitize=address,undefined -fno-sanitize-recover=all"
CC=gcc CFLAGS="$checks -fno-wrapv" LDFLAGS="$checks" "$python" setup.py -q build_ext --inplace >/dev/null
# Python itself leaks at exit. libstdc++ goes first too, or SciPy's exceptions stop the sanitizer.
export LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)"
export ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc
"$python" -c "import orange_gradedfactors as g; assert g.__file__.startswith('$scratch'), g.__file__"
"$python" -m pytest --capture=sys tests/kernels tests/core
