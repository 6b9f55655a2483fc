"""A Gaussian mixture by Gibbs sampling, and shrinkage regression."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arguments import (
    Array,
    column,
    empty,
    fraction,
    labels_of,
    names_for,
    one_of,
    positives,
    real_type,
    require_aligned,
    switch,
    table,
    whole,
)
from ._devices import open_backend
from ._streams import Streams, streams_or_default


@dataclasses.dataclass(frozen=True, eq=False)
class MixtureFit:
    """Posterior means by group, with the largest R-hat and the smallest effective sample size.

    `draws` has the shape (chains, iterations, parameters): the weights, the covariances and then
    any means, relabelled so that a place means the same group in all of them.
    """

    weights: Array
    covariances: Array
    means: Array | None
    rhat: float
    ess: float
    rhat_by_parameter: Array = dataclasses.field(repr=False)
    ess_by_parameter: Array = dataclasses.field(repr=False)
    draws: Array = dataclasses.field(repr=False)
    warnings: tuple[str, ...]


def mixture(
    data: ArrayLike,
    groups: int,
    *,
    means: bool = False,
    scale: bool = False,
    chains: int = 16,
    warmup: int = 1000,
    iterations: int = 2000,
    thin: int = 1,
    streams: Streams | None = None,
    dtype: DTypeLike | None = None,
) -> MixtureFit:
    """Samples a mixture of up to 64 normal groups, for rows of up to 16 columns.

    means: whether the groups have means of their own. By default all are centred on zero.
    scale: whether the priors, which suit data of about unit size, apply to standardised columns.
    """
    rows = table("data", data)
    groups, d = whole("groups", groups, 1, 64), rows.shape[1]
    options = (
        whole("warmup", warmup),
        whole("thin", thin, 1),
        switch("means", means),
        switch("scale", scale),
    )
    if d > 16:
        raise ValueError(f"data has {d} columns; the limit is 16")
    count = _core.mixture_parameters(d, groups, options[2])
    kept = whole("iterations", iterations, options[1]) // options[1]
    draws, summaries = (
        empty((whole("chains", chains, 1), kept, count), real_type(dtype)),
        np.empty((count, 4)),
    )
    handle, names = streams_or_default(streams)._handle, names_for(labels_of(data))
    doubts: list[str] = []
    _core.mixture_fit(handle, rows, names, groups, options, draws, summaries, doubts)
    posterior, _, rhat, ess = summaries.T.copy()
    weights, covariances, centres = np.split(posterior, [groups, groups * (1 + d * d)])
    return MixtureFit(
        weights,
        covariances.reshape(groups, d, d),
        centres.reshape(groups, d) if means else None,
        float(rhat.max()),
        float(ess.min()),
        rhat,
        ess,
        draws,
        tuple(doubts),
    )


@dataclasses.dataclass(frozen=True, eq=False)
class ShrinkFit:
    """The posterior mode under one penalty.

    `interpolates` says that the fit became exact, so that the precision has no mode.
    """

    coefficients: Array
    intercept: float
    precision: float
    iterations: int
    converged: bool
    interpolates: bool
    log_posterior: Array = dataclasses.field(repr=False)
    names: tuple[Any, ...]


def shrink(
    x: ArrayLike,
    y: ArrayLike,
    prior: str = "lasso",
    *,
    lambda_: ArrayLike | None = None,
    alpha: ArrayLike | None = None,
    eta: ArrayLike | None = None,
    scale: bool = False,
    iterations: int = _core.SHRINK_ITERATIONS,
    tolerance: float = 1e-10,
    backend: str = "auto",
    threads: int | None = None,
) -> ShrinkFit | list[ShrinkFit] | Any:
    """Regresses `y` on the columns of `x` with an intercept, shrinking the coefficients.

    prior: "lasso" needs `lambda_`. "gdp", the generalised double Pareto, takes `alpha` and `eta`,
        by default 1. A list of penalties gives a list of fits.
    scale: whether to penalise columns of unit standard deviation. Results keep the data's units.
    """
    require_aligned(x=x, y=y)
    predictors = table("x", x)
    response = column("y", y, len(predictors), "x")
    number = one_of("prior", prior, ("lasso", "gdp"))
    if (lambda_ is None) == (prior == "lasso") or (prior == "lasso" and not (alpha is eta is None)):
        raise TypeError("the prior 'lasso' needs lambda_, and 'gdp' takes alpha and eta")
    given = [
        positives(name, 1 if v is None else v)
        for name, v in (("lambda_", lambda_), ("alpha", alpha), ("eta", eta))
    ]
    if any(v.ndim > 1 or v.size == 0 for v in given) or len({v.size for v in given} - {1}) > 1:
        raise ValueError("lambda_, alpha and eta must be numbers, or lists of one length")
    penalties = np.column_stack(np.broadcast_arrays(*given))
    coefficients = empty((len(penalties), predictors.shape[1]))
    paths = empty((len(penalties), whole("iterations", iterations, 1)))
    options = switch("scale", scale), fraction("tolerance", tolerance)
    found = _core.shrink(
        open_backend(backend, threads),
        predictors,
        response,
        number,
        penalties,
        options,
        coefficients,
        paths,
    )
    fits = [
        ShrinkFit(coefficients[i], *row, paths[i, : row[2]].copy(), labels_of(x))
        for i, row in enumerate(found)
    ]
    return fits if any(v.ndim for v in given) else fits[0]
