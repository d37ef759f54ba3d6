"""Prints the instructions per library call, by running calls.c under callgrind."""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SIZES = (10**3, 10**6)

CALLGRIND = [
    "valgrind",
    "--quiet",
    "--tool=callgrind",
    "--instr-atstart=no",
    "--combine-dumps=yes",
    "--compress-strings=no",
    "--callgrind-out-file=profile",
]

# In callgrind's output, a call site is the callee's name, the number of calls, and then
# the instructions that those calls executed, including those of their own callees.
LIBRARY_CALL = re.compile(r"^cfn=fs_\w+\ncalls=(\d+) .*\n\S+ (\d+)$", re.MULTILINE)


def instructions_per_call(profile: str) -> dict[str, float]:
    """The mean cost of the program's calls into the library, for each row."""
    calls: Counter[str] = Counter()
    instructions: Counter[str] = Counter()
    for dump in profile.split("\ndesc: Trigger: Client Request: ")[1:]:
        row, _, costs = dump.partition("\ndesc: Trigger: ")[0].partition("\n")
        # One fs_* function may call another, so take only the program's own call sites.
        for section in costs.split("\nob=")[1:]:
            if Path(section.partition("\n")[0]).name == "calls":
                for count, cost in LIBRARY_CALL.findall(section):
                    calls[row] += int(count)
                    instructions[row] += int(cost)
    return {row: instructions[row] / count for row, count in calls.items()}


def measure(
    program: Path, library: Path, container: str, size: int
) -> tuple[str, dict[str, float]]:
    """The instruction set that the library chose, and the figure for each row."""
    # Paths and environment variables shift the stack, and the cost of memcpy depends on
    # alignment. So every run gets the same file names and a minimal environment.
    environment = {
        "PATH": os.defpath,
        "LD_PRELOAD": "./library.so",
        "LD_BIND_NOW": "1",
        "FUSIONSET_ISA": os.environ.get("FUSIONSET_ISA", ""),
    }
    with tempfile.TemporaryDirectory() as directory:
        shutil.copy(program, Path(directory, "calls"))
        shutil.copy(library, Path(directory, "library.so"))
        run = subprocess.run(
            [*CALLGRIND, "./calls", container, str(size)],
            executable=shutil.which("valgrind"),
            cwd=directory,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        # The loader only warns if it cannot preload a file, and may then find another.
        if run.returncode != 0 or "LD_PRELOAD" in run.stderr:
            raise SystemExit(f"{library}, {container}, {size} keys:\n{run.stderr}")
        rows = instructions_per_call(Path(directory, "profile").read_text())
    if not rows:
        raise SystemExit(f"{library}: callgrind recorded no call of an fs_* function")
    return run.stdout.strip(), rows


def print_row(label: str, cells: list[str]) -> None:
    print(f"| {label:<36} |", *(f"{cell:>11} |" for cell in cells), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="calls.c, compiled")
    parser.add_argument("--library", type=Path, required=True, help="libfusionset.so")
    parser.add_argument("--against", type=Path, help="another build to compare it with")
    parser.add_argument("containers", nargs="+", help="names from calls.c")
    options = parser.parse_args()
    libraries = [path for path in (options.library, options.against) if path]
    for path in libraries:
        if not path.is_file():
            parser.error(f"{path} is not a file")

    cases = [(container, size) for container in options.containers for size in SIZES]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = {
            case: [pool.submit(measure, options.program, p, *case) for p in libraries]
            for case in cases
        }
    results = {case: [run.result() for run in runs[case]] for case in cases}

    for name, path, (isa, _) in zip(
        ("This build", "Other build"), libraries, results[cases[0]], strict=False
    ):
        print(f"{name}: {path} ({isa})")
    print()
    header = ["this build", *(["other build", "this/other"] if options.against else [])]
    print_row("instructions per call", header)
    print_row("-" * 36, ["-" * 10 + ":"] * len(header))
    for (container, size), [(_, rows), *others] in results.items():
        for row, count in rows.items():
            cells = [f"{count:.1f}"]
            for _, other_rows in others:
                other = other_rows.get(row)
                cells += [f"{other:.1f}", f"{count / other:.3f}"] if other else ["", ""]
            print_row(f"{container}, {size:,} keys: {row}", cells)


if __name__ == "__main__":
    main()
