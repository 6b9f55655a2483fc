"""For your own tests."""

from numpy.typing import ArrayLike

from ._checks import compare

__all__ = ["assert_same_bits"]


def assert_same_bits(a: ArrayLike, b: ArrayLike) -> None:
    """Raises AssertionError, with the first difference, unless shape, type and every bit agree."""
    __tracebackhide__ = True  # for pytest
    if not (found := compare(a, b)):
        raise AssertionError(found.reason)
