"""Checks the imports in src/: no layer uses one above it, and no files form a circle.

Tests may use any layer, so that a leaf can be tested in every type of tree.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SRC = Path(__file__).resolve().parents[1] / "src"

# From the top down, as in docs/architecture.md. Two names in a row are independent.
LAYERS = ["ffi", "api", "codec", "raw", "paper", "btree", "leaf", "node stream", "sys"]
LAYERS += ["error", "key_type"]
DEPTH = {name: i for i, row in enumerate(LAYERS) for name in row.split()}

Module = tuple[str, ...]


def module_of(file: Path) -> Module:
    parts = file.relative_to(SRC).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


FILES = {module_of(file): file for file in SRC.rglob("*.rs")}


def paths_in(file: Path) -> Iterator[list[str]]:
    """Each path that the file imports, or that it spells from `crate` or `super`."""
    code = re.sub(r"//.*|pub\(in .*?\)", "", file.read_text())
    for prefix, names in re.findall(r"\buse ((?:\w+::)*)\{?([^;]*)", code):
        for name in re.findall(r"[\w:*]+", names):
            yield (prefix + name).split("::")
    # A macro's `$crate` paths belong to its callers, and a constant of the crate's
    # root is a setting of the build.
    for path in re.findall(r"(?<!use )(?<!\$)\b(?:crate|super)::[a-z][\w:]*", code):
        yield path.split("::")


def imports_of(module: Module) -> set[Module]:
    """The modules whose files `module` uses."""
    found = set()
    for first, *rest in paths_in(FILES[module]):
        starts = {"crate": (), "super": module[:-1], "self": module}
        path = starts.get(first, (*module, first))
        if path in FILES:
            while rest and (*path, rest[0]) in FILES:
                path = (*path, rest.pop(0))
            found.add(path)
    return found - {module}


def faults() -> Iterator[str]:
    graph = {module: imports_of(module) for module in FILES}
    for module, imports in graph.items():
        if module and not any(part.endswith("tests") for part in module):
            for other in imports:
                # The root only re-exports `api`.
                layer = other[0] if other else "api"
                if layer != module[0] and DEPTH[layer] <= DEPTH[module[0]]:
                    yield f"{FILES[module]} uses {FILES[other]}, which is not below it"
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield "a circle of imports: " + " <- ".join(
            str(FILES[m]) for m in error.args[1]
        )


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
