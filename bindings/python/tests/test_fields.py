"""Fields, fits and predictions, against the command and against SciPy."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy import special, stats

import twinstream as tw
from twinstream.testing import assert_same_bits

MODEL = tw.Matern(1.25, 9, 2, 0.1, 2, 0.5)
WORDS = "shape=1.25 range=9 variance=2 nugget=0.1 aniso_ratio=2 aniso_angle=0.5 --seed 4 --exact"
ZINC = tw.Matern(0.5, 900, 160000, 10000)
ZINC_WORDS = "shape=0.5 range=900 variance=160000 nugget=10000 mean=470 --column zinc --exact"


def test_covariance_and_likelihood_are_scipy_s(backend):
    points = np.random.default_rng(0).uniform(0, 9, (30, 3))
    model = tw.Matern(1.25, 4, 2, 0.3, vertical_ratio=3)
    x = 10**0.5 / 4 * np.linalg.norm((points[:, None] - points) * [1, 1, 3], axis=2) + 1e-30
    expected = 2 * 2**-0.25 / special.gamma(1.25) * x**1.25 * special.kv(1.25, x) + 0.3 * np.eye(30)
    np.testing.assert_allclose(
        model.covariance(np.asfortranarray(points), backend=backend), expected, atol=1e-12
    )
    np.testing.assert_allclose(
        model.covariance(points[:2], points[2:]), expected[:2, 2:], atol=1e-12
    )
    truth = stats.multivariate_normal(np.full(30, 4), expected).logpdf(points[:, 0])
    assert model.loglik(points, points[:, 0], mean=4, backend=backend) == pytest.approx(truth)


@pytest.mark.parametrize(
    ("flags", "grid", "options"),
    [
        ("--grid 7x9", (7, 9), {}),
        ("--grid 7x9 --type f32 mean=3", (7, 9), {"dtype": "f4", "mean": 3}),
        (
            "--grid 7x9 --cell 2 --origin 5,6 --neighbours 8",
            tw.Grid((7, 9), 2, (5, 6)),
            {"neighbours": 8},
        ),
        ("--grid 30x20 --method fft", (30, 20), {"method": "fft"}),
        ("--grid 50 --method fft --tolerance 1e-3", 50, {"method": "fft", "tolerance": 1e-3}),
        ("--grid 3x4x5 vertical_ratio=3", (3, 4, 5), {}),
        ("--grid 3x4x5 vertical_ratio=3 --method fft", (3, 4, 5), {"method": "fft"}),
    ],
)
def test_fields_are_the_command_s(command, backend, flags, grid, options):
    model = dataclasses.replace(MODEL, vertical_ratio=3 if "vertical" in flags else 1)
    ours = model.sample(grid, 3, streams=tw.Streams(4, backend=backend), **options)
    assert_same_bits(ours, command.array(f"field {flags} {WORDS} --draws 3")[0])


def test_an_embedding_is_kept(command, backend):
    embedding = MODEL.embed((30, 20), streams=tw.Streams(4, backend=backend))
    report = command.report(f"field --grid 30x20 --method fft {WORDS} --draws 3 -o out.npy")
    assert [list(embedding.torus), embedding.covariance_error] == [
        report["torus"],
        report["covariance_error"],
    ]
    assert_same_bits([*embedding.sample(2), embedding.sample()], np.load("out.npy")[0])


@pytest.mark.parametrize("method", ["cholesky", "fft"])
def test_conditioning_is_the_command_s(command, backend, meuse, method):
    given = meuse[["x", "y"]], meuse.zinc
    grid = tw.Grid.cover(given[0], (14, 10))
    theirs = command.array(
        f"field --given meuse.csv --grid 14x10 --cover {ZINC_WORDS} --method {method} "
        "--kriging-mean mean.npy --kriging-variance variance.npy"
    )
    ours = ZINC.sample(
        grid, given=given, mean=470, method=method, streams=tw.Streams(backend=backend)
    )
    assert_same_bits(ours, theirs[0, 0])
    kriged = ZINC.krige(grid, given, mean=470, backend=backend)
    assert_same_bits(kriged, [np.load("mean.npy")[0], np.load("variance.npy")[0]])


def test_a_grid_s_places():
    grid = tw.Grid((2, 3), 10, (100, 200))
    assert grid.points[0, 0].tolist() == [100, 210]
    assert grid.points[1, 2].tolist() == [120, 200]
    assert grid.extent == (95, 125, 195, 215)
    assert tw.Grid.cover([[0, 0], [20, 4]], (3, 3)) == tw.Grid((3, 3), 10, (0, -8))


def test_fit_and_predict_are_the_command_s(command, backend, meuse):
    model = tw.fit(
        meuse[["x", "y"]],
        meuse.zinc,
        meuse[["dist", "elev"]],
        shape=0.5,
        box_cox=0,
        backend=backend,
    )
    line = "meuse.csv --column zinc --exact"
    report = command.report(
        f"fit {line} --covariates dist,elev shape=0.5 box_cox=0 --profile -o fit.json"
    )
    for name in ("loglik", "range", "variance", "nugget", "box_cox", "iterations", "converged"):
        assert getattr(model, name) == report[name]
    assert model.coefficients.tolist() == report["coefficients"]
    assert model.std_errors["range"] == report["std_errors"]["range"]
    if backend == "cpu":
        assert {name: list(ends) for name, ends in model.intervals().items()} == report["intervals"]
    theirs = command.array(f"predict {line} --fit fit.json --points meuse.csv --draws 2")
    # Columns are found by name, in any order.
    ours = pickle.loads(pickle.dumps(model)).predict(
        meuse.iloc[:, ::-1], draws=2, streams=tw.Streams(backend=backend)
    )
    assert_same_bits(np.column_stack([ours.mean, ours.sd, *ours.draws]), theirs[:, 2:])
    assert (
        model.predict(meuse[["x", "y"]].to_numpy()[0], meuse[["dist", "elev"]].to_numpy()[0]).mean
        == ours.mean[0]
    )


def test_a_map_with_a_trend_by_fft(command, backend, meuse):
    points = meuse[["x", "y"]]
    model = tw.fit(points, meuse.elev, points, shape=0.5, neighbours=20, backend=backend)
    command.text(
        "fit meuse.csv --column elev --covariates x,y shape=0.5 --neighbours 20 -o fit.json"
    )
    theirs = command.array(
        "predict meuse.csv --fit fit.json --grid 80x60 --cover --draws 2 --latent"
    )
    ours = model.predict(
        tw.Grid.cover(points, (80, 60)),
        draws=2,
        latent=True,
        streams=tw.Streams(backend=backend),
    )
    assert_same_bits([ours.mean, ours.sd, *ours.draws], theirs)
    assert len(ours.torus) == 2 and ours.covariance_error < 1e-8


def test_the_variogram_is_that_of_all_pairs(meuse):
    model = tw.fit(meuse[["x", "y"]], meuse.zinc, meuse.dist, shape=0.5, box_cox=0)
    found, (i, j) = model.variogram(), np.triu_indices(len(meuse), 1)
    residuals = (np.log(meuse.zinc) - model.coefficients[1] * meuse.dist).to_numpy()
    apart = np.linalg.norm(model.points[i] - model.points[j], axis=1)
    bins = stats.binned_statistic(
        apart, (residuals[i] - residuals[j]) ** 2 / 2, bins=16, range=(0, found.curve_distance[-1])
    )
    np.testing.assert_allclose(found.semivariance, bins.statistic[~np.isnan(bins.statistic)])
    curve = model.nugget + model.variance * (1 - np.exp(-2 * found.curve_distance / model.range))
    np.testing.assert_allclose(found.curve, curve)


def test_doubts_are_warned_of(meuse):
    points = meuse[["x", "y"]]
    with pytest.warns(tw.ResultWarning, match="did not converge") as caught:
        model = tw.fit(points, meuse.zinc, iterations=1)
    assert caught[0].filename == __file__ and "NOT CONVERGED" in repr(model)
    with pytest.warns(tw.ResultWarning) as caught:
        model.predict(tw.Grid((3, 3)))
    assert [each.message.kind for each in caught] == ["not_converged", "grid_apart"]
    with pytest.warns(tw.ResultWarning, match="flat"):
        ZINC.krige((3, 3), (points, meuse.zinc), mean=470)


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (ValueError, "range is -1", lambda p, v: tw.Matern(1, -1)),
        (TypeError, "shape must be", lambda p, v: tw.Matern("1", 1)),
        (ValueError, "points has the shape", lambda p, v: tw.fit(p.to_numpy().T, v)),
        (TypeError, "points must have a row", lambda p, v: tw.fit((p.x, p.y), v)),
        (ValueError, "values has the shape", lambda p, v: tw.fit(p, v[:-1])),
        (ValueError, r"values\[0\] is nan", lambda p, v: tw.fit(p, v.where(v < 1000))),
        (ValueError, "different indexes", lambda p, v: tw.fit(p, v.sort_values())),
        (TypeError, "covariates must be real", lambda p, v: tw.fit(p, v, v.astype(str))),
        (ValueError, "aniso_angle does nothing", lambda p, v: tw.fit(p, v, aniso_angle=1)),
        (ValueError, "longitude", lambda p, v: tw.fit(p, v, lonlat=True)),
        (TypeError, "state the field's mean", lambda p, v: ZINC.sample(p, given=(p, v))),
        (TypeError, "needs points that are a `grid`", lambda p, v: ZINC.sample(p, method="fft")),
        (MemoryError, "`method` fft", lambda p, v: ZINC.sample((1000, 1000))),
        (
            np.linalg.LinAlgError,
            "both at",
            lambda p, v: tw.Matern(1, 1).sample([0.0, 0.0]),
        ),
        (
            TypeError,
            "streams must be",
            lambda p, v: ZINC.sample(3, streams=np.random.default_rng()),
        ),
        (TypeError, "needs covariates", lambda p, v: tw.fit(p, v, v**0.5, shape=1).predict(p)),
        (ValueError, "no column 'y'", lambda p, v: tw.fit(p, v, shape=1).predict(p[["x"]])),
    ],
)
@pytest.mark.filterwarnings("ignore::twinstream.ResultWarning")
def test_bad_arguments_are_named(meuse, error, words, call):
    with pytest.raises(error, match=words):
        call(meuse[["x", "y"]], meuse.zinc)
