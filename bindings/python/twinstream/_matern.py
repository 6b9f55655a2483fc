"""Gaussian fields with a Matérn covariance whose parameters are known."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arguments import (
    Array,
    column,
    empty,
    fraction,
    one_of,
    positives,
    real,
    real_type,
    require_aligned,
    switch,
    whole,
)
from ._devices import open_backend
from ._points import Grid, as_grid, sites_of
from ._streams import Streams, streams_or_default

Points: TypeAlias = Grid | ArrayLike
Given: TypeAlias = tuple[ArrayLike, ArrayLike]

METHODS = ("auto", "cholesky", "fft")  # by tws_field_method
_COVARIANCE, _SAMPLE, _KRIGE, _LOGLIK = range(4)  # by tws_field_task


class Kriging(NamedTuple):
    """The mean and the variance of the field at each point, given the data."""

    mean: Array
    variance: Array


class Embedding:
    """A grid's circulant embedding, from `Matern.embed`, which draws fields cheaply.

    torus: the sizes of the larger grid that is transformed.
    covariance_error: before any conditioning, no covariance of two cells is further than this,
        times the variance, from the Matérn's.
    """

    def __init__(
        self,
        made: tuple[_core.Handle, tuple[int, int, int], float],
        grid: Grid,
        streams: Streams,
        dtype: DTypeLike,
    ) -> None:
        self._handle, torus, self.covariance_error = made
        self.grid, self.streams, self._dtype = grid, streams, dtype
        self.torus = shown_torus(torus, grid)

    def sample(self, draws: int | None = None) -> Array:
        """One field, or `draws` of them along a first axis. Two cost no more than one."""
        out = _room(draws, self.grid.shape, self._dtype)
        _core.embedding_sample(self._handle, self.streams._handle, _rows(out, self.grid.shape))
        return out

    def __repr__(self) -> str:
        error = self.covariance_error
        return f"<twinstream.Embedding: torus {self.torus}, covariance_error {error:.2g}>"


def shown_torus(torus: tuple[int, ...], grid: Grid) -> tuple[int, ...]:
    """Data beside a line or a plane add an axis to its torus."""
    while len(torus) > len(grid.shape) and torus[0] == 1:
        torus = torus[1:]
    return torus


def _room(draws: int | None, shape: tuple[int, ...], dtype: DTypeLike | None) -> Array:
    return empty(shape if draws is None else (whole("draws", draws), *shape), real_type(dtype))


def _rows(fields: Array, shape: tuple[int, ...]) -> Array:
    return fields.reshape(-1, math.prod(shape))


@dataclasses.dataclass(frozen=True)
class Matern:
    """A Matérn covariance.

    shape: the smoothness, from 0.05 to 1000, or infinite for the Gaussian covariance.
    range: at about this distance the correlation is 0.14. It is twice scikit-learn's length scale.
    nugget: the variance of noise at each point.
    aniso_ratio, aniso_angle: the range holds along the angle, in radians clockwise from east, and
        is divided by the ratio across it.
    vertical_ratio: multiplies differences in a third coordinate.

    In the methods, `points` is a Grid, the shape of a grid of unit cells such as (100, 200), or an
    array or data frame with a row for each point. `lonlat` takes them as degrees of longitude and
    latitude, and the range as km. `given` is (points, values), data to condition on; the nugget is
    then their noise, and the field's `mean` must be stated. With `neighbours`, such as 30, each
    point is conditioned on that many near ones, which is approximate and serves millions of points.
    """

    shape: float
    range: float
    variance: float = 1.0
    nugget: float = 0.0
    aniso_ratio: float = 1.0
    aniso_angle: float = 0.0
    vertical_ratio: float = 1.0

    def __post_init__(self) -> None:
        vars(self).update({name: real(name, value) for name, value in vars(self).items()})
        positives("vertical_ratio", self.vertical_ratio)
        _core.matern_check(self._set())

    def _set(self) -> tuple[float, ...]:
        return dataclasses.astuple(self)[:6]

    def _job(
        self,
        task: int,
        points: Points | None,
        given: Given | None,
        mean: float | None,
        neighbours: int | None,
        lonlat: bool,
        draws: int = 0,
        method: str = "cholesky",
        jitter: float = 0.0,
        tolerance: float | None = None,
    ) -> tuple[tuple[Any, ...], tuple[int, ...]]:
        """The job that the library reviews and runs, and the shape of one result."""
        data = sites = values = None
        if given is not None:
            if not isinstance(given, tuple | list) or len(given) != 2:
                raise TypeError("given must be a pair: (points, values)")
            if mean is None:
                raise TypeError(
                    "with data, state the field's mean, which it returns to away from them; or "
                    "let twinstream.fit estimate it"
                )
            require_aligned(points=given[0], values=given[1])
            data = sites_of("the data's points", given[0])
            flat = np.reshape(given[1], -1) if data.grid else given[1]
            values = column("values", flat, math.prod(data.shape), "points")
        if task != _LOGLIK:
            sites = sites_of("points", as_grid(points) or points, data, method != "fft")
        job = (
            *(task, self._set(), self.vertical_ratio),
            *(group and group.fields(switch("lonlat", lonlat)) for group in (sites, data)),
            values,
            real("mean", 0 if mean is None else mean),
            whole("neighbours", 0 if neighbours is None else neighbours),
            *(draws, one_of("method", method, METHODS), real("jitter", jitter)),
            0.0 if tolerance is None else fraction("tolerance", tolerance),
        )
        return job, sites.shape if sites else ()

    def covariance(
        self,
        points: Points,
        others: Points | None = None,
        *,
        lonlat: bool = False,
        dtype: DTypeLike | None = None,
        backend: str = "auto",
        threads: int | None = None,
    ) -> Array:
        """The matrix between `points` and `others`; or within `points`, with the nugget."""
        rows = sites_of("points", as_grid(points) or points)
        columns = None if others is None else sites_of("others", as_grid(others) or others, rows)
        out = empty((math.prod(rows.shape), math.prod((columns or rows).shape)), real_type(dtype))
        groups = (group and group.fields(switch("lonlat", lonlat)) for group in (rows, columns))
        job = _COVARIANCE, self._set(), self.vertical_ratio, *groups, None, *[0] * 6
        _core.field_run(open_backend(backend, threads), None, job, out, None)
        return out

    def sample(
        self,
        points: Points,
        draws: int | None = None,
        *,
        streams: Streams | None = None,
        method: str = "cholesky",
        mean: float | None = None,
        given: Given | None = None,
        neighbours: int | None = None,
        tolerance: float | None = None,
        jitter: float = 0.0,
        lonlat: bool = False,
        dtype: DTypeLike | None = None,
    ) -> Array:
        """One field, or `draws` of them along a first axis.

        method: "cholesky" is exact, for some thousands of points. "fft" is for large grids; see
            `embed` for its `tolerance`.
        jitter: this times the variance is added to the diagonal, if a smooth field needs it.
        """
        count = 1 if draws is None else whole("draws", draws)
        options = mean, neighbours, lonlat, count, method, jitter, tolerance
        job, shape = self._job(_SAMPLE, points, given, *options)
        streams = streams_or_default(streams)
        out = _room(draws, shape, dtype)
        _core.field_run(streams._context, streams._handle, job, _rows(out, shape), None)
        return out

    def embed(
        self,
        grid: Points,
        *,
        streams: Streams | None = None,
        mean: float | None = None,
        given: Given | None = None,
        neighbours: int | None = None,
        tolerance: float | None = None,
        dtype: DTypeLike | None = None,
    ) -> Embedding:
        """Prepares to draw fields on a grid by FFT, again and again, from `streams`.

        tolerance: for the `covariance_error`; by default 1e-8, or 1e-4 in float32.
        neighbours: serves only to krige the data of `given`.
        """
        job, _ = self._job(_SAMPLE, grid, given, mean, neighbours, False, 1, "fft", 0.0, tolerance)
        streams, dtype = streams_or_default(streams), real_type(dtype)
        made = _core.embedding_create(streams._handle, job, dtype == np.float32)
        return Embedding(made, as_grid(grid) or cast("Grid", grid), streams, dtype)

    def krige(
        self,
        points: Points,
        given: Given,
        *,
        mean: float,
        neighbours: int | None = None,
        lonlat: bool = False,
        dtype: DTypeLike | None = None,
        backend: str = "auto",
        threads: int | None = None,
    ) -> Kriging:
        """Simple kriging: the field's mean and variance at `points`, given the data."""
        job, shape = self._job(_KRIGE, points, given, mean, neighbours, lonlat)
        maps = Kriging(_room(None, shape, dtype), _room(None, shape, dtype))
        _core.field_run(open_backend(backend, threads), None, job, *(_rows(m, shape) for m in maps))
        return maps

    def loglik(
        self,
        points: ArrayLike,
        values: ArrayLike,
        *,
        mean: float = 0.0,
        neighbours: int | None = None,
        lonlat: bool = False,
        backend: str = "auto",
        threads: int | None = None,
    ) -> float:
        """The log-likelihood of `values` at `points`."""
        job, _ = self._job(_LOGLIK, None, (points, values), mean, neighbours, lonlat)
        out = np.empty(1)
        _core.field_run(open_backend(backend, threads), None, job, out, None)
        return float(out[0])
