"""Time twinstream and its peers in turn, and print the ratios as a Markdown table.

Every timer returns nanoseconds for a unit of work. A peer with several settings gets its best.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from jags_mixture import mixture_data, seconds_per_sweep
from scipy import special

Timer = Callable[[], float]
IN_CACHE, FEW_STREAMS, LARGE, MANY_STREAMS = 32768, 256, 1 << 24, 65536
SWISS = "field --grid 57x90 --cell 3870 --params data/swiss.csv --draws 2 --backend cpu"
DEVICE = "opencl"


@dataclass
class Row:
    job: str
    against: str
    ours: Timer
    peer: Timer


def least_printed(*command: str) -> float:
    """The least of the numbers that start the program's lines."""
    return min(
        float(line.split()[0]) for line in subprocess.check_output(command, text=True).splitlines()
    )


def ours(
    job: str,
    size: int,
    streams: int = FEW_STREAMS,
    threads: int = 1,
    backend: str = "cpu",
    isa: str = "auto",
    kind: str = "f64",
) -> Timer:
    """Zero threads means all."""
    return partial(
        least_printed,
        "build/bench_ours",
        job,
        backend,
        str(threads),
        isa,
        kind,
        str(streams),
        str(size),
    )


def command(line: str, units: float = 1) -> Timer:
    def timer() -> float:
        started = time.perf_counter()
        subprocess.run(
            ["build/twinstream", *line.split()],
            check=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        return 1e9 * (time.perf_counter() - started) / units

    return timer


def in_python(work: Callable[[], object], units: int) -> float:
    work()
    runs, seconds = timeit.Timer(work).autorange()
    return 1e9 * seconds / runs / units


def numpy(method: str, *parameters: float, kind: str = "f64", fastest: bool = True) -> Timer:
    """NumPy's fastest generator is SFC64, and its default is PCG64."""
    generator = np.random.Generator(np.random.SFC64() if fastest else np.random.PCG64())
    out = np.empty(IN_CACHE, np.float64 if kind == "f64" else np.float32)
    return partial(
        in_python,
        partial(getattr(generator, method), *parameters, dtype=out.dtype, out=out),
        IN_CACHE,
    )


def in_r(setup: str, work: str, units: float) -> Timer:
    return partial(
        least_printed, "Rscript", "-e", f"{setup}; cat(1e9 * system.time({work})[[3]] / {units})"
    )


def r_fisher(table: str) -> Timer:
    setup = f"x <- as.matrix(read.csv('{table}', row.names = 1))"
    return in_r(setup, "fisher.test(x, simulate.p.value = TRUE, B = 3e4)", 3e4)


def scipy_kv() -> float:
    """The arguments that our job meets: random points in a square, shape 1.25, range 0.3."""
    first, second = np.random.default_rng(1).uniform(size=(2, 20000, 2))
    x = np.sqrt(8 * 1.25) * np.linalg.norm(first - second, axis=1) / 0.3
    return in_python(partial(special.kv, 1.25, x), len(x))


def mixture_rows(folder: Path) -> list[Row]:
    data = mixture_data(1024, 3, [0.1, 0.15, 0.2, 0.25, 0.2, 0.1], [0.3, 0.8, 2, 5, 12, 30])
    np.savetxt(folder / "mixture.csv", data, delimiter=",")
    job = f"mixture {folder}/mixture.csv --groups 6 --chains 16 --threads 1 --backend cpu"
    job += " --warmup 4000 --iterations 10000"
    return [
        Row(
            f"mixture sweep, {kind}, whole command",
            "JAGS",
            command(f"{job} --type {kind}", 16 * 14000),
            lambda: 1e9 * seconds_per_sweep(data, 6),
        )
        for kind in ("f64", "f32")
    ]


def draw_rows(isa: str, kind: str, fastest: bool = True) -> list[Row]:
    peers: dict[str, tuple[str, tuple[float, ...]]] = {
        "normal": ("standard_normal", ()),
        "uniform": ("random", ()),
        "exponential": ("standard_exponential", ()),
        "gamma": ("standard_gamma", (2.5,)),
    }
    suffix = {"avx2": ", AVX2"}.get(isa, "") + {"f32": ", f32"}.get(kind, "")
    against = f"NumPy, {'SFC64' if fastest else 'default PCG64'}"
    return [
        Row(
            job + suffix,
            against,
            ours(job, IN_CACHE, isa=isa, kind=kind),
            numpy(method, *parameters, kind=kind, fastest=fastest),
        )
        for job, (method, parameters) in peers.items()
    ]


def own_rows() -> list[Row]:
    """Rows whose peer is twinstream in another setting."""
    jobs = {
        "normal": ("normal", LARGE),
        "gamma": ("gamma", LARGE),
        "Fisher": ("data/month.csv", 200000),
    }
    every = {name: partial(ours, job, size, MANY_STREAMS) for name, (job, size) in jobs.items()}
    cholesky = partial(ours, "cholesky", 5130, threads=0)
    raw = f"sample normal --size {20 * LARGE} --threads 1 --format raw --backend cpu"
    return [
        *(
            Row(f"{name} on OpenCL, all threads", "our CPU backend", job(0, DEVICE), job(0))
            for name, job in every.items()
        ),
        Row(
            "Cholesky on OpenCL, all threads",
            "our exact CPU Cholesky",
            cholesky(backend=DEVICE),
            cholesky(),
        ),
        *(Row(f"{name}, two threads", "one thread", job(2), job(1)) for name, job in every.items()),
        Row(
            "2^24 normals, 65,536 streams", "256 streams", every["normal"](1), ours("normal", LARGE)
        ),
        Row(
            "`sample normal --format raw`",
            "the library",
            command(raw, 20 * LARGE),
            every["normal"](1),
        ),
    ]


def all_rows(folder: Path) -> list[Row]:
    dpotrf = partial(least_printed, "build/bench_peers", "dpotrf")
    swiss = f"{SWISS} --plot {folder}/fields.png -o {folder}/fields.npy"
    small = np.random.default_rng().standard_normal
    return [
        *draw_rows("auto", "f64"),
        *draw_rows("auto", "f64", fastest=False),
        Row(
            "normal",
            "oneMKL, best of 27 settings",
            ours("normal", IN_CACHE),
            partial(least_printed, sys.executable, "bench/mkl_normals.py"),
        ),
        Row(
            "1e8 normals into new memory, all threads",
            "R `rnorm`",
            ours("new-normals", 10**8, MANY_STREAMS, 0),
            in_r("n <- 1e8", "rnorm(n)", 1e8),
        ),
        *(
            Row(
                f"Fisher, {name}.csv, whole command",
                "R `fisher.test`",
                command(f"fisher data/{name}.csv --replicates 1e6 --threads 1 --backend cpu", 1e6),
                r_fisher(f"data/{name}.csv"),
            )
            for name in ("month", "week")
        ),
        Row(
            "6 of 49",
            "`gsl_ran_choose`",
            ours("subset", 8192),
            partial(least_printed, "build/bench_peers", "choose"),
        ),
        Row("Matérn entry, scattered points", "SciPy `kv`", ours("matern", 1000), scipy_kv),
        Row(
            "exact Cholesky, n = 5,130, all threads",
            "OpenBLAS `dpotrf`",
            ours("cholesky", 5130, threads=0),
            dpotrf,
        ),
        Row("a Swiss field, whole command", "OpenBLAS `dpotrf`", command(swiss, 4), dpotrf),
        Row(
            "a Swiss field, whole command, exact",
            "OpenBLAS `dpotrf`",
            command(f"{swiss} --exact", 4),
            dpotrf,
        ),
        Row(
            "likelihood of 50 points, 2,000 sets",
            "SciPy `kv` of the 1,225 entries alone",
            ours("loglik", 2000),
            lambda: 1225 * scipy_kv(),
        ),
        *mixture_rows(folder),
        *own_rows(),
        Row(
            "normal, in a call for 100",
            "NumPy, default PCG64",
            ours("normal", 100, MANY_STREAMS),
            partial(in_python, partial(small, 100), 100),
        ),
        Row(
            "`sample normal --size 5`",
            "`Rscript -e 'rnorm(5)'`",
            command("sample normal --size 5"),
            lambda: (
                1e9
                * timeit.timeit(
                    partial(subprocess.check_output, ["Rscript", "-e", "rnorm(5)"]), number=1
                )
            ),
        ),
        *draw_rows("avx2", "f64"),
        Row(
            "Fisher, month.csv, AVX2",
            "R `fisher.test`",
            ours("data/month.csv", 100000, MANY_STREAMS, isa="avx2"),
            r_fisher("data/month.csv"),
        ),
        *draw_rows("auto", "f32"),
    ]


def duration(nanoseconds: float) -> str:
    unit, scale = next(
        (u, s)
        for u, s in (("s", 1e9), ("ms", 1e6), ("µs", 1e3), ("ns", 1))
        if nanoseconds >= s or s == 1
    )
    return f"{nanoseconds / scale:.3g} {unit}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="how often each pair is timed")
    parser.add_argument("--only", default="", help="keep the rows whose job holds this text")
    arguments = parser.parse_args()
    for device in json.loads(subprocess.check_output(["build/twinstream", "devices", "--json"]))[
        "devices"
    ]:
        print("- {backend}: {name}; {kind}, {units} units; {driver}; {platform}".format(**device))
    print("\n| Job | Against | Ours | Theirs | Speed ratio | Range |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for row in all_rows(Path(folder)):
            if arguments.only not in row.job:
                continue
            pairs = [(row.ours(), row.peer()) for _ in range(arguments.rounds)]
            ratios = [peer / own for own, peer in pairs]
            times = " | ".join(
                duration(statistics.median(side)) for side in zip(*pairs, strict=True)
            )
            low, middle, high = (
                f"{r:.3g}" if r < 1000 else f"{r:,.0f}"
                for r in (min(ratios), statistics.median(ratios), max(ratios))
            )
            print(
                f"| {row.job} | {row.against} | {times} | **{middle}** | {low}–{high} |", flush=True
            )


if __name__ == "__main__":
    main()
