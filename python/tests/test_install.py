"""The package installs and runs away from the checkout, with no NumPy and no library beside it."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PIP_INSTALL = [sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation"]
PROGRAM = """
import importlib.metadata, importlib.util, fusionset
assert importlib.util.find_spec("numpy") is None
assert importlib.metadata.version("fusionset") == fusionset.__version__
print(fusionset.SortedSet([30, 10, 20]).rank([10, 25]))
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    env = {k: v for k, v in os.environ.items() if k not in ("FUSIONSET_LIBRARY", "PYTHONPATH")}
    env = {k: v for k, v in env.items() if not k.startswith("GIT_")}
    # Unoptimised builds that share their dependencies prove as much, far sooner.
    env.setdefault("CARGO_TARGET_DIR", str(tmp_path_factory.mktemp("cargo")))
    env["CARGO_PROFILE_RELEASE_OPT_LEVEL"] = "0"
    env["CARGO_PROFILE_RELEASE_LTO"] = "off"
    env["CARGO_PROFILE_RELEASE_CODEGEN_UNITS"] = "16"

    def run(*command, cwd):
        return subprocess.check_output(command, cwd=cwd, env=env, text=True)

    return run


@pytest.fixture(scope="module")
def repository(run, tmp_path_factory):
    """A new repository of the tracked files, as they stand in the working tree."""
    copy = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-z", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, copy / name, follow_symlinks=False)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    run("git", "init", "--quiet", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", *author, "commit", "--quiet", "--no-gpg-sign", "--message", "Copy", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def dist(run, repository, tmp_path_factory):
    """An sdist, and a wheel that is built from it."""
    out = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "-o", out, "python", cwd=repository)
    return out


@pytest.fixture
def try_out(run, tmp_path):
    def try_out(requirement):
        run(*PIP_INSTALL, "--no-cache-dir", "--target", tmp_path, requirement, cwd=tmp_path)
        return run(sys.executable, "-S", "-c", PROGRAM, cwd=tmp_path)  # -S: no site-packages.

    return try_out


def test_wheel(dist, try_out):
    (wheel,) = dist.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        sizes = {Path(entry.filename).name: entry.file_size for entry in archive.infolist()}
    assert {"py.typed", "_native.pyi"} <= sizes.keys()
    assert sizes["LICENSE-MIT"] == (ROOT / "LICENSE-MIT").stat().st_size
    assert try_out(wheel) == "[0, 2]\n"


def test_sdist(dist, try_out):
    (sdist,) = dist.glob("*.tar.gz")
    assert try_out(sdist) == "[0, 2]\n"


def test_git_url(repository, try_out):
    assert try_out(f"git+{repository.as_uri()}#subdirectory=python") == "[0, 2]\n"
