"""Our streams as a source of bits for NumPy's Generator, and so for SciPy."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from . import _core
from ._seeds import GENERATORS, Seed
from ._streams import Streams

_STREAMS = 64
# The struct `source` of extension/words.c: 1,024 words, how many halves are left, and a pointer.
_SOURCE_SIZE = 1026


class BitGenerator(np.random.BitGenerator):
    """Makes `np.random.Generator(BitGenerator(seed))` draw from twinstream's generators.

    Its words are those of `Streams(seed, 64, generator).integers(-2**63, 2**63)`. They are made on
    the CPU, and NumPy turns them into variates by its own methods, one at a time.
    """

    def __init__(self, seed: Seed = None, generator: str = GENERATORS[0]) -> None:
        streams = Streams(seed, _STREAMS, generator, "cpu", threads=1)
        # A Generator keeps a pointer to the source, so that must never be replaced.
        if not hasattr(self, "_source"):
            self._start(streams, seed if isinstance(seed, np.random.SeedSequence) else None)
        self._attach(streams, 0)

    def _start(self, streams: Streams, sequence: np.random.SeedSequence | None) -> None:
        # SciPy makes further generators from NumPy's `seed_seq`, so it too must follow our seed.
        self._sequence = sequence or np.random.SeedSequence(streams.to_matrix()[0, 6:].tolist())
        super().__init__(self._sequence)
        self._source = np.zeros(_SOURCE_SIZE, np.uint64)

    def _attach(self, streams: Streams, words: Any) -> None:
        with self.lock:
            self._source[:-1] = words
            _core.words_attach(self.capsule, self._source, streams._handle)
            self._streams = streams

    @property
    def state(self) -> dict[str, Any]:
        """All that decides the words to come. Assign it to go back to where it was taken."""
        with self.lock:
            return {
                "bit_generator": "twinstream",
                "state": None,  # NumPy's RandomState takes no state without this key
                "streams": self._streams.__getstate__(),
                "words": self._source[:-1].tobytes(),
            }

    @state.setter
    def state(self, value: Mapping[str, Any]) -> None:
        if not isinstance(value, Mapping) or value.get("bit_generator") != "twinstream":
            raise ValueError("state must be that of a twinstream.BitGenerator")
        streams = Streams.__new__(Streams)
        streams._restore(value["streams"], "cpu")
        self._attach(streams, np.frombuffer(value["words"], np.uint64).reshape(_SOURCE_SIZE - 1))

    def spawn(self, n_children: int) -> list[Self]:
        """New bit generators, on streams that overlap no other of this seed."""
        children = []
        for streams in self._streams.spawn(n_children):
            children.append(type(self).__new__(type(self)))
            children[-1]._start(streams, None)
            children[-1]._attach(streams, 0)
        return children

    def __reduce__(self) -> Any:
        return type(self), (self._sequence,), self.state

    def __setstate__(self, state: Any) -> None:
        self.state = state
