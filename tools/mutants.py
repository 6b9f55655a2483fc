"""Shows that the digests guard each constant that decides a result.

Usage: mutants.py BUILD [NAME...]

It finds the named constants and the tables of numbers in the folders below. Each number is doubled
and halved in turn, in a copy of its file, and the digests must then fail. BUILD is a build by
Ninja, such as that of scripts/test. The whole run takes about a quarter of an hour on two cores.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("optimise", "geometry", "matern", "vecchia", "embedding", "fields", "fit")

# Constants that decide no value, by the reason.
HARMLESS = {
    "it only divides the work into pieces": (
        "BATCH_VALUES CPU_BATCH LARGEST_BATCH LONG_SORT MAX_SETS_IN_BATCH VALUES_AT_ONCE"
    ),
    "it only decides a refusal": "BYTES_PER_CELL MAX_COVARIATES MIN_PIVOT",
    "it is only a marker below 0": "NO_GAP ORDERED",
    "it is only for a figure, whose last bits are not promised": "MAX_POINTS",
}

# Changes for which no case has been found. Each could matter only for a rare input.
UNGUARDED = {
    ("BETTER_START", "2e-05"),
    ("COARSE_LINE", "4096"),
    ("COARSE_SPACE", "120"),
    ("HIDDEN_GAIN", "0.002"),
    ("HIDDEN_GAIN", "0.0005"),
    ("MAX_CLOSEST_PAIR", "8192"),
    ("MAX_CLOSEST_PAIR", "2048"),
    ("LOWEST_OCTAVE_F32", "28"),
    ("SHORTEST_STEP", "2e-05"),
    # These are the symmetric tapers of shapes above 8, which no grid that was tried has chosen.
    *((f"tapers[{i}]", new) for i in (15, 18) for new in ("12", "3")),
}

NUMBER = r"\d+ << \d+|(?<![\w.])\d+\.?\d*(?:e-?\d+)?"
NAMED = re.compile(
    rf"(?:^#define |\b)([A-Z][A-Z0-9_]+)(?: =)? \(?-?({NUMBER})(?=\)?(?:[,\n]| }}| +//))", re.M
)
TABLE = re.compile(r"^(?:static const double|}) (\w+)\[\] = (\{.*?\});", re.M | re.S)


class Mutant(NamedTuple):
    name: str
    file: Path
    span: tuple[int, int]
    old: str
    new: str


def changed(number: str) -> tuple[str, str]:
    """Twice and half the number. A whole number stays whole, and above 0."""
    if "<<" in number:
        base, shift = map(int, number.split("<<"))
        return str(base << shift + 1), str(base << shift - 1)
    if number.isdigit() and number != "1":
        return str(int(number) * 2), str(int(number) // 2)
    return repr(float(number) * 2), repr(float(number) / 2)


def mutants(file: Path) -> Iterator[Mutant]:
    text = file.read_text()
    found = [(match[1], match.span(2)) for match in NAMED.finditer(text)]
    for table in TABLE.finditer(text):
        numbers = re.compile(NUMBER).finditer(text, *table.span(2))
        found += [(f"{table[1]}[{i}]", number.span()) for i, number in enumerate(numbers)]
    for name, span in found:
        old = text[slice(*span)]
        yield from (Mutant(name, file, span, old, new) for new in changed(old))


def first_failure(mutant: Mutant, build: Path) -> str | None:
    """Builds the library with the changed file, and gives the first case that fails on it."""
    entries = json.loads((build / "compile_commands.json").read_text())
    compile_line = next(each["command"] for each in entries if each["file"] == str(mutant.file))
    target = re.findall(r" -o (\S+)", compile_line)[0]
    library = (build / "libtwinstream.so").resolve().name
    link_line = subprocess.check_output(
        ["ninja", "-t", "commands", "-s", library], cwd=build, text=True
    )
    with tempfile.TemporaryDirectory() as folder:
        text, copy = mutant.file.read_text(), Path(folder, mutant.file.name)
        copy.write_text(text[: mutant.span[0]] + mutant.new + text[mutant.span[1] :])
        compile_line = compile_line.replace(
            str(mutant.file), f"{copy} -iquote {mutant.file.parent} -w"
        )
        link_line = link_line.replace(f"-o {library}", f"-o {folder}/libtwinstream.so.1")
        for line in compile_line, link_line:
            line = line.replace(target, f"{folder}/mutant.o")
            built = subprocess.run(
                line, shell=True, cwd=build, capture_output=True, text=True, check=False
            )
            if "static assertion failed" in built.stderr:
                return "a static assertion"
            if built.returncode:
                sys.exit(built.stderr)
        environment = {**os.environ, "LD_LIBRARY_PATH": folder}
        # The cases that are likeliest to fail come first. The empty prefix stands for all cases.
        likeliest = ["fft-"] if mutant.file.parent.name == "embedding" else ["fit-", "profile"]
        for prefix in [*likeliest, ""]:
            command = [str(build / "digests"), "cpu", "threads=1", "stop", f"only={prefix}"]
            # A limit on the processor's time ends an endless search, however busy the machine is.
            done = subprocess.run(
                ["prlimit", "--cpu=120", *command],
                env=environment,
                capture_output=True,
                text=True,
                check=False,
            )
            if done.returncode:
                return str([*re.findall(r"FAILED (\S+)", done.stdout), "by a crash or a hang"][0])
    return None


def main(build: str, *names: str) -> str | None:
    harmless = " ".join(HARMLESS.values()).split()
    files = sorted(file for name in FOLDERS for file in (ROOT / "src/host" / name).glob("*.c"))
    chosen = [
        mutant
        for file in files
        for mutant in mutants(file)
        if (mutant.name.partition("[")[0] in names if names else mutant.name not in harmless)
    ]
    survivors = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = pool.map(lambda mutant: first_failure(mutant, Path(build).resolve()), chosen)
        for mutant, failure in zip(chosen, failures, strict=True):
            outcome = f"fails {failure}" if failure else "PASSES every digest"
            place = f"{mutant.file.parent.name}/{mutant.file.name}"
            print(f"{place}: {mutant.name}, {mutant.old} to {mutant.new}, {outcome}", flush=True)
            survivors += failure is None and (mutant.name, mutant.new) not in UNGUARDED
    return (
        f"{survivors} of {len(chosen)} changes went unnoticed" if survivors or not chosen else None
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
