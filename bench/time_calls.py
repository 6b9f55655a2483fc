"""Times pairs of Python calls in turn, as time_calls.R does for R.

Usage: time_calls.py ROUNDS SETUP. Each line of the input has, between tabs, its own set-up and the
calls to compare. Each line of the output has their nanoseconds, round by round.
"""

import sys
import timeit
from typing import Any

SHORTEST_RUN = 0.01  # seconds


def repeats_for(timer: timeit.Timer) -> int:
    timer.timeit(1)
    repeats = 1
    while timer.timeit(repeats) < SHORTEST_RUN:
        repeats *= 2
    return repeats


def main() -> None:
    names: dict[str, Any] = {}
    exec(sys.argv[2], names)
    for line in sys.stdin:
        setup, *calls = line.rstrip("\n").split("\t")
        exec(setup, names)
        timers = [timeit.Timer(call, globals=names) for call in calls]
        runs = [(timer, repeats_for(timer)) for timer in timers] * int(sys.argv[1])
        print(*(1e9 * timer.timeit(repeats) / repeats for timer, repeats in runs), flush=True)


if __name__ == "__main__":
    main()
