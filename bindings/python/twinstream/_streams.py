"""Streams: making, moving, dividing and saving them."""

from __future__ import annotations

import os
import threading
from pathlib import Path
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import INT64_MAX, Array, one_of, reals, whole
from ._choices import Choices
from ._devices import Device, device_of, open_backend
from ._feedback import BackendError
from ._seeds import GENERATORS, Seed, is_worker, review_default_seed, seed_words

_PICKLE_VERSION = 1
_MAX_STREAMS = 2**26


class _Creator:
    """Hands out the streams of one seed. A set and all that are spawned from it share one."""

    def __init__(self, generator: int, seed: tuple[int, ...], position: int) -> None:
        self.generator, self.seed, self.position = generator, seed, position
        self.process = os.getpid()
        self.lock = threading.Lock()

    def fields(self) -> tuple[int, tuple[int, ...], int]:
        return self.generator, self.seed, self.position


class Streams(Choices):
    """A set of parallel random streams, with the methods of NumPy's Generator.

    The same seed, count and calls give the same values on every backend and in every language.

    For NumPy's other distributions, use `np.random.Generator(BitGenerator(seed))`.

    seed: a number, the words of a generator's state, or another list of whole numbers. "random"
        draws a seed, which `seed` then shows. None is the default seed, not a random one.
    count: how many streams. Item i of each call comes from stream i mod count.
    generator: "mrg31k3p", "mrg32k3a", "philox" or "lfsr113".
    backend: "auto", "cpu", "opencl", or one from `devices()`. With "auto" the streams live on the
        CPU, and each call that is large enough borrows a GPU.
    threads: for the CPU; by default one for each core.
    """

    _creator: _Creator
    _unopened: dict[str, Any] | None = None  # a pickle whose backend is not to be had

    def __init__(
        self,
        seed: Seed = None,
        count: int = _core.DEFAULT_STREAMS,
        generator: str = GENERATORS[0],
        backend: str = "auto",
        *,
        threads: int | None = None,
    ) -> None:
        number = one_of(
            "generator", generator.lower() if isinstance(generator, str) else generator, GENERATORS
        )
        creator = number, seed_words(seed, number), 0
        count = whole("count", count, 1, _MAX_STREAMS)
        self._backend, self._threads, self._spawned = backend, threads, False
        self._adopt(_core.streams_create(open_backend(backend, threads), creator, count))
        if seed is None:
            review_default_seed(number)

    def _adopt(self, handle: _core.Handle) -> None:
        self._handle, self._creator = handle, _Creator(*_core.streams_describe(handle)[2])

    @classmethod
    def _around(cls, handle: _core.Handle, backend: str, threads: int | None) -> Self:
        streams = cls.__new__(cls)
        streams._backend, streams._threads, streams._spawned = backend, threads, False
        streams._adopt(handle)
        return streams

    @property
    def _context(self) -> _core.Context:
        return _core.streams_describe(self._handle)[0]

    @property
    def count(self) -> int:
        """How many streams there are."""
        return _core.streams_describe(self._handle)[1]

    @property
    def generator(self) -> str:
        """The generator's name."""
        return GENERATORS[self._creator.generator]

    @property
    def seed(self) -> tuple[int, ...]:
        """The seed's words. `Streams(seed)` starts again, as for a rerun after seed="random".

        A spawned set has its parent's seed.
        """
        return self._creator.seed

    @property
    def device(self) -> Device:
        """Where the streams live and draw."""
        return device_of(self._context)

    @property
    def backend(self) -> str:
        """The name of that device, such as "cpu" or "opencl:0"."""
        return self.device.backend

    def __repr__(self) -> str:
        return f"<twinstream.Streams: {self.count} of {self.generator} on {self.backend}>"

    def split(self, key: int | str, count: int | None = None) -> Self:
        """The child of this key, such as a task's number. By default it is as large as this set.

        The same parent and key give the same child in any process, order and language, whatever
        the parent has drawn. Children can split in turn.
        """
        text = key if isinstance(key, str) else str(whole("key", key, -(2**64), 2**64))
        seed = _core.split_seed(self._handle, text)
        count = self.count if count is None else count
        return type(self)(seed, count, self.generator, self._backend, threads=self._threads)

    def spawn(self, n_children: int, count: int | None = None) -> list[Self]:
        """New sets that overlap no other of this seed. By default each is as large as this.

        Each call gives the next sets. Where the order of calls may vary, use `split`.
        """
        n_children = whole("n_children", n_children)
        count = self.count if count is None else whole("count", count, 1, _MAX_STREAMS)
        creator = self._creator
        if self._spawned and creator.process != os.getpid():
            raise ValueError(
                "a pickled or forked copy of spawned streams cannot spawn, as it would hand out "
                "the same streams as its siblings; use `split`, or spawn beforehand"
            )
        children = []
        with creator.lock:
            if not self._spawned:
                own = _core.creator_for_children(self._handle, creator.fields())
                _, creator.seed, creator.position = own
            for i in range(n_children):
                place = creator.generator, creator.seed, creator.position + i * count
                handle = _core.streams_create(
                    open_backend(self._backend, self._threads), place, count
                )
                children.append(self._around(handle, self._backend, self._threads))
                children[-1]._creator, children[-1]._spawned = creator, True
            creator.position += n_children * count
        return children

    def advance(self, steps: int) -> None:
        """Moves every stream by so many steps; backwards if negative."""
        _core.streams_move(self._handle, "jump", whole("steps", steps, -INT64_MAX))

    def jump(self, multiple: int, power: int) -> None:
        """Moves every stream by `multiple * 2**power` steps."""
        _core.streams_move(
            self._handle,
            "jump",
            whole("multiple", multiple, -INT64_MAX),
            whole("power", power, 0, 1000),
        )

    def seek_substream(self, index: int) -> None:
        """Goes to the start of a substream, counted from 0."""
        _core.streams_move(self._handle, "seek_substream", whole("index", index))

    def next_substream(self) -> None:
        """Goes to the start of the next substream."""
        _core.streams_move(self._handle, "next_substream")

    def rewind_substream(self) -> None:
        """Goes back to the start of the present substream."""
        _core.streams_move(self._handle, "rewind_substream")

    def rewind(self) -> None:
        """Goes back to the start of the streams."""
        self.seek_substream(0)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a state file, which the command, C and R also read. It is replaced whole."""
        _core.streams_save(self._handle, self._creator.fields(), os.fsencode(_path(path)))

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], backend: str = "auto", *, threads: int | None = None
    ) -> Self:
        """The streams of a state file, where they stood when it was saved."""
        file, context = _path(path), open_backend(backend, threads)
        is_plain = file.is_file() and os.access(file, os.R_OK)
        # The library refuses the devices of Windows, such as AUX, which would wait for input.
        if is_plain or (os.name == "nt" and os.path.abspath(file).startswith("\\\\.\\")):
            handle = _core.streams_load(context, os.fsencode(path))
        else:
            # Reading here gives Python's usual errors. The library cannot read a pipe.
            handle = _core.streams_deserialise(context, file.read_bytes())
        return cls._around(handle, backend, threads)

    def to_matrix(self) -> Array:
        """A row for each stream, as in clrng: six words of its state, and six of its start."""
        matrix = np.empty((self.count, 12), np.uint32)
        _core.streams_export(self._handle, matrix)
        return matrix

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        generator: str = GENERATORS[0],
        backend: str = "auto",
        *,
        threads: int | None = None,
    ) -> Self:
        """The streams of a matrix from `to_matrix`, or from clrng."""
        number, words = one_of("generator", generator, GENERATORS), reals("matrix", matrix)
        if words.ndim != 2 or words.shape[1] != 12 or len(words) == 0:
            raise ValueError(f"matrix has the shape {words.shape}; it must be (streams, 12)")
        states = np.array(
            [_core.state_from_words(number, row, "matrix") for row in words.reshape(-1, 6)],
            np.uint32,
        )
        handle = _core.streams_import(open_backend(backend, threads), number, states)
        streams = cls._around(handle, backend, threads)
        streams._creator = _Creator(*_core.creator_for_children(handle))
        return streams

    def copy(self, backend: str | None = None) -> Self:
        """Streams that repeat what these will give, on the same backend or another."""
        twin = type(self).__new__(type(self))
        twin._restore(self.__getstate__(), backend)
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return self._unopened or {
            "version": _PICKLE_VERSION,
            "saved": _core.streams_serialise(self._handle, self._creator.fields()),
            "backend": self._backend,
            "threads": self._threads,
            "spawned": self._spawned,
        }

    def _restore(self, state: dict[str, Any], backend: str | None = None) -> None:
        require_version(state, _PICKLE_VERSION)
        backend = state["backend"] if backend is None else backend
        self._backend, self._threads, self._spawned = backend, state["threads"], state["spawned"]
        self._adopt(_core.streams_deserialise(open_backend(backend, self._threads), state["saved"]))
        self._creator.process = 0  # this is not the creator that its siblings share

    def __setstate__(self, state: dict[str, Any]) -> None:
        try:
            self._restore(state)
        except BackendError as error:
            # An error here would hang a multiprocessing pool, so the extension raises it at each
            # use instead. The streams can still be copied to another backend.
            self._restore(state, "cpu")
            self._handle, self._unopened = cast("_core.Handle", error), state


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's name, not {type(path).__name__}")
    return Path(path)


def require_version(state: dict[str, Any], newest: int) -> None:
    if state["version"] > newest:
        raise ValueError(
            f"this pickle has version {state['version']}, from a later twinstream; this one reads "
            f"up to {newest}"
        )


_default: dict[int, Streams] = {}  # by process


def streams_or_default(streams: Streams | None) -> Streams:
    """Calls without streams share one set, which moves on with each.

    The set has the default seed in the main process, and a random seed in each worker.
    """
    if isinstance(streams, Streams):
        return streams
    if streams is not None:
        raise TypeError(f"streams must be a twinstream.Streams, not {type(streams).__name__}")
    if os.getpid() not in _default:
        _default.setdefault(os.getpid(), Streams("random" if is_worker() else None))
    return _default[os.getpid()]
