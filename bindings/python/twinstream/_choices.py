"""Choosing from and shuffling arrays, as NumPy's Generator does."""

from __future__ import annotations

import math
from collections.abc import MutableSequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, Size, empty, reals, shape_of, switch, whole
from ._variates import Integers, Variates


def _axis(axis: object, array: Array, name: str) -> int:
    if array.ndim == 0:
        raise TypeError(f"{name} must be an array with at least one axis")
    return whole("axis", axis, -array.ndim, array.ndim - 1) % array.ndim


def _chances(p: ArrayLike, count: int) -> Array:
    chances = reals("p", p, finite=False)
    if chances.shape != (count,):
        raise ValueError(f"p has the shape {chances.shape}, and a has {count} items")
    # The square roots of the types' precisions, as in NumPy.
    allowed = 2**-11.5 if getattr(p, "dtype", None) == np.float32 else 2**-26
    if not (count > 0 and chances.min() >= 0 and abs(chances.sum() - 1) <= allowed):
        reals("p", p)
        raise ValueError("p must be probabilities that add up to 1")
    return chances


class Choices(Variates):
    def subset(self, n: int, k: int, size: Size = None) -> Integers:
        """`k` different integers below `n`, in the order drawn, along the last axis."""
        n = whole("n", n)
        k = whole("k", k, 0, n)
        drawn = empty((k,) if size is None else (*shape_of("size", size), k), np.int64)
        if k > 0:
            _core.sample_subsets(self._handle, n, k, drawn)
        return drawn

    def choice(
        self,
        a: ArrayLike,
        size: Size = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        """Items of `a`, or integers below it, with the probabilities `p` if they are not equal.

        The order is always random, so `shuffle` changes nothing.
        """
        items = np.asarray(a)
        axis = _axis(axis, items, "a") if items.ndim else 0
        count = items.shape[axis] if items.ndim else whole("a", a)
        shape = () if size is None else shape_of("size", size)
        places = self._places(
            count, shape, switch("replace", replace), None if p is None else _chances(p, count)
        )
        if items.ndim:
            return items.take(places if size is not None else int(places), axis)
        return int(places) if size is None else places

    def _places(self, count: int, shape: tuple[int, ...], replace: bool, p: Array | None) -> Array:
        wanted = math.prod(shape)
        if wanted == 0:
            return empty(shape, np.int64)
        # Where the first chances are enough, counting all would only cost time.
        is_plenty = p is None or replace or np.count_nonzero(p[: 2 * wanted]) >= wanted
        available = count if p is None or is_plenty else np.count_nonzero(p)
        if available == 0 or (wanted > available and not replace):
            raise ValueError(f"size asks for {wanted} items, and a has {available} to choose from")
        if replace:
            return np.asarray(
                self.integers(count, size=shape) if p is None else self.categorical(p, shape)
            )
        if p is None:
            return np.asarray(self.subset(count, wanted).reshape(shape))
        places = empty(shape, np.int64)
        _core.sample_weighted(self._handle, p, places)
        return places if shape else places[()]

    def _order(self, count: int) -> Array:
        order = np.empty(count, np.int64) if count < 2**59 else empty((count,))
        if count > 0:
            _core.sample_subsets(self._handle, count, count, order)
        return order

    def permutation(self, x: ArrayLike, axis: int = 0) -> Array:
        """A copy of `x` shuffled along `axis`, or the integers below `x` shuffled."""
        if type(x) is int or (items := np.asarray(x)).ndim == 0:
            return self._order(whole("x", x))
        axis = _axis(axis, items, "x")
        return items.take(self._order(items.shape[axis]), axis)

    def shuffle(self, x: Array | MutableSequence[Any], axis: int = 0) -> None:
        """Shuffles an array along `axis`, or a list, in place."""
        if isinstance(x, np.ndarray):
            axis = _axis(axis, x, "x")
            if not x.flags.writeable:
                raise ValueError("x is read-only")
            x[...] = x.take(self._order(x.shape[axis]), axis)
        elif isinstance(x, MutableSequence):
            whole("axis", axis, 0, 0)
            for place, item in enumerate([x[i] for i in self._order(len(x)).tolist()]):
                x[place] = item
        else:
            raise TypeError(f"x must be an array or a list, not {type(x).__name__}")

    def permuted(self, x: ArrayLike, *, axis: int | None = None, out: Array | None = None) -> Array:
        """Shuffles each slice along `axis` by itself, or all the values if there is no axis."""
        items = np.asarray(x)
        if out is not None and not (
            isinstance(out, np.ndarray)
            and out.shape == items.shape
            and out.flags.writeable
            and np.can_cast(items.dtype, out.dtype)
        ):
            raise ValueError("out must be a writable array that can hold x")
        if axis is None:
            mixed = items.take(self._order(items.size)).reshape(items.shape)
        else:
            lines = np.moveaxis(items, _axis(axis, items, "x"), -1)
            orders = self.subset(lines.shape[-1], lines.shape[-1], lines.shape[:-1])
            # One flat index is much faster to follow than take_along_axis.
            starts = np.arange(math.prod(lines.shape[:-1]), dtype=np.int64) * lines.shape[-1]
            orders += starts.reshape(*lines.shape[:-1], 1)
            mixed = np.moveaxis(lines.take(orders), -1, axis)
        if out is None:
            return mixed
        out[...] = mixed
        return out
