"""Fisher's exact test of a contingency table."""

from __future__ import annotations

import dataclasses
import math

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, empty, fraction, names_for, one_of, switch, whole
from ._frames import crosstab_of
from ._streams import Streams, streams_or_default


@dataclasses.dataclass(frozen=True)
class FisherResult:
    """The simulated p-value is (1 + count) / (1 + replicates), with its error and interval.

    `exact_p_value` is what that estimates, if the table is small enough to enumerate. A 2 x 2 table
    also has the one-sided `exact_less` and `exact_greater`. Each is None where it was not found.
    """

    p_value: float
    std_error: float
    conf_int: tuple[float, float]
    statistic: float
    replicates: int
    count: int
    exact_p_value: float | None
    exact_less: float | None
    exact_greater: float | None
    statistics: Array | None = dataclasses.field(repr=False, compare=False)

    @property
    def pvalue(self) -> float:
        """`p_value`, under SciPy's name."""
        return self.p_value

    @property
    def p_value_is_bound(self) -> bool:
        """No simulated table was as extreme, so the true p-value may be far smaller."""
        return self.count == 0


def fisher_test(
    table: ArrayLike,
    replicates: int = 10**6,
    streams: Streams | None = None,
    *,
    statistic: str = "fisher",
    confidence: float = 0.95,
    return_statistics: bool = False,
) -> FisherResult:
    """Tests a table of counts for independence, by simulating tables with its margins.

    A data frame may also have a row for each case, or for each cell with its count. A row or column
    labelled Total, Sum or All is dropped if it is the sum of the others.

    statistic: "fisher" orders tables by their probability, and "chisq" by Pearson's statistic.
    confidence: of the interval for the p-value.
    return_statistics: whether to keep each simulated table's.
    """
    counts, rows, columns, form, is_judged = crosstab_of(table)
    if counts.ndim != 2 or counts.size == 0:
        raise ValueError(f"table has the shape {counts.shape}; it must have rows and columns")
    if (counts < 0).any():
        raise ValueError(f"table holds {counts.min()}; counts must not be negative")
    replicates = whole("replicates", replicates, 1, 2**53)
    options = (
        one_of("statistic", statistic, ("fisher", "chisq")),
        fraction("confidence", confidence),
    )
    kept = empty((replicates,)) if switch("return_statistics", return_statistics) else None
    labels = names_for(rows), names_for(columns)
    found = _core.fisher_test(
        streams_or_default(streams)._handle,
        counts,
        labels,
        (form, is_judged),
        replicates,
        *options,
        kept,
    )
    exact, less, greater = (None if math.isnan(p) else p for p in found[6:])
    return FisherResult(*found[:6], exact, less, greater, kept)
