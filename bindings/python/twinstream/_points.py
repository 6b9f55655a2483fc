"""Grids and lists of points."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import (
    Array,
    empty,
    labels_of,
    names_for,
    positives,
    real,
    reals,
    shape_of,
    switch,
    table,
)


@dataclasses.dataclass(frozen=True, init=False)
class Grid:
    """Square cells, in the shape (columns,), (rows, columns) or (layers, rows, columns).

    Row 0 is north, as in an image, and layer 0 is lowest. `origin` is the centre of the south-west
    cell, as (x,), (x, y) or (x, y, z).
    """

    shape: tuple[int, ...]
    cell: float
    origin: tuple[float, ...]
    _default_origin = False

    def __init__(
        self, shape: int | Sequence[int], cell: float = 1.0, origin: ArrayLike | None = None
    ) -> None:
        sizes = shape_of("shape", shape)
        if not 1 <= len(sizes) <= 3 or 0 in sizes:
            raise ValueError(f"a grid's shape is {sizes}; it must have one to three positive sizes")
        if math.prod(sizes) >= 2**31 - 1:
            raise MemoryError(f"a grid of shape {sizes} is too large; the limit is 2**31 - 2 cells")
        start = np.zeros(len(sizes)) if origin is None else np.atleast_1d(reals("origin", origin))
        if start.shape != (len(sizes),):
            raise ValueError(f"origin has the shape {start.shape}, and the grid {len(sizes)} axes")
        vars(self).update(
            shape=sizes,
            cell=float(positives("cell", real("cell", cell))),
            origin=tuple(start.tolist()),
            _default_origin=origin is None,
        )

    @classmethod
    def cover(cls, points: ArrayLike, shape: int | Sequence[int], *, lonlat: bool = False) -> Grid:
        """The grid of this shape with the smallest cells that covers the points.

        With `lonlat` the grid may cross the date line. It stops at the poles, and loses the rows or
        columns for which the globe has no room.
        """
        sizes, sites = cls(shape).shape, sites_of("points", points)
        if sites.axes != len(sizes):
            raise ValueError(
                f"points have {sites.axes} coordinates, and shape has {len(sizes)} sizes"
            )
        grid = (*cls(sizes)._fields()[:3], *[0.0] * 5)
        kept, cell, origin = _core.grid_cover(sites.fields(switch("lonlat", lonlat)), grid)
        return cls(kept[-len(sizes) :], cell, origin[: len(sizes)])

    @property
    def points(self) -> Array:
        """The cells' centres, with the coordinates along a last axis."""
        return np.moveaxis(self._cells()[: len(self.shape)].reshape(-1, *self.shape), 0, -1)

    @property
    def extent(self) -> tuple[float, ...]:
        """West, east, south and north edges, as Matplotlib's `imshow` takes them."""
        sides = zip(self.origin[:2], self.shape[::-1], strict=False)
        return tuple(start + self.cell * step for start, n in sides for step in (-0.5, n - 0.5))

    def _fields(self) -> tuple[Any, ...]:
        return *(1, 1, *self.shape)[-3:], self.cell, self.cell, *(*self.origin, 0.0, 0.0)[:3]

    def _cells(self) -> Array:
        cells = empty((3, math.prod(self.shape)))
        _core.grid_cells(self._fields(), cells)
        return cells


class Sites(NamedTuple):
    """Points as the library takes them: a row for each of two or three axes."""

    coordinates: Array
    axes: int
    shape: tuple[int, ...]  # of a result with a value for each point
    labels: tuple[Any, ...] = ()
    grid: Grid | None = None

    def fields(self, lonlat: bool = False) -> tuple[Any, ...]:
        grid = (self.grid._fields(), self.grid._default_origin) if self.grid else (None, False)
        return self.coordinates, self.axes, lonlat, names_for(self.labels), *grid


def by_labels(name: str, value: Any, labels: tuple[Any, ...]) -> Any:
    """A data frame's columns in the order of `labels`. Other values go by position."""
    if not labels or not hasattr(value, "columns"):
        return value
    if missing := [label for label in labels if label not in labels_of(value)]:
        raise ValueError(f"{name} has no column {missing[0]!r}; pass an array to go by position")
    return value[list(labels)]


def as_grid(value: object) -> Grid | None:
    """A whole number, or a tuple of them, is the shape of a grid."""
    sizes: Any = value if isinstance(value, tuple) else (value,)
    if sizes and all(isinstance(n, int | np.integer) for n in sizes):
        return Grid(sizes)
    return value if isinstance(value, Grid) else None


def sites_of(name: str, value: object, like: Sites | None = None, listed: bool = True) -> Sites:
    """A Grid, or a row for each point, with the coordinates of `like`. The FFT needs no list."""
    if isinstance(value, Grid):
        axes, cells = len(value.shape), value._cells() if listed else np.empty((3, 0))
        sites = Sites(cells[: max(axes, 2)], axes, value.shape, grid=value)
    else:
        if (
            isinstance(value, tuple)
            and value
            and np.ndim(value[0]) > 0
            and not isinstance(value[0], tuple)
        ):
            raise TypeError(
                f"{name} must have a row for each point; join coordinates with np.column_stack"
            )
        value = by_labels(name, value, like.labels if like else ())
        rows = table(name, value)
        if like and np.ndim(value) == 1 and len(rows) == like.axes > 1:
            rows = rows.T
        if not 1 <= rows.shape[1] <= 3:
            raise ValueError(
                f"{name} has the shape {rows.shape}; it must have a row for each point, with one "
                "to three coordinates"
            )
        coordinates = np.zeros((max(rows.shape[1], 2), len(rows)))
        coordinates[: rows.shape[1]] = rows.T
        sites = Sites(coordinates, rows.shape[1], (len(rows),), labels_of(value))
    if like and like.axes != sites.axes:
        raise ValueError(f"{name} has {sites.axes} coordinates, and the data have {like.axes}")
    return sites
