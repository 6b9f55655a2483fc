"""Sparse matrices for the tests, and the dense algebra that they are held to."""

import numpy as np
import scipy.linalg
import scipy.sparse as sp


def chain(n):
    return sp.diags([np.ones(n - 1)] * 2, [-1, 1], shape=(n, n)).tocsr()


def lattice(*sizes):
    graph = chain(sizes[0])
    for n in sizes[1:]:
        graph = sp.kronsum(chain(n), graph)
    return graph.tocsr()


def star(n):
    spokes = sp.coo_matrix((np.ones(n - 1), (np.zeros(n - 1, int), np.arange(1, n))), (n, n))
    return (spokes + spokes.T).tocsr()


def scattered(n, degree, seed=0):
    ends = np.random.default_rng(seed).integers(n, size=(2, int(n * degree / 2)))
    graph = sp.triu(sp.coo_matrix((np.ones(ends.shape[1]), ends), (n, n)), 1)
    return ((graph + graph.T) > 0).astype(float).tocsr()


def archipelago(count, seed=0):
    sizes = np.random.default_rng(seed).integers(1, 4, size=(count, 2))
    return sp.block_diag([lattice(*size) for size in sizes]).tocsr()


GRAPHS = {
    "one node": lambda: sp.csr_matrix((1, 1)),
    "diagonal": lambda: sp.csr_matrix((40, 40)),
    "chain": lambda: chain(300),
    "star": lambda: star(500),
    "dense": lambda: sp.csr_matrix(1 - np.eye(530)),
    "square": lambda: lattice(31, 33),
    "cube": lambda: lattice(10, 11, 12),
    "sparse": lambda: scattered(400, 3),
    "tangled": lambda: scattered(1100, 30),
    "islands": lambda: archipelago(150),
}


def laplacian(graph):
    return (sp.diags(np.ravel(graph.sum(1))) - graph).tocsr()


def positive_definite(graph, seed=0):
    rng = np.random.default_rng(seed)
    upper = sp.triu(graph).tocsr()
    upper.data = rng.normal(size=upper.nnz)
    both = upper + upper.T
    return (
        both + sp.diags(np.ravel(abs(both).sum(1)) + rng.uniform(0.1, 1, graph.shape[0]))
    ).tocsr()


def dense(matrix):
    return matrix.toarray() if hasattr(matrix, "toarray") else np.asarray(matrix, float)


class DenseField:
    """exp(-x'Qx / 2 + b'x) on the plane A x = e, in that plane's own coordinates."""

    def __init__(self, q, b=None, a=None, e=None):
        q = dense(q)
        n = len(q)
        a = np.zeros((1, n)) if a is None else np.atleast_2d(dense(a))
        start = np.zeros(n) if e is None else np.linalg.lstsq(a, e, rcond=None)[0]
        plane = scipy.linalg.null_space(a)
        on_plane = plane.T @ q @ plane
        self.q, self.rank = q, plane.shape[1]
        self.covariance = plane @ np.linalg.solve(on_plane, plane.T)
        self.mean = start + self.covariance @ ((0 if b is None else b) - q @ start)
        self.logdet = np.linalg.slogdet(on_plane)[1]

    def logpdf(self, x):
        form = np.einsum("ij,ij->i", (x - self.mean) @ self.q, x - self.mean)
        return (self.logdet - self.rank * np.log(2 * np.pi) - form) / 2


def assert_close(found, truth, tolerance=1e-10):
    assert np.shape(found) == np.shape(truth)
    assert np.abs(found - truth).max() <= tolerance * max(np.abs(truth).max(), 1e-2)


def assert_is_field(model, truth, tolerance=1e-9):
    """Unit vectors in place of normals give a root of the draws' covariance."""
    root = model.transform(np.eye(model.normals)) - model.mean
    assert model.rank == truth.rank
    assert_close(model.mean, truth.mean, tolerance)
    assert_close(root.T @ root, truth.covariance, tolerance)
    assert_close(model.variances(), np.diag(truth.covariance), tolerance)
    assert abs(model.logdet - truth.logdet) <= tolerance * model.nodes
    x = model.sample(5)
    assert_close(model.logpdf(x), truth.logpdf(x), tolerance)
