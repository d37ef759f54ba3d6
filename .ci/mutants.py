"""Mutation testing of the core: everything between `api` and `sys`.

A build takes half a minute, so all the sampled mutants are compiled into one binary, and
the environment variable MUTANT enables one of them. Each mutant is run only against
the tests that reach it, quickest first, until one fails. The survivors are printed.
Some of them change only speed or memory.
"""

import argparse
import json
import os
import random
import re
import resource
import shutil
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

ROOT = Path(__file__).resolve().parents[1]
COPY = ROOT / "build/mutants/crate"
FOLDERS = ["btree", "codec", "leaf", "node", "paper", "raw", "stream"]

SWAPS = {
    "+": ["-"], "-": ["+"], "*": ["+"], "/": ["*"], "%": ["/"],
    "<<": [">>"], ">>": ["<<"], "&": ["|"], "|": ["&"], "^": ["|"],
    "&&": ["||"], "||": ["&&"], "==": ["!="], "!=": ["=="],
    "<": ["<=", ">"], "<=": ["<", ">"], ">": [">=", "<"], ">=": [">", "<"],
    "+=": ["-="], "-=": ["+="], "|=": ["&="], "&=": ["|="], "^=": ["|="],
}  # fmt: skip

SWITCH = """
#[inline(never)]
fn mutant(id: usize) -> bool {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    static CHOSEN: std::sync::LazyLock<Option<usize>> =
        std::sync::LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    static REACHED: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; 1 << 14];
    if CHOSEN.is_none() && !REACHED[id].load(Relaxed) {
        REACHED[id].store(true, Relaxed);
        eprintln!("reached {id}");
    }
    *CHOSEN == Some(id)
}
"""


@dataclass(frozen=True)
class Mutant:
    """Replaces with `text` the expression at bytes `start:end` of `file`."""

    file: Path
    line: int
    start: int
    end: int
    text: bytes
    change: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.change}"


@dataclass(frozen=True)
class Test:
    seconds: float
    name: str
    reached: frozenset[int]


def changes(node: Node, source: bytes) -> Iterator[tuple[bytes, str]]:
    """Yields each replacement for `node`, with a description of the change."""
    is_statement = node.parent and node.parent.type == "expression_statement"
    if node.type in ("binary_expression", "compound_assignment_expr"):
        left, operator, right = node.children[0], node.children[1], node.children[-1]
        for other in SWAPS.get(operator.type, []):
            parts = (source[x.start_byte : x.end_byte] for x in (left, right))
            text = b"(" + f") {other} (".encode().join(parts) + b")"
            yield text, f"{operator.type} to {other}"
    elif node.type == "unary_expression" and node.children[0].type == "!":
        yield source[node.start_byte + 1 : node.end_byte], "no !"
    elif is_statement and node.type in ("call_expression", "assignment_expression"):
        yield b"()", "no statement"


def mutants_of(file: Path) -> Iterator[Mutant]:
    source = (ROOT / file).read_bytes()
    # Our macros hold plain code, which parses once they look like calls.
    plain = re.sub(
        rb"\b(compiled_for|dispatch|inline_if_\w+|with_\w+)!", rb"\1 ", source
    )
    plain = re.sub(rb"(\bL|\bbitmap|, width|, array) =>", rb"\1  ,", plain)
    nodes = [Parser(Language(tree_sitter_rust.language())).parse(plain).root_node]
    while nodes:
        node = nodes.pop()
        start, end = node.byte_range
        if not re.match(rb"(pub\S* )?(const|static) |Work::", source[start:end]):
            nodes += node.children
            for text, change in changes(node, source):
                yield Mutant(file, node.start_point[0] + 1, start, end, text, change)


def write(mutants: dict[int, Mutant]) -> None:
    """Copies the sources, with a switch for each mutant. Lines keep their numbers."""
    shutil.rmtree(COPY / "src", ignore_errors=True)
    shutil.copytree(ROOT / "src", COPY / "src")
    with (COPY / "src/lib.rs").open("a") as root:
        root.write(SWITCH)
    for file in {mutant.file for mutant in mutants.values()}:
        marks = []
        for i, mutant in mutants.items():
            if mutant.file == file:
                text = re.sub(rb"//.*|\n", b" ", mutant.text)
                switch = b"(if crate::mutant(%d) { %s } else { " % (i, text)
                marks += [(mutant.start, -mutant.end, switch)]
                marks += [
                    (mutant.end, -(1 << 30), b"; })" if text == b"()" else b" })")
                ]
        source = (ROOT / file).read_bytes()
        for at, _, text in sorted(marks, reverse=True):
            source = source[:at] + text + source[at:]
        (COPY / file).write_bytes(source)


def culprit(error: dict[str, Any], mutants: dict[int, Mutant]) -> int:
    """The mutant nearest to a compiler's error."""
    distances = [
        (abs(mutant.line - span["line_start"]), i)
        for span in error["spans"]
        for i, mutant in mutants.items()
        if mutant.file == Path(span["file_name"])
    ]
    if not distances:
        raise SystemExit(error["rendered"])
    return min(distances)[1]


def build(mutants: dict[int, Mutant]) -> str:
    """Drops the mutants that do not compile, and returns the test binary."""
    command = ["cargo", "test", "--lib", "--no-run", "--message-format=json"]
    while True:
        write(mutants)
        run = subprocess.run(command, cwd=COPY, stdout=subprocess.PIPE, check=False)
        reports = [json.loads(line) for line in run.stdout.splitlines()]
        if run.returncode == 0:
            return str(reports[-2]["executable"])
        errors = [r["message"] for r in reports if r.get("message", {}).get("code")]
        unfit = {culprit(e, mutants) for e in errors if e["level"] == "error"}
        if not unfit:
            raise SystemExit("the build failed, and no mutant is to blame")
        for i in unfit:
            del mutants[i]


def profile_test(program: str, name: str) -> Test:
    start = time.monotonic()
    command = [program, "--exact", name, "--nocapture"]
    run = subprocess.run(command, cwd=COPY, capture_output=True, text=True, check=True)
    reached = frozenset(map(int, re.findall(r"reached (\d+)", run.stderr)))
    return Test(time.monotonic() - start, name, reached)


def is_killed(program: str, i: int, tests: list[Test]) -> bool:
    """Whether a test fails or hangs."""
    env = os.environ | {"MUTANT": str(i), "RUST_BACKTRACE": "0"}
    for test in (test for test in tests if i in test.reached):
        command = ["timeout", str(2 + 5 * test.seconds), program, "--exact", test.name]
        if subprocess.call(command, cwd=COPY, env=env, stdout=DEVNULL, stderr=DEVNULL):
            return True
    return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=400, help="how many to draw")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="a pattern for their descriptions")
    options = parser.parse_args()

    files = sorted(f for x in FOLDERS for f in (ROOT / "src" / x).rglob("*.rs"))
    files = [f.relative_to(ROOT) for f in files if not f.stem.endswith("tests")]
    every = [m for f in files for m in mutants_of(f) if re.search(options.only, str(m))]
    drawn = random.Random(options.seed).sample(every, min(options.count, len(every)))
    mutants = dict(enumerate(sorted(drawn, key=lambda m: (m.file, m.start))))

    shutil.copytree(ROOT / "tests", COPY / "tests", dirs_exist_ok=True)
    for name in ("Cargo.toml", "Cargo.lock", "build.rs"):
        shutil.copy2(ROOT / name, COPY)
    program = build(mutants)
    listing = subprocess.check_output([program, "--list"], text=True)
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        names = re.findall(r"^(\S+): test$", listing, re.MULTILINE)
        tests = list(pool.map(lambda name: profile_test(program, name), names))
        tests.sort(key=lambda test: test.seconds)
        verdicts = pool.map(lambda i: is_killed(program, i, tests), mutants)
        killed = 0
        for (i, mutant), verdict in zip(mutants.items(), verdicts, strict=True):
            killed += verdict
            if not verdict:
                print(f"MUTANT={i} survived: {mutant}", flush=True)
    print(f"{killed} of {len(mutants)} killed, drawn from {len(every)}")


if __name__ == "__main__":
    main()
