"""Markov fields of the user's own precision, against dense algebra."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import scipy.stats
from patterns import (
    GRAPHS,
    DenseField,
    archipelago,
    assert_close,
    assert_is_field,
    chain,
    laplacian,
    lattice,
    positive_definite,
    scattered,
)
from scipy.sparse.csgraph import connected_components

import twinstream as tw

RNG = np.random.default_rng(5)


def sums_of(graph):
    count, component = connected_components(graph)
    rows = np.arange(count)[:, None] == component
    return rows[rows.sum(1) > 1].astype(float)


@pytest.mark.parametrize("name", ["one node", "diagonal", "chain", "star", "sparse", "islands"])
def test_a_mean_or_a_linear_term(name, backend):
    q = positive_definite(GRAPHS[name]())
    b = RNG.normal(size=q.shape[0])
    assert_is_field(tw.GMRF(q, linear=b, backend=backend), DenseField(q, b))
    model = tw.GMRF(q, mean=b, backend=backend)
    assert tw.compare(model.mean, b)
    assert_is_field(model, DenseField(q, q @ b))


@pytest.mark.parametrize("rows", [1, 3, 70])
def test_constraints(rows, backend):
    q = positive_definite(scattered(120, 2))
    a = RNG.normal(size=(rows, 120)) * (RNG.random((rows, 120)) < 0.2)
    e, mean = RNG.normal(size=rows), RNG.normal(size=120)
    model = tw.GMRF(q, mean=mean, constraints=(a, e), backend=backend)
    truth = DenseField(q, q @ mean, a, e)
    assert_is_field(model, truth)
    x = model.sample(3)
    assert_close(x @ a.T, np.tile(e, (3, 1)))
    outside = scipy.stats.multivariate_normal(truth.mean, truth.covariance, allow_singular=True)
    assert_close(model.logpdf(x), outside.logpdf(x), 1e-8)
    assert model.logpdf(x[0] + 1e-5 * a[0]) == -np.inf


def test_dependent_constraints_are_dropped_unless_they_clash():
    q, a = positive_definite(chain(9)), RNG.normal(size=(2, 9))
    more = np.vstack([a, 1e-9 * (a[0] - 3 * a[1]), np.zeros(9)])
    assert_is_field(
        tw.GMRF(q, constraints=(more, [1, 2, -5e-9, 0])), DenseField(q, None, a, [1, 2])
    )
    with pytest.raises(ValueError, match="no field can meet constraint 3"):
        tw.GMRF(q, constraints=(more, [1, 2, 0, 0]))
    pinned = tw.GMRF(q, constraints=(np.eye(9), np.arange(9)))
    assert pinned.rank == 0
    assert_close(pinned.sample(), np.arange(9.0))


@pytest.mark.parametrize("ridge", [0, 0.3])
def test_each_component_sums_to_zero(ridge, backend):
    graph = archipelago(60)
    q = laplacian(graph) + sp.diags(ridge + (np.ravel(graph.sum(1)) == 0))
    b = RNG.normal(size=q.shape[0])
    model = tw.GMRF(q, linear=b, sum_to_zero=True, backend=backend)
    assert model.components == 60
    assert_is_field(model, DenseField(q, b, sums_of(graph)))


@pytest.mark.parametrize(("components", "covariates"), [(2, 1), (40, 1), (40, 3)])
def test_a_range_sums_to_zero_beside_an_intercept(components, covariates, backend):
    graph = archipelago(components, 1)
    n = graph.shape[0]
    h = sp.hstack([np.ones((n, 1)), RNG.normal(size=(n, covariates - 1)), sp.identity(n)])
    prior = sp.block_diag(
        [
            sp.csr_matrix((covariates, covariates)),
            laplacian(graph) + sp.diags(1.0 * (np.ravel(graph.sum(1)) == 0)),
        ]
    )
    q, y = prior + 3 * h.T @ h, RNG.normal(5, size=n)
    sums = np.pad(sums_of(graph), ((0, 0), (covariates, 0)))
    truth = DenseField(q, 3 * h.T @ y, sums)
    where = {"sum_to_zero": range(covariates, covariates + n), "backend": backend}
    assert_is_field(tw.GMRF(q, linear=3 * h.T @ y, **where), truth)
    assert_is_field(tw.GMRF(prior, given=y, design=h, nugget=1 / 3, **where), truth)


def test_a_space_time_interaction_with_its_null_space(backend):
    q = sp.kron(laplacian(chain(5)), laplacian(lattice(3, 4)))
    null = np.hstack([np.kron(np.ones((5, 1)), np.eye(12)), np.kron(np.eye(5), np.ones((12, 1)))])
    b = RNG.normal(size=60)
    assert_is_field(
        tw.GMRF(q, linear=b, null_space=null, backend=backend), DenseField(q, b, null.T)
    )
    a, e = RNG.normal(size=(18, 60)), RNG.normal(size=18)
    model = tw.GMRF(q, linear=b, null_space=null.T, constraints=(a, e), backend=backend)
    assert_is_field(model, DenseField(q, b, a, e), 1e-8)
    with pytest.raises(np.linalg.LinAlgError, match="whole `null_space`"):
        tw.GMRF(q, sum_to_zero=True)
    with pytest.raises(np.linalg.LinAlgError, match="whole `null_space`"):
        tw.GMRF(q, null_space=null, constraints=a[:15])
    with pytest.raises(ValueError, match="vector 1 of the `null_space` is not in the null space"):
        tw.GMRF(q, null_space=b)


@pytest.mark.parametrize("sum_to_zero", [False, True])
def test_data_with_and_without_noise(sum_to_zero, backend):
    q, mean = laplacian(lattice(6, 7)), RNG.normal(size=42)
    nodes, y = np.array([3, 40, 17, 0]), RNG.normal(size=4)
    h, ones = np.eye(42)[nodes], np.ones((int(sum_to_zero), 42))
    options = {"mean": mean, "sum_to_zero": sum_to_zero, "backend": backend}
    noisy = DenseField(q + h.T @ h / 0.2, q @ mean + h.T @ y / 0.2, ones if sum_to_zero else None)
    assert_is_field(tw.GMRF(q, given=(nodes, y), nugget=0.2, **options), noisy)
    exact = tw.GMRF(q, given=(nodes, y), **options)
    assert_is_field(exact, DenseField(q, q @ mean, np.vstack([h, ones]), np.r_[y, 0 * ones[:, 0]]))
    assert tw.compare(exact.sample()[nodes], y)
    assert not exact.variances()[nodes].any()
    assert exact.logpdf(np.zeros(42)) == -np.inf
    gappy = np.full(42, np.nan)
    gappy[nodes] = y
    assert tw.compare(tw.GMRF(q, given=gappy, **options).mean, exact.mean)
    h[:2, 20:23] = 0.4
    through = DenseField(q, q @ mean, np.vstack([h, ones]), np.r_[y, 0 * ones[:, 0]])
    assert_is_field(tw.GMRF(q, given=y, design=h, **options), through)


def test_draws_take_one_flat_fill_of_normals_from_any_streams(backend):
    q = [laplacian(lattice(5, 6)) * tau for tau in (1, 4, 9)]
    used = tw.Streams(1, 8)
    reference = tw.GMRF(q, sum_to_zero=True).transform(used.normal(size=(3, 21, 30)))
    following = used.normal(size=7)
    for home in ("cpu", backend):
        for streams in (tw.Streams(1, 8), tw.Streams(1, 8, backend=backend)):
            assert tw.compare(
                tw.GMRF(q, sum_to_zero=True, backend=home).sample(21, streams=streams), reference
            )
            assert tw.compare(streams.normal(size=7), following)


def test_a_set_has_the_same_bits_alone_in_a_batch_and_after_an_update(backend):
    first, second = (positive_definite(lattice(9, 9), seed) for seed in range(2))
    b, z = RNG.normal(size=(2, 81)), RNG.normal(size=(7, 81))

    def results(model):
        x = model.transform(z)
        return x, model.mean, model.variances(), model.logdet, model.logpdf(x)

    alone = results(tw.GMRF(second, linear=b[1], sum_to_zero=True))
    model = tw.GMRF([first, second], linear=b, sum_to_zero=True, backend=backend)
    assert all(tw.compare(batch[1], own) for batch, own in zip(results(model), alone, strict=True))
    model.update(first, mean=3)
    model.update(second)
    model.update(linear=b[1])
    assert all(map(tw.compare, results(model), alone))
    for bad in ({"precision": -first}, {"precision": first, "linear": b[0] * np.nan}):
        with pytest.raises((ValueError, np.linalg.LinAlgError)):
            model.update(**bad)
        assert all(map(tw.compare, results(model), alone))


def test_labels_put_values_in_the_nodes_order():
    names = list("cab")
    q = pd.DataFrame(positive_definite(chain(3)).toarray(), names, names)
    mean = pd.Series([1.0, 2, 3], list("abc"))
    assert tw.GMRF(q, mean=mean).mean.tolist() == [3, 1, 2]
    for given in ({"a": 7}, (["a"], [7]), pd.Series({"b": np.nan, "a": 7})):
        assert tw.GMRF(q, given=given).mean[1] == 7
    with pytest.raises(ValueError, match="has labels, but not 'c'"):
        tw.GMRF(q, mean=mean.rename({"c": "d"}))
    with pytest.raises(ValueError, match="NaN or missing at node 'b'"):
        tw.GMRF(q, mean=mean.replace(2, np.nan))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mean": np.ones(4)}, "last axes must be the nodes"),
        ({"mean": 1, "linear": np.ones(5)}, "not both"),
        (
            {"mean": np.ones((2, 5)), "given": ([0], [1]), "nugget": [1, 2, 3]},
            "2 sets, but the nugget has 3",
        ),
        ({"nugget": 1}, "none are `given`"),
        ({"given": ([0], [1]), "nugget": [0, 1]}, "0 in every set"),
        ({"given": ([0], [1]), "nugget": -1}, "at least 0"),
        ({"given": ([5], [1])}, "at node 5, but the nodes run from 0 to 4"),
        ({"given": ([1, 1], [1, 2])}, "node 1 has two data"),
        ({"given": ([1], [np.nan])}, "datum at node 1 is NaN"),
        ({"given": np.ones(5), "sum_to_zero": True}, "contradicts the exact data"),
        ({"given": [1, 2], "design": np.ones((2, 5))}, "no field can meet datum 2"),
        ({"given": [1, 2], "design": np.ones((3, 5))}, "3 rows, but there are 2 data"),
        ({"sum_to_zero": range(2, 7)}, "covers nodes 2 to 6"),
        ({"constraints": np.ones((1, 6))}, "must cover the 5 nodes"),
        ({"constraints": (np.ones(5), [1, 2])}, "1 `constraints`, but 2 values"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ValueError, match=words):
        tw.GMRF(positive_definite(chain(5)), **options)


def test_a_sum_that_constrains_nothing_gets_a_warning():
    with pytest.warns(tw.ResultWarning, match="row of ones"):
        assert tw.GMRF(np.eye(3), sum_to_zero=True).rank == 3


def test_a_cancelled_draw_moves_no_stream():
    model, streams = tw.GMRF.car(lattice(300, 300), rho=0.9), tw.Streams(1)

    def stop(fraction):
        raise KeyboardInterrupt

    with tw.progress(stop), pytest.raises(KeyboardInterrupt):
        model.sample(400, streams=streams)
    assert streams.normal() == tw.Streams(1).normal()


@pytest.mark.parametrize("vague", [1e-6, 1e-10, 1e-18, 0])
@pytest.mark.parametrize("firm", [1, 1e12])
def test_a_vague_intercept_that_exact_data_tie_to_firm_effects(vague, firm):
    model = tw.GMRF(np.diag([1, 1, 1]), design=[[1, 1, 0], [1, 0, 1]], given=[1, 2])
    q = np.diag([vague, firm, firm])
    model.update([np.eye(3), q])
    alone = tw.GMRF(q, design=[[1, 1, 0], [1, 0, 1]], given=[1, 2])
    assert_close(alone.variances() * (vague + 2 * firm), np.ones(3))
    assert_close(alone.mean[0], np.float64(3 * firm / (vague + 2 * firm)))
    assert alone.logdet == pytest.approx(np.log((vague + 2 * firm) / 3))
    assert np.isfinite(alone.logpdf(alone.sample(50))).all()
    # The pin that one set needs changes no bit of another.
    plain = tw.GMRF(np.eye(3), design=[[1, 1, 0], [1, 0, 1]], given=[1, 2])
    z = RNG.normal(size=(4, 3))
    assert tw.compare(model.transform(z), np.array([plain.transform(z), alone.transform(z)]))


@pytest.mark.parametrize("seed", range(30))
def test_constraints_across_wild_scales_are_accurate_or_doubted(seed):
    rng = np.random.default_rng(seed)
    diagonal = 10.0 ** rng.choice([-12, -6, 0, 0, 6], 7)
    a = rng.integers(-2, 3, (rng.integers(1, 4), 7)) + np.eye(7, dtype=int)[:1] * 5
    # Exact arithmetic: the covariance is C - C A' (A C A')^-1 A C, one row of A at a time.
    c = np.diag([1 / Fraction(d) for d in diagonal])
    for row in a.astype(object):
        c = c - np.outer(c @ row, c @ row) / (row @ c @ row)
    truth = np.diag(c).astype(float)
    try:
        model = tw.GMRF(np.diag(diagonal), constraints=a)
    except (tw.ResultWarning, np.linalg.LinAlgError):
        assert diagonal.max() / diagonal.min() > 1e11
    else:
        assert (np.abs(model.variances() - truth) <= 1e-4 * truth + 1e-12 / diagonal.max()).all()
        assert np.isfinite(model.logpdf(model.sample(20))).all()


def test_labels_count_wherever_values_have_them():
    names = list("abc")
    q = pd.DataFrame(positive_definite(chain(3)).toarray(), names, names)
    series = pd.Series([1.0, 2, 3], names)
    turned = series[::-1]
    assert tw.GMRF(q, mean=[series, turned]).mean.tolist() == [[1, 2, 3]] * 2
    assert tw.compare(tw.SparseMatrix(q) @ turned, series.to_numpy() @ tw.SparseMatrix(q))
    design = pd.DataFrame(np.eye(3)[:2], ["p", "q"], names)
    assert tw.GMRF(q, design=design, given=pd.Series({"q": 7, "p": 5})).mean[:2].tolist() == [5, 7]
    with pytest.raises(ValueError, match="in another order"):
        tw.GMRF(q, given=(names, turned))
    shuffled = pd.Series({2: 30, 0: 10, 1: 20})
    for graph in ({0: [1], 1: [0, 2], 2: [1]}, pd.DataFrame({"from": [2, 0], "to": [1, 1]})):
        assert tw.GMRF.car(graph, rho=0.5, mean=shuffled).mean.tolist() == [10, 20, 30]
    with pytest.raises(ValueError, match="sort_index"):
        tw.GMRF(q.to_numpy(), mean=shuffled)
    assert tw.GMRF(q, given=pd.Series([1, None, 3], dtype="Int64")).rank == 1


@pytest.mark.parametrize("tau", [10, 1e5])
def test_vague_coefficients_in_an_exact_datum_leave_the_other_nodes_alone(tau, backend):
    """The datum only ties the two coefficients, so the walk keeps its own variances."""
    steps = np.diff(np.eye(10), axis=0)
    walk, design = tau * steps.T @ steps, np.r_[1, 0.5, 1, np.zeros(9)][np.newaxis]
    q = sp.block_diag([1e-10 * np.eye(2), walk])
    model = tw.GMRF(q, sum_to_zero=range(2, 12), design=design, given=[1.0], backend=backend)
    truth = np.diag(np.linalg.pinv(walk, rcond=1e-10))
    np.testing.assert_allclose(model.variances()[2:], truth, rtol=1e-10)
    np.testing.assert_allclose(model.mean[:2], [0.8, 0.4], rtol=1e-9)
    # On the plane, the walk is tilted by the coefficients that follow its first node.
    tilt = 1 + (1 - 1 / 10) / 1.25
    logdet = np.log(1e-10) + np.log(np.linalg.eigvalsh(walk)[1:]).sum() - np.log(tilt)
    np.testing.assert_allclose(model.logdet, logdet, rtol=1e-10)
    draws = model.transform(np.eye(12)) - model.mean
    np.testing.assert_allclose((draws**2).sum(0)[2:], truth, rtol=1e-7)
