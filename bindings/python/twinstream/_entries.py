"""The entries of a sparse matrix or a graph, from the objects that users have."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import Array, is_list, names_for, reals, wholes

TRIPLETS, BY_ROWS, BY_COLUMNS = 0, 1, 2  # tws_sparse_format
ENTRIES, TRIANGLE, NEIGHBOURS, EDGES = 0, 1, 2, 3  # tws_sparse_meaning
_NO_NAMES = names_for(())


class Entries(NamedTuple):
    shape: tuple[int, ...]
    rows: Array
    columns: Array
    values: Array
    format: int = TRIPLETS
    meaning: int = ENTRIES
    labels: tuple[Any, ...] = ()  # of the rows
    column_labels: tuple[Any, ...] = ()

    def fields(self) -> tuple[Any, ...]:
        """As the extension takes them."""
        names = names_for(self.labels) if self.labels else _NO_NAMES
        return *self.shape, self.format, self.meaning, self.rows, self.columns, self.values, names


def indices_of(name: str, value: Any) -> Array:
    if getattr(value, "dtype", None) == np.int32:
        return np.asarray(np.require(value, requirements=("C", "A")))
    array = wholes(name, value)
    if array.size and not -(2**31) < array.min() <= array.max() < 2**31 - 1:
        raise ValueError(f"{name} holds an index beyond 2**31 - 2")
    return array.astype(np.int32)


def _from_scipy(name: str, matrix: Any) -> Entries:
    if len(matrix.shape) == 1:
        matrix = matrix.reshape((1, -1))
    if len(matrix.shape) != 2:
        raise ValueError(f"{name} has the shape {matrix.shape}; it must be a matrix")
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsr()
    starts, indices = indices_of(name, matrix.indptr), indices_of(name, matrix.indices)
    values = reals(name, matrix.data, finite=False)
    by_rows = matrix.format == "csr"
    if len(starts) != matrix.shape[not by_rows] + 1 or len(indices) != len(values):
        raise ValueError(f"the arrays of {name} do not fit its shape")
    if by_rows:
        return Entries(matrix.shape, starts, indices, values, BY_ROWS)
    return Entries(matrix.shape, indices, starts, values, BY_COLUMNS)


def own_labels(index: Any) -> tuple[Any, ...]:
    """pandas numbers rows and columns that have no labels."""
    labels = tuple(index) if hasattr(index, "equals") else ()
    return () if labels == tuple(range(len(labels))) else labels


def _from_dense(name: str, matrix: Any) -> Entries:
    labels, columns = (own_labels(getattr(matrix, axis, None)) for axis in ("index", "columns"))
    array = reals(name, matrix, finite=False)
    if array.ndim == 1:
        array, labels, columns = array[np.newaxis], (), labels
    if array.ndim != 2:
        raise ValueError(f"{name} has the shape {array.shape}; it must be a matrix")
    # read_csv leaves the header as text, where it makes numbers of the index.
    place = {str(label): i for i, label in enumerate(columns)}
    if len(place) == len(labels) == len(columns) > 0 and place.keys() == set(map(str, labels)):
        array, columns = array[:, [place[str(label)] for label in labels]], labels
    rows, others = np.nonzero(array)
    listed = indices_of(name, rows), indices_of(name, others), array[rows, others]
    return Entries(array.shape, *listed, labels=labels, column_labels=columns)


def entries_of(name: str, matrix: Any) -> Entries:
    if hasattr(matrix, "tocsr"):
        return _from_scipy(name, matrix)
    if isinstance(matrix, str) or hasattr(matrix, "__fspath__"):
        raise TypeError(f"{name} must be a matrix, and not the name of a file")
    return _from_dense(name, matrix)


def is_batch(matrix: object) -> bool:
    """A list of matrices is a batch, and a list of rows is one matrix."""
    if isinstance(matrix, list | tuple):
        return (
            len(matrix) > 0 and len(getattr(matrix[0], "shape", None) or np.shape(matrix[0])) == 2
        )
    return isinstance(matrix, np.ndarray) and matrix.ndim == 3


def _from_pairs(nodes: Iterable[Any], pairs: list[tuple[Any, ...]], meaning: int) -> Entries:
    number = {node: i for i, node in enumerate(nodes)}
    for node, other, _ in pairs:
        if other not in number:
            raise ValueError(f"node {node!r} has the neighbour {other!r}, which is no node")
    rows, columns = (np.array([number[p[end]] for p in pairs], np.int32) for end in (0, 1))
    weights = reals("the weights", [p[2] for p in pairs], finite=False)
    return Entries((len(number),) * 2, rows, columns, weights, TRIPLETS, meaning, tuple(number))


def _from_neighbours(graph: Mapping[Any, Any]) -> Entries:
    pairs = []
    for node, others in graph.items():
        if not is_list(others):
            raise TypeError(f"node {node!r} must have a list of neighbours, not {others!r:.60}")
        for other in others:
            weight = others[other] if isinstance(others, Mapping) else 1
            # NetworkX keeps a dictionary for each edge.
            weight = weight.get("weight", 1) if isinstance(weight, Mapping) else weight
            pairs.append((node, other, weight))
    if pairs and 0 not in graph:
        pairs = [
            pair for pair, is_none in zip(pairs, _placeholders(pairs), strict=True) if not is_none
        ]
    return _from_pairs(_in_order(graph), pairs, NEIGHBOURS)


def _in_order(nodes: Iterable[Any], firsts: tuple[int, ...] = (0,)) -> list[Any]:
    """Nodes that count from one of `firsts` go by their numbers, and others in the order given."""
    listed = list(dict.fromkeys(nodes))
    for first in firsts:
        numbers = range(first, first + len(listed))
        for counted in list(numbers), list(map(str, numbers)):
            if set(listed) == set(counted):
                return list(counted)
    return listed


def _is_edge_list(frame: Any) -> bool:
    """A square frame is a matrix, unless it has words or a diagonal, or names the edges' ends."""
    if not hasattr(frame, "itertuples") or frame.shape[1] not in (2, 3):
        return False
    if frame.shape[0] != frame.shape[1] or any(kind.kind not in "biuf" for kind in frame.dtypes):
        return True
    names_ends = str(frame.columns[0]).lower() in ("from", "source", "focal")
    return not own_labels(frame.index) and (names_ends or bool(np.diag(frame).any()))


def _placeholders(rows: list[Any]) -> Array:
    """Which rows of a list of edges have spdep's 0 for a node without neighbours."""
    number: dict[Any, int] = {}
    first, second = (
        np.array([number.setdefault(row[end], len(number)) for row in rows], np.int32)
        for end in (0, 1)
    )
    zero = number.get(0, number.get("0", -1))
    return np.asarray((second == zero) & _core.edges_review(first, second, zero))


def _from_edges(frame: Any) -> Entries:
    if frame.iloc[:, 0].isna().any():
        raise ValueError("an edge of the graph has no first node")
    rows = list(frame.itertuples(index=False))
    is_edge = ~frame.iloc[:, 1].isna().to_numpy()
    is_edge &= ~_placeholders(rows)
    pairs = [(*row, 1)[:3] for row, kept in zip(rows, is_edge, strict=True) if kept]
    ends = (node for row, kept in zip(rows, is_edge, strict=True) for node in row[: 1 + int(kept)])
    return _from_pairs(_in_order(ends, (0, 1)), pairs, EDGES)


def graph_entries(graph: Any) -> Entries:
    if hasattr(graph, "adj"):  # NetworkX
        return _from_neighbours(graph.adj)
    if isinstance(graph, Mapping):
        return _from_neighbours(graph)
    for order in ("id_order", "unique_ids"):  # PySAL's W and Graph
        if hasattr(graph, order) and hasattr(graph, "sparse"):
            labels = tuple(getattr(graph, order))
            entries = _from_scipy("graph", graph.sparse)
            return entries._replace(labels=labels)
    return _from_edges(graph) if _is_edge_list(graph) else entries_of("graph", graph)


def square_entries(name: str, entries: Entries) -> Entries:
    """The rows and the columns of a precision or a graph are the same nodes."""
    rows, columns = entries.labels, entries.column_labels
    if len(rows) == len(columns) and rows != columns and set(rows) & set(columns):
        raise ValueError(f"the rows and the columns of {name} have different labels")
    if len(set(rows)) < len(rows):
        raise ValueError(f"{name} has two rows with one label")
    return entries._replace(labels=rows or (columns if len(columns) == entries.shape[0] else ()))


def in_node_order(name: str, value: Any, labels: tuple[Any, ...], axis: str) -> Any:
    """A series or a data frame whose `axis` has the nodes' labels is put in their order."""
    if isinstance(value, list | tuple) and any(hasattr(row, "iloc") for row in value):
        return [in_node_order(name, row, labels, axis) for row in value]
    if not hasattr(value, "iloc"):
        return value
    axis = axis if hasattr(value, "columns") else "index"
    own = own_labels(getattr(value, axis))
    if not labels and own and set(own) == set(range(len(own))):
        raise ValueError(
            f"the {axis} of {name} is out of order, and the matrix has no labels to match it with; "
            "use sort_index() to go by that, or to_numpy() to go by position"
        )
    if not own or not labels or own == labels:
        return value
    place = {str(label): i for i, label in enumerate(own)}
    missing = [label for label in labels if str(label) not in place]
    if len(missing) == len(labels) and labels == tuple(range(len(labels))):
        return value
    if missing:
        raise ValueError(
            f"{name} has labels, but not {missing[0]!r}; pass an array to go by position"
        )
    if len(own) != len(labels):
        raise ValueError(f"{name} has {len(own)} labels, and there are {len(labels)} nodes")
    return value.take([place[str(label)] for label in labels], axis=int(axis == "columns"))
