"""The arguments of a Markov field that hold a value for each node, as the extension takes them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import Array, reals, require_aligned, switch, table
from ._entries import entries_of, in_node_order, indices_of, own_labels
from ._points import Grid, sites_of
from ._sparse import SparseMatrix, from_parts


class Nodes(NamedTuple):
    """The nodes of a field, and the context that it lives on."""

    context: _core.Context
    shape: tuple[int, ...]
    labels: tuple[Any, ...]
    grid: Grid | None

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def rows(self, name: str, value: object, most: int) -> tuple[Array, tuple[int, ...]]:
        """Rows with a value for each node, and the sizes of up to `most` axes before the nodes."""
        array = reals(name, in_node_order(name, value, self.labels, "columns"), finite=False)
        for tail in (self.shape, (self.size,), (self.size, 1)):
            lead = array.shape[: max(array.ndim - len(tail), 0)]
            is_column = tail == (self.size, 1) != self.shape
            if array.shape == lead + tail and len(lead) <= (0 if is_column else most):
                return array.reshape(-1, self.size), lead
        raise ValueError(
            f"{name} has the shape {array.shape}; its last axes must be the nodes, {self.shape}"
        )

    def matrix(self, name: str, value: Any, axis: str = "columns") -> _core.Handle | None:
        """A matrix whose `axis` is the nodes."""
        if value is None or isinstance(value, SparseMatrix):
            return None if value is None else value._handle
        entries = entries_of(name, in_node_order(name, value, self.labels, axis))
        return from_parts(self.context, [entries._replace(labels=())])._handle

    def numbers(self, nodes: Any) -> Array:
        """Of nodes that are given by their labels, by their numbers, or as a mask."""
        if np.asarray(nodes).dtype == bool:
            return indices_of("nodes", np.flatnonzero(self.rows("the mask", nodes, 0)[0]))
        if not self.labels:
            return indices_of("the data's nodes", np.atleast_1d(nodes))
        number = {label: i for i, label in enumerate(self.labels)}
        for node in nodes:
            if node not in number:
                raise ValueError(f"the data have a value for {node!r}, which is no node's label")
        return np.array([number[node] for node in nodes], np.int32)


def sum_range(value: object, nodes: int) -> tuple[bool, int, int]:
    if not isinstance(value, range | slice):
        if not isinstance(value, int | np.bool_):
            raise TypeError(f"sum_to_zero must be True, False or a range, not {value!r:.60}")
        return switch("sum_to_zero", value), 0, 0
    run = value if isinstance(value, range) else range(nodes)[value]
    if run.step != 1 or len(run) == 0:
        raise ValueError(f"sum_to_zero is {value}; it must be a run of nodes")
    return True, run.start, len(run)


def _row_labels(matrix: Any) -> tuple[Any, ...]:
    return own_labels(matrix.index) if hasattr(matrix, "columns") else ()


def constraint_fields(nodes: Nodes, constraints: Any) -> tuple[Any, ...]:
    if not isinstance(constraints, tuple):
        return nodes.matrix("constraints", constraints), None
    if len(constraints) != 2:
        raise TypeError("constraints must be a pair (A, e) for A @ x = e, or A alone if e is 0")
    matrix = nodes.matrix("constraints", constraints[0])
    name, labels = "the constraints' values", _row_labels(constraints[0])
    targets = reals(name, in_node_order(name, constraints[1], labels, "index"))
    rows = _core.sparse_sizes(matrix)[0] if matrix else 1
    return matrix, np.full((1, rows), targets) if targets.ndim == 0 else targets.reshape(1, -1)


def _with_nan(values: Any) -> Any:
    """Masked values and those that pandas lacks become NaN."""
    if np.ma.isMA(values):
        return np.ma.filled(values.astype(float), np.nan)
    is_nullable = (
        hasattr(getattr(values, "dtype", None), "na_value") and values.dtype.kind in "biuf"
    )
    return values.astype(float) if is_nullable else values


def _values(values: Any) -> Array:
    array = reals("the data's values", _with_nan(values), finite=False)
    if array.size == 0:
        raise ValueError("given has no data")
    return array.reshape(-1)


def _has_node_labels(nodes: Nodes, series: Any) -> bool:
    own = own_labels(getattr(series, "index", None))
    return bool(own) and np.ndim(series) == 1 and set(own) <= set(nodes.labels)


def data_fields(nodes: Nodes, given: Any, design: Any) -> tuple[Any, ...]:
    if given is None:
        if design is not None:
            raise TypeError("a design needs the data, as given")
        return None, None, None, None
    if design is not None:
        if isinstance(given, tuple) and np.ndim(given) > 1:
            raise TypeError("with a design, given is the data's values alone")
        if rows := _row_labels(design):
            given = in_node_order("given", given, rows, "index")
        else:
            require_aligned(design=design if np.ndim(design) == 2 else None, given=given)
        return _values(given), None, None, nodes.matrix("design", design)
    if isinstance(given, Mapping):
        given = list(given), list(given.values())
    elif _has_node_labels(nodes, given):
        given = list(given.dropna().index), given.dropna().to_numpy()
    if not isinstance(given, tuple):
        name = "given, unless it is a tuple (nodes, values),"
        return nodes.rows(name, _with_nan(given), 0)[0], None, None, None
    if len(given) != 2:
        raise TypeError("given must be a pair: (nodes, values)")
    require_aligned(nodes=given[0], values=given[1])
    own = list(given[1].index) if _has_node_labels(nodes, given[1]) else []
    if (
        own
        and not hasattr(given[0], "iloc")
        and own != list(given[0])
        and set(own) == set(given[0])
    ):
        raise ValueError("the data's values have the nodes in another order; give the series alone")
    values, numbers, coordinates = _values(given[1]), None, None
    is_mask = np.asarray(given[0]).dtype == bool
    if nodes.grid and not is_mask and (np.ndim(given[0]) > 1 or len(nodes.shape) == 1):
        axes = table("the data's points", given[0]).shape[1]
        if axes != len(nodes.shape):
            raise ValueError(f"the data have {axes} coordinates, and the grid {len(nodes.shape)}")
        coordinates = np.ascontiguousarray(
            sites_of("the data's points", given[0]).coordinates[:axes]
        )
    else:
        numbers = nodes.numbers(given[0]).reshape(-1)
    places = next(at.shape[-1] for at in (numbers, coordinates) if at is not None)
    if places != len(values):
        raise ValueError(f"given has {places} places and {len(values)} values")
    return values, numbers, coordinates, None


def by_set(name: str, value: object) -> Array:
    """One number, or a list with one for each set."""
    array = reals(name, value, finite=False)
    if array.ndim > 1 or array.size == 0:
        raise ValueError(f"{name} must be a number, or a list with one for each set")
    return array.reshape(-1, 1)
