"""From each form of a seed to the words of a generator's state."""

from __future__ import annotations

import collections
import multiprocessing
import numbers
import os
import secrets
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import is_list, reals, whole

Seed: TypeAlias = ArrayLike | np.random.SeedSequence | None

GENERATORS = tuple(name for name, _ in _core.generators())

_FIRST_PROCESS = os.getpid()
_unseeded_sets: collections.Counter[int] = collections.Counter()  # by generator


def is_worker() -> bool:
    return multiprocessing.parent_process() is not None or os.getpid() != _FIRST_PROCESS


def review_default_seed(generator: int) -> None:
    """Counts a set that was given no seed, and warns if that set repeats another."""
    _unseeded_sets[generator] += 1
    _core.default_seed_review(_unseeded_sets[generator] - 1, is_worker())


def seed_words(seed: Seed, generator: int) -> tuple[int, ...]:
    if seed is None:
        return _core.generators()[generator][1]
    if isinstance(seed, str) and seed == "random":
        return _core.seed_from_text(generator, secrets.token_hex(16))
    # This generator's seeds are those of R's set.seed.
    low, high = (1 - 2**31, 2**31 - 1) if GENERATORS[generator] == "mrg32k3a" else (0, 2**64 - 1)
    if isinstance(seed, np.random.SeedSequence):
        seed = low + int(seed.generate_state(1, np.uint64)[0]) % (high - low + 1)
    if isinstance(seed, int) and seed >= 2**64:
        return _core.seed_from_text(generator, str(seed))
    if not is_list(seed):
        return _core.seed_from_number(generator, whole("seed", seed, low, high) % 2**64)
    values: list[Any] = list(np.asarray(seed, object).flat)
    are_whole = all(isinstance(value, numbers.Integral) for value in values)
    if values and are_whole and not _is_a_state(values, generator):
        return _core.seed_from_text(generator, ",".join(str(int(value)) for value in values))
    return _core.state_from_words(generator, reals("seed", seed), "seed")


def _is_a_state(values: list[int], generator: int) -> bool:
    """Whether it has the length of a state, or is R's .Random.seed with its leading code."""
    short = len(values) == 4 and GENERATORS[generator] == "lfsr113"
    return len(values) == 6 or short or (len(values) == 7 and values[0] % 100 == 7)
