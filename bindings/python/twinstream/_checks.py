"""Checking arrays against each other, and a device against the CPU."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, numeric, switch
from ._devices import Device, device_of, devices, open_private
from ._feedback import report


@dataclasses.dataclass(frozen=True)
class Comparison:
    """It is true if every bit is equal. `reason` says how the arrays differ.

    `first` is the index of the first mismatch. `ulps` is how many representable values apart that
    is, and `most_ulps` the same for the worst.
    """

    equal: bool
    reason: str = ""
    mismatches: int | None = None
    first: tuple[int, ...] | None = None
    ulps: int = 0
    most_ulps: int = 0

    def __bool__(self) -> bool:
        return self.equal


def _comparable(name: str, array: Array) -> Array:
    if array.dtype.kind == "f" and array.itemsize not in (4, 8):
        raise TypeError(f"{name} must be of float64, float32 or integers, not {array.dtype}")
    return np.require(
        array, array.dtype.newbyteorder("=") if array.dtype.kind == "f" else np.int64, ("C", "A")
    )


def compare(a: ArrayLike, b: ArrayLike) -> Comparison:
    """Compares two arrays bit for bit. So 0.0 and -0.0 differ, and a NaN equals itself."""
    left, right = numeric("a", a), numeric("b", b)
    if left.shape != right.shape or left.dtype.name != right.dtype.name:
        return Comparison(
            False,
            f"a is {left.dtype.name} of shape {left.shape}, and b is {right.dtype.name} of shape "
            f"{right.shape}",
        )
    mismatches, index, ulps, most = _core.compare(
        open_private("cpu", 1), _comparable("a", left), _comparable("b", right)
    )
    if mismatches == 0:
        return Comparison(True, mismatches=0)
    first = tuple(map(int, np.unravel_index(index, left.shape)))
    reason = (
        f"{mismatches} of {left.size} values differ, by up to {most} ulps; the first is at "
        f"{first}: "
        f"{left[first].item()!r} and {right[first].item()!r}"
    )
    return Comparison(False, reason, mismatches, first, ulps, most)


class CrossvalRow(NamedTuple):
    """One case. Its `status` is "ok", "mismatch", "error" or "skipped"."""

    case: str
    status: str
    detail: str


@dataclasses.dataclass(frozen=True)
class Crossval:
    """It is true if some cases were compared on the device, and none failed."""

    device: Device
    compared: int
    mismatches: int
    skipped: int
    rows: list[CrossvalRow] = dataclasses.field(repr=False)

    def __bool__(self) -> bool:
        return self.compared > 0 and self.mismatches == 0


def crossval(
    backend: str | None = None, *, quick: bool = False, case: str = "", threads: int | None = None
) -> Crossval:
    """Holds the CPU to known answers, and a device to the CPU, for every kind of call.

    backend: by default the best OpenCL device, or the CPU alone if there is none.
    quick: whether to give the device only a few of the cases, which saves compiling the rest.
    case: only those whose names start with this.
    """
    if not isinstance(case, str):
        raise TypeError(f"case must be a string, not {type(case).__name__}")
    chosen = [pair for pair in _core.crossval_names() if pair[1].startswith(case)]
    if not chosen:
        raise ValueError(f"no case's name starts with {case!r}")
    if backend is None or backend == "auto":
        backend = "opencl" if len(devices()) > 1 else "cpu"
    cpu = open_private("cpu", threads)
    device = cpu if backend == "cpu" else open_private(backend, threads)
    rows, compared = [], 0
    for index, name in chosen:
        status, detail, counts = _core.crossval_run_case(index, cpu, device, switch("quick", quick))
        rows.append(CrossvalRow(name, status, detail))
        compared += counts
        report(len(rows) / len(chosen))
    statuses = [row.status for row in rows]
    return Crossval(
        device_of(device),
        compared,
        statuses.count("mismatch") + statuses.count("error"),
        statuses.count("skipped"),
        rows,
    )
