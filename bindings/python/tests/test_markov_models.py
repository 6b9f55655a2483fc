"""The named Markov models, against their definitions and closed forms."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import scipy.special
from patterns import DenseField, archipelago, assert_close, assert_is_field, dense, lattice
from scipy.sparse.csgraph import connected_components

import twinstream as tw

W = dense(archipelago(9, 3))
W *= np.add.outer(*[np.random.default_rng(0).uniform(0.5, 1, len(W))] * 2)
D, EYE = np.diag(W.sum(1)), np.eye(len(W))
ISLANDS = np.diag(W.sum(1) == 0)


def test_models_on_a_graph(backend):
    assert ISLANDS.any()
    at = {"tau": 2.5, "rho": 0.7, "backend": backend}
    assert_is_field(tw.GMRF.car(W, **at), DenseField(2.5 * (D + ISLANDS - 0.7 * W)))
    assert_is_field(tw.GMRF.leroux(W, **at), DenseField(2.5 * (0.3 * EYE + 0.7 * (D - W))))
    one_way = np.triu(W) + 3 * np.tril(W, -2)
    root = EYE - 0.7 * one_way / np.maximum(one_way.sum(1, keepdims=True), 1e-300)
    assert_is_field(tw.GMRF.sar(one_way, **at), DenseField(2.5 * root.T @ root))


def test_besag_is_scaled_by_component(backend):
    count, component = connected_components(W)
    variances = np.diag(np.linalg.pinv(D + ISLANDS - W))
    scales = np.array([np.exp(np.log(variances[component == c]).mean()) for c in range(count)])
    sums = [component == c for c in range(count) if (component == c).sum() > 1]
    model = tw.GMRF.besag(W, tau=4, scale=True, backend=backend)
    assert_close(model.scales, scales)
    q = 4 * scales[component, None] * (D + ISLANDS - W)
    assert_close(model.precision.toarray(), q)
    assert_is_field(model, DenseField(q, None, sums))
    assert tw.GMRF.besag(W).scales is None


@pytest.mark.parametrize("order", [1, 2])
def test_random_walks(order, backend):
    steps = np.diff(np.eye(40), order, axis=0)
    q, null = steps.T @ steps, np.vander(np.arange(40.0), order).T
    walk = getattr(tw.GMRF, f"rw{order}")
    assert_is_field(walk(40, tau=3, backend=backend), DenseField(3 * q, None, null))
    assert_close(
        walk(40, scale=True).scales, np.exp(np.log(np.diag(np.linalg.pinv(q))).mean())[None], 1e-8
    )
    h, y = np.eye(40)[::7], np.arange(6.0) ** 2 + 100
    smoother = walk(40, given=(range(0, 40, 7), y), nugget=0.5, unconstrained=True, backend=backend)
    assert_is_field(smoother, DenseField(q + 2 * h.T @ h, 2 * h.T @ y))
    with pytest.warns(tw.ResultWarning, match="average of the data is 109.2"):
        walk(40, given=(range(0, 40, 7), y), nugget=0.5)


def test_long_walks_are_accurate_or_refused():
    n = 200_000
    t = np.arange(n)
    assert_close(tw.GMRF.rw1(n).variances(), ((n * n - 1) / 12 + (t - (n - 1) / 2) ** 2) / n, 1e-6)
    # The determinant of the second differences' Gram matrix is n^2 (n^2 - 1) / 12.
    assert tw.GMRF.rw2(1000).logdet == pytest.approx(np.log(1e6 * (1e6 - 1) / 12), abs=1e-5)
    with pytest.raises(np.linalg.LinAlgError, match="rw2 serves up to"):
        tw.GMRF.rw2(100_000)


@pytest.mark.parametrize("n", [1, 2, 30])
def test_ar1_is_stationary(n):
    lags = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    covariance = (-0.6) ** lags / (1 - 0.36) / 2
    assert_is_field(tw.GMRF.ar1(n, rho=-0.6, tau=2), DenseField(np.linalg.inv(covariance)))


def test_lists_of_parameters_are_sets():
    model = tw.GMRF.leroux(W, rho=[0, 0.5, 0.9])
    x = model.sample(4)
    assert x.shape == (3, 4, len(W))
    assert model.logpdf(x).shape == model.logpdf(x[0]).shape == (3, 4)
    with pytest.raises(ValueError, match="may be a draw for each set"):
        model.logpdf(model.sample())
    model.update(tau=2)
    assert model.logdet[0] == pytest.approx(len(W) * np.log(2))
    model.update(rho=0.5)
    assert model.logdet == tw.GMRF.leroux(W, rho=0.5, tau=2).logdet


def test_graphs_in_every_form():
    reference = tw.GMRF.besag([[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0] * 4]).variances()

    class Weights:
        id_order = ("a", "b", "c", "d")
        sparse = sp.block_diag([lattice(3), [[0]]])

    for graph in (
        {"a": ["b"], "b": ["a", "c", "c"], "c": ["b"], "d": []},
        {"a": {"b": {}}, "b": {"a": {"weight": 1}, "c": {}}, "c": {"b": {}}, "d": {}},
        pd.DataFrame({"from": list("acd"), "to": ["b", "b", None]}),
        pd.DataFrame({"from": list("abbcd"), "to": [*"bacb", None], "weight": 1}),
        Weights(),
    ):
        model = tw.GMRF.besag(graph)
        assert model.labels == ("a", "b", "c", "d")
        assert tw.compare(model.variances(), reference)


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ({"a": ["b"], "b": []}, "'a' has 'b' as a neighbour, but 'b' does not have 'a'"),
        ({"a": ["a"]}, "'a' is its own neighbour"),
        ({"a": ["z"]}, "'z', which is no node"),
        (D - W, "no negative weights"),
        (W / np.maximum(W.sum(1, keepdims=True), 1e-9), "rows have been scaled"),
        (np.ones((2, 3)), "must be square"),
        ([[0, np.nan], [1, 0]], "nodes 0 and 1 is NaN"),
    ],
)
def test_bad_graphs(graph, words):
    with pytest.raises(ValueError, match=words):
        tw.GMRF.besag(graph)


def test_parameters_out_of_range():
    for model, rho in (("car", 1), ("car", 1.2), ("leroux", 1), ("sar", 1)):
        with pytest.raises(np.linalg.LinAlgError, match="rho must"):
            getattr(tw.GMRF, model)(lattice(7, 7), rho=rho)
    with pytest.raises(ValueError, match="tau is 0 in set 2"):
        tw.GMRF.besag(W, tau=[1, 0])
    with pytest.raises(ValueError, match="does not take rho"):
        tw.GMRF.besag(W).update(rho=0.5)
    with pytest.raises(ValueError, match="`method` fft"):
        tw.GMRF.matern((9, 9), shape=1.5, range=10)


def matern_errors(grid, **parameters):
    """The largest errors in a variance and in a correlation, as docs/markov.md lists them."""
    model = tw.GMRF.matern(grid, **parameters)
    shape, points = parameters["shape"], tw.Grid(grid).points.reshape(model.nodes, -1)
    angle, ratio = parameters.get("aniso_angle", 0), parameters.get("aniso_ratio", 1)
    variances, worst = model.variances().ravel(), 0
    for node in (0, np.ravel_multi_index([n // 2 for n in grid], grid)):
        model.update(linear=np.eye(1, model.nodes, node)[0])
        lag = points - points[node]
        if len(grid) > 1:
            lag[:, :2] = lag[:, :2] @ [
                [np.cos(angle), ratio * np.sin(angle)],
                [-np.sin(angle), ratio * np.cos(angle)],
            ]
        x = np.maximum(
            np.sqrt(8 * shape) * np.linalg.norm(lag, axis=1) / parameters["range"], 1e-12
        )
        truth = (
            2 ** (1 - shape) / scipy.special.gamma(shape) * x**shape * scipy.special.kv(shape, x)
        )
        found = model.mean.ravel() / np.sqrt(variances * variances[node])
        worst = max(worst, np.abs(found - truth).max())
    return np.abs(variances / parameters.get("variance", 1) - 1).max(), worst


@pytest.mark.parametrize(
    ("grid", "parameters", "variance", "correlation"),
    [
        ((100,), {"shape": 0.5, "range": 20}, 0.01, 0.01),
        ((100,), {"shape": 2.5, "range": 20, "variance": 3}, 0.01, 0.01),
        ((60, 60), {"shape": 1, "range": 20}, 0.02, 0.02),
        ((60, 60), {"shape": 2, "range": 20}, 0.02, 0.01),
        ((30, 30), {"shape": 1, "range": 200}, 0.03, 0.02),
        ((60, 60), {"shape": 1, "range": 40, "aniso_ratio": 2, "aniso_angle": 0.6}, 0.03, 0.02),
        ((14, 14, 14), {"shape": 0.5, "range": 10}, 0.1, 0.06),
    ],
)
def test_the_spde_is_close_to_the_matern(grid, parameters, variance, correlation):
    errors = matern_errors(grid, **parameters)
    assert errors[0] < variance
    assert errors[1] < correlation


def test_the_padding_is_left_out_of_all_results(backend):
    grid = tw.Grid((4, 5), 10, (100, 200))
    at = {"shape": 1, "range": 90, "backend": backend}
    q = np.linalg.inv(np.linalg.inv(tw.GMRF.matern(grid, **at).precision.toarray())[:20, :20])
    h = np.zeros((2, 20))
    h[0, 15], h[1, [1, 2, 6, 7]] = 1, np.outer([0.75, 0.25], [0.5, 0.5]).ravel()
    given, y = ([[100, 200], [115, 227.5]], [1, 2]), np.array([1, 2])
    for nugget, truth in (
        (0.1, DenseField(q + 10 * h.T @ h, 10 * h.T @ y)),
        (0, DenseField(q, None, h, y)),
    ):
        model = tw.GMRF.matern(grid, given=given, nugget=nugget, **at)
        root = (model.transform(np.eye(model.normals)) - model.mean).reshape(-1, 20)
        assert_close(root.T @ root, truth.covariance, 1e-9)
        assert_close(model.mean.ravel(), truth.mean, 1e-9)
        assert_close(model.variances().ravel(), np.diag(truth.covariance), 1e-9)
        x = model.sample(3)
        assert x.shape == (3, 4, 5)
        assert_close(model.logpdf(x), truth.logpdf(x.reshape(3, 20)), 1e-9)
    with pytest.raises(ValueError, match="x = 146, outside the grid"):
        tw.GMRF.matern(grid, given=([[146, 200]], [1]), **at)
    with pytest.raises(ValueError, match="larger shape"):
        model.update(shape=2)
    with pytest.warns(tw.ResultWarning, match="spans only 3 cells"):
        model.update(range=30)


def test_a_stiff_walk_follows_data_at_any_level():
    y = np.sin(np.arange(1000) / 50)
    low, high = (
        tw.GMRF.rw2(1000, given=y + level, nugget=1, tau=1e9, unconstrained=True)
        for level in (0, 1e6)
    )
    assert np.abs(high.mean - 1e6 - low.mean).max() < 1e-6
    with pytest.warns(tw.ResultWarning, match="rise by 1 from node to node"):
        tw.GMRF.rw2(9, given=np.arange(-4, 5), nugget=1)
    with pytest.warns(tw.ResultWarning, match="lies at a slant"):
        tw.GMRF.matern((5, 5), shape=1, range=400, aniso_ratio=8, aniso_angle=0.7)


def test_the_neighbour_0_of_spdep_is_no_node():
    edges = pd.DataFrame({"from": [1, 2, 4, 3], "to": [2, 3, 0, 1]})
    with pytest.warns(tw.ResultWarning, match="spdep"):
        model = tw.GMRF.besag(edges)
    assert model.labels == (1, 2, 3, 4)
    np.testing.assert_allclose(model.variances(), [2 / 9, 2 / 9, 2 / 9, 1])
    # Here 0 is a node, since its partner has another edge.
    assert tw.GMRF.besag(pd.DataFrame({"from": [1, 2, 3], "to": [2, 3, 0]})).nodes == 4
    with pytest.warns(tw.ResultWarning, match="spdep"):
        assert tw.GMRF.besag({1: [2], 2: [1], 3: [0]}).variances()[2] == 1


def test_numbers_as_text_or_out_of_order_are_not_taken_by_position():
    edges = pd.DataFrame({"a": ["1", "3"], "b": ["3", "2"]})
    assert tw.GMRF.besag(edges).labels == ("1", "2", "3")
    q = pd.DataFrame(np.diag([1.0, 2, 4]))
    with pytest.raises(ValueError, match="out of order"):
        tw.GMRF(q).update(q.iloc[[2, 0, 1], [2, 0, 1]])
    rows, targets = pd.DataFrame(np.eye(3)[[0, 2]], ["u", "v"]), pd.Series({"v": 2, "u": 1})
    assert_close(tw.GMRF(q, constraints=(rows, targets)).mean, [1, 0, 2])
