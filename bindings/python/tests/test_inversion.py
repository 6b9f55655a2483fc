"""The method "inversion": its error against mpmath and SciPy, its order, and its refusals."""

import functools

import mpmath as mp
import numpy as np
import pytest
from chosen_words import WORDS, streams_giving
from scipy import stats

import twinstream as tw

PROMISE = 2.0**-31 / 10
# From here on, mpmath's series are too slow. The first term of Edgeworth's expansion then leaves an
# error below 1e-12.
HUGE = 1e12


def by_expansion(x, mean, variance, skewness):
    z = max(min((x - mean) / mp.sqrt(variance), 50), -50)
    return mp.ncdf(z) - mp.npdf(z) * skewness / 6 * (z * z - 1)


def gamma_cdf(x, shape, scale=1):
    # The library is given the rate as a double.
    x, shape = x * mp.mpf(1 / scale), mp.mpf(shape)
    if shape >= HUGE:
        return by_expansion(x, shape, shape, 2 / mp.sqrt(shape))
    if x <= 0 or x > 100 * shape + 1000:
        return int(x > 0)
    series = mp.hyp1f1(1, shape + 1, x, maxterms=10**6)
    return mp.exp(shape * mp.log(x) - x - mp.loggamma(shape + 1)) * series


def beta_cdf(x, a, b):
    a, b = mp.mpf(a), mp.mpf(b)
    if not 0 < x < 1:
        return int(x > 0)
    if min(a, b) >= HUGE:
        variance = a * b / (a + b) ** 2 / (a + b + 1)
        skewness = 2 * (b - a) * mp.sqrt(a + b + 1) / (a + b + 2) / mp.sqrt(a * b)
        return by_expansion(x, a / (a + b), variance, skewness)
    if x > 0.5:
        return 1 - beta_cdf(1 - x, b, a) if b * x < 1e7 or a < b else lower_beta(x, a, b)
    return lower_beta(x, a, b)


def lower_beta(x, a, b):
    if b * x > 100 * a + 1000:
        return 1
    logarithm = a * mp.log(x) + b * mp.log1p(-x) - mp.log(a * mp.beta(a, b))
    return mp.exp(logarithm) * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)


def t_cdf(x, df):
    if df >= HUGE:
        return mp.ncdf(x)
    tail = beta_cdf(df / (df + x * x), df / 2, 0.5) / 2 if mp.isfinite(x) else 0
    return tail if x < 0 else 1 - tail


def wald_cdf(x, mean, shape):
    if x <= 0 or mp.isinf(x):
        return int(x > 0)
    root = mp.sqrt(shape / x)
    far = mp.exp(2 * mp.mpf(shape) / mean) * mp.ncdf(-root * (x / mean + 1))
    return mp.ncdf(root * (x / mean - 1)) + far


CDFS = {
    "uniform": lambda x, low, high: (x - low) / (high - low),
    "normal": lambda x, mean, sd: by_expansion(x, mean, mp.mpf(sd) ** 2, 0),
    "lognormal": lambda x, mean, sd: mp.ncdf(mp.log(x), mean, sd) if x > 0 else 0,
    "exponential": lambda x, scale: gamma_cdf(x, 1, scale),
    "gamma": gamma_cdf,
    "chisquare": lambda x, df: gamma_cdf(x, df / 2, 2),
    "beta": beta_cdf,
    "standard_t": t_cdf,
    "cauchy": lambda x, centre, scale: 0.5 + mp.atan((x - centre) / scale) / mp.pi,
    "wald": wald_cdf,
}
SHAPES = (1e-6, 0.001, 0.02, 0.2, 0.5, 1, 2.5, 63.9, 64, 3000, 1e13, 1e25)
BETAS = (0.01, 0.3, 1, 5, 200)
CASES = [
    ("uniform", (-1, 2.3)),
    *(("normal", each) for each in ((0, 1), (-3, 1e-300), (1e6, 1e-3), (0, 1e299))),
    *(("lognormal", each) for each in ((0, 1), (5, 1e-9), (-600, 3), (1, 1e-17), (0, 300))),
    *(("exponential", (scale,)) for scale in (1, 0.7, 1e-290)),
    *(("gamma", (shape,)) for shape in SHAPES),
    *(("gamma", each) for each in ((0.001, 1e290), (2.5, 1e-7), (1e20, 0.3))),
    *(("chisquare", (df,)) for df in (0.1, 1, 7, 500)),
    *(("beta", (a, b)) for a in BETAS for b in BETAS),
    *(("beta", each) for each in ((0.002, 0.002), (1e-6, 1), (2, 1e-6), (2, 1e9), (1e9, 2))),
    *(("beta", each) for each in ((1e13, 3e13), (7e24, 1e24), (100, 1e200), (1e200, 100))),
    *(("standard_t", (df,)) for df in (1e-5, 0.01, 0.3, 1, 2, 4.5, 30, 1e4, 1e13, 1e300)),
    ("cauchy", (1, 0.3)),
    *(("wald", (1.5, shape)) for shape in (1e-200, 1e-9, 0.01, 2.25, 95, 97, 1e6, 1e24)),
    ("wald", (1e-100, 3e-100)),
]


@functools.cache
def hard_streams(generator, per_octave):
    """Words across every octave of both tails, in rising order. Each comes with its neighbour."""
    low, high = WORDS[generator]
    random = np.random.default_rng(1)
    depths = (2 ** random.uniform(0, np.log2(high / 2), 31 * per_octave)).astype(np.int64)
    middle = random.integers(high // 8, high // 2, 8 * per_octave)
    depths = np.concatenate([depths, middle, [low, high // 2]])
    if per_octave > 1:
        ends = np.outer(2 ** np.arange(23), np.arange(128, 256)).ravel()
        depths = np.concatenate([depths, ends, ends - 33, np.arange(low, 300)])
        depths = np.concatenate([depths, depths + 1])
    return streams_giving(generator, np.unique([depths, low + high - depths]))


def invert(streams, name, parameters, **options):
    draw = getattr(streams.copy(), name)
    return draw(*parameters, size=streams.count, method="inversion", **options)


@pytest.mark.parametrize(("name", "parameters"), CASES)
def test_the_error_against_mpmath(name, parameters):
    """Where the uniform lies between the values at a draw's two neighbours, no double is better."""
    generator = list(WORDS)[CASES.index((name, parameters)) % len(WORDS)]
    streams = hard_streams(generator, 1)
    uniforms, draws = streams.copy().random(streams.count), invert(streams, name, parameters)
    # An exponential adds its own error to that of rounding.
    reach = 2 if name == "lognormal" else 1
    with mp.workdps(40 + 2 * int(np.log10(max(1, *parameters)))):
        for u, x in zip(uniforms, draws, strict=True):
            if np.isfinite(x) and abs(CDFS[name](mp.mpf(x), *parameters) - u) <= PROMISE:
                continue
            below, above = x, x
            for _ in range(reach):
                below, above = np.nextafter(below, -np.inf), np.nextafter(above, np.inf)
            # The exponential gives no subnormal numbers.
            if x == 0:
                above = np.exp(-708)
            low, high = (
                CDFS[name](mp.mpf(end), *parameters) if np.isfinite(end) else int(end > 0)
                for end in (below, above)
            )
            assert low - PROMISE <= u <= high + PROMISE, (u, x)


@pytest.mark.parametrize(("name", "parameters"), CASES)
def test_draws_rise_with_the_uniform_also_across_pieces(name, parameters):
    for generator in WORDS:
        draws = invert(hard_streams(generator, 40), name, parameters)
        assert (draws[1:] >= draws[:-1]).all()


@pytest.mark.parametrize("generator", WORDS)
@pytest.mark.parametrize(
    ("name", "parameters", "truth"),
    [
        ("standard_normal", (), stats.norm()),
        ("standard_exponential", (), stats.expon()),
        ("standard_gamma", (0.07,), stats.gamma(0.07)),
        ("standard_gamma", (2.5,), stats.gamma(2.5)),
        ("standard_cauchy", (), stats.cauchy()),
        ("standard_t", (0.7,), stats.t(0.7)),
        ("beta", (0.1, 3), stats.beta(0.1, 3)),
        ("beta", (80, 90), stats.beta(80, 90)),
    ],
)
def test_the_error_in_every_piece_and_its_share_of_a_tail(name, parameters, truth, generator):
    streams = hard_streams(generator, 40)
    u, x = streams.copy().random(streams.count), invert(streams, name, parameters)
    tail = np.minimum(u, 1 - u)
    errors = np.abs(np.where(u < 0.5, truth.cdf(x), truth.sf(x)) - tail)
    assert errors.max() <= PROMISE
    assert (errors / tail).max() <= 1e-6


@pytest.mark.parametrize("generator", ["mrg31k3p", "mrg32k3a", "philox", "lfsr113"])
def test_item_i_is_the_quantile_of_uniform_i_and_takes_one_step(backend, generator):
    streams = tw.Streams(3, 77, generator, backend)
    twin = streams.copy()
    draws, u = streams.normal(2, 3, 5000, method="inversion"), twin.random(5000)
    assert np.abs(stats.norm.cdf(draws, 2, 3) - u).max() <= PROMISE
    assert np.array_equal(streams.to_matrix(), twin.to_matrix())


def test_locations_and_scales_may_differ_between_items(backend):
    streams, scales = tw.Streams(4, 101, backend=backend), np.linspace(0.5, 9, 101)
    u = streams.copy().random(101)
    for name, parameters, truth in (
        ("normal", (-scales, scales), stats.norm(-scales, scales)),
        ("lognormal", (0.5, scales), stats.lognorm(scales, scale=np.exp(0.5))),
        ("exponential", (scales,), stats.expon(scale=scales)),
        ("gamma", (np.full(101, 0.05), scales), stats.gamma(0.05, scale=scales)),
        ("gamma", (99, scales), stats.gamma(99, scale=scales)),
    ):
        assert np.abs(truth.cdf(invert(streams, name, parameters)) - u).max() <= PROMISE


def test_f32_draws_are_the_f64_ones_rounded(backend):
    streams = tw.Streams(5, 1003, backend=backend)
    for name, parameters in ("normal", (1, 2)), ("gamma", (0.01,)), ("standard_t", (0.02,)):
        wide = invert(streams, name, parameters)
        with np.errstate(over="ignore"):
            expected = np.where(np.abs(wide) < 2.0**-125, 0, wide).astype(np.float32)
        assert np.array_equal(invert(streams, name, parameters, dtype=np.float32), expected)


def test_a_distribution_narrower_than_a_double_gives_one_value():
    streams = hard_streams("mrg31k3p", 1)
    assert set(invert(streams, "gamma", (1e300, 0.5))) == {5e299}
    assert set(invert(streams, "gamma", (1e290, 1e290))) == {np.inf}
    assert set(invert(streams, "beta", (3 * 2.0**900, 2.0**900))) == {0.75}


def test_a_table_is_the_same_whether_kept_or_made_again():
    streams = tw.Streams(6, 500, backend="cpu")
    shapes = [1 + i / 8 for i in range(20)]
    first = {shape: invert(streams, "gamma", (shape,)) for shape in shapes}
    for shape in shapes[::-1]:
        assert np.array_equal(invert(streams, "gamma", (shape,)), first[shape])
        assert stats.kstest(first[shape], stats.gamma(shape).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("gamma", (1e-7,), "shape = 1e-07"),
        ("beta", (1e-5, 1e-5), "a = 1e-05 and b = 1e-05"),
        ("standard_t", (1e-7,), "df = 1e-07"),
        ("gamma", ([1, 2],), "same shape"),
        ("beta", (1, [1, 2]), "same b"),
        ("wald", ([1, 2], 1), "same mean"),
    ],
)
def test_a_refusal_names_the_standard_method_and_moves_no_stream(name, parameters, cause):
    streams = tw.Streams(7, 2, backend="cpu")
    before = streams.to_matrix()
    with pytest.raises(ValueError, match=f"{cause}.*'standard'"):
        getattr(streams, name)(*parameters, size=2, method="inversion")
    assert np.array_equal(streams.to_matrix(), before)
