"""Ways to time a job. Every timer returns nanoseconds for a unit of work."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

Timer = Callable[[], float]
FEW_STREAMS = 256
GENERATORS = ["mrg31k3p", "mrg32k3a", "philox", "lfsr113"]


def printed(*command: str) -> Timer:
    """The least of the numbers that start the program's lines: a peer gets its best setting."""

    def timer() -> float:
        lines = subprocess.check_output(command, text=True, stderr=subprocess.PIPE).splitlines()
        return min(float(line.split()[0]) for line in lines)

    return timer


def library(
    program: str,
    job: str,
    size: int,
    streams: int = FEW_STREAMS,
    threads: int = 1,
    backend: str = "cpu",
    isa: str = "auto",
    kind: str = "f64",
    generator: str = GENERATORS[0],
) -> Timer:
    """Zero threads means all."""
    settings = (job, backend, threads, isa, kind, streams, size, GENERATORS.index(generator))
    return printed(program, *map(str, settings))


ours = partial(library, "build/bench_ours")
release = partial(library, "build/bench_release")
in_python = partial(printed, sys.executable, "bench/python_peers.py")


def in_r(setup: str, work: str, units: float) -> Timer:
    return printed("Rscript", "-e", f"{setup}; cat(1e9 * system.time({work})[[3]] / {units})")


def whole(*words: str, units: float = 1) -> Timer:
    def timer() -> float:
        started = time.perf_counter()
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        return 1e9 * (time.perf_counter() - started) / units

    return timer


def command(line: str, units: float = 1) -> Timer:
    return whole("build/twinstream", *line.split(), units=units)


def into_new_file(line: str, folder: Path) -> Timer:
    """Deleting the last run's output is no part of the job."""

    def timer() -> float:
        (folder / "output.npy").unlink(missing_ok=True)
        return command(f"{line} -o {folder}/output.npy")()

    return timer


def typical(timer: Timer) -> Timer:
    """The median of a few runs, for a job that is over in a moment."""
    return lambda: statistics.median(timer() for _ in range(5))


def on_busy_cores(timer: Timer) -> Timer:
    """The mean of a few runs, while other processes keep every core busy."""

    def busy() -> float:
        spin = ["sh", "-c", "while :; do :; done"]
        others = [subprocess.Popen(spin) for _ in os.sched_getaffinity(0)]
        try:
            return sum(timer() for _ in range(4)) / 4
        finally:
            for other in others:
                other.kill()
                other.wait()

    return busy


def peak_megabytes(line: str) -> float:
    words = ["build/twinstream", *line.split()]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, line)
    return usage.ru_maxrss * 1024 / 1e6
