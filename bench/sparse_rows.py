"""Sparse factors and Markov fields from Python, beside CHOLMOD with the better of AMD and METIS."""

import functools
import itertools
import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from rows import Row

SMALL, SMOOTH, LARGE = "56 × 56, 5 points", "500 × 500, 13 points", "1000 × 1000, 5 points"
CUBE, COUNTIES = "50³, 7 points", "3,107 counties"
LATTICES = {SMALL: (56, 56), SMOOTH: (500, 500), LARGE: (1000, 1000), CUBE: (50, 50, 50)}


def graph_of(name: str) -> Any:
    import scipy.sparse

    if name == COUNTIES:
        code = 'data(elect80, package = "spData"); for (row in e80_queen) cat(row, "\\n")'
        lines = subprocess.check_output(["Rscript", "-e", code], text=True).splitlines()
        pairs = [(i, int(j) - 1) for i, line in enumerate(lines) for j in line.split() if j != "0"]
        return scipy.sparse.coo_matrix(
            (np.ones(len(pairs)), np.transpose(pairs)), (len(lines),) * 2
        )
    chains = [scipy.sparse.diags([1.0, 1.0], [-1, 1], (n, n)) for n in LATTICES[name]]
    return functools.reduce(scipy.sparse.kronsum, chains)


@functools.cache
def saved_matrix(folder: Path, name: str) -> Path:
    """The graph's Laplacian plus a little on the diagonal; for 13 points, the square of that."""
    import scipy.sparse

    graph = graph_of(name)
    q = scipy.sparse.diags(np.ravel(graph.sum(1)) + 0.02) - graph
    q = (q @ q if name == SMOOTH else q).tocsr().sorted_indices()
    q.eliminate_zeros()
    path = folder / f"sparse-{q.shape[0]}.npz"
    scipy.sparse.save_npz(path, q, compressed=False)
    return path


@functools.cache
def figures(folder: Path, name: str, side: str, threads: int, turn: int) -> dict[str, float]:
    """One process times all jobs on a matrix. Each round of a row takes another process."""
    command = [sys.executable, "-B", "bench/sparse_timer.py", str(saved_matrix(folder, name)), side]
    limits = dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_THREAD_LIMIT"), str(threads)
    )
    return dict(json.loads(subprocess.check_output(command, env=os.environ | limits)))


def timer(
    folder: Path, name: str, sides: tuple[str, ...], threads: int, job: str
) -> Callable[[], float]:
    turns = itertools.count()

    def least() -> float:
        turn = next(turns)
        return min(figures(folder, name, side, threads, turn)[job] for side in sides)

    return least


def sparse_rows(folder: Path) -> list[Row]:
    def row(title: str, name: str, threads: int, job: str, target: float | None) -> Row:
        ours, peer = (timer(folder, name, s, threads, job) for s in (("cpu",), ("amd", "metis")))
        cores = "1 thread" if threads == 1 else f"{threads} threads"
        return Row(f"Sparse {name}: {title}, {cores}", "CHOLMOD", ours, peer, target)

    def own_row(
        title: str, name: str, against: str, pair: list[tuple[str, str]], target: float
    ) -> Row:
        ours, peer = (timer(folder, name, (side,), 2, job) for side, job in pair)
        return Row(f"Sparse {name}: {title}, 2 threads", against, ours, peer, target)

    rows = []
    for name in LATTICES:
        if name != SMALL:
            rows.append(row("analysis, factor and draw", name, 2, "first", 0.8))
        for threads, target in enumerate((0.8, 1) if name == CUBE else (1.3, 2), 1):
            rows.append(row("a new factor", name, threads, "factor", target))
        rows.append(row("64 draws", name, 1, "draws", 2.5))
        rows.append(
            own_row(
                "all variances",
                name,
                "our factor",
                [("cpu", "variances"), ("cpu", "factor")],
                1 / 3,
            )
        )
    rows.append(row("a new factor and a draw", COUNTIES, 2, "step", 1.5))
    for threads, least in ((1, None), (2, 4)):
        rows.append(row("the same, in each of 64 sets", COUNTIES, threads, "sets", least))
    for title, job in (("a new factor", "factor"), ("64 draws", "draws")):
        rows.append(
            own_row(
                f"{title} by OpenCL",
                SMOOTH,
                "our CPU backend",
                [("opencl", job), ("cpu", job)],
                0.3,
            )
        )
    return rows


def print_sparse_sizes(folder: Path) -> None:
    print(
        "\n| Matrix | Entries in L | Times CHOLMOD's | Peak memory | Times CHOLMOD's |\n"
        + "|---" * 5
        + "|"
    )
    for name in (*LATTICES, COUNTIES):
        entries, memory = (
            [timer(folder, name, sides, 2, job)() for sides in (("cpu",), ("amd", "metis"))]
            for job in ("entries", "memory")
        )
        print(
            f"| {name} | {entries[0]:,.0f} | {entries[0] / entries[1]:.2f} "
            f"| {memory[0] / 1e6:.0f} MB | {memory[0] / memory[1]:.2f} |"
        )
