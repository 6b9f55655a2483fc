"""The values are the command's, and the arguments mean what NumPy's do."""

import numpy as np
import pytest
from scipy import stats

import twinstream as tw
from twinstream import _core
from twinstream.testing import assert_same_bits

COV = [[2, 0.5], [0.5, 1]]
# The command's words, the method, its arguments, and what the command's values are above ours.
AS_THE_COMMAND = [
    ("bits", "bits", (), 0),
    ("uniform min=-1 max=3", "uniform", (-1, 3), 0),
    ("normal mean=1 sd=2", "normal", (1, 2), 0),
    ("exponential rate=4", "exponential", (0.25,), 0),
    ("lognormal meanlog=1 sdlog=0.5", "lognormal", (1, 0.5), 0),
    ("gamma shape=2.5 rate=0.5", "gamma", (2.5, 2), 0),
    ("beta a=2 b=5", "beta", (2, 5), 0),
    ("chisq df=3", "chisquare", (3,), 0),
    ("t df=5", "standard_t", (5,), 0),
    ("cauchy location=1 scale=3", "cauchy", (1, 3), 0),
    ("invgauss mean=1.5 shape=2", "wald", (1.5, 2), 0),
    ("integer min=-3 max=6", "integers", (-3, 7), 0),
    ("poisson mean=12.5", "poisson", (12.5,), 0),
    ("binomial trials=20 p=0.3", "binomial", (20, 0.3), 0),
    ("categorical weights=1,0,3", "categorical", ([1, 0, 3],), 1),
    ("dirichlet alpha=1,2,3", "dirichlet", ([1, 2, 3],), 0),
    ("mvnormal cov=2,0.5,0.5,1 mean=1,2", "multivariate_normal", ([1, 2], COV), 0),
    ("wishart df=4 scale=2,0.5,0.5,1", "wishart", (4, COV), 0),
    ("invwishart df=6 scale=2,0.5,0.5,1", "invwishart", (6, COV), 0),
    ("subset n=49 k=6", "subset", (49, 6), 1),
    ("table rows=5,7 cols=3,4,5", "table", ([5, 7], [3, 4, 5]), 0),
]


def test_every_distribution_is_offered():
    assert {row[0].split()[0] for row in AS_THE_COMMAND} == {f[0] for f in _core.families()}


@pytest.mark.parametrize(("words", "method", "arguments", "offset"), AS_THE_COMMAND)
def test_values_are_the_command_s(command, backend, words, method, arguments, offset):
    ours = getattr(tw.Streams(3, 64, backend=backend), method)(*arguments, size=150)
    theirs = command.array(f"sample {words} --size 150 --seed 3 --streams 64") - offset
    assert_same_bits(ours, theirs.astype(np.uint32) if method == "bits" else theirs)


@pytest.mark.parametrize("generator", tw.GENERATORS)
def test_defaults_seeds_types_and_methods(command, generator):
    line = f"sample normal --size 3x5 --generator {generator}"
    assert_same_bits(tw.Streams(generator=generator).normal(size=(3, 5)), command.array(line))
    methods = (({"method": name}, f"--method {name}") for name in ("fine", "inversion"))
    for options, flags in ({"dtype": "f4"}, "--type f32"), *methods:
        ours = tw.Streams(7, generator=generator).standard_normal((3, 5), **options)
        assert_same_bits(ours, command.array(f"{line} --seed 7 {flags}"))


AS_IN_NUMPY = [
    ("random", {}),
    ("uniform", {"low": -2, "high": 5}),
    ("standard_normal", {}),
    ("normal", {"loc": 3, "scale": 2}),
    ("lognormal", {"mean": 1, "sigma": 0.5}),
    ("standard_exponential", {}),
    ("exponential", {"scale": 3}),
    ("standard_gamma", {"shape": 0.4}),
    ("gamma", {"shape": 2, "scale": 3}),
    ("beta", {"a": 2, "b": 5}),
    ("chisquare", {"df": 3}),
    ("standard_t", {"df": 3}),
    ("standard_cauchy", {}),
    ("wald", {"mean": 2, "scale": 5}),
    ("integers", {"low": 5}),
    ("integers", {"low": -2, "high": 3, "endpoint": True, "dtype": np.int8}),
    ("integers", {"low": 2**62, "high": 2**64, "dtype": np.uint64}),
    ("integers", {"low": 2, "dtype": bool}),
    ("poisson", {"lam": 4}),
    ("binomial", {"n": 9, "p": 0.2}),
    ("choice", {"a": 4}),
    ("choice", {"a": [5, 7, 9], "p": [0.1, 0.6, 0.3]}),
    ("dirichlet", {"alpha": [1, 2, 5]}),
    ("multivariate_normal", {"mean": [1, -2], "cov": COV}),
    # A parameter for each item.
    ("normal", {"loc": [[0], [10]], "scale": [1, 2, 3]}),
    ("gamma", {"shape": [0.5, 4], "scale": [3, 0.1]}),
    ("integers", {"low": [0, 10], "high": [3, 20]}),
    ("binomial", {"n": [5, 500], "p": 0.3}),
]


def form_of(values):
    """On Windows, NumPy 1 gives plain integers 32 bits. Ours have 64 on every system."""
    dtype = np.asarray(values).dtype
    return np.shape(values), np.int64 if dtype == np.int_ else dtype


def assert_same_distribution(ours, theirs):
    assert form_of(ours) == form_of(theirs)
    columns = (x.reshape(len(x), -1).T.astype(float) for x in (ours, theirs))
    for a, b in zip(*columns, strict=True):
        assert stats.ks_2samp(a, b, method="asymp").pvalue > 1e-4


@pytest.mark.parametrize(("method", "arguments"), AS_IN_NUMPY)
def test_arguments_mean_what_numpy_s_do(backend, method, arguments):
    pair = [
        getattr(rng, method) for rng in (tw.Streams(1, backend=backend), np.random.default_rng(1))
    ]
    ours, theirs = (draw(**arguments) for draw in pair)
    assert form_of(ours) == form_of(theirs)
    items = () if method in ("dirichlet", "multivariate_normal") else np.shape(theirs)
    assert_same_distribution(*(draw(**arguments, size=(20000, *items)) for draw in pair))


def shuffled(rng, x, **options):
    rng.shuffle(x, **options)
    return x


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.permutation(4),
        lambda rng: rng.permutation(np.arange(6).reshape(2, 3), axis=1),
        lambda rng: rng.permuted(np.arange(6).reshape(2, 3), axis=0).sum(axis=1),
        lambda rng: rng.permuted(np.arange(4).reshape(2, 2)),
        lambda rng: shuffled(rng, np.arange(6).reshape(3, 2)),
        lambda rng: shuffled(rng, [1, 2, 3]),
        lambda rng: rng.choice(5, 3, replace=False),
        lambda rng: rng.choice(4, 3, replace=False, p=[0.7, 0.2, 0, 0.1]),
        lambda rng: rng.choice(np.arange(6).reshape(2, 3), (2,), axis=1),
        lambda rng: list(rng.bytes(11)),
    ],
)
def test_choices_are_numpy_s(draw):
    pair = tw.Streams(2, 2, backend="cpu"), np.random.default_rng(2)
    assert_same_distribution(*(np.array([draw(rng) for _ in range(1500)]) for rng in pair))


def test_matrices_are_scipy_s(backend):
    rng = tw.Streams(backend=backend)
    for name in ("wishart", "invwishart"):
        theirs = getattr(stats, name)(6, COV).rvs(4000, random_state=1)
        assert_same_distribution(getattr(rng, name)(6, COV, 4000), theirs)


def test_stacked_vectors_and_matrices(backend):
    rng = tw.Streams(backend=backend)
    z = rng.multivariate_normal([[0, 0], [50, 0]], [COV, np.eye(2) * 9], size=(20000, 2))
    np.testing.assert_allclose(z.mean(axis=0), [[0, 0], [50, 0]], atol=0.1)
    np.testing.assert_allclose([np.cov(z[:, i].T) for i in (0, 1)], [COV, np.eye(2) * 9], atol=0.3)
    assert rng.categorical([[1, 0], [0, 1]]).tolist() == [0, 1]


def test_every_route_gives_the_same_values(backend):
    def normals(*arguments, **options):
        return tw.Streams(count=8, backend=backend).normal(*arguments, **options)

    expected = normals(1, 2, (4, 6))
    assert normals(1, 2) == normals(np.float32(1), np.array(2)) == expected[0, 0]
    assert_same_bits(normals(np.ones((6, 4)).T, 2), expected)
    assert_same_bits(normals(1, 2, 24.0), expected.ravel())
    unaligned = np.frombuffer(bytearray(193), offset=1).reshape(4, 6)
    for out in np.empty((4, 6)), np.empty((6, 4)).T, np.zeros((4, 12))[::-1, ::2], unaligned:
        assert normals(1, 2, out=out) is out
        assert_same_bits(out, expected)
    assert_same_bits(normals(out=np.empty(5, "f4")), normals(size=5, dtype="f4"))
    assert normals(size=(0, 3)).shape == (0, 3)
    assert normals(np.empty(0)).shape == (0,)


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (ValueError, "scale is -1", lambda r: r.normal(0, -1)),
        (ValueError, "scale is -2", lambda r: r.gamma(1, -2)),
        (ValueError, r"scale\[1\] is 0", lambda r: r.exponential([1, 0])),
        (ValueError, r"loc\[1\] is nan", lambda r: r.normal([0, np.nan])),
        (ValueError, "lam is -1", lambda r: r.poisson([1, -1])),
        (ValueError, "n is 2.5", lambda r: r.binomial(2.5, 0.5)),
        (ValueError, "low is 3, above high", lambda r: r.uniform(3, 1)),
        (ValueError, "low must be below high", lambda r: r.integers(3, 3)),
        (ValueError, "high is beyond", lambda r: r.integers(300, dtype="u1")),
        (ValueError, "size is -1", lambda r: r.random(-1)),
        (ValueError, "size is 2.5", lambda r: r.random(2.5)),
        (ValueError, r"loc \(3,\) do not broadcast to size", lambda r: r.normal([1, 2, 3], size=2)),
        (ValueError, "loc has masked", lambda r: r.normal(np.ma.masked_equal([1, 2], 1))),
        (ValueError, "method is 'zig'", lambda r: r.normal(method="zig")),
        (ValueError, "cov", lambda r: r.multivariate_normal([0, 0], [[1, 2], [2, 1]])),
        (ValueError, "mean has the shape", lambda r: r.multivariate_normal([0], COV)),
        (ValueError, "p must be", lambda r: r.choice(2, p=[1, 1])),
        (ValueError, "size asks for 3", lambda r: r.choice(2, 3, replace=False)),
        (ValueError, "out is read-only", lambda r: r.random(out=np.frombuffer(bytes(8)))),
        (ValueError, "out has the shape", lambda r: r.random(3, out=np.empty(4))),
        (TypeError, "out must be of", lambda r: r.random(out=np.empty(4, int))),
        (TypeError, "out must be of", lambda r: r.random(out=np.empty(4, ">f8"))),
        (TypeError, "out must be a NumPy", lambda r: r.random(out=[0.0])),
        (TypeError, "out is of float32", lambda r: r.random(dtype=float, out=np.empty(4, "f4"))),
        (TypeError, "loc must be real", lambda r: r.normal("1")),
        (TypeError, "loc must be real", lambda r: r.normal(None)),
        (TypeError, "loc must be real", lambda r: r.normal(1j)),
        (TypeError, "size must be", lambda r: r.random("3")),
        (TypeError, "dtype must be", lambda r: r.random(3, int)),
        (TypeError, "dtype must be", lambda r: r.integers(3, dtype="x")),
        (TypeError, "size must be", lambda r: r.random([[1, 2], [3]])),
        (TypeError, "size must be", lambda r: r.random(np.array([1, 2], "m8[s]"))),
        (TypeError, "method is", lambda r: r.random(method=np.arange(2))),
        (TypeError, "x must be", lambda r: r.shuffle((1, 2))),
        (MemoryError, "allocate", lambda r: r.random(10**15)),
        (MemoryError, "too large", lambda r: r.random((10**15, 10**15))),
    ],
)
def test_bad_arguments_are_named_and_move_nothing(error, words, call):
    rng = tw.Streams(count=2, backend="cpu")
    before = rng.to_matrix()
    with pytest.raises(error, match=words):
        call(rng)
    assert_same_bits(rng.to_matrix(), before)


def test_a_tuple_is_a_list_of_parameters():
    assert tw.Streams().normal((np.float64(50), False), 0).tolist() == [50, 0]


@pytest.mark.parametrize("kind", [ValueError, TypeError, OverflowError])
def test_an_exception_from_a_progress_function_is_raised(kind):
    calls = []

    def stop(fraction):
        calls.append(fraction)
        raise kind("enough")

    streams = tw.Streams()
    with tw.progress(stop), pytest.raises(kind, match="enough"):
        streams.normal(size=2**23)
    assert len(calls) == 1
    assert streams.random() == tw.Streams().random()


@pytest.mark.parametrize("seed", range(30))
def test_a_gaussian_process_s_posterior(seed):
    """Its variances at the data are 0 but for rounding, and it is not quite symmetric."""
    x = np.linspace(0, 10, 41)
    seen = np.random.default_rng(seed).choice(np.arange(0, 41, 2), 6, replace=False)
    prior = np.exp(-((x[:, None] - x) ** 2) / 2)
    posterior = prior - prior[:, seen] @ np.linalg.inv(prior[np.ix_(seen, seen)]) @ prior[seen]
    draws = tw.Streams(seed, 64).multivariate_normal(np.zeros(41), posterior, 10000)
    assert np.abs(draws[:, seen]).max() < 1e-4
    assert np.abs(draws.T @ draws / 10000 - posterior).max() < 0.07


def test_an_impossible_covariance_among_small_variances_is_refused():
    with pytest.raises(ValueError, match="not positive definite"):
        tw.Streams().multivariate_normal(np.zeros(3), [[1e6, 0, 0], [0, 1, 2], [0, 2, 1]])
