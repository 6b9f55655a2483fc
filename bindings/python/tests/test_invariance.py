"""What must not matter to a fit and its predictions, on seeded random surveys."""

import warnings
from typing import NamedTuple

import numpy as np
import pytest

import twinstream as tw

# The number of places, the visits to each, and the fit's options.
KINDS = {
    "dense": (80, 1, {}),
    "reml": (80, 1, {"shape": 1.5, "reml": True}),
    "box_cox": (80, 1, {"shape": 0.5, "box_cox": True}),
    "logarithm": (80, 1, {"shape": 0.5, "box_cox": 0}),
    "anisotropy": (80, 1, {"shape": 0.5, "anisotropy": True}),
    "stations": (60, 20, {"shape": 1.5}),
    "stations_box_cox": (60, 20, {"shape": 0.5, "box_cox": True}),
    "neighbours": (1200, 1, {"shape": 0.5}),
    "stations_neighbours": (150, 8, {"shape": 0.5, "neighbours": 30}),
}
pytestmark = [pytest.mark.parametrize("kind", KINDS), pytest.mark.parametrize("seed", range(3))]


class Survey(NamedTuple):
    points: np.ndarray
    values: np.ndarray
    covariate: np.ndarray
    new: np.ndarray


def survey(kind, seed):
    places, visits, _ = KINDS[kind]
    random = np.random.default_rng(seed)
    points = random.uniform(0, 10, (places, 2))
    field = tw.Matern(1, 4).sample(points, streams=tw.Streams(seed, backend="cpu"))
    covariate, noise = random.normal(size=(2, places * visits))
    values = (8 + np.repeat(field, visits) + 0.3 * covariate + 0.4 * noise) ** 2
    return Survey(np.repeat(points, visits, 0), values, covariate, random.uniform(1, 9, (15, 2)))


def analyse(kind, data, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = tw.fit(*data[:3], backend="cpu", **KINDS[kind][2], **options)
        found = fit.predict(data.new, np.linspace(-1, 1, len(data.new)))
    return fit, found, [each.message.kind for each in caught]


def expect_alike(kind, data, changed, unit=1, length=1, **options):
    """`unit` and `length` are the changed survey's units of value and of distance."""
    fit, found, said = analyse(kind, data, **options)
    other, again, said_again = analyse(kind, changed, **options)
    # Rounding can change which points are the nearest neighbours.
    slack = 0.05 if fit.neighbours else 2e-3
    # REML leaves out one value for each coefficient.
    count = len(data.values) - 2 * fit.reml
    assert said == said_again
    assert other.loglik + count * np.log(unit) == pytest.approx(fit.loglik, abs=10 * slack)
    assert np.abs((again.mean / unit - found.mean) / found.sd).max() < slack
    assert again.sd / unit == pytest.approx(found.sd, rel=slack)
    assert other.range / length == pytest.approx(fit.range, rel=5 * slack)
    if "box_cox" in fit.fitted:
        assert other.box_cox == pytest.approx(fit.box_cox, abs=slack)
        assert other.std_errors["box_cox"] == pytest.approx(fit.std_errors["box_cox"], rel=0.02)


def test_the_order_of_the_rows(kind, seed):
    data = survey(kind, seed)
    order = np.random.default_rng(seed).permutation(len(data.values))
    expect_alike(kind, data, Survey(*(each[order] for each in data[:3]), data.new))


@pytest.mark.parametrize("unit", [1e-9, 1e7])
def test_the_units_of_the_values(kind, seed, unit):
    data = survey(kind, seed)
    expect_alike(kind, data, data._replace(values=data.values * unit), unit=unit)


@pytest.mark.parametrize("length", [1e-6, 1e5])
def test_the_units_of_the_coordinates(kind, seed, length):
    data = survey(kind, seed)
    changed = data._replace(points=data.points * length, new=data.new * length)
    expect_alike(kind, data, changed, length=length)


def test_a_shift_of_the_coordinates(kind, seed):
    data, shift = survey(kind, seed), np.array([5e5, -6e6])
    expect_alike(kind, data, data._replace(points=data.points + shift, new=data.new + shift))


def test_whole_turns_of_longitude(kind, seed):
    if kind == "anisotropy":
        kind = "dense"  # a sphere has no anisotropy
    data, random = survey(kind, seed), np.random.default_rng(seed)
    data = data._replace(
        points=data.points + np.array([175, 40]), new=data.new + np.array([175, 40])
    )

    def turned(points):
        return points - np.outer(random.integers(0, 2, len(points)), [360, 0])

    changed = data._replace(points=turned(data.points), new=turned(data.new))
    expect_alike(kind, data, changed, lonlat=True)
