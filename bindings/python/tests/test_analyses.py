"""Fisher's test, the models, the checks, and the manual."""

import doctest
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import twinstream as tw
from twinstream.testing import assert_same_bits


@pytest.mark.parametrize("statistic", ["fisher", "chisq"])
def test_fisher_is_the_command_s(command, backend, root, statistic):
    path = root / "data/month.csv"
    ours = tw.fisher_test(
        pd.read_csv(path, index_col=0),
        5000,
        tw.Streams(1, backend=backend),
        statistic=statistic,
        return_statistics=True,
    )
    report = command.report(
        f"fisher {path} --replicates 5000 --seed 1 --statistic {statistic} -o s.npy"
    )
    for name in ("p_value", "count", "statistic", "std_error", "exact_p_value", "p_value_is_bound"):
        assert getattr(ours, name) == report[name]
    assert_same_bits(ours.statistics, np.load("s.npy"))


def test_fisher_is_scipy_s():
    table = [[8, 2], [1, 5]]
    found = tw.fisher_test(table)
    assert found.exact_p_value == pytest.approx(stats.fisher_exact(table)[1])
    assert found.exact_greater == pytest.approx(stats.fisher_exact(table, "greater")[1])
    assert found.pvalue == pytest.approx(found.exact_p_value, abs=4 * found.std_error)


def test_fisher_s_doubts_and_refusals():
    crossed = pd.crosstab(list("aabbabab"), [list("ccdddcdd")], margins=True)
    with pytest.warns(tw.ResultWarning, match="totals"):
        tw.fisher_test(crossed.to_numpy(), 10)
    inner = tw.fisher_test(crossed.iloc[:-1, :-1], 10).statistic
    for table in crossed, crossed.iloc[:-1], crossed.reset_index():
        assert tw.fisher_test(table, 10).statistic == inner
    for table in (
        [[1, -2], [3, 4]],
        [[0.5, 2], [3, 4]],
        [[np.nan, 2], [3, 4]],
        [1, 2],
        [[1, 2], [3]],
    ):
        with pytest.raises(ValueError, match="table"):
            tw.fisher_test(table)
    with pytest.raises(TypeError, match="table must be real numbers, and holds 'a'"):
        tw.fisher_test(crossed.assign(arm=["a", "b", "c"]))


@pytest.mark.filterwarnings("ignore::twinstream.ResultWarning")
def test_the_mixture_is_the_command_s(command, backend, meuse):
    options = {"means": True, "scale": True, "chains": 4, "warmup": 50, "iterations": 60, "thin": 2}
    ours = tw.mixture(meuse[["dist", "elev"]], 2, streams=tw.Streams(backend=backend), **options)
    flags = " ".join(f"--{k}" if v is True else f"--{k} {v}" for k, v in options.items())
    report = command.report(
        f"mixture meuse.csv --columns dist,elev --groups 2 {flags} --relabel -o d.npy"
    )
    assert_same_bits(ours.draws, np.load("d.npy"))
    for name in ("weights", "covariances", "means", "rhat", "ess"):
        assert_same_bits(getattr(ours, name), report[name])
    with pytest.warns(tw.ResultWarning) as caught:
        tw.mixture(meuse[["elev"]], 1, warmup=9, iterations=9)
    assert any("'elev' is not; pass `means`" in str(w.message) for w in caught)


def test_shrink_is_the_command_s(command, backend, meuse):
    x, line = (
        meuse[["dist", "elev"]],
        "shrink meuse.csv --response zinc --columns dist,elev --exact",
    )
    fits = tw.shrink(x, meuse.zinc, lambda_=[1, 30], backend=backend)
    fits.append(tw.shrink(x, meuse.zinc, "gdp", alpha=2, scale=True, backend=backend))
    reports = command.report(f"{line} lasso lambda=1,30")["fits"]
    reports.append(command.report(f"{line} gdp alpha=2 --scale"))
    for ours, report in zip(fits, reports, strict=True):
        for name in ("coefficients", "intercept", "precision", "iterations", "log_posterior"):
            assert_same_bits(getattr(ours, name), report[name])
    with pytest.raises(TypeError, match="lambda_"):
        tw.shrink(x, meuse.zinc)


def test_compare():
    a = np.arange(6.0).reshape(2, 3)
    b = a.copy(order="F")
    assert tw.compare(a, b) and tw.compare(a, a.astype(">f8")) and tw.compare(np.nan, np.nan)
    b[1, 0] = np.nextafter(3, 4)
    assert (tw.compare(a, b).first, tw.compare(a, b).ulps) == ((1, 0), 1)
    for other in b, a.ravel(), a.astype("f4"), np.where(a == 0, -0.0, a):
        with pytest.raises(AssertionError):
            assert_same_bits(a, other)


def test_devices_and_crossval(command, backend):
    assert [d.name for d in tw.devices()] == [
        d["name"] for d in command.report("devices")["devices"]
    ]
    found = tw.crossval(backend, case="" if backend == "cpu" else "normal")
    assert found and found.compared == len(found.rows) > 5
    assert found.device == tw.Streams(count=1, backend=backend).device


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tutorial.md"])
def test_the_manual_s_examples(root, page, meuse):
    cells = 'data(meuse.grid, package = "sp"); write.csv(meuse.grid, "plain.csv")'
    subprocess.run(["Rscript", "--vanilla", "-e", cells], check=True)
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", (root / page).read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(code, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0 and failed == 0
