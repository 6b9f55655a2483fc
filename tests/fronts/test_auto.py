"""On a machine with a GPU, the packages' `auto` weighs each job, and forked workers carry on.

A layer over the driver shows PoCL as a GPU, and counts its launches. Each job runs twice, with the
backends "auto" and "cpu", and must give the same values and leave the streams in the same state.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

LAYER = Path(os.environ["BUILD"]) / "libdriver_layer.so"
pytestmark = pytest.mark.skipif(not LAYER.exists(), reason="this build has no OpenCL")

PYTHON = f"""
import ctypes, multiprocessing, numpy as np, twinstream as tw
def launches():
    count = ctypes.c_int()
    ctypes.CDLL("{LAYER}").count_launches(ctypes.byref(count))
    return count.value
sets = {{name: tw.Streams(1, backend=name, threads=1) for name in ("auto", "cpu")}}
def where(job):
    before = launches()
    tw.testing.assert_same_bits(*(job(s, dict(backend=b, threads=1)) for b, s in sets.items()))
    tw.testing.assert_same_bits(*(s.to_matrix() for s in sets.values()))
    return "gpu" if launches() > before else "cpu"
table, model = np.arange(1, 37).reshape(6, 6), tw.Matern(0.5, 0.1, nugget=0.1)
points = tw.Streams(2, backend="cpu").random((20000, 2))
fit = tw.fit(points[:40], points[:40, 0], shape=0.5, range=0.1, nugget=0.1, threads=1)
jobs = [
    lambda s, on: s.normal(size=10**5),
    lambda s, on: tw.fisher_test(table, 10**4, s).p_value,
    lambda s, on: model.sample((9, 9), streams=s),
    lambda s, on: tw.fisher_test(table, 3 * 10**5, s).p_value,
    lambda s, on: s.random(3 * 10**7, np.float32)[::999],
    lambda s, on: model.sample((1000, 1000), streams=s, method="fft"),
    lambda s, on: model.loglik(points, points[:, 0], mean=0, neighbours=30, **on),
    lambda s, on: fit.predict(points, neighbours=30, draws=1, streams=s).draws,
    lambda s, on: s.normal(size=3),
]
print(*map(where, jobs))
def in_worker(number):
    return where(jobs[number])
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map(in_worker, [0, 3]))
"""

R = f"""
library(twinstream)
options(twinstream.threads = 1)
dyn.load("{LAYER}")
launches <- function() .C("count_launches", 0L)[[1]]
sets <- list(auto = tws_streams(1, backend = "auto"), cpu = tws_streams(1, backend = "cpu"))
where <- function(job) {{
  before <- launches()
  stopifnot(identical(job(sets$auto, "auto"), job(sets$cpu, "cpu")))
  stopifnot(identical(as.matrix(sets$auto), as.matrix(sets$cpu)))
  if (launches() > before) "gpu" else "cpu"
}}
table <- matrix(1:36, 6)
model <- tws_matern(0.5, 0.1, nugget = 0.1)
points <- data.frame(matrix(tws_runif(40000, streams = tws_streams(2, backend = "cpu")), 20000))
fit <- tws_fit(X1 ~ 1, points[1:40, ], ~ X1 + X2, shape = 0.5, range = 0.1, nugget = 0.1)
jobs <- list(
  function(s, on) tws_rnorm(1e5, streams = s),
  function(s, on) fisher.sim(table, 1e4, s)$p.value,
  function(s, on) tws_field(model, tws_grid(c(9, 9)), streams = s),
  function(s, on) fisher.sim(table, 3e5, s)$p.value,
  function(s, on) tws_runif(3e7, streams = s)[999 * 1:999],
  function(s, on) tws_field(model, tws_grid(c(1000, 1000)), streams = s, method = "fft"),
  function(s, on) tws_loglik(model, points, points$X1, mean = 0, neighbours = 30, backend = on),
  function(s, on) predict(fit, points, neighbours = 30, draws = 1, streams = s),
  function(s, on) tws_rnorm(3, streams = s)
)
cat(sapply(jobs, where), "\\n")
cat(unlist(parallel::mclapply(jobs[c(1, 4)], where, mc.cores = 2)), "\\n")
"""


@pytest.mark.parametrize("language", ["python", "r"])
def test_only_large_jobs_go_to_the_gpu(language):
    if language == "r" and "R_LIBS" not in os.environ:
        pytest.skip("R_LIBS does not name the R package")
    program, script = (["Rscript"], R) if language == "r" else ([sys.executable], PYTHON)
    fakes = {"LD_PRELOAD": str(LAYER), "FAKE_GPUS": "1", "TWINSTREAM_BACKEND": ""}
    printed = subprocess.check_output(
        [*program, "-"], input=script, text=True, env={**os.environ, **fakes}, timeout=800
    )
    assert printed.split() == ["cpu"] * 3 + ["gpu"] * 5 + ["cpu"] * 3
