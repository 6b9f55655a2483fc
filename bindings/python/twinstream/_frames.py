"""A contingency table from a pandas frame, in whichever form the library finds."""

from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import Array, names_for, wholes

_NUMBERS, _LEVELS = 0, 1  # tws_column_kind
_TABLE_FORM, _FREQUENCY_FORM, _CASE_FORM = 0, 1, 2  # tws_table_form


class Crosstab(NamedTuple):
    counts: Array
    rows: Any = ()  # the labels
    columns: Any = ()
    form: int = _TABLE_FORM  # in which it was given
    is_judged: bool = False  # whether the library has weighed that form


def _has_row_labels(frame: Any) -> bool:
    """A crosstab's index has a name or words. Unnamed whole numbers only number the rows."""
    return any(name is not None for name in frame.index.names) or frame.index.dtype.kind not in "iu"


def _is_numbers(column: Any) -> bool:
    """A column of objects may hold numbers too."""
    return str(column.dtype) != "category" and column.infer_objects().dtype.kind in "iuf"


def _values(column: Any) -> Array:
    if _is_numbers(column):
        return np.asarray(column.to_numpy(float, na_value=np.nan))
    return np.asarray(column.factorize()[0], float)


def _crossed(variables: list[Any], counts: Any) -> Crosstab:
    (rows, row_levels), (columns, column_levels) = (v.factorize(sort=True) for v in variables)
    for variable, codes in zip(variables, (rows, columns), strict=True):
        if (codes < 0).any():
            raise ValueError(f"table has missing values in {variable.name!r}; drop their rows")
    weights = 1 if counts is None else wholes("table", counts)
    if np.min(weights) < 0:
        raise ValueError(f"table holds {np.min(weights)}; counts must not be negative")
    table = np.zeros((len(row_levels), len(column_levels)), np.int64)
    np.add.at(table, (rows, columns), weights)
    return Crosstab(
        table, row_levels, column_levels, _CASE_FORM if counts is None else _FREQUENCY_FORM
    )


def crosstab_of(table: Any) -> Crosstab:
    """The counts are a copy."""
    # groupby().size() gives a count for each pair of the index's levels.
    if getattr(getattr(table, "index", None), "nlevels", 1) == 2 and table.shape[1:] in ((), (1,)):
        levels = [table.index.get_level_values(i) for i in range(2)]
        return _crossed(levels, table.to_numpy().ravel())
    if not (hasattr(table, "iloc") and hasattr(table, "columns")):
        return Crosstab(wholes("table", table).copy())
    if _has_row_labels(table) or table.size == 0:
        return Crosstab(wholes("table", table).copy(), table.index, table.columns)
    columns = [column for _, column in table.items()]
    kinds = np.array([_NUMBERS if _is_numbers(c) else _LEVELS for c in columns], np.int64)
    names = names_for(table.columns)
    form, variables, count, labels = _core.frame_read(
        kinds, names, np.array([_values(c) for c in columns])
    )
    if form != _TABLE_FORM:
        counts = columns[count] if form == _FREQUENCY_FORM else None
        return _crossed([columns[i] for i in variables], counts)
    if kinds[0] == _LEVELS and _NUMBERS in kinds and columns[0].is_unique:
        labels = 0
    rest = table.iloc[:, labels + 1 :]
    return Crosstab(
        wholes("table", rest).copy(),
        columns[0] if labels == 0 else (),
        rest.columns,
        is_judged=True,
    )
