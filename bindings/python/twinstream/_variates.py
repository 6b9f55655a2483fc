"""The distributions, under the names and arguments of NumPy's Generator."""

from __future__ import annotations

import builtins
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arguments import (
    INT64_MAX,
    Array,
    Size,
    numeric,
    positives,
    reals,
    switch,
    type_of,
    whole,
    wholes,
)
from ._sampling import Family

# Any stands for the plain number that comes when there is no size and no array of parameters.
Reals: TypeAlias = NDArray[np.floating[Any]] | Any
Integers: TypeAlias = NDArray[np.integer[Any]] | Any

_BITS = Family("bits")
_UNIFORM = Family("uniform", "low", "high")
_NORMAL = Family("normal", "loc", "scale")
_LOGNORMAL = Family("lognormal", "mean", "sigma")
_EXPONENTIAL = Family("exponential", "1 / scale")
_GAMMA = Family("gamma", "shape", "1 / scale")
_BETA = Family("beta", "a", "b")
_CHISQ = Family("chisq", "df")
_T = Family("t", "df")
_CAUCHY = Family("cauchy", "loc", "scale")
_INVGAUSS = Family("invgauss", "mean", "scale")
_INTEGER = Family("integer", "low", "high")
_POISSON = Family("poisson", "lam")
_BINOMIAL = Family("binomial", "n", "p")
_CATEGORICAL = Family("categorical", "weights")
_DIRICHLET = Family("dirichlet", "alpha")
_MVNORMAL = Family("mvnormal", "cov", "mean")
_WISHART = Family("wishart", "df", "scale")
_INVWISHART = Family("invwishart", "df", "scale")
_TABLE = Family("table", "row_totals", "column_totals")


# The least and the greatest value of each type of integer.
_RANGES = {np.dtype(bool): (0, 1)} | {
    np.dtype(code): (int(np.iinfo(code).min), int(np.iinfo(code).max))
    for code in np.typecodes["AllInteger"]
}
_NUMBER = (float, int)


def _rate(scale: ArrayLike) -> Any:
    if isinstance(scale, _NUMBER) and 1e-300 <= scale <= 1e300:
        return 1 / scale
    return 1 / positives("scale", scale)


def _vectors(name: str, value: ArrayLike) -> Array:
    array = reals(name, value, finite=False)
    if array.ndim == 0 or array.shape[-1] == 0:
        raise ValueError(f"{name} has the shape {array.shape}; it must be a vector")
    return array


def _matrices(name: str, value: ArrayLike) -> Array:
    array = reals(name, value, finite=False)
    if array.ndim < 2 or not 0 < array.shape[-1] == array.shape[-2]:
        raise ValueError(f"{name} has the shape {array.shape}; it must be a square matrix")
    return array


def _bound(name: str, value: ArrayLike) -> Any:
    """As Python's integers, which do not overflow."""
    if isinstance(value, int):
        return value
    array = numeric(name, value)
    return (array if array.dtype.kind in "iu" else wholes(name, array)).astype(object)


class Variates:
    """Parameters broadcast against each other and against `size`, as in NumPy.

    Real distributions take `dtype`, which is float64 or float32, and `out`, an array to fill. A
    uniform has 31 or 32 random bits. For uniforms, normals and exponentials, `method="fine"` gives
    it at least 52.

    With `method="inversion"`, each value is the quantile of the uniform that `random` would have
    drawn there, as common random numbers need. The tails then end at a chance of about 2**-31, and
    all values must have the same shape parameters.
    """

    _handle: _core.Handle

    def random(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Uniform between 0 and 1, and never either."""
        return _UNIFORM.draw(self._handle, (0.0, 1.0), size, dtype, out, method)

    def uniform(
        self,
        low: ArrayLike = 0.0,
        high: ArrayLike = 1.0,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Uniform between `low` and `high`."""
        return _UNIFORM.draw(self._handle, (low, high), size, dtype, out, method)

    def standard_normal(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Normal with mean 0 and standard deviation 1."""
        return _NORMAL.draw(self._handle, (0.0, 1.0), size, dtype, out, method)

    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Normal with mean `loc` and standard deviation `scale`."""
        return _NORMAL.draw(self._handle, (loc, scale), size, dtype, out, method)

    def lognormal(
        self,
        mean: ArrayLike = 0.0,
        sigma: ArrayLike = 1.0,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """The exponential of a normal with this `mean` and standard deviation `sigma`."""
        return _LOGNORMAL.draw(self._handle, (mean, sigma), size, dtype, out, method)

    def standard_exponential(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Exponential with mean 1."""
        return _EXPONENTIAL.draw(self._handle, (1.0,), size, dtype, out, method)

    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Exponential with mean `scale`."""
        return _EXPONENTIAL.draw(self._handle, (_rate(scale),), size, dtype, out, method)

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Gamma with mean `shape`."""
        return _GAMMA.draw(self._handle, (shape, 1.0), size, dtype, out, method)

    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Gamma with mean `shape * scale`."""
        return _GAMMA.draw(self._handle, (shape, _rate(scale)), size, dtype, out, method)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Beta with mean `a / (a + b)`."""
        return _BETA.draw(self._handle, (a, b), size, dtype, out, method)

    def chisquare(
        self,
        df: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Chi-squared with `df` degrees of freedom."""
        return _CHISQ.draw(self._handle, (df,), size, dtype, out, method)

    def standard_t(
        self,
        df: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Student's t with `df` degrees of freedom."""
        return _T.draw(self._handle, (df,), size, dtype, out, method)

    def standard_cauchy(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Cauchy with quartiles -1 and 1."""
        return _CAUCHY.draw(self._handle, (0.0, 1.0), size, dtype, out, method)

    def cauchy(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Cauchy with quartiles `loc - scale` and `loc + scale`."""
        return _CAUCHY.draw(self._handle, (loc, scale), size, dtype, out, method)

    def wald(
        self,
        mean: ArrayLike,
        scale: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        *,
        method: str = "standard",
    ) -> Reals:
        """Inverse Gaussian with this `mean`, and the variance `mean**3 / scale`."""
        return _INVGAUSS.draw(self._handle, (mean, scale), size, dtype, out, method)

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size = None,
        dtype: DTypeLike = np.int64,
        endpoint: bool = False,
    ) -> Integers:
        """Integers from `low`, or else 0, up to `high`, which only `endpoint` includes."""
        if high is None:
            low, high = 0, low
        if type(low) is type(high) is int and type(endpoint) is bool:
            assert isinstance(low, int) and isinstance(high, int)
            top = high - (not endpoint)
            if dtype is np.int64 and -INT64_MAX <= low <= top <= INT64_MAX and not endpoint:
                return _INTEGER.draw(self._handle, (low, top), size)
            first, last = _RANGES.get(type_of(dtype), (1, 0))
            if size is not None and first <= low <= top <= last <= INT64_MAX:
                return _INTEGER.draw(self._handle, (low, top), size).astype(dtype, copy=False)
        lowest = _bound("low", low)
        highest = _bound("high", high) - (not switch("endpoint", endpoint))
        wanted = type_of(dtype)
        if wanted.kind not in "biu":
            raise TypeError(f"dtype must be of integers, not {wanted}")
        first, last = (0, 1) if wanted.kind == "b" else (np.iinfo(wanted).min, np.iinfo(wanted).max)
        if np.any(lowest < first) or np.any(highest > last):
            raise ValueError(f"low or high is beyond the range of {wanted}")
        if np.shape(lowest) in ((), np.shape(highest)) and np.any(lowest > highest):
            raise ValueError(f"low must be {'at most' if endpoint else 'below'} high")
        # The library's integers are signed.
        shift = 2**63 if last > INT64_MAX else 0
        bounds = tuple(np.asarray(x - shift, np.int64) for x in (lowest, highest))
        drawn = np.asarray(_INTEGER.draw_items(self._handle, bounds, size, ()))
        drawn = (
            drawn.astype(wanted, copy=False) ^ wanted.type(shift)
            if shift
            else drawn.astype(wanted, copy=False)
        )
        return drawn[()] if size is None else np.asarray(drawn)

    def poisson(self, lam: ArrayLike = 1.0, size: Size = None) -> Integers:
        """Poisson with mean `lam`."""
        return _POISSON.draw(self._handle, (lam,), size)

    def binomial(self, n: ArrayLike, p: ArrayLike, size: Size = None) -> Integers:
        """The successes in `n` trials of chance `p`."""
        return _BINOMIAL.draw(self._handle, (n, p), size)

    def categorical(self, weights: ArrayLike, size: Size = None) -> Integers:
        """A category, from 0, in proportion to the last axis of `weights`."""
        drawn = _CATEGORICAL.draw_items(self._handle, (_vectors("weights", weights),), size, ())
        drawn -= 1
        return drawn if np.ndim(drawn) or size is None else drawn[()]

    def bits(self, size: Size = None) -> Integers:
        """The generator's own words, as uint32. Those of MRG31k3p have 31 bits."""
        words = _BITS.draw(self._handle, (), size)
        return words if size is None else words.view(np.uint32)

    def bytes(self, length: int) -> builtins.bytes:
        """Random bytes, which are not for cryptography."""
        count = whole("length", length)
        words = _INTEGER.draw(self._handle, (-INT64_MAX - 1, INT64_MAX), -(-count // 8))
        return builtins.bytes(words.view(np.uint8)[:count])

    def dirichlet(
        self, alpha: ArrayLike, size: Size = None, dtype: DTypeLike | None = None
    ) -> Reals:
        """Vectors that add up to 1, with means in proportion to the last axis of `alpha`."""
        alpha = _vectors("alpha", alpha)
        return _DIRICHLET.draw_items(self._handle, (alpha,), size, alpha.shape[-1:], dtype)

    def multivariate_normal(
        self, mean: ArrayLike, cov: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None
    ) -> Reals:
        """Normal vectors. `cov` may be singular. Stacked, each item has its own parameters."""
        mean, cov = _vectors("mean", mean), _matrices("cov", cov)
        if mean.shape[-1] != cov.shape[-1]:
            raise ValueError(f"mean has the shape {mean.shape}, and cov {cov.shape}")
        return _MVNORMAL.draw_items(self._handle, (cov, mean), size, mean.shape[-1:], dtype)

    def wishart(
        self, df: ArrayLike, scale: ArrayLike, size: Size = None, dtype: DTypeLike | None = None
    ) -> Reals:
        """Wishart matrices with mean `df * scale`, as in SciPy."""
        scale = _matrices("scale", scale)
        return _WISHART.draw_items(self._handle, (df, scale), size, scale.shape[-2:], dtype)

    def invwishart(
        self, df: ArrayLike, scale: ArrayLike, size: Size = None, dtype: DTypeLike | None = None
    ) -> Reals:
        """Inverse Wishart matrices of order d with mean `scale / (df - d - 1)`, as in SciPy."""
        scale = _matrices("scale", scale)
        return _INVWISHART.draw_items(self._handle, (df, scale), size, scale.shape[-2:], dtype)

    def table(self, row_totals: ArrayLike, column_totals: ArrayLike, size: Size = None) -> Integers:
        """Contingency tables with these margins, under independence."""
        rows, columns = _vectors("row_totals", row_totals), _vectors("column_totals", column_totals)
        return _TABLE.draw_items(
            self._handle, (rows, columns), size, (rows.shape[-1], columns.shape[-1])
        )
