"""The calls of the Python and R packages that are timed, and their peers' calls.

`n` is the size, in values. `x` holds n numbers from 0.5 to 30, `counts` n counts up to 100, and `p`
n probabilities. `k` is a tenth of n.
"""

from typing import NamedTuple

SIZES = (1, 100, 10**4, 10**6)


class Call(NamedTuple):
    ours: str
    peer: str
    size: int = 10**6
    target: float | None = None
    shown: str = ""  # if not our call


def like_numpy(call: str, size: int = 10**6, target: float | None = None) -> Call:
    return Call(f"ours.{call}", f"numpy.{call}", size, target, call)


def like_base(call: str, size: int = 10**6, target: float | None = None) -> Call:
    return Call(f"tws_{call}", call, size, target)


PYTHON_SETUP = """
import numpy as np, twinstream
from scipy import stats
ours, numpy = twinstream.Streams(1, backend="cpu"), np.random.default_rng(1)
def covariance(d): return np.exp(-np.abs(np.subtract.outer(*[np.arange(d)] * 2)) / 20)
small, large, alpha, margin = covariance(3), covariance(300), np.linspace(0.5, 5, 10), [30, 50, 20]
"""
PYTHON_SIZED = (
    "n = {}; k = max(n // 10, 1); x = numpy.uniform(0.5, 30, n); p = x / x.sum(); "
    "counts = numpy.integers(1, 101, n); rows = x[: n // 200 * 200].reshape(-1, 200)"
)
PYTHON_EVERYDAY = [
    like_numpy("normal()", 1, 1 / 3),
    like_numpy("normal(size=1000)", 1, 1.5),
    like_numpy("normal(size=n)", target=4),
    like_numpy("permutation(n)", target=2),
    like_numpy("permutation(5000)", 1, 1),
    like_numpy("permutation(100)", 1, 0.5),
    like_numpy("permuted(rows, axis=1)", target=1.5),
    like_numpy("choice(n, 1000, replace=False)", target=1),
    like_numpy("choice(n, 1000, replace=False, p=p)", target=1.5),
    like_numpy("integers(0, 1000, n)", target=1.5),
    like_numpy("gamma(x)", target=2),
    like_numpy("beta(x, x)", target=2),
    like_numpy("gamma(x[:20])", target=0.7),
    like_numpy("poisson(x)", target=1.5),
    like_numpy("binomial(counts, 0.3)", target=1.5),
    like_numpy("dirichlet(alpha, k)", target=2),
    like_numpy("multivariate_normal(large[0], large, 3000)", 1, 1.5),
]
PYTHON_METHODS = [
    *map(
        like_numpy,
        (
            "random(n)",
            "uniform(2, 3, n)",
            "standard_normal(n)",
            "normal(2, 3, n)",
            "normal(x, x)",
            "lognormal(0, 1, n)",
            "standard_exponential(n)",
            "exponential(2, n)",
            "standard_gamma(0.4, n)",
            "gamma(2.5, 2, n)",
            "gamma(x)",
            "beta(2, 5, n)",
            "chisquare(3, n)",
            "standard_t(5, n)",
            "standard_cauchy(n)",
            "wald(1, 2, n)",
            "integers(0, 1000, n)",
            "integers(0, 2**62, n)",
            "integers(0, 1000, n, np.int32)",
            "poisson(3.5, n)",
            "poisson(100, n)",
            "binomial(1, 0.3, n)",
            "binomial(100, 0.3, n)",
            "bytes(8 * n)",
            "dirichlet(alpha, k)",
            "multivariate_normal(small[0], small, n // 3 + 1)",
            "choice(x, n)",
            "choice(x, n, p=p)",
            "choice(x, k, replace=False)",
            "choice(x, k, replace=False, p=p)",
            "permutation(n)",
            "shuffle(x)",
            "permuted(x)",
        ),
    ),
    *(
        Call(f"ours.{ours}", peer, shown=ours)
        for ours, peer in (
            ("cauchy(2, 3, n)", "2 + 3 * numpy.standard_cauchy(n)"),
            ("bits(n)", "numpy.integers(2**32, size=n, dtype=np.uint32)"),
            ("categorical(alpha, n)", "numpy.choice(10, n, p=alpha / 27.5)"),
            ("subset(10 * n, n)", "numpy.choice(10 * n, n, replace=False)"),
            ("wishart(5, small, k)", "stats.wishart.rvs(5, small, k, numpy)"),
            ("invwishart(5, small, k)", "stats.invwishart.rvs(5, small, k, numpy)"),
            (
                "table(margin, margin, k)",
                "stats.random_table.rvs(margin, margin, size=k, random_state=numpy)",
            ),
        )
    ),
]

R_SETUP = """
library(twinstream, lib.loc = "build/r-library"); library(dqrng); tws_set_seed(1)
small <- exp(-abs(outer(1:3, 1:3, "-")) / 20); alpha <- seq(0.5, 5, 0.5); margin <- c(30, 50, 20)
dirichlet <- function(k) { g <- matrix(rgamma(10 * k, alpha), k, byrow = TRUE); g / rowSums(g) }
"""
R_SIZED = "n <- {}; k <- max(n %/% 10, 1); x <- runif(n, 0.5, 30); p <- x / sum(x)"
R_EVERYDAY = [
    like_base("rnorm(1)", 1, 0.4),
    like_base("rnorm(100)", 1, 1),
    like_base("rnorm(n)"),
    Call("tws_rnorm(n)", "dqrnorm(n)", target=2),
    like_base("sample(n)", target=2.5),
    like_base("sample(100)", 1, 0.5),
    like_base("sample(1e5, 1e6, TRUE, p)", 10**5, 1.5),
    like_base("rgamma(n, x)", target=3),
    like_base("rpois(n, x)", target=1.5),
]
R_METHODS = [
    *map(
        like_base,
        (
            "runif(n)",
            "rnorm(n)",
            "rnorm(n, x, x)",
            "rexp(n)",
            "rlnorm(n)",
            "rgamma(n, 2.5)",
            "rgamma(n, x)",
            "rbeta(n, 2, 5)",
            "rchisq(n, 3)",
            "rt(n, 5)",
            "rcauchy(n)",
            "rpois(n, 3.5)",
            "rpois(n, 100)",
            "rbinom(n, 1, 0.3)",
            "rbinom(n, 100, 0.3)",
            "sample(n)",
            "sample(1000, n, TRUE)",
            "sample(10 * n, n)",
            "sample(n, n, TRUE, p)",
            "sample(n, min(k, 100), FALSE, p)",
            "rWishart(k, 5, small)",
            "r2dtable(k, margin, margin)",
        ),
    ),
    Call("tws_rinteger(n, 1, 1000)", "sample.int(1000, n, TRUE)"),
    Call("tws_rcategorical(n, alpha)", "sample.int(10, n, TRUE, alpha)"),
    Call("tws_rbits(n)", "floor(runif(n, 0, 2^31))"),
    Call("tws_rinvgauss(n, 1, 2)", "statmod::rinvgauss(n, 1, 2)"),
    Call("tws_rdirichlet(k, alpha)", "dirichlet(k)"),
    Call("tws_rmvnorm(n %/% 3 + 1, 1:3, small)", "MASS::mvrnorm(n %/% 3 + 1, 1:3, small)"),
    Call("tws_rinvWishart(k, 5, small)", "apply(rWishart(k, 5, solve(small)), 3, solve)"),
    Call("tws_runif(n)", "dqrunif(n)"),
    Call("tws_rnorm(n)", "dqrnorm(n)"),
    Call("tws_rexp(n)", "dqrexp(n)"),
    Call("tws_sample(n)", "dqsample(n)"),
    Call("tws_sample(1000, n, TRUE)", "dqsample(1000, n, TRUE)"),
]
