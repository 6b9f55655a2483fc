"""The Gaussian mixture as a JAGS model, for the tests' reference posterior and the benchmark."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MODEL = """model {
  for (i in 1:n) {
    group[i] ~ dcat(weight)
    y[i, ] ~ dmnorm(zero, precision[, , group[i]])
  }
  for (g in 1:groups) {
    precision[1:d, 1:d, g] ~ dwish(identity, d)
  }
  weight ~ ddirch(ones)
}
"""


def mixture_data(rows: int, columns: int, weights: list[float], scales: list[float]) -> Array:
    """Rows from groups with mean zero, these weights, and random covariances of these scales."""
    generator = np.random.default_rng(3)
    noise = generator.normal(size=(len(scales), columns, columns))
    roots = np.array(scales)[:, None, None] * (np.eye(columns) + 0.3 * noise)
    groups = generator.choice(len(weights), rows, p=weights)
    data: Array = np.einsum("nij,nj->ni", roots[groups], generator.normal(size=(rows, columns)))
    return data.round(6)


def r_value(values: Array) -> str:
    listed = ", ".join(map(str, values.flatten(order="F")))
    return f"structure(c({listed}), .Dim = c({', '.join(map(str, values.shape))}))"


def run(folder: Path, data: Array, groups: int, commands: str) -> float:
    """Compile the model and run the commands; returns the seconds taken."""
    rows, d = data.shape
    arrays = {"y": data, "zero": np.zeros(d), "identity": np.eye(d), "ones": np.ones(groups)}
    lines = [f"{name} <- {r_value(values)}" for name, values in arrays.items()]
    (folder / "data.R").write_text(
        "\n".join([*lines, f"n <- {rows}", f"d <- {d}", f"groups <- {groups}", ""])
    )
    (folder / "seed.R").write_text('.RNG.name <- "base::Mersenne-Twister"\n.RNG.seed <- 1\n')
    (folder / "model.bug").write_text(MODEL)
    start = 'model in "model.bug"\ndata in "data.R"\ncompile\nparameters in "seed.R"\ninitialize\n'
    (folder / "script").write_text(start + commands + "exit\n")
    started = time.perf_counter()
    # JAGS has one thread of its own, and can crash in a threaded OpenBLAS.
    alone = {**os.environ, "OMP_NUM_THREADS": "1"}
    subprocess.run(["jags", "script"], cwd=folder, env=alone, check=True, capture_output=True)
    return time.perf_counter() - started


def seconds_per_sweep(data: Array, groups: int) -> float:
    """The difference of two runs leaves out the time to compile the model."""
    with tempfile.TemporaryDirectory() as name:
        short, long = (run(Path(name), data, groups, f"update {count}\n") for count in (5, 55))
    return (long - short) / 50


def posterior(data: Array, groups: int, warmup: int, iterations: int) -> Array:
    """Draws in twinstream's form: weights, then covariances, with groups ordered by trace."""
    d = data.shape[1]
    commands = f"update {warmup}\nmonitor weight\nmonitor precision\nupdate {iterations}\ncoda *\n"
    with tempfile.TemporaryDirectory() as name:
        run(Path(name), data, groups, commands)
        draws = np.loadtxt(Path(name) / "CODAchain1.txt")[:, 1].reshape(-1, iterations).T
    covariances = np.linalg.inv(draws[:, groups:].reshape(iterations, groups, d, d))
    order = np.argsort(np.trace(covariances, axis1=2, axis2=3), axis=1)
    sweep = np.arange(iterations)[:, None]
    return np.hstack([draws[sweep, order], covariances[sweep, order].reshape(iterations, -1)])
