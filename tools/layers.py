"""Holds the source to the layers of docs/architecture.md.

Usage: layers.py BUILD

It fails if a folder uses one that its row of the table does not list, if a row lists a folder that
it does not use or that comes later, or if two files need each other, directly or through others.

A C file needs what it includes, and the files that define the symbols of its object in BUILD. A
Python module needs what it imports. An R file needs the files whose functions it calls.
"""

import ast
import graphlib
import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TREES = ("kernels", "src", "include", "bindings")
# Every folder may use the public headers, the small headers that lie directly in src, and
# the operating system's calls.
COMMON = (Path("include/twinstream"), Path("src"), Path("src/system"))

# The core library, and both libraries.
CORE = (("src", "host"), ("src", "cpu"), ("src", "opencl"))
LIBRARY = (*CORE, ("src", "models"))
PROGRAMS = ("src/cli", "bindings/python")

Graph = defaultdict[Path, set[Path]]


def sources(pattern: str) -> list[Path]:
    """Leaves out the R package's links to the library, and the files that its build generates."""
    found = (file for tree in TREES for file in (ROOT / tree).rglob(pattern))
    return [
        f
        for f in found
        if f == f.resolve() and not {"tests", "generated"} & set(f.relative_to(ROOT).parts)
    ]


def add_includes(needs: Graph, file: Path) -> None:
    for name in re.findall(r'^#include "(.+)"', file.read_text(), re.MULTILINE):
        places = (file.parent / name, ROOT / name, ROOT / "src" / name)
        if found := next((place for place in places if place.exists()), None):
            needs[file].add(found.resolve())


def add_imports(needs: Graph, file: Path) -> None:
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level == 1:
            names = [node.module] if node.module else [alias.name for alias in node.names]
            needs[file].update(file.with_name(f"{name}.py") for name in names)


def add_r_calls(needs: Graph, files: list[Path]) -> None:
    code = {file: re.sub(r'"(?:\\.|[^"\\])*"|#.*', "", file.read_text()) for file in files}
    pattern = re.compile(r"^([\w.]+) <- function", re.MULTILINE)
    definers = {name: file for file in files for name in pattern.findall(code[file])}
    for file in files:
        called = re.findall(r"(?<![\w.$:])([\w.]+)\(", code[file])
        needs[file].update(definers[name] for name in called if name in definers)


def program_of(file: Path) -> str | None:
    return next((name for name in PROGRAMS if file.is_relative_to(ROOT / name)), None)


def add_symbols(needs: Graph, build: Path) -> None:
    definers: defaultdict[str, set[Path]] = defaultdict(set)
    uses = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if not any(source.is_relative_to(ROOT / tree) for tree in TREES):
            continue
        compiled = Path(entry["directory"], re.findall(r" -o (\S+)", entry["command"])[0])
        listing = subprocess.check_output(["nm", "--extern-only", "-P", compiled], text=True)
        for name, kind, *_ in map(str.split, listing.splitlines()):
            if kind == "U":
                uses.append((source, name))
            else:
                definers[name].add(source)
    for user, name in uses:
        # The command and the packages are separate programs, which may use the same names.
        needs[user] |= {f for f in definers[name] if program_of(f) in (None, program_of(user))}


def read_layers() -> dict[Path, set[Path]]:
    """Each folder of the table, in its order, with the folders that it may use.

    A row may name a folder by its last part alone, if that folder has the same parent.
    """
    text = (ROOT / "docs/architecture.md").read_text()
    layers: dict[Path, set[Path]] = {}
    for name, allowed in re.findall(r"^\| `(\S+)/` \|[^|]*\|([^|]*)\|$", text, re.MULTILINE):
        folder = Path(name)
        layers[folder] = {
            Path(used) if "/" in used else folder.with_name(used)
            for used in re.findall(r"`([^`]+)`", allowed)
        }
    return layers


def folder_faults(needs: Graph) -> Iterator[str]:
    layers = read_layers()
    used: defaultdict[Path, dict[Path, str]] = defaultdict(dict)
    for file, needed in needs.items():
        folder = file.parent.relative_to(ROOT)
        if folder not in layers:
            yield f"{folder} has no row in docs/architecture.md"
        for other in needed:
            target = other.parent.relative_to(ROOT)
            # The programs and packages call the library through its public headers alone.
            by_public_api = (
                other.suffix == ".c"
                and target.parts[:2] in LIBRARY
                and folder.parts[:2] not in CORE
            )
            if target not in (folder, *COMMON) and not by_public_api:
                used[folder][target] = f"{file.relative_to(ROOT)} needs {other.relative_to(ROOT)}"
    earlier: set[Path] = set()
    for folder, allowed in layers.items():
        yield from (
            f"{why}, which its row does not allow"
            for target, why in used[folder].items()
            if target not in allowed
        )
        yield from (f"{folder} does not use {other}" for other in allowed - set(used[folder]))
        yield from (f"{folder} lists {other}, which is not above it" for other in allowed - earlier)
        earlier.add(folder)


def cycle_faults(needs: Graph) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter({unit: own - {unit} for unit, own in needs.items()}).prepare()
    except graphlib.CycleError as error:
        yield " needs ".join(str(unit.relative_to(ROOT)) for unit in reversed(error.args[1]))


def main(build: str) -> str | None:
    needs: Graph = defaultdict(set)
    for file in sources("*.[ch]"):
        needs[file] = set()
        add_includes(needs, file)
    for file in sources("*.py"):
        add_imports(needs, file)
    add_r_calls(needs, sources("R/*.R"))
    add_symbols(needs, Path(build))
    return "\n".join(sorted({*folder_faults(needs), *cycle_faults(needs)})) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
