"""Checking users' arguments, and making them what the extension takes. Errors name the argument."""

import math
import numbers
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Size: TypeAlias = int | Sequence[int] | None

INT64_MAX = 2**63 - 1
_REAL_TYPES = (np.dtype(np.float64), np.dtype(np.float32))


def real(name: str, value: object) -> float:
    array = reals(name, value, finite=False)
    if array.ndim:
        raise TypeError(f"{name} must be one number, and has the shape {array.shape}")
    if math.isnan(array):
        raise ValueError(f"{name} is NaN")
    return float(array)


def fraction(name: str, value: object) -> float:
    number = real(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} is {number}; it must lie between 0 and 1")
    return number


def whole(name: str, value: object, low: int = 0, high: int = INT64_MAX) -> int:
    """A whole float such as 1e6 will do."""
    if type(value) is int and low <= value <= high:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    number: Any = value
    if not (low <= number <= high and number == int(number)):
        limits = (
            f"at least {low}" if high == INT64_MAX and number < high else f"from {low} to {high}"
        )
        raise ValueError(f"{name} is {value}; it must be a whole number, {limits}")
    return int(number)


def switch(name: str, value: object) -> bool:
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(name: str, value: object, choices: Sequence[str]) -> int:
    if not isinstance(value, str) or value not in choices:
        error = ValueError if isinstance(value, str) else TypeError
        raise error(f"{name} is {value!r}; it must be one of {', '.join(map(repr, choices))}")
    return choices.index(value)


def numeric(name: str, value: object) -> Array:
    """An array of booleans, integers or reals, from anything that NumPy or pandas can offer."""
    if type(value) is np.ndarray and value.dtype.kind in "biuf":
        return value
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; drop or fill them")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array") from error
    if array.dtype.kind in "biuf":
        return array
    stray = next((x for x in array.flat if not isinstance(x, numbers.Real | np.bool_)), 0)
    if array.dtype.kind != "O" or isinstance(stray, str) or type(stray) is not int:
        raise TypeError(f"{name} must be real numbers, and holds {stray!r:.60}")
    try:
        return array.astype(np.float64)
    except OverflowError as error:
        raise ValueError(f"{name} holds a number that is too large") from error


def _refuse_first(name: str, array: Array, faults: Array, rule: str) -> None:
    if faults.any():
        place = np.unravel_index(faults.argmax(), array.shape)
        where = f"[{', '.join(map(str, place))}]" if place else ""
        raise ValueError(f"{name}{where} is {array[place]}; it must be {rule}")


def _in_c_order(array: Array, dtype: DTypeLike) -> Array:
    array = np.asarray(array, dtype, order="C")
    return array if array.flags.aligned else array.copy()


def reals(name: str, value: object, *, finite: bool = True) -> Array:
    array = _in_c_order(numeric(name, value), np.float64)
    if finite and np.count_nonzero(is_finite := np.isfinite(array)) < array.size:
        _refuse_first(name, array, ~is_finite, "finite, and not missing")
    return array


def positives(name: str, value: object) -> Array:
    array = reals(name, value)
    _refuse_first(name, array, (array < 1e-300) | (array > 1e300), "from 1e-300 to 1e+300")
    return array


def wholes(name: str, value: object) -> Array:
    array = numeric(name, value)
    if array.dtype.kind == "f":
        faults = ~((np.abs(array) < 2.0**63) & (array == np.floor(array)))
        _refuse_first(name, array, faults, "a whole number below 2**63")
    elif array.dtype == np.uint64:
        _refuse_first(name, array, array > np.uint64(INT64_MAX), "below 2**63")
    return _in_c_order(array, np.int64)


def table(name: str, value: object) -> Array:
    """A row for each case. One dimension is one column."""
    array = reals(name, value)
    if array.ndim not in (1, 2) or len(array) == 0:
        raise ValueError(f"{name} has the shape {array.shape}; it must be (rows, columns)")
    return array[:, np.newaxis] if array.ndim == 1 else array


def column(name: str, value: object, rows: int, other: str) -> Array:
    array = table(name, value)
    if array.shape != (rows, 1):
        raise ValueError(
            f"{name} has the shape {np.shape(array.squeeze())}, and {other} has {rows} rows"
        )
    return array.reshape(rows)


def labels_of(value: object) -> tuple[Any, ...]:
    """Of a data frame's columns, or a series; else empty."""
    if hasattr(value, "columns"):
        return tuple(value.columns)
    name = getattr(value, "name", None)
    return () if name is None else (name,)


def names_for(labels: Iterable[Any]) -> tuple[tuple[str, ...], Array]:
    """Labels as the extension takes them: their texts, and room for a pointer to each."""
    texts = tuple(map(str, labels))
    return texts, np.empty(len(texts), np.intp)


def require_aligned(**arguments: object) -> None:
    """pandas users expect rows to be matched by their index, and we match them by position."""
    indexed = [(name, getattr(x, "index", None)) for name, x in arguments.items()]
    known: list[tuple[str, Any]] = [pair for pair in indexed if hasattr(pair[1], "equals")]
    for name, index in known[1:]:
        if len(index) == len(known[0][1]) and not index.equals(known[0][1]):
            raise ValueError(
                f"{known[0][0]} and {name} have different indexes; align them, or pass arrays to "
                "match rows by position"
            )


def is_list(value: object) -> bool:
    text_or_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not text_or_scalar


def type_of(dtype: DTypeLike | None) -> np.dtype[Any]:
    try:
        return np.dtype(dtype)
    except (TypeError, ValueError):
        raise TypeError(f"dtype must be a NumPy type, not {dtype!r:.60}") from None


def shape_of(name: str, size: object) -> tuple[int, ...]:
    if type(size) is int and 0 <= size <= INT64_MAX:
        return (size,)
    sizes: Any = size if is_list(size) else (size,)
    return tuple(whole(name, n, 0, 10**300) for n in sizes)


def real_type(dtype: DTypeLike | None) -> np.dtype[Any]:
    found = type_of(dtype)
    if found not in _REAL_TYPES:
        raise TypeError(f"dtype must be float64 or float32, not {dtype!r}")
    return found


def empty(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> Array:
    """Beyond the address space, NumPy would raise ValueError."""
    if math.prod(filter(None, shape)) >= 2**59:
        raise MemoryError(f"an array of shape {shape} is too large")
    return np.empty(shape, dtype)
