"""The Python and R packages, timed inside their languages on one thread."""

import os
import statistics
import subprocess
import sys
from typing import NamedTuple

import calls
from calls import SIZES, Call
from results import Results, figure

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class Language(NamedTuple):
    name: str
    timer: list[str]
    setup: str
    sized_setup: str
    everyday: list[Call]
    methods: list[Call]


LANGUAGES = [
    Language(
        "Python",
        [sys.executable, "-B", "bench/time_calls.py"],
        calls.PYTHON_SETUP,
        calls.PYTHON_SIZED,
        calls.PYTHON_EVERYDAY,
        calls.PYTHON_METHODS,
    ),
    Language(
        "R",
        ["Rscript", "bench/time_calls.R"],
        calls.R_SETUP.strip().replace("\n", "; "),
        calls.R_SIZED,
        calls.R_EVERYDAY,
        calls.R_METHODS,
    ),
]


def timed(language: Language, chosen: list[Call], rounds: int) -> list[list[tuple[float, float]]]:
    """For each call, our time and the peer's in each round."""
    lines = [f"{language.sized_setup.format(c.size)}\t{c.ours}\t{c.peer}\n" for c in chosen]
    output = subprocess.check_output(
        [*language.timer, str(rounds), language.setup],
        input="".join(lines),
        text=True,
        env=os.environ | ONE_THREAD,
    )
    rows = [list(map(float, line.split())) for line in output.splitlines()]
    return [list(zip(row[::2], row[1::2], strict=True)) for row in rows]


def peer_of(language: Language, call: Call) -> str:
    if language.name == "Python":
        return "SciPy" if call.peer.startswith("stats.") else "NumPy"
    return (
        "dqrng"
        if call.peer.startswith("dq")
        else call.peer.partition("::")[0]
        if "::" in call.peer
        else "base R"
    )


def kept(language: Language, listed: list[Call], table: str, only: str) -> list[Call]:
    return [call for call in listed if only in f"{language.name} {table}: {call.ours}"]


def print_everyday_calls(results: Results, language: Language, only: str, rounds: int) -> None:
    chosen = kept(language, language.everyday, "everyday", only)
    if not chosen:
        return
    results.begin(f"{language.name}: everyday calls")
    for call, pairs in zip(chosen, timed(language, chosen, rounds), strict=True):
        results.add(f"`{call.shown or call.ours}`", peer_of(language, call), pairs, call.target)


def print_every_method(language: Language, only: str, rounds: int) -> None:
    chosen = kept(language, language.methods, "methods", only)
    if not chosen:
        return
    print(f"\n## {language.name}: every method\n")
    print("| Call | Against | n = 1 | 100 | 10⁴ | 10⁶ |\n" + "|---" * 6 + "|")
    sized = [call._replace(size=size) for call in chosen for size in SIZES]
    ratios = [
        statistics.median(peer / own for own, peer in pairs)
        for pairs in timed(language, sized, rounds)
    ]
    for at, call in enumerate(chosen):
        cells = " | ".join(figure(r, 2) for r in ratios[at * len(SIZES) : (at + 1) * len(SIZES)])
        print(f"| `{call.shown or call.ours}` | {peer_of(language, call)} | {cells} |", flush=True)
