"""Prints THIRD-PARTY-NOTICES.txt: the licences of the code that is linked in.

The argument is a Rust toolchain that has the source of its standard library.
"""

import html
import json
import re
import subprocess
import sys
import tempfile
import textwrap
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
FEATURES = ["--features", "rustix/use-libc"]  # As in cmake/Cargo.cmake.

INTRODUCTION = """\
Third-party notices for fusionset

The compiled fusionset libraries and the Python module contain code from the components
below. A build for one system contains only some of them. Another version of Rust may
have other versions of the standard library's components.

`make notices` generates this file.
"""


@dataclass(frozen=True)
class Component:
    name: str
    licence: str
    texts: list[str]


def output_of(*command: str | Path, cwd: Path = ROOT) -> str:
    return subprocess.check_output(command, cwd=cwd, encoding="utf-8")


def licence_texts(folder: Path) -> list[str]:
    pattern = re.compile("licen[cs]e|copying|copyright|notice", re.IGNORECASE)
    files = sorted(file for file in folder.iterdir() if pattern.match(file.name))
    if not files:
        raise SystemExit(f"{folder} has no licence file")
    return [file.read_text("utf-8") for file in files]


def crates(project: Path, wanted: set[str], *options: str) -> list[Component]:
    """The dependencies of `project` whose "name version" is in `wanted`."""
    metadata = output_of(
        "cargo", "metadata", "--format-version=1", *options, cwd=project
    )
    packages: dict[str, Any] = {
        f"{package['name']} {package['version']}": package
        for package in json.loads(metadata)["packages"]
    }
    return [
        Component(
            name,
            packages[name]["license"],
            licence_texts(Path(packages[name]["manifest_path"]).parent),
        )
        for name in sorted(wanted)
    ]


def our_crates() -> list[Component]:
    options = ["--locked", "--target=all", "--edges=normal", "--prefix=none", *FEATURES]
    tree = output_of("cargo", "tree", *options)
    found = re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE)
    wanted = {f"{name} {version}" for name, version in found if name != "fusionset"}
    return crates(ROOT, wanted, "--locked", *FEATURES)


def crates_of_std(toolchain: Path, library: Path) -> list[Component]:
    """The published crates that rustc puts into every static library.

    The toolchain's own COPYRIGHT-library.html leaves out several of them.
    """
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch)
        (project / "empty.rs").touch()
        rustc = toolchain / "bin/rustc"
        output_of(rustc, "--crate-type=staticlib", "empty.rs", cwd=project)
        members = output_of("ar", "t", "libempty.a", cwd=project).split()
        linked = {member.partition("-")[0] for member in members}
        versions = {
            package["name"]: package["version"]
            for package in tomllib.loads((library / "Cargo.lock").read_text())[
                "package"
            ]
            if "source" in package and package["name"].replace("-", "_") in linked
        }
        manifest = '[package]\nname = "empty"\nedition = "2024"\n'
        manifest += '[lib]\npath = "empty.rs"\n[dependencies]\n'
        for name, version in versions.items():
            manifest += (
                f'{name} = {{ version = "={version}", default-features = false }}\n'
            )
        (project / "Cargo.toml").write_text(manifest)
        return crates(project, {" ".join(pair) for pair in versions.items()})


def std_itself(toolchain: Path) -> Component:
    """The crates that are part of Rust's repository, with its list of their authors."""
    docs = toolchain / "share/doc/rust"
    page = (docs / "COPYRIGHT-library.html").read_text("utf-8")
    section = page.partition('id="in-tree-files"')[2].partition('id="out-of-tree')[0]
    entries = re.findall(r"<b>(File/Directory|License|Copyright):</b>(.*)", section)
    lines = [f"{key}:{re.sub('<.*?>', '', value)}" for key, value in entries]
    authors = html.unescape("\n".join(lines)).replace("\nFile/", "\n\nFile/")
    licences = [
        file.read_text("utf-8")
        for file in sorted((docs / "licenses").iterdir())
        if re.search(rf"^License:.*\b{re.escape(file.stem)}\b", authors, re.MULTILINE)
    ]
    name = "std, core, alloc, std_detect, panic_abort, unwind"
    return Component(name, "Apache-2.0 OR MIT, with exceptions", [authors, *licences])


def parts_of_std(toolchain: Path) -> list[Component]:
    source = toolchain / "lib/rustlib/src/rust"
    llvm = "Apache-2.0 WITH LLVM-exception"
    with_own_licence = [
        ("backtrace", "MIT OR Apache-2.0", "library/backtrace"),
        ("stdarch", "MIT OR Apache-2.0", "library/stdarch"),
        ("portable-simd", "MIT OR Apache-2.0", "library/portable-simd"),
        ("compiler_builtins", f"MIT AND {llvm}", "library/compiler-builtins"),
        ("libm", "MIT", "library/compiler-builtins/libm"),
        ("libunwind", llvm, "src/llvm-project/libunwind"),
    ]
    return [
        std_itself(toolchain),
        *(
            Component(name, licence, licence_texts(source / folder))
            for name, licence, folder in with_own_licence
        ),
        *crates_of_std(toolchain, source / "library"),
    ]


def main() -> None:
    toolchain = Path(sys.argv[1]).resolve()
    version = output_of(toolchain / "bin/rustc", "--version").split()[1]
    sections = {
        "Crates:": our_crates(),
        f"The standard library of Rust {version}:": parts_of_std(toolchain),
    }
    print(INTRODUCTION)
    # Texts that differ only in their spacing are printed once.
    texts: dict[str, tuple[str, dict[str, None]]] = {}
    for title, components in sections.items():
        print(title)
        for component in components:
            print(f"  {component.name}: {component.licence}")
            for text in component.texts:
                _, users = texts.setdefault("".join(text.split()), (text, {}))
                users[component.name] = None
        print()
    for text, users in texts.values():
        heading = textwrap.fill("; ".join(users), 100, break_on_hyphens=False)
        body = "\n".join(line.rstrip() for line in text.strip("\n").splitlines())
        print("=" * 100, heading, "=" * 100, "", body, "", sep="\n")


if __name__ == "__main__":
    main()
