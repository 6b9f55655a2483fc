"""Places that are measured many times, against the exact model of all the rows in SciPy."""

import numpy as np
import pytest
from scipy import linalg, optimize, special
from scipy.spatial.distance import cdist

import twinstream as tw


def correlation(distances, shape, range_):
    x = np.maximum(np.sqrt(8 * shape) * distances / range_, 1e-30)
    return 2 ** (1 - shape) / special.gamma(shape) * x**shape * special.kv(shape, x)


def covariance(fit, first, second):
    return fit.variance * correlation(cdist(first, second), fit.shape, fit.range)


class Exact:
    """The model of all the rows at a fit's parameters, with nothing pooled."""

    def __init__(self, fit):
        self.fit, count = fit, len(fit.values)
        matrix = covariance(fit, fit.points, fit.points) + fit.nugget * np.eye(count)
        self.factor = linalg.cholesky(matrix, lower=True)
        self.design = self.whiten(np.column_stack([np.ones(count), fit.covariates]))
        self.coefficients = linalg.lstsq(self.design, self.whiten(fit.values))[0]
        self.residuals = self.whiten(fit.values) - self.design @ self.coefficients
        squares = self.residuals @ self.residuals
        self.loglik = (
            -(squares + count * np.log(2 * np.pi)) / 2 - np.log(self.factor.diagonal()).sum()
        )

    def whiten(self, values):
        return linalg.solve_triangular(self.factor, values, lower=True)

    def krige(self, points, covariates=()):
        """The field's mean and standard deviation."""
        cross = self.whiten(covariance(self.fit, self.fit.points, points))
        trend = np.column_stack([np.ones(len(points)), *covariates])
        gap = trend - cross.T @ self.design
        from_trend = (gap @ linalg.inv(self.design.T @ self.design) * gap).sum(1)
        variance = self.fit.variance - (cross**2).sum(0) + from_trend
        return trend @ self.coefficients + cross.T @ self.residuals, np.sqrt(variance)


def visits(seed, stations=50, rows=1500):
    """The stations have unequal numbers of visits."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, 100, (stations, 2))
    field = linalg.cholesky(correlation(cdist(places, places), 1.5, 30), lower=True)
    which = random.choice(stations, rows, p=random.dirichlet(np.full(stations, 3)))
    values = 10 + (field @ random.normal(size=stations))[which] + 0.5 * random.normal(size=rows)
    return places[which], values, random


def test_sixty_stations(given, backend):
    data, exact = given("stations"), given("stations-exact")
    fit = tw.fit(data[["x", "y"]], data.value, shape=1.5, backend=backend)
    assert (fit.stations, fit.neighbours) == (60, 0)
    assert fit.loglik == pytest.approx(-601.601, abs=1e-3)
    assert fit.range == pytest.approx(30.26, abs=0.01)
    found = fit.predict(exact, latent=True)
    assert found.mean == pytest.approx(exact["mean"].to_numpy(), abs=1e-3)
    assert found.sd == pytest.approx(exact.sd.to_numpy(), rel=1e-3)


def test_a_covariate_that_varies_within_a_station(backend):
    points, values, random = visits(1)
    season = random.normal(size=len(values))
    fit = tw.fit(points, values + 2 * season, season, shape=1.5, backend=backend)
    exact = Exact(fit)
    assert fit.loglik == pytest.approx(exact.loglik, abs=1e-6)
    assert fit.coefficients == pytest.approx(exact.coefficients, rel=1e-7)
    new, seasons = random.uniform(0, 100, (20, 2)), random.normal(size=20)
    found = fit.predict(new, seasons, latent=True)
    assert np.array([found.mean, found.sd]) == pytest.approx(np.array(exact.krige(new, [seasons])))


@pytest.mark.parametrize("neighbours", [None, 20])
def test_nearly_equal_points(neighbours):
    points, values, random = visits(2)
    points = points + random.normal(0, 0.002, points.shape)
    fit = tw.fit(points, values, shape=1.5, neighbours=neighbours)
    exact, new = Exact(fit), random.uniform(0, 100, (50, 2))
    mean, sd = exact.krige(new)
    assert fit.stations == 50
    assert fit.loglik == pytest.approx(exact.loglik, abs=0.3)
    assert np.abs((fit.predict(new, latent=True).mean - mean) / sd).max() < 0.1


def boreholes(holes=30, depths=40):
    random = np.random.default_rng(3)
    map_ = np.repeat(random.uniform(0, 100, (holes, 2)), depths, axis=0)
    points = np.column_stack([map_, np.tile(np.arange(depths) / 40, holes)])
    matrix = correlation(cdist(points, points), 0.5, 60) + 0.05 * np.eye(len(points))
    return points, 5 + linalg.cholesky(matrix, lower=True) @ random.normal(size=len(points))


def test_boreholes_get_dense_work_or_a_warning():
    fit = tw.fit(*boreholes(), shape=0.5)
    assert fit.neighbours == 0
    assert fit.loglik == pytest.approx(Exact(fit).loglik, abs=1e-6)
    with pytest.warns(tw.ResultWarning) as caught:
        tw.fit(*boreholes(), shape=0.5, neighbours=30)
    assert [each.message.kind for each in caught] == ["clustered_points"]


@pytest.mark.parametrize(
    ("method", "neighbours"), [("cholesky", None), ("cholesky", 30), ("fft", None), ("fft", 30)]
)
def test_draws_have_the_exact_mean_and_spread(method, neighbours):
    points, values, _ = visits(4)
    fit = tw.fit(points, values, shape=1.5, neighbours=neighbours)
    grid = tw.Grid((12, 12), 8, (5, 5))
    found = fit.predict(grid, latent=True, draws=4000, method=method, streams=tw.Streams(1))
    cells = [(5 + 8 * x, 5 + 8 * y) for y in range(11, -1, -1) for x in range(12)]
    mean, sd = (each.reshape(12, 12) for each in Exact(fit).krige(np.array(cells)))
    assert np.abs((found.draws.mean(0) - mean) / sd).max() < 0.15
    assert found.draws.std(0) == pytest.approx(sd, rel=0.08)


def test_ozone_in_long_form(from_r):
    """The exact likelihood has a closed form in each station's mean and sum of squares."""
    data = from_r("""data(ozone2, package = "fields")
        na.omit(data.frame(x = rep(ozone2$lon.lat[, 1], each = 89),
                           y = rep(ozone2$lon.lat[, 2], each = 89), ozone = c(ozone2$y)))""")
    groups = data.groupby(["x", "y"]).ozone
    means, counts, squares = (
        groups.mean(),
        groups.size(),
        (groups.var(ddof=0) * groups.size()).sum(),
    )
    distances = cdist(*[np.array(means.index.tolist())] * 2)

    def deviance(at):
        (range_, variance, nugget), intercept = np.exp(at[:3]), at[3]
        matrix = variance * correlation(distances, 0.5, range_) + np.diag(nugget / counts)
        residuals = means.to_numpy() - intercept
        between = residuals @ linalg.solve(matrix, residuals) + np.linalg.slogdet(matrix)[1]
        within = (len(data) - len(means)) * np.log(nugget) + squares / nugget + np.log(counts).sum()
        return between + within + len(data) * np.log(2 * np.pi)

    best = optimize.minimize(deviance, [0, 3, 6, 50], method="Nelder-Mead", tol=1e-6)
    for rows in data, data[::-1]:
        fit = tw.fit(rows[["x", "y"]], rows.ozone, shape=0.5)
        assert fit.loglik == pytest.approx(-best.fun / 2, abs=1e-4)
        assert fit.coefficients[0] == pytest.approx(best.x[3], abs=0.01)


@pytest.mark.parametrize("seed", [0, 2])
def test_small_plots_within_which_the_field_varies(seed):
    random = np.random.default_rng(seed)
    plots = 1000.0 * np.array([(i, j) for i in range(12) for j in range(12)])
    points = np.repeat(plots, 8, 0) + random.uniform(-8, 8, (1152, 2))
    matrix = correlation(cdist(points, points), 1.5, 40) + 0.5 * np.eye(1152)
    fit = tw.fit(points, linalg.cholesky(matrix, lower=True) @ random.normal(size=1152), shape=1.5)
    assert fit.stations == 0 and 25 < fit.range < 65


def test_a_map_between_survey_lines_gets_a_warning():
    points = np.column_stack([np.tile(np.arange(200), 6), np.repeat(np.arange(6) * 40, 200)])
    values = tw.Matern(1.5, 120, nugget=0.5).sample(points, streams=tw.Streams(1))
    fit = tw.fit(points, values, shape=1.5)
    with pytest.warns(tw.ResultWarning) as caught:
        fit.predict([100, 60])
    assert [each.message.kind for each in caught] == ["clustered_points"]
    fit.predict([100, 60], neighbours=0)


def test_many_visits_to_few_stations_are_no_slow_work():
    points, values, _ = visits(5, rows=15000)
    tw.fit(points, values, shape=1.5).predict(points)
