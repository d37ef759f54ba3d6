#!/bin/sh
# Checks that a wheel built with a newer Python's headers works on Python 3.11.
#
# Usage: check_newer_headers.sh NEWER_PYTHON [PYTHON_3_11]
#
# The wheel uses the stable ABI, so pip installs it on 3.11 whichever Python built it. None, True
# and False are immortal from 3.12 on but not in 3.11, which aborts if a method keeps returning one
# of them without a new reference. Give Python 3.12 as NEWER_PYTHON: its Py_RETURN_NONE does that.
#
# PYTHON_3_11 is python3.11 by default. To skip Cargo, set FUSIONSET_LIBRARY to the absolute path of
# a library that is already built.
set -eu

newer=${1:?usage: check_newer_headers.sh NEWER_PYTHON [PYTHON_3_11]}
oldest=${2:-python3.11}
project=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# With any other versions, the check could not fail.
"$newer" -c 'import sys; assert sys.version_info >= (3, 12), "NEWER_PYTHON must be 3.12 or later"'
"$oldest" -c 'import sys; assert sys.version_info[:2] == (3, 11), "PYTHON_3_11 must be 3.11"'

# Build outside the checkout, so that no file of an earlier build gets into the wheel.
printf '[build]\nbuild_base = %s/build\n[egg_info]\negg_base = %s\n' "$scratch" "$scratch" \
    >"$scratch/setup.cfg"
"$newer" -m venv "$scratch/newer"
DIST_EXTRA_CONFIG="$scratch/setup.cfg" \
    "$scratch/newer/bin/pip" wheel --quiet --no-deps --wheel-dir "$scratch" "$project"

"$oldest" -m venv "$scratch/oldest"
"$scratch/oldest/bin/pip" install --quiet --no-index "$scratch"/fusionset-*.whl
"$scratch/oldest/bin/python" -I - <<'PROGRAM'
from fusionset import SortedList, SortedMultiset, SortedSet

multiset, numbers, keys = SortedMultiset(), SortedList([1]), SortedSet([1])
for _ in range(10**5):
    multiset.add(1, count=0)
# In each of these too, the extension module returns None or True.
for _ in range(10**5):
    numbers *= 1
    keys.next_absent(2**64)
    keys.__init__([1])
print("The wheel works on Python 3.11.")
PROGRAM
