"""Nearest-neighbour likelihoods, fits and predictions against GPBoost, all on every thread."""

import json
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rows import Row
from timers import command, peak_megabytes

POINTS = 100_000


@cache
def gpboost(*words: str) -> list[float]:
    """It takes so long that one run serves all the rows that need it."""
    peer = [sys.executable, "bench/gpboost_peer.py", *words]
    return [
        float(word) for word in subprocess.check_output(peer, text=True).splitlines()[-1].split()
    ]


def gpboost_time(place: int, *words: str) -> float:
    return 1e9 * gpboost(*words)[place]


def reported(line: str) -> float:
    """The command's own time, which leaves out reading the files."""
    words = ["build/twinstream", *line.split(), "--backend", "cpu", "--json"]
    return 1e9 * float(
        json.loads(subprocess.check_output(words, stderr=subprocess.DEVNULL))["seconds"]
    )


def survey(folder: Path, count: int) -> str:
    path = folder / f"survey-{count}.csv"
    if not path.exists():
        np.savetxt(
            path,
            np.random.default_rng(1).uniform(size=(count, 3)),
            "%.9f",
            ",",
            header="x,y,value",
            comments="",
        )
    return str(path)


def likelihoods(folder: Path, shape: float, sets: int, count: int = POINTS) -> float:
    (folder / "sets.csv").write_text(
        "range\n" + "".join(f"{0.1 + i / 1000}\n" for i in range(sets))
    )
    line = f"loglik {survey(folder, count)} --params {folder}/sets.csv"
    return reported(f"{line} shape={shape} nugget=0.1 --neighbours 30")


def each_likelihood(folder: Path, shape: float) -> float:
    return (likelihoods(folder, shape, 11) - likelihoods(folder, shape, 1)) / 10


def million_megabytes(folder: Path) -> float:
    line = f"field --points {survey(folder, 10 * POINTS)} shape=1.5 range=0.1"
    line += f" --neighbours 30 --backend cpu -o {folder}/field.npy"
    return peak_megabytes(line)


def scores(truth: NDArray[np.float64], mean: NDArray[np.float64], sd: NDArray[np.float64]) -> str:
    errors = mean - truth
    inside = np.mean(abs(errors) < 1.96 * sd)
    return f"RMSE {np.sqrt(np.mean(errors**2)):.3f}, {100 * inside:.1f}% inside ±1.96 sd"


def print_other_figures(folder: Path, satellite: Path | None) -> None:
    print(f"\n- A Vecchia field at a million points: {million_megabytes(folder):.0f} MB at most")
    if satellite and (folder / "predicted.csv").exists():
        ours, test = (
            np.loadtxt(path, delimiter=",", skiprows=1)
            for path in (folder / "predicted.csv", satellite / "satellite-test.csv")
        )
        print("- The satellite's test points:", scores(test[:, 2], ours[:, 2], ours[:, 3]))


def spatial_rows(folder: Path, satellite: Path | None) -> list[Row]:
    data = survey(folder, POINTS)
    rows = [
        *(
            Row(
                f"Vecchia likelihood of 100,000 points, shape {shape}",
                "GPBoost",
                partial(each_likelihood, folder, shape),
                partial(gpboost_time, 1, "likelihood", data, str(shape)),
                target,
            )
            for shape, target in ((1.5, 6), (1.25, 25))
        ),
        Row(
            "Vecchia order and neighbours, with one likelihood",
            "GPBoost's random order and neighbours",
            partial(likelihoods, folder, 1.5, 1),
            partial(gpboost_time, 0, "likelihood", data, "1.5"),
            3,
        ),
        Row(
            "Vecchia, the same for a million points",
            "100,000 points",
            partial(likelihoods, folder, 1.5, 1, 10 * POINTS),
            partial(likelihoods, folder, 1.5, 1),
            1 / 13,
        ),
    ]
    if satellite is None:
        return rows
    train, test = (satellite / f"satellite-{part}.csv" for part in ("train", "test"))
    fit = f"fit {train} shape=0.5 --covariates x,y --backend cpu -o {folder}/fit.json"
    predict = f"predict {train} --fit {folder}/fit.json --points {test}"
    predict += f" --backend cpu -o {folder}/predicted.csv"
    return [
        *rows,
        Row(
            "Vecchia fit of the satellite data, whole command",
            "GPBoost",
            command(fit),
            partial(gpboost_time, 0, "satellite", str(satellite)),
            25,
        ),
        Row(
            "Vecchia prediction of its test points, whole command",
            "GPBoost",
            command(predict),
            partial(gpboost_time, 1, "satellite", str(satellite)),
            3,
        ),
    ]
