"""Gaussian fields with a Matérn covariance whose parameters are known."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, NamedTuple, TypeAlias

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
from ._feedback import warn
from ._points import Grid, Sites, as_grid, sites_of, warn_if_apart
from ._streams import Streams, streams_or_default

Places: TypeAlias = Grid | ArrayLike
Given: TypeAlias = tuple[ArrayLike, ArrayLike]

METHODS = ("auto", "cholesky", "fft")  # by tws_field_method
_SLOW_DENSE_POINTS = 20_000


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

    def _points(self, sites: Sites, lonlat: bool) -> tuple[Array, bool]:
        return sites.points(switch("lonlat", lonlat), self.vertical_ratio)

    def _model(
        self,
        given: Given | None,
        mean: float | None,
        neighbours: int | None,
        lonlat: bool = False,
        jitter: float = 0.0,
    ) -> tuple[tuple[Any, ...], Sites | None]:
        """The extension's arguments, and the data's points."""
        data = observations = None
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
            values = np.reshape(given[1], -1) if isinstance(given[0], Grid) else given[1]
            observations = (
                self._points(data, lonlat),
                column("values", values, math.prod(data.shape), "points"),
            )
        options = (
            real("mean", 0 if mean is None else mean),
            whole("neighbours", 0 if neighbours is None else neighbours),
            real("jitter", jitter),
        )
        return (self._set(), observations, *options), data

    def _sites(self, points: Places, data: Sites | None, lonlat: bool) -> Sites:
        sites = sites_of("points", as_grid(points) or points, data)
        if data:
            warn_if_apart(sites, data, self.range / min(self.aniso_ratio, 1), lonlat)
        return sites

    def covariance(
        self,
        points: Places,
        others: Places | None = None,
        *,
        lonlat: bool = False,
        dtype: DTypeLike | None = None,
        backend: str = "auto",
        threads: int | None = None,
    ) -> Array:
        """The matrix between `points` and `others`; or within `points`, with the nugget."""
        rows = self._sites(points, None, lonlat)
        columns = rows if others is None else sites_of("others", as_grid(others) or others, rows)
        out = empty((math.prod(rows.shape), math.prod(columns.shape)), real_type(dtype))
        second = None if others is None else self._points(columns, lonlat)
        _core.matern_covariance(
            open_backend(backend, threads), self._set(), self._points(rows, lonlat), second, out
        )
        return out

    def sample(
        self,
        points: Places,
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
        if METHODS[one_of("method", method, METHODS)] == "fft":
            if jitter or lonlat:
                raise ValueError("method 'fft' takes neither jitter nor lonlat")
            return self.embed(
                points,
                streams=streams,
                mean=mean,
                given=given,
                neighbours=neighbours,
                tolerance=tolerance,
                dtype=dtype,
            ).sample(draws)
        if tolerance is not None:
            raise ValueError("tolerance goes with method='fft'")
        model, data = self._model(given, mean, neighbours, lonlat, jitter)
        sites = self._sites(points, data, lonlat)
        out, streams = _room(draws, sites.shape, dtype), streams_or_default(streams)
        faster = (
            "method='fft' or neighbours=30" if as_grid(points) and not lonlat else "neighbours=30"
        )
        slow = not neighbours and math.prod(sites.shape) > _SLOW_DENSE_POINTS
        if slow and 8 * math.prod(sites.shape) ** 2 < streams.device.memory:
            warn(f"dense work on so many points takes minutes or more; {faster} is far faster")
        _core.field_sample(
            streams._handle, model, self._points(sites, lonlat), _rows(out, sites.shape)
        )
        return out

    def embed(
        self,
        grid: Places,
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
        cells = as_grid(grid)
        if cells is None:
            raise TypeError(
                "method 'fft' needs points that are a Grid, or the shape of one; for scattered "
                "points pass neighbours=30"
            )
        if neighbours and given is None:
            raise ValueError("with method 'fft', neighbours serves only to krige the data of given")
        if self.vertical_ratio != 1 and len(cells.shape) < 3:
            raise ValueError("vertical_ratio needs a grid of three axes")
        model, data = self._model(given, mean, neighbours)
        if data:
            # Two corners tell where the grid lies.
            corner = np.array(cells.origin) + cells.cell * (np.array(cells.shape[::-1]) - 1)
            self._sites(np.array([cells.origin, corner]), data, False)
        streams, wanted = streams_or_default(streams), real_type(dtype)
        allowed = 0.0 if tolerance is None else fraction("tolerance", tolerance)
        made = _core.embedding_create(
            streams._handle,
            model,
            cells._fields(self.vertical_ratio),
            wanted == np.float32,
            allowed,
        )
        return Embedding(made, cells, streams, wanted)

    def krige(
        self,
        points: Places,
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
        model, data = self._model(given, mean, neighbours, lonlat)
        sites = self._sites(points, data, lonlat)
        maps = Kriging(_room(None, sites.shape, dtype), _room(None, sites.shape, dtype))
        rows = (_rows(values, sites.shape) for values in maps)
        _core.field_krige(open_backend(backend, threads), model, self._points(sites, lonlat), *rows)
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
        model, _ = self._model((points, values), mean, neighbours, lonlat)
        return _core.field_loglik(open_backend(backend, threads), model)
