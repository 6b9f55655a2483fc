"""Backends: listing and opening them."""

from __future__ import annotations

import os
from typing import NamedTuple

from . import _core
from ._arguments import whole


class Device(NamedTuple):
    """A backend. Pass its `backend` to any call that takes one."""

    backend: str
    name: str
    platform: str
    driver: str
    kind: str
    units: int
    has_f64: bool
    memory: int
    largest_buffer: int


def devices() -> list[Device]:
    """The CPU backend, and then each OpenCL device."""
    return [Device(*fields) for fields in _core.devices()]


def device_of(context: _core.Context) -> Device:
    return Device(*_core.context_device(context))


def open_private(backend: str, threads: int | None, weighs_jobs: bool = False) -> _core.Context:
    if not isinstance(backend, str):
        raise TypeError(f"backend must be a string such as 'cpu' or 'opencl', not {backend!r}")
    count = 0 if threads is None else whole("threads", threads, 1, 1024)
    return _core.open_context(backend, count, weighs_jobs)


# An OpenCL device is slow to open and keeps its compiled kernels, so all its users share one
# context. Each user of the CPU gets its own, so that threads do not wait for each other.
_open_devices: dict[str, _core.Context] = {}


def open_backend(backend: str, threads: int | None) -> _core.Context:
    key = repr((backend, threads, os.environ.get("TWINSTREAM_BACKEND"), os.getpid()))
    if key in _open_devices:
        return _open_devices[key]
    context = open_private(backend, threads, weighs_jobs=True)
    if device_of(context).backend != "cpu":
        _open_devices[key] = context
    return context
