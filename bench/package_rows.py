"""The Python and R packages, timed from inside their languages with the default streams."""

import timeit

from rows import Row
from timers import Timer, printed


def in_this_python(setup: str, call: str, repeats: int) -> Timer:
    return lambda: 1e9 * min(timeit.repeat(call, setup, number=repeats, repeat=15)) / repeats


def python_rows() -> list[Row]:
    ours = "import twinstream; rng = twinstream.Streams(backend='cpu', threads=1)"
    numpy = "import numpy; rng = numpy.random.default_rng()"
    return [
        Row(
            f"Python, `{call}`",
            "NumPy's default generator",
            in_this_python(ours, call, repeats),
            in_this_python(numpy, call, repeats),
            target,
        )
        for call, repeats, target in (
            ("rng.normal(size=10**6)", 4, 4),
            ("rng.normal(size=1000)", 1000, 1.5),
            ("rng.normal()", 20000, 1 / 3),
        )
    ]


def in_r_process(setup: str, call: str, repeats: int, units: float) -> Timer:
    timing = f"system.time(for (i in 1:{repeats}) {call})[[3]]"
    code = f"{setup}; cat(1e9 * min(replicate(3, {timing})) / {repeats} / {units})"
    return printed("Rscript", "-e", code)


def r_rows() -> list[Row]:
    package = "library(twinstream, lib.loc = 'build/r-library')"
    ours = f"{package}; s <- tws_streams(backend = 'cpu', threads = 1)"
    return [
        Row(
            "R, `tws_rnorm(1e6)`",
            "dqrng's `dqrnorm`",
            in_r_process(ours, "tws_rnorm(1e6, streams = s)", 50, 1),
            in_r_process("library(dqrng)", "dqrnorm(1e6)", 50, 1),
            2,
        ),
        Row(
            "R, `fisher.sim(month)`, for each table",
            "R `fisher.test`",
            in_r_process(ours, "fisher.sim(month, 3e5, s)", 1, 3e5),
            in_r_process(package, "fisher.test(month, simulate.p.value = TRUE, B = 2e4)", 1, 2e4),
            14,
        ),
    ]
