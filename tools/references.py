"""Write the tests' expected values into tests/data/reference, from mpmath, SciPy and JAGS.

Usage: python tools/references.py (needs the `jags` command)
"""

from pathlib import Path

import mpmath as mp
import numpy as np
from jags_mixture import mixture_data, posterior
from numpy.typing import NDArray
from scipy import special, stats

FOLDER = Path(__file__).parent.parent / "tests" / "data" / "reference"
Array = NDArray[np.float64]
# shape, range, variance, nugget, aniso_ratio, aniso_angle
SETS = np.array([[1.25, 3, 1.5, 0, 1, 0], [2.15, 4, 2, 0.1, 4, 0.45], [0.6, 2, 0.7, 0.3, 0.5, -1]])
MEAN = 0.5


def save(name: str, header: str, rows: Array) -> None:
    np.savetxt(FOLDER / name, rows, fmt="%.17g", delimiter=",", header=header, comments="")


def covariance(first: Array, second: Array, parameters: Array) -> Array:
    shape, scale, variance, _, ratio, angle = parameters
    turn = np.diag([1, ratio]) @ [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    distance = np.linalg.norm((first[:, None] - second[None]) @ turn.T, axis=2)
    x = np.maximum(np.sqrt(8 * shape) * distance / scale, 1e-30)
    value: Array = (
        variance * 2 ** (1 - shape) / special.gamma(shape) * x**shape * special.kv(shape, x)
    )
    return value


def write_fields() -> None:
    generator = np.random.default_rng(1)
    sites, targets = generator.uniform(0, 10, (40, 2)), generator.uniform(0, 10, (7, 2))
    values = generator.normal(MEAN, 1, len(sites))
    logliks, kriging = [], []
    for parameters in SETS:
        within = covariance(sites, sites, parameters) + parameters[3] * np.eye(len(sites))
        across = covariance(targets, sites, parameters)
        weights = np.linalg.solve(within, across.T).T
        logliks.append(stats.multivariate_normal(np.full(len(sites), MEAN), within).logpdf(values))
        variances = parameters[2] - (weights * across).sum(axis=1)
        kriging.append(np.column_stack([targets, MEAN + weights @ (values - MEAN), variances]))
    save("field-data.csv", "x,y,value", np.column_stack([sites, values]))
    names = "shape,range,variance,nugget,aniso_ratio,aniso_angle,loglik"
    save("field-loglik.csv", names, np.column_stack([SETS, logliks]))
    save("field-kriging.csv", "x,y,mean,variance", np.vstack(kriging))


def write_dense_matern() -> None:
    """Shapes and distances at random, where the other Matérn file has round ones."""
    generator = np.random.default_rng(2)
    rows = []
    for shape in np.exp(generator.uniform(np.log(0.05), np.log(1000), 40)):
        for distance in np.exp(
            np.append(generator.uniform(-25, 0, 4), generator.uniform(-2, 3, 6))
        ):
            k = mp.mpf(shape)
            x = mp.sqrt(8 * k) * distance
            bessel = mp.besselk(k, x, maxprec=100000)
            rows.append([shape, distance, float(2 ** (1 - k) / mp.gamma(k) * x**k * bessel)])
    save("matern-random.csv", "shape,distance_over_range,correlation", np.array(rows))


def write_mixture() -> None:
    data = mixture_data(300, 2, [0.3, 0.7], [0.5, 5])
    save("mixture-data.csv", "a,b", data)
    draws = posterior(data, groups=2, warmup=2000, iterations=60000)
    batches = draws.reshape(60, -1, draws.shape[1]).mean(axis=1)
    errors = batches.std(axis=0, ddof=1) / np.sqrt(len(batches))
    save(
        "mixture-jags.csv", "mean,sd,error", np.column_stack([draws.mean(0), draws.std(0), errors])
    )


if __name__ == "__main__":
    mp.mp.dps = 400  # Bessel K of a large order cancels hundreds of digits
    write_fields()
    write_dense_matern()
    write_mixture()
