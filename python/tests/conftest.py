"""Compiles the extension module in place before the tests run, and defines shared fixtures."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]


def pytest_sessionstart():
    if os.environ.get("FUSIONSET_TEST_INSTALLED"):
        return  # The tests import an installed wheel instead.
    with tempfile.TemporaryDirectory() as scratch:
        command = ["setup.py", "--quiet", "build_ext", "--inplace", "-t", scratch, "-b", scratch]
        # FUSIONSET_LIBRARY may be a relative path, and the build runs in another directory.
        env = dict(os.environ)
        if library := env.get("FUSIONSET_LIBRARY"):
            env["FUSIONSET_LIBRARY"] = os.path.abspath(library)
        subprocess.run([sys.executable, *command], cwd=PROJECT, env=env, check=True)


@pytest.fixture(params=["SortedSet", "SortedMultiset"])
def cls(request):
    import fusionset

    return getattr(fusionset, request.param)


@pytest.fixture(params=["uint64", "int64", "float64"])
def dtype(request):
    return request.param


@pytest.fixture(params=[False, True], ids=["vector", "fusion"])
def fusion(request):
    return request.param
