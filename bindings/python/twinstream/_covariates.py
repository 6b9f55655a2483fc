"""Doubts about covariates that only a data frame's types and names can raise."""

from typing import Any

import numpy as np

from ._arguments import Array
from ._feedback import warn


def _columns(covariates: Any) -> list[tuple[Any, Any]]:
    if hasattr(covariates, "columns") and hasattr(covariates, "items"):
        return list(covariates.items())
    return [(getattr(covariates, "name", None), covariates)]


def warn_of_factors(covariates: Any, texts: list[str]) -> None:
    """A categorical's codes would be fitted as one slope, which is right only for two levels."""
    for number, (label, column) in enumerate(_columns(covariates), 1):
        if str(getattr(column, "dtype", "")) == "category" and (levels := len(set(column))) > 2:
            text = (
                f"the covariate {number if label is None else label!r} is categorical, but its "
                f"{levels} levels are fitted as one slope; pass pd.get_dummies(..., "
                "drop_first=True), or make it a number"
            )
            warn(texts, "coded_factor", text, {"covariate": number, "levels": levels}.items())


def is_computed(covariates: Any) -> bool:
    """Whether this is a series with memory of its own, as a function of a column is."""
    return hasattr(covariates, "array") and np.asarray(covariates.array).base is None


def _has_long_digits(values: Array) -> bool:
    """Measurements are written with few digits, and their roots or logarithms have all 16."""
    sample = np.unique(values[:1000])
    return 2 * sum(float(f"{x:.12g}") != x for x in sample) >= len(sample)


def warn_of_raw_columns(labels: tuple[Any, ...], fitted: Array, new: Array, computed: bool) -> None:
    """np.sqrt(frame.depth) is still called depth, so a new frame's column may not be the same."""
    for i, label in enumerate(labels):
        own, given = fitted[:, i], new[:, i]
        lost_digits = _has_long_digits(own) and (computed or not _has_long_digits(given))
        if lost_digits or (computed and given.size and abs(given.mean() - own.mean()) > own.std()):
            text = (
                f"the column {label!r} is taken as it is, but the fit's covariate of that name "
                "looks transformed; pass the new points' covariates as `covariates`"
            )
            warn(None, "raw_covariate", text, {"covariate": i + 1}.items())
