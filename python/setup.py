"""Builds the C library with Cargo, and links it into the extension module.

FUSIONSET_LIBRARY may name a library that is already built, static or shared, to link instead.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist
from setuptools.errors import ExecError

# pip runs this file before it checks `requires-python`, and tomllib needs 3.11.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("fusionset needs Python 3.11 or later, and this is {}.{}.".format(*sys.version_info))

import tomllib

HERE = Path(__file__).resolve().parent
# An sdist has a copy of the Rust crate in crate/. In a checkout, it is the parent directory.
CRATE = HERE / "crate" if (HERE / "crate").is_dir() else HERE.parent
CRATE_FILES = ["Cargo.toml", "Cargo.lock", "build.rs", "README.md", "include", "src"]
MANIFEST = tomllib.loads((CRATE / "Cargo.toml").read_text("utf-8"))
# Free-threaded Python has no stable ABI.
ABI3 = not sysconfig.get_config_var("Py_GIL_DISABLED")


def copy_crate(to: Path) -> None:
    """Copies the Rust crate to `to`.

    The copy is made a workspace of its own, so that Cargo builds it even inside another workspace.
    """
    shutil.rmtree(to, ignore_errors=True)
    to.mkdir(parents=True)
    for name in CRATE_FILES:
        if (CRATE / name).is_dir():
            shutil.copytree(CRATE / name, to / name)
        else:
            shutil.copy2(CRATE / name, to / name)
    if "workspace" not in MANIFEST:
        with open(to / "Cargo.toml", "a") as manifest:
            manifest.write("\n[workspace]\n")


def build_library(build_dir: Path) -> list[str]:
    """Runs Cargo, and returns the static library followed by the linker flags that it needs."""
    cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo" / "bin")
    if cargo is None:
        raise ExecError("fusionset is built with Cargo, which was not found. Install Rust.")
    copy_crate(build_dir / "crate")
    command = [cargo, "rustc", "--lib", "--release", "--locked", "--crate-type", "staticlib"]
    command += ["--features", "rustix/use-libc"]  # cmake/Cargo.cmake explains why.
    command += ["--manifest-path", str(build_dir / "crate" / "Cargo.toml")]
    command += ["--message-format", "json", "--", "--print", "native-static-libs"]
    env = {"CARGO_TARGET_DIR": str(build_dir / "target"), **os.environ}
    run = subprocess.run(command, cwd=CRATE, env=env, stdout=subprocess.PIPE, encoding="utf-8")

    events = [json.loads(line) for line in run.stdout.splitlines() if line.startswith("{")]
    diagnostics = "".join(event["message"]["rendered"] for event in events if "message" in event)
    native_libs = re.search("native-static-libs: (.*)", diagnostics)
    if run.returncode != 0 or native_libs is None:
        raise ExecError(f"Cargo could not build fusionset.\n{diagnostics}")
    files = [name for event in events for name in event.get("filenames", [])]
    return [next(name for name in files if name.endswith((".a", ".lib"))), *native_libs[1].split()]


class BuildExtension(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if prebuilt := os.environ.get("FUSIONSET_LIBRARY"):
            library = Path(prebuilt).absolute()
            ext.extra_objects = [str(library)]
            if library.suffix == ".a":
                # Some Pythons add an rpath to their own directory, which will not exist on the
                # machine where the wheel is installed.
                linker = self.compiler.linker_so
                linker[:] = [word for word in linker if not word.startswith("-Wl,-rpath,")]
            elif library.suffix != ".lib":
                ext.runtime_library_dirs = [str(library.parent)]
        else:
            ext.extra_link_args = build_library(Path(self.build_temp, "cargo").absolute())
        if sysconfig.get_platform().startswith("linux"):
            # Hide the library's symbols, so that another libfusionset in the process cannot clash.
            exports = Path(self.build_temp, "exports.map")
            exports.parent.mkdir(parents=True, exist_ok=True)
            exports.write_text("{ global: PyInit__native; local: *; };\n")
            ext.extra_link_args += [f"-Wl,--version-script={exports}", "-Wl,--gc-sections,-S"]
        if self.compiler.compiler_type != "msvc":
            # Without fused multiply-adds, quantiles round as NumPy's do. With hidden symbols, calls
            # within the module are direct rather than through the PLT.
            ext.extra_compile_args = ["-ffp-contract=off", "-fvisibility=hidden"]
            ext.libraries = ["m"]
        self.force = True  # setuptools cannot tell when the library has changed.
        super().build_extension(ext)


class SdistWithCrate(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        copy_crate(Path(base_dir, "crate"))


setup(
    version=MANIFEST["package"]["version"],
    ext_modules=[
        Extension(
            "fusionset._native",
            sources=sorted(f"native/{path.name}" for path in HERE.glob("native/*.c")),
            depends=["native/core.h", "native/methods.h"],
            include_dirs=[str(CRATE / "include")],
            define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
            py_limited_api=ABI3,
        )
    ],
    cmdclass={"build_ext": BuildExtension, "sdist": SdistWithCrate},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if ABI3 else {},
)
