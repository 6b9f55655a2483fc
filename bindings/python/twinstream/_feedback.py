"""Errors, warnings and progress. The extension calls `fail`, `warn` and `report`."""

import contextlib
import contextvars
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from types import FrameType
from typing import NoReturn

from numpy.linalg import LinAlgError


class BackendError(RuntimeError):
    """A device is missing, lacks what the call needs, or has failed."""


class ResultWarning(UserWarning):
    """A reason to doubt a result. `kind` names the reason, and `details` has its numbers."""

    kind: str
    details: dict[str, float]


class NotPositiveDefinite(LinAlgError, ValueError):
    """NumPy's error for a matrix, which in NumPy 1.24 is no ValueError by itself."""


# By tws_status, from 1.
_ERRORS = (
    ValueError,
    MemoryError,
    BackendError,
    BackendError,
    OSError,
    ValueError,
    NotPositiveDefinite,
)


def fail(status: int, kind: str, text: str, details: Iterable[tuple[str, float]]) -> NoReturn:
    usual = _ERRORS[status - 1] if status <= len(_ERRORS) else RuntimeError
    error = (TypeError if kind == "needs_grid" else usual)(text)
    vars(error).update(kind=kind, details=dict(details))
    raise error


def warn(
    texts: list[str] | None, kind: str, text: str, details: Iterable[tuple[str, float]]
) -> None:
    """Warns at the user's line, and adds the text to `texts`."""
    warning = ResultWarning(f"{text} with Grid.cover" if kind == "grid_apart" else text)
    warning.kind, warning.details = kind, dict(details)
    if texts is not None:
        texts.append(str(warning))
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


_watcher: contextvars.ContextVar[Callable[[float], object] | None] = contextvars.ContextVar(
    "progress", default=None
)


def report(fraction: float) -> None:
    if watcher := _watcher.get():
        watcher(fraction)


class _Bar:
    """Appears on standard error after half a second."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.shown = False

    def __call__(self, fraction: float) -> None:
        seconds = time.monotonic() - self.started
        if seconds > 0.5:
            line = f"\r[{'#' * round(30 * fraction):.<30}] {fraction:4.0%}  {seconds:.0f} s"
            print(line, end="", file=sys.stderr, flush=True)
            self.shown = True


@contextlib.contextmanager
def progress(function: Callable[[float], object] | None = None) -> Iterator[None]:
    """Shows the progress of long calls that this thread makes within the `with` block.

    `function` takes the place of the bar, and gets each call's fraction from 0 to 1. If it raises
    an exception, the call ends with that, and its streams are as they were.
    """
    if function is not None and not callable(function):
        raise TypeError(f"function must be callable, not {type(function).__name__}")
    bar = _Bar()
    token = _watcher.set(function or bar)
    try:
        yield
    finally:
        _watcher.reset(token)
        if bar.shown:
            print(file=sys.stderr)
