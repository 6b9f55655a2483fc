"""Sparse matrices and their factors, against NumPy's dense algebra."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from patterns import GRAPHS, assert_close, chain, laplacian, lattice, positive_definite, scattered

import twinstream as tw


@pytest.mark.parametrize("name", GRAPHS)
def test_the_factor_equals_dense_algebra(name, backend):
    matrix = positive_definite(GRAPHS[name]())
    a = matrix.toarray()
    factor = tw.SparseMatrix(matrix, backend=backend).cholesky()
    assert_close(factor.lower().toarray(), np.linalg.cholesky(a[factor.order][:, factor.order]))
    assert factor.lower().nonzeros == factor.nonzeros
    assert factor.logdet == pytest.approx(np.linalg.slogdet(a)[1], rel=1e-12)
    assert_close(factor.inverse().toarray(), np.linalg.inv(a) * (a != 0))
    b = np.random.default_rng(1).normal(size=(len(a), 83))
    x = factor.solve(b)
    assert_close(x, np.linalg.solve(a, b))
    # A column's bits do not depend on the columns beside it.
    assert tw.compare(factor.solve(b[:, 70]), x[:, 70])
    assert tw.compare(factor.solve(b[:, :5]), x[:, :5])


@pytest.mark.parametrize("name", ["cube", "tangled", "islands"])
def test_backends_and_threads_give_the_same_bits(name, device):
    matrices = [positive_definite(GRAPHS[name](), seed) for seed in range(2)]
    b = np.random.default_rng(1).normal(size=(matrices[0].shape[0], 20))

    def results(**where):
        matrix = tw.SparseMatrix(matrices, **where)
        factor = matrix.cholesky()
        return matrix @ b, factor.lower().csr()[0], factor.solve(b), factor.inverse().csr()[0]

    reference = results(backend="cpu", threads=1)
    for other in (results(backend="cpu", threads=5), results(backend=device)):
        assert all(map(tw.compare, reference, other))


def test_products(backend):
    rng = np.random.default_rng(2)
    sets = [sp.random(70, 45, 0.1, random_state=seed) for seed in range(3)]
    a = np.array([one.toarray() for one in sets])
    matrix = tw.SparseMatrix(sets, backend=backend)
    for shape in ((45,), (45, 1), (45, 7), (45, 100), (3, 45, 19)):
        x = rng.normal(size=shape)
        assert_close(matrix @ x, a @ x)
    y = rng.normal(size=(70, 4))
    assert_close(matrix.multiply(y, transposed=True), a.transpose(0, 2, 1) @ y)
    assert not (tw.SparseMatrix(sp.csr_matrix((3, 4)), backend=backend) @ np.ones(4)).any()
    with pytest.raises(ValueError, match=r"must be \(45,\)"):
        matrix @ np.ones(70)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_every_form_of_scipy(form):
    matrix = sp.random(9, 12, 0.3, random_state=1)
    assert tw.compare(tw.SparseMatrix(matrix.asformat(form)).toarray(), matrix.toarray())


def test_entries_may_be_unsorted_repeated_or_a_triangle():
    untidy = sp.csr_matrix(([1, 2, 4, 8], [2, 0, 2, 1], [0, 3, 4]), (2, 3))
    assert tw.SparseMatrix(untidy).to_scipy().toarray().tolist() == [[2, 0, 5], [0, 8, 0]]
    triangle = tw.SparseMatrix.from_triplets(
        [0, 1, 1], [0, 0, 1], [[2, 1, 3], [4, 2, 6]], (2, 2), triangle=True
    )
    assert triangle.toarray().tolist() == [[[2, 1], [1, 3]], [[4, 2], [2, 6]]]
    assert tw.SparseMatrix(triangle).sets == 2
    with pytest.raises(ValueError, match="both entries of nodes 0 and 1"):
        tw.SparseMatrix.from_triplets([0, 1], [1, 0], [1, 1], (2, 2), triangle=True)
    with pytest.raises(ValueError, match="row 2, but the matrix has 2 rows"):
        tw.SparseMatrix.from_triplets([2], [0], [1], (2, 2))


def test_an_order_of_your_own(backend):
    matrix = positive_definite(scattered(200, 4))
    order = np.random.default_rng(3).permutation(200)
    ours = tw.SparseMatrix(matrix, backend=backend)
    factor = ours.cholesky(order)
    assert factor.order.tolist() == order.tolist()
    assert_close(factor.lower().toarray(), np.linalg.cholesky(matrix.toarray()[order][:, order]))
    assert_close(factor.inverse().toarray(), ours.cholesky().inverse().toarray())
    assert ours.ordering().tolist() == ours.cholesky().order.tolist()
    with pytest.raises(ValueError, match="each of the 200 nodes once"):
        ours.cholesky(np.zeros(200))


def test_a_refill_takes_fewer_entries_and_a_failed_one_changes_nothing(backend):
    first, second = (positive_definite(lattice(12, 12), seed) for seed in range(2))
    factor = tw.SparseMatrix(first, backend=backend).cholesky()
    b = np.arange(144.0)
    factor.refill([second, sp.identity(144)])
    assert tw.compare(factor.solve(b)[0], tw.SparseCholesky(second).solve(b))
    before = factor.solve(b)
    with pytest.raises(ValueError, match="no entry for nodes 0 and 5") as caught:
        factor.refill(first + sp.coo_matrix(([1, 1], ([0, 5], [5, 0])), first.shape))
    assert caught.value.kind == "new_pattern"
    with pytest.raises(np.linalg.LinAlgError, match="in set 3 is not positive definite"):
        factor.refill([first, first, -first])
    assert tw.compare(factor.solve(b), before)
    assert tw.compare(before[1], b)


def test_refusals_name_the_node():
    frame = pd.DataFrame(np.eye(3), list("abc"), list("abc"))
    frame.loc["b", "c"] = 0.5
    with pytest.raises(ValueError, match="not symmetric.*'c' and 'b' is 0"):
        tw.SparseCholesky(frame)
    frame.loc["c", "b"] = np.nan
    with pytest.raises(ValueError, match="nodes 'c' and 'b' is NaN"):
        tw.SparseCholesky(frame)
    frame.loc["c", "b"] = 0.5 + 1e-16
    assert tw.SparseCholesky(frame[["c", "a", "b"]]).logdet == pytest.approx(np.log(0.75))
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(tw.SparseMatrix(frame))


@pytest.mark.parametrize("seed", range(12))
def test_a_singular_matrix_is_refused_whatever_its_last_pivot(seed):
    rng = np.random.default_rng(seed)
    upper = sp.triu(lattice(20 + seed, 17)).tocsr()
    upper.data = rng.lognormal(0, seed / 4, upper.nnz)
    singular = laplacian(upper + upper.T)
    with pytest.raises(np.linalg.LinAlgError, match="sum to zero.*`sum_to_zero`"):
        tw.SparseCholesky(sp.block_diag([sp.identity(50), singular]))
    units = sp.diags(
        rng.lognormal(0, 3, singular.shape[0]) * rng.choice([-1, 1], singular.shape[0])
    )
    with pytest.raises(np.linalg.LinAlgError):
        tw.SparseCholesky(units @ singular @ units)


def test_a_nearly_singular_matrix_gets_a_warning_and_a_badly_scaled_one_none():
    with pytest.warns(tw.ResultWarning, match="nearly singular"):
        tw.SparseCholesky(laplacian(chain(50)) + 1e-12 * sp.identity(50))
    units = sp.diags(np.logspace(-100, 100, 50))
    factor = tw.SparseCholesky(units @ (laplacian(chain(50)) + sp.identity(50)) @ units)
    assert factor.logdet == pytest.approx(np.linalg.slogdet(laplacian(chain(50)) + np.eye(50))[1])


def test_a_factor_too_large_is_refused_with_its_size():
    n = 1_000_000
    spokes = sp.coo_matrix((np.ones(n), (np.zeros(n, int), np.arange(n))), (n, n))
    with pytest.raises(MemoryError, match=r"5e\+11 entries and take 4e\+03 GB"):
        tw.SparseCholesky(spokes + spokes.T + n * sp.identity(n), order=np.arange(n))
