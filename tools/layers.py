"""Fails if two source files need each other, directly or through others.

Usage: layers.py BUILD

A C file needs what it includes, and the files that define the symbols of its object in BUILD.
A Python module needs what it imports.
"""

import ast
import graphlib
import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("kernels", "src", "include", "bindings/python")

Graph = defaultdict[Path, set[Path]]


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


def add_symbols(needs: Graph, build: Path) -> None:
    definers: defaultdict[str, set[Path]] = defaultdict(set)
    uses = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        if not any(source.is_relative_to(ROOT / folder) for folder in FOLDERS):
            continue
        compiled = Path(entry["directory"], re.findall(r" -o (\S+)", entry["command"])[0])
        listing = subprocess.check_output(["nm", "--extern-only", "-P", compiled], text=True)
        for name, kind, *_ in map(str.split, listing.splitlines()):
            if kind == "U":
                uses.append((source, name))
            else:
                definers[name].add(source)
    for user, name in uses:
        needs[user] |= definers[name]


def main(build: str) -> str | None:
    needs: Graph = defaultdict(set)
    for folder in FOLDERS:
        for file in (ROOT / folder).rglob("*.[ch]"):
            add_includes(needs, file)
        for file in (ROOT / folder).rglob("*.py"):
            add_imports(needs, file)
    add_symbols(needs, Path(build))
    try:
        graphlib.TopologicalSorter({unit: own - {unit} for unit, own in needs.items()}).prepare()
    except graphlib.CycleError as error:
        return " needs ".join(str(unit.relative_to(ROOT)) for unit in reversed(error.args[1]))
    return None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
