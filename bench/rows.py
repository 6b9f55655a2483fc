"""What is timed against what. A target is the least ratio that the project accepts."""

import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from jags_mixture import mixture_data, seconds_per_sweep
from timers import (
    GENERATORS,
    Timer,
    command,
    in_python,
    in_r,
    on_busy_cores,
    ours,
    printed,
    release,
    whole,
)

IN_CACHE, LARGE, MANY_STREAMS = 32768, 1 << 24, 65536
DRAWS = ("uniform", "normal", "exponential", "gamma")
BY_INVERSION = {"normal": 1.3, "exponential": 1.2, "gamma": 4}
TABLES = {"month": 14, "week": 14, "sparse-month": 5}


@dataclass
class Row:
    job: str
    against: str
    ours: Timer
    peer: Timer
    target: float | None = None


def fisher_row(name: str) -> Row:
    setup = f"x <- as.matrix(read.csv('data/{name}.csv', row.names = 1))"
    return Row(
        f"Fisher, {name}.csv",
        "R `fisher.test`",
        ours(f"data/{name}.csv", 4 * MANY_STREAMS, MANY_STREAMS),
        in_r(setup, "fisher.test(x, simulate.p.value = TRUE, B = 3e4)", 3e4),
        TABLES[name],
    )


def mixture_row(folder: Path) -> Row:
    data = mixture_data(1024, 3, [0.1, 0.15, 0.2, 0.25, 0.2, 0.1], [0.3, 0.8, 2, 5, 12, 30])
    np.savetxt(folder / "mixture.csv", data, delimiter=",")
    job = f"mixture {folder}/mixture.csv --groups 6 --chains 16 --threads 1 --backend cpu"
    return Row(
        "mixture sweep, whole command",
        "JAGS",
        command(f"{job} --warmup 4000 --iterations 10000", 16 * 14000),
        lambda: 1e9 * seconds_per_sweep(data, 6),
    )


def bulk_draws() -> list[Row]:
    draws = partial(ours, size=IN_CACHE)
    mkl = printed(sys.executable, "bench/mkl_normals.py")
    return [
        *(Row(job, "randompack", draws(job), in_python("randompack", job)) for job in DRAWS),
        *(
            Row(
                f"{job} by inversion",
                "randompack",
                draws(f"inverted-{job}"),
                in_python("randompack", job),
                target,
            )
            for job, target in BY_INVERSION.items()
        ),
        Row("normal", "oneMKL, best of 27 settings", draws("normal"), mkl),
        Row(
            "normal by inversion", "oneMKL, best of 27 settings", draws("inverted-normal"), mkl, 0.9
        ),
        Row("normal", "NumPy, SFC64", draws("normal"), in_python("numpy")),
        Row(
            "1e8 normals into new memory, all threads",
            "R `rnorm`",
            ours("new-normals", 10**8, MANY_STREAMS, 0),
            in_r("n <- 1e8", "rnorm(n)", 1e8),
        ),
        Row(
            "MRG32k3a uniform",
            "R `runif`, L'Ecuyer-CMRG",
            draws("uniform", generator="mrg32k3a"),
            in_r(
                'RNGkind("L\'Ecuyer-CMRG")', f"for (i in 1:500) runif({IN_CACHE})", 500 * IN_CACHE
            ),
            12,
        ),
        Row(
            "Philox word",
            "cuRAND's host generator",
            draws("bits", generator="philox"),
            in_python("curand"),
            4,
        ),
        Row(
            "6 of 49",
            "`gsl_ran_choose`",
            ours("subset", 8192),
            printed("build/bench_peers", "choose"),
        ),
    ]


def against_peers(folder: Path) -> list[Row]:
    swiss = "field --grid 57x90 --cell 3870 --params data/swiss.csv --draws 2 --backend cpu"
    dpotrf = printed("build/bench_peers", "dpotrf")
    return [
        *map(fisher_row, TABLES),
        Row(
            "Matérn entry, scattered points",
            "SciPy `kv`",
            ours("matern", 1000),
            in_python("kv"),
            70,
        ),
        Row(
            "exact Cholesky, n = 5,130, all threads",
            "OpenBLAS `dpotrf`",
            ours("cholesky", 5130, threads=0),
            dpotrf,
        ),
        Row(
            "a Swiss field, whole command",
            "OpenBLAS `dpotrf` alone",
            command(f"{swiss} -o {folder}/fields.npy", 4),
            dpotrf,
        ),
        mixture_row(folder),
        Row(
            "`sample normal --size 5`",
            "`Rscript -e 'rnorm(5)'`",
            command("sample normal --size 5"),
            whole("Rscript", "-e", "rnorm(5)"),
        ),
    ]


def against_ourselves() -> list[Row]:
    """Rows whose peer is twinstream in another setting."""
    sizes = {**dict.fromkeys(DRAWS, LARGE), "data/month.csv": 4 * MANY_STREAMS}
    bulk = {job: partial(ours, job, size, MANY_STREAMS) for job, size in sizes.items()}
    field = "shape=1.25 range=8 --draws 2 --format raw"
    shared = {
        "exact field of 50 × 50": f"field --grid 50x50 {field} --exact",
        "exact field of 30 × 30": f"field --grid 30x30 {field} --exact",
        "field of 50 × 50": f"field --grid 50x50 {field}",
        "1e8 normals": "sample normal --size 1e8 --format raw",
        "Fisher": "fisher data/month.csv --replicates 3e5",
    }
    normals = partial(ours, "normal", IN_CACHE)
    return [
        *(
            Row(f"{name} normal", "MRG31k3p", normals(generator=name), normals(), 1 / 1.6)
            for name in GENERATORS[1:]
        ),
        Row(
            "10,000 normals from 65,536 streams",
            "our bulk rate",
            ours("normal", 10000, MANY_STREAMS),
            normals(),
            0.6,
        ),
        *(
            Row(f"{job}, all threads", "one thread", bulk[job](0), bulk[job](1))
            for job in ("normal", "data/month.csv")
        ),
        *(
            Row(
                f"{job} on OpenCL, all threads",
                "the CPU backend",
                timer(0, "opencl"),
                timer(0),
                0.5,
            )
            for job, timer in bulk.items()
        ),
        *(
            Row(
                f"{name}, busy cores",
                "`--threads 1`",
                on_busy_cores(command(f"{line} --backend cpu")),
                on_busy_cores(command(f"{line} --backend cpu --threads 1")),
                0.7,
            )
            for name, line in shared.items()
        ),
    ]


def against_release() -> list[Row]:
    """Guards against falling back. These rows are not for the manual."""
    former = {
        "normal": ("normal", IN_CACHE, 256, 1),
        "Fisher, billions.csv": ("tests/data/tables/billions.csv", MANY_STREAMS, MANY_STREAMS, 10),
        "likelihood of 50 points, 2,000 shapes": ("loglik", 2000, 256, 3),
        "likelihood of 50 points, 5 shapes × 400 ranges": ("loglik-grid", 2000, 256, 3),
    }
    return [
        Row(
            name, "the first release", ours(job, size, streams), release(job, size, streams), target
        )
        for name, (job, size, streams, target) in former.items()
    ]
