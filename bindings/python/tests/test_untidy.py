"""Untidy surveys and frames get the right answer, or a warning."""

import functools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import twinstream as tw


def kinds_of(call):
    with pytest.warns(tw.ResultWarning) as caught:
        call()
    return [each.message.kind for each in caught]


def test_box_cox_on_pressures_in_pascals(given):
    data, new = given("large-values"), given("new")[["x", "y"]]
    found, plain = (
        tw.fit(data[["x", "y"]], data.value, shape=0.5, box_cox=power).predict(new)
        for power in (-3, None)
    )
    # Over so narrow a range, any power is nearly linear.
    assert found.mean == pytest.approx(plain.mean, abs=5)
    assert found.sd == pytest.approx(plain.sd, rel=0.02)


def test_a_transformed_covariate_is_not_taken_raw_in_silence(given):
    data, new = given("transformed"), given("new")
    fit = tw.fit(data[["x", "y"]], data.value, np.sqrt(data.depth), shape=0.5)
    assert "raw_covariate" in kinds_of(lambda: fit.predict(new))
    assert fit.predict(new, np.sqrt(new.depth)).mean[1] == pytest.approx(39.6, abs=0.1)
    tw.fit(data[["x", "y"]], data.value, data.depth, shape=0.5).predict(new)
    reflected = tw.fit(data[["x", "y"]], data.value, 1 - data.depth, shape=0.5)
    assert "raw_covariate" in kinds_of(lambda: reflected.predict(new))


def test_a_code_for_missing_values(given):
    data = given("plain")
    survey = data[["x", "y"]], data.value.mask(data.index < 2, -9999)
    assert "missing_code" in kinds_of(lambda: tw.fit(*survey))
    assert kinds_of(lambda: tw.Matern(1, 300).loglik(*survey, mean=55)) == ["missing_code"]


def test_a_place_has_one_value_whatever_its_longitude(given):
    data = given("west")
    fit = tw.fit(data[["lon", "lat"]], data.value, data[["lon", "lat"]], shape=0.5, lonlat=True)
    assert fit.predict(given("west-new")).mean == pytest.approx([24, 24], abs=0.5)


def test_a_categorical_of_numbers(given):
    data = given("factor")
    arguments = data[["x", "y"]], data.value
    assert kinds_of(lambda: tw.fit(*arguments, data.soil.astype("category"))) == ["coded_factor"]
    tw.fit(*arguments, (data.soil == 2).astype(int).astype("category"))


def test_a_profile_follows_the_higher_branch(meuse):
    fit = tw.fit(meuse[["x", "y"]], meuse.cadmium, meuse.dist, box_cox=0)
    assert fit.intervals()["variance"][1] > 0.95


def test_outliers_hide_no_far_higher_maximum(from_r):
    data = from_r('data(sic2004, package = "gstat"); sic.val')
    with pytest.warns(tw.ResultWarning):
        assert tw.fit(data[["x", "y"]], data.joker, anisotropy=True).loglik > -1121.99


@pytest.mark.parametrize("side", [30, 70])
def test_draws_of_an_infinitely_smooth_field(given, side):
    data = given("plain")
    points = data[["x", "y"]]
    fit = tw.fit(points, data.value, shape=np.inf)
    grid = tw.Grid.cover(points, (side, side))
    found = fit.predict(grid, latent=True, draws=20000 if side == 30 else 4000,
                        method="cholesky", streams=tw.Streams(1))  # fmt: skip
    # A sample's standard deviation is itself off by about 1 / sqrt(2 draws).
    noise = 4.5 / np.sqrt(2 * len(found.draws))
    assert found.draws.std(0) == pytest.approx(found.sd, rel=max(noise, 0.02))


TRIAL = [[18, 4], [11, 12]]
CASES = pd.DataFrame(
    np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], [18, 4, 11, 12], axis=0), columns=["exposed", "ill"]
)
WORDS = CASES.replace({"exposed": {0: "no", 1: "yes"}, "ill": {0: "well", 1: "ill"}})
FRAMES = {
    "margins": pd.crosstab(WORDS.exposed, WORDS.ill, margins=True),
    "a row of totals": pd.DataFrame(
        {"arm": ["a", "b", "Total"], "well": [18, 11, 29], "ill": [4, 12, 16]}
    ),
    "doses": pd.DataFrame({"dose": [10, 20], "yes": [18, 11], "no": [4, 12]}),
    "labels that are booleans": pd.crosstab(CASES.exposed == 1, WORDS.ill).reset_index(),
    "percentages": pd.DataFrame({"well": [18, 11], "ill": [4, 12], "% ill": [18, 52]}, ["a", "b"]),
    "a series of sizes": CASES.groupby(["exposed", "ill"]).size(),
    "a row for each case": WORDS,
    "a row for each cell": CASES.value_counts().reset_index(name="n"),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_is_read_as_the_command_reads_it(name):
    found = tw.fisher_test(FRAMES[name], 10, streams=tw.Streams(1))
    assert found.exact_p_value == pytest.approx(stats.fisher_exact(TRIAL)[1])


def test_frames_that_have_two_readings():
    coded = pd.DataFrame({"exposed": [0, 1], "mild": [7, 3], "severe": [2, 9]})
    by_year = pd.concat([WORDS.value_counts().reset_index(name="n").assign(year=y) for y in (1, 2)])
    for frame, kind in (
        (CASES, "doubtful_form"),
        (coded, "number_labels"),
        (by_year, "third_variable"),
    ):
        assert kind in kinds_of(functools.partial(tw.fisher_test, frame, 10, tw.Streams(1)))
    assert kinds_of(lambda: tw.fisher_test(CASES.to_numpy(), 10)) == ["doubtful_form"]
    with pytest.raises(ValueError, match="choose two"):
        tw.fisher_test(WORDS.assign(sex=["f", "m", "m"] * 15))


def test_near_ties_among_huge_counts(backend):
    table = [[9, 9999991], [3, 9999998]]
    for keeps in False, True:
        found = tw.fisher_test(
            table, 10**5, streams=tw.Streams(1, backend=backend), return_statistics=keeps
        )
        assert found.p_value == pytest.approx(0.09229, abs=4 * found.std_error)
