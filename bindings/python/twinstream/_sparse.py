"""Sparse matrices, and their Cholesky factors."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, empty, reals, shape_of, switch
from ._devices import open_backend
from ._entries import (
    ENTRIES,
    TRIANGLE,
    TRIPLETS,
    Entries,
    entries_of,
    in_node_order,
    indices_of,
    is_batch,
    square_entries,
)


class OnBackend:
    """An object that holds a backend's memory, which no other process can have."""

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            f"a {type(self).__name__} cannot be pickled or copied; pass its matrix or its "
            "arguments, and make it again"
        )


def order_of(order: ArrayLike | None, nodes: int) -> Array | None:
    indices = None if order is None else indices_of("order", order)
    if indices is not None and indices.shape != (nodes,):
        raise ValueError(f"order has the shape {indices.shape}, and there are {nodes} nodes")
    return indices


def _columns(name: str, value: object, rows: int, sets: int) -> tuple[Array, tuple[int, ...]]:
    """The array as (sets or 1, rows, columns), and the sizes that follow the rows in a result."""
    array = reals(name, value)
    if array.shape == (rows,):
        return array.reshape(1, rows, 1), ()
    if array.shape[:-1] in ((rows,), (1, rows), (sets, rows)):
        return array if array.ndim == 3 else array[np.newaxis], array.shape[-1:]
    batched = f", or ({sets}, {rows}, columns)" if sets > 1 else ""
    raise ValueError(
        f"{name} has the shape {array.shape}; it must be ({rows},) or ({rows}, columns){batched}"
    )


class SparseMatrix(OnBackend):
    """A sparse matrix of float64 on a backend.

    `matrix` is any SciPy sparse matrix, an array or a data frame. A list of them is a batch of
    sets on one pattern, and results then have a first axis for the sets.
    """

    __array_ufunc__ = None  # so that NumPy leaves `x @ A` to this class

    def __init__(self, matrix: Any, *, backend: str = "auto", threads: int | None = None) -> None:
        self._fill(open_backend(backend, threads), *_parts_of("matrix", matrix))

    def _fill(self, context: _core.Context, parts: list[Entries], batched: bool) -> None:
        handle = _core.sparse_create(context, tuple(part.fields() for part in parts))
        self._adopt(context, handle, batched, parts[0].labels)

    def _adopt(
        self, context: _core.Context, handle: _core.Handle, batched: bool, labels: tuple[Any, ...]
    ) -> None:
        self._context, self._handle, self._batched, self._labels = context, handle, batched, labels
        rows, columns, self.nonzeros, self.sets = _core.sparse_sizes(handle)
        self.shape = rows, columns

    @classmethod
    def from_triplets(
        cls,
        rows: ArrayLike,
        columns: ArrayLike,
        values: ArrayLike,
        shape: tuple[int, int],
        *,
        triangle: bool = False,
        backend: str = "auto",
        threads: int | None = None,
    ) -> SparseMatrix:
        """Repeated entries add up. `values` may have a row for each set.

        triangle: the entries are one triangle of a symmetric matrix.
        """
        at = indices_of("rows", rows), indices_of("columns", columns)
        numbers, sizes = reals("values", values, finite=False), shape_of("shape", shape)
        if not (numbers.ndim in (1, 2) and at[0].shape == at[1].shape == numbers.shape[-1:]):
            raise ValueError("rows, columns and values must have one length")
        if len(sizes) != 2 or max(sizes) >= 2**31:
            raise ValueError(f"shape is {sizes}; it must be (rows, columns), each below 2**31")
        meaning = TRIANGLE if switch("triangle", triangle) else ENTRIES
        parts = [Entries(sizes, *at, own, TRIPLETS, meaning) for own in np.atleast_2d(numbers)]
        return from_parts(open_backend(backend, threads), parts, numbers.ndim == 2)

    def csr(self) -> tuple[Array, Array, Array]:
        """The values, the columns and the rows' starts, as `scipy.sparse.csr_array` takes them."""
        starts, indices, values = (bytearray(part) for part in _core.sparse_read(self._handle))
        numbers = np.frombuffer(values).reshape(self.sets, self.nonzeros)
        return (
            self._shown(numbers),
            np.frombuffer(indices, np.int32),
            np.frombuffer(starts, np.int32),
        )

    def to_scipy(self) -> Any:
        """A `csr_array`, or for a batch a list of them."""
        from scipy.sparse import csr_array

        values, *pattern = self.csr()
        sets = [csr_array((own, *pattern), self.shape, copy=True) for own in np.atleast_2d(values)]
        return sets if self._batched else sets[0]

    def toarray(self) -> Array:
        """The dense matrix."""
        values, columns, starts = self.csr()
        dense = np.zeros((*values.shape[:-1], *self.shape))
        dense[..., np.repeat(np.arange(self.shape[0]), np.diff(starts)), columns] = values
        return dense

    def multiply(self, x: ArrayLike, *, transposed: bool = False) -> Array:
        """The matrix, or its transpose, times a vector or a dense matrix. `A @ x` is the same."""
        rows, columns = self.shape[:: -1 if switch("transposed", transposed) else 1]
        if self._labels and (transposed or rows == columns):
            x = in_node_order("x", x, self._labels, "index")
        dense, tail = _columns("x", x, columns, self.sets)
        out = empty((self.sets, rows, dense.shape[-1]))
        _core.sparse_multiply(self._handle, dense, transposed, out)
        return self._shown(out.reshape(self.sets, rows, *tail))

    def __matmul__(self, x: ArrayLike) -> Array:
        return self.multiply(x)

    def __rmatmul__(self, x: ArrayLike) -> Array:
        product = self.multiply(np.transpose(x), transposed=True)
        return product if np.ndim(x) == 1 else np.swapaxes(product, -1, -2)

    def ordering(self) -> Array:
        """The rows in the order in which `cholesky` eliminates them."""
        order = np.empty(self.shape[0], np.int32)
        _core.sparse_order(self._handle, order)
        return order

    def cholesky(self, order: ArrayLike | None = None) -> SparseCholesky:
        """The factor of a symmetric positive definite matrix, in its `ordering` or in your own."""
        return SparseCholesky(self, order)

    def _shown(self, by_set: Array) -> Array:
        return by_set if self._batched else by_set[0]

    def __repr__(self) -> str:
        sets = f", {self.sets} sets" if self._batched else ""
        rows, columns = self.shape
        return f"<twinstream.SparseMatrix: {rows} x {columns}, {self.nonzeros} entries{sets}>"


def _parts_of(name: str, matrix: Any) -> tuple[list[Entries], bool]:
    batched = is_batch(matrix)
    parts = []
    for one in matrix if batched else [matrix]:
        if isinstance(one, SparseMatrix):
            values, columns, starts = one.csr()
            rows = np.repeat(np.arange(one.shape[0], dtype=np.int32), np.diff(starts))
            for own in np.atleast_2d(values):
                parts.append(Entries(one.shape, rows, columns, own, labels=one._labels))
            batched |= one._batched
        else:
            entries = entries_of(name, one)
            parts.append(square_entries(name, entries) if entries.column_labels else entries)
    return parts, batched


def from_parts(context: _core.Context, parts: list[Entries], batched: bool = False) -> SparseMatrix:
    matrix = SparseMatrix.__new__(SparseMatrix)
    matrix._fill(context, parts, batched)
    return matrix


def from_handle(
    context: _core.Context, handle: _core.Handle, batched: bool, labels: tuple[Any, ...]
) -> SparseMatrix:
    matrix = SparseMatrix.__new__(SparseMatrix)
    matrix._adopt(context, handle, batched, labels)
    return matrix


def sparse_of(context: _core.Context, name: str, matrix: Any) -> SparseMatrix:
    """The matrix itself if it is ours, and otherwise a copy on the context."""
    if isinstance(matrix, SparseMatrix):
        return matrix
    return from_parts(context, *_parts_of(name, matrix))


class SparseCholesky(OnBackend):
    """The Cholesky factor of a sparse matrix A: `L @ L.T` is `A[order][:, order]`.

    logdet: of A. nonzeros: of L.
    """

    def __init__(self, matrix: Any, order: ArrayLike | None = None) -> None:
        own = matrix if isinstance(matrix, SparseMatrix) else SparseMatrix(matrix)
        self._context, self._labels = own._context, own._labels
        self._handle = _core.factor_create(own._handle, order_of(order, own.shape[0]))
        self._describe(own._batched)

    def _describe(self, batched: bool) -> None:
        self.nonzeros, order, logdets = _core.factor_describe(self._handle)
        self.order, self._logdets = np.frombuffer(order, np.int32), np.frombuffer(logdets)
        self._batched = batched
        self.logdet: Any = self._logdets if batched else float(self._logdets[0])
        _core.factor_review(self._handle)

    def refill(self, matrix: Any) -> None:
        """Factorises new values on the same pattern. After an error the factor is as it was."""
        own = sparse_of(self._context, "matrix", matrix)
        _core.factor_refill(self._handle, own._handle)
        self._describe(own._batched)

    def solve(self, b: ArrayLike) -> Array:
        """The solution of `A @ x = b`, for a vector or for the columns of a matrix."""
        sets, nodes = len(self._logdets), len(self.order)
        dense, tail = _columns("b", in_node_order("b", b, self._labels, "index"), nodes, sets)
        out = empty((sets, nodes, dense.shape[-1]))
        _core.factor_solve(self._handle, dense, out)
        return out.reshape(*([sets] if self._batched else []), nodes, *tail)

    def lower(self) -> SparseMatrix:
        """L itself."""
        return from_handle(
            self._context, _core.factor_export(self._handle, False), self._batched, ()
        )

    def inverse(self) -> SparseMatrix:
        """The entries of A's inverse where A has entries. The inverse has others too."""
        handle = _core.factor_export(self._handle, True)
        return from_handle(self._context, handle, self._batched, self._labels)

    def __repr__(self) -> str:
        return f"<twinstream.SparseCholesky: {len(self.order)} nodes, {self.nonzeros} entries>"
