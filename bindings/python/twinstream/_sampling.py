"""From NumPy's way of giving parameters and sizes to one call of the library."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _core
from ._arguments import Array, Size, empty, names_for, one_of, real_type, reals, shape_of, wholes
from ._feedback import fail

_METHODS = ("standard", "fine", "inversion")
_NUMBERS = {method: number for number, method in enumerate(_METHODS)}
_DTYPES = (np.float64, np.float32, np.int64, np.int32)  # by tws_type
_INTEGER = 1  # a tws_parameter_kind
_RANKS = (0, 0, 1, 2)  # the axes of a parameter for one item, by its kind
_TABLE = {name: (i, type_, kinds) for i, (name, type_, kinds) in enumerate(_core.families())}
_core.know_numpy(np.ndarray, np.empty, tuple(map(np.dtype, _DTYPES)))


class Family:
    """One of the library's distributions, with the names that its parameters have in Python."""

    def __init__(self, name: str, *arguments: str) -> None:
        self.number, type_, parameters = _TABLE[name]
        self.dtype = _DTYPES[type_]
        self.arguments = arguments
        self.kinds = [kind for _, kind in parameters]
        self.names = names_for(arguments)

    def draw(
        self,
        streams: _core.Handle,
        values: tuple[Any, ...],
        size: Size,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        method: str = "standard",
    ) -> Any:
        """Items of one number. Plain arguments go straight to the library, which checks them."""
        if out is None and dtype is None:
            try:
                drawn = _core.sample_plain(streams, self.number, _NUMBERS[method], values, size)
                if drawn is not None:
                    return drawn
            except (KeyError, TypeError, ValueError) as error:
                if _is_from_user_code(error):
                    raise
        return self.draw_items(streams, values, size, (), dtype, out, method)

    def draw_items(
        self,
        streams: _core.Handle,
        values: tuple[Any, ...],
        size: Size,
        item: tuple[int, ...],
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        method: str = "standard",
    ) -> Any:
        arrays = [
            (wholes if kind == _INTEGER else reals)(name, value)
            for name, kind, value in zip(self.arguments, self.kinds, values, strict=True)
        ]
        shape = None if size is None else shape_of("size", size)
        if out is not None:
            _check_out(out, dtype, shape)
            shape, dtype = out.shape, out.dtype
        items = self._broadcast(arrays, shape, "size" if out is None else "out")
        direct = out is not None and out.flags.c_contiguous and out.flags.aligned
        wanted = real_type(dtype) if self.dtype is np.float64 else self.dtype
        room = out if out is not None and direct else empty(items + item, wanted)
        parameters = tuple(
            _parameter(array, _RANKS[kind], items)
            for array, kind in zip(arrays, self.kinds, strict=True)
        )
        number = one_of("method", method, _METHODS)
        _core.sample(streams, self.number, number, parameters, room, self.names)
        if out is None:
            return room.item() if size is None and room.ndim == 0 else room
        if not direct:
            out[...] = room
        return out

    def _broadcast(
        self, arrays: list[Array], shape: tuple[int, ...] | None, what: str
    ) -> tuple[int, ...]:
        own = [a.shape[: a.ndim - _RANKS[kind]] for a, kind in zip(arrays, self.kinds, strict=True)]
        if not any(own):
            return shape or ()
        try:
            joint = np.broadcast_shapes(*own, shape or ())
            if shape in (None, joint):
                return joint
        except ValueError:
            pass
        shapes = [f"{name} {s}" for name, s in zip(self.arguments, own, strict=True) if s]
        target = "together" if shape is None else f"to {what} {shape}"
        raise ValueError(f"the shapes of {' and '.join(shapes)} do not broadcast {target}")


def _is_from_user_code(error: Exception) -> bool:
    """Whether a progress function or a signal handler raised it, and not a check of arguments."""
    raiser = error.__traceback__.tb_next if error.__traceback__ else None
    return raiser is not None and raiser.tb_frame.f_code is not fail.__code__


def _check_out(out: object, dtype: DTypeLike | None, shape: tuple[int, ...] | None) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.dtype not in (np.float64, np.float32):
        raise TypeError(f"out must be of float64 or float32, not {out.dtype}")
    if dtype is not None and out.dtype != real_type(dtype):
        raise TypeError(f"out is of {out.dtype}, and dtype is {real_type(dtype)}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if shape not in (None, out.shape):
        raise ValueError(f"out has the shape {out.shape}, and size is {shape}")


def _parameter(array: Array, rank: int, items: tuple[int, ...]) -> Any:
    """A number, or values and whether each item has its own."""
    if array.ndim == rank:
        return (array, False) if rank else array.item()
    shape = items + array.shape[array.ndim - rank :]
    return array if array.shape == shape else np.broadcast_to(array, shape).copy(), True
