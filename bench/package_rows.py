"""The Python and R packages, timed from inside their languages with the default streams."""

import timeit

from rows import Row
from timers import Timer


def in_this_python(setup: str, call: str, repeats: int) -> Timer:
    return lambda: 1e9 * min(timeit.repeat(call, setup, number=repeats, repeat=5)) / repeats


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
            ("rng.normal(size=10**6)", 10, 4),
            ("rng.normal(size=1000)", 3000, 1.5),
            ("rng.normal()", 50000, 1 / 3),
        )
    ]
