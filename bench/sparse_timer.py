"""Times the sparse jobs on one matrix, and prints the figures as JSON. Times are in nanoseconds.

Usage: sparse_timer.py MATRIX.npz SIDE, where SIDE is amd, metis, or one of our backends.
"""

import ctypes
import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

import twinstream as tw

SMALL = 10_000  # nodes


def typical(job: Callable[[], object]) -> float:
    """The median of at least three runs, and of as many as fit into half a second."""
    times: list[int] = []
    while len(times) < 3 or sum(times) < 5e8:
        times.append(once(job))
    return statistics.median(times)


def once(job: Callable[[], object]) -> int:
    start = time.perf_counter_ns()
    job()
    return time.perf_counter_ns() - start


def peak_bytes() -> int:
    """getrusage would count the memory of the process that started this one."""
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def time_ours(q: Any, backend: str) -> dict[str, float]:
    streams = tw.Streams(1, backend=backend)
    tw.GMRF(q[:50, :50], backend=backend).sample(streams=streams)
    start = time.perf_counter_ns()
    model = tw.GMRF(q, backend=backend)
    model.sample(streams=streams)
    figures = {"first": float(time.perf_counter_ns() - start), "memory": peak_bytes()}
    figures["entries"] = model.factor_nonzeros
    figures["factor"] = typical(lambda: model.update(q))
    figures["draws"] = typical(lambda: model.sample(64, streams=streams))
    figures["variances"] = typical(model.variances)

    def step(matrices: Any) -> None:
        model.update(matrices)
        model.sample(streams=streams)

    if q.shape[0] < SMALL:
        figures["step"] = typical(lambda: step(q))
        sets = [q * tau for tau in range(1, 65)]
        figures["sets"] = typical(lambda: step(sets)) / len(sets)
    return figures


def time_cholmod(q: Any, by_metis: bool) -> dict[str, float]:
    peer, rng = ctypes.CDLL("build/bench_cholmod.so"), np.random.default_rng(1)
    peer.peer_analyse.restype = ctypes.c_double

    def draw(count: int) -> None:
        normals = rng.standard_normal((count, q.shape[0]))
        peer.peer_draw(normals.ctypes, count)

    def step() -> None:
        peer.peer_factorise()
        draw(1)

    start = time.perf_counter_ns()
    entries = peer.peer_analyse(
        q.shape[0], q.indptr.ctypes, q.indices.ctypes, q.data.ctypes, by_metis
    )
    step()
    figures = {"first": time.perf_counter_ns() - start, "memory": peak_bytes(), "entries": entries}
    figures["factor"] = typical(peer.peer_factorise)
    if os.environ.get("OMP_NUM_THREADS") == "1":  # no row has its draws on more threads
        figures["draws"] = typical(lambda: draw(64))
    if q.shape[0] < SMALL:
        figures["step"] = figures["sets"] = typical(step)
    return figures


def main() -> None:
    q, side = scipy.sparse.load_npz(sys.argv[1]), sys.argv[2]
    is_peer = side in ("amd", "metis")
    print(json.dumps(time_cholmod(q, side == "metis") if is_peer else time_ours(q, side)))


if __name__ == "__main__":
    main()
