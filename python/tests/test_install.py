"""Installs the package in each supported way, and runs it outside the checkout.

The installed package must work with neither NumPy nor a separate libfusionset.
"""

import os
import shutil
import subprocess
import sys
import tarfile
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
    # The builds are unoptimised and share a target directory, only to make them faster.
    env.setdefault("CARGO_TARGET_DIR", str(tmp_path_factory.mktemp("cargo")))
    env["CARGO_PROFILE_RELEASE_OPT_LEVEL"] = "0"
    env["CARGO_PROFILE_RELEASE_LTO"] = "off"
    env["CARGO_PROFILE_RELEASE_CODEGEN_UNITS"] = "16"

    def run(*command, cwd):
        return subprocess.check_output(command, cwd=cwd, env=env, text=True)

    return run


@pytest.fixture(scope="module")
def repository(run, tmp_path_factory):
    """A new git repository with the tracked files, as they are in the working tree.

    It is inside a Cargo workspace that does not list it as a member.
    """
    workspace = tmp_path_factory.mktemp("workspace")
    (workspace / "Cargo.toml").write_text("[workspace]\n")
    copy = workspace / "repository"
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
def install_and_run(run, tmp_path):
    def install_and_run(requirement):
        run(*PIP_INSTALL, "--no-cache-dir", "--target", tmp_path, requirement, cwd=tmp_path)
        return run(sys.executable, "-S", "-c", PROGRAM, cwd=tmp_path)  # -S: no site-packages.

    return install_and_run


def test_wheel(dist, install_and_run):
    (wheel,) = dist.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        sizes = {Path(entry.filename).name: entry.file_size for entry in archive.infolist()}
    assert {"py.typed", "_native.pyi"} <= sizes.keys()
    assert sizes["LICENSE-MIT"] == (ROOT / "LICENSE-MIT").stat().st_size
    assert sizes["THIRD-PARTY-NOTICES.txt"] == (ROOT / "THIRD-PARTY-NOTICES.txt").stat().st_size
    assert install_and_run(wheel) == "[0, 2]\n"


def test_sdist(dist, install_and_run):
    (sdist,) = dist.glob("*.tar.gz")
    assert install_and_run(sdist) == "[0, 2]\n"


def test_the_sdist_is_complete(dist, run, tmp_path):
    (sdist,) = dist.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        archive.extractall(tmp_path, filter="data")
    (source,) = tmp_path.iterdir()
    assert (ROOT / "python/README.md").read_text() in (source / "PKG-INFO").read_text()
    tests = [sys.executable, "-m", "pytest", "-q", "-o", "pythonpath=src", "-k", "saving"]
    assert " passed" in run(*tests, cwd=source)


def test_an_old_python_gets_a_clear_error():
    as_old = "import sys; sys.version_info = 3, 10, 0; sys.modules['tomllib'] = None"
    program = f"import runpy, setuptools; {as_old}; runpy.run_path('setup.py')"
    result = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT / "python", capture_output=True, text=True
    )
    assert result.stderr == "fusionset needs Python 3.11 or later, and this is 3.10.\n"
    assert result.returncode == 1


def test_a_checkout_inside_a_cargo_workspace(repository, install_and_run):
    assert install_and_run(repository / "python") == "[0, 2]\n"


def test_git_url(repository, install_and_run):
    assert install_and_run(f"git+{repository.as_uri()}#subdirectory=python") == "[0, 2]\n"
