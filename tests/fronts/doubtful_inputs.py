"""One table of doubtful inputs, with the call that each front end makes and what it must say."""

from typing import NamedTuple

import numpy as np
import pandas as pd


def files():
    """The data frames that the calls use, by name. The command reads each as NAME.csv."""
    random = np.random.default_rng(1)
    x, y = random.uniform(0, 1, (2, 60)).round(4)
    value = (10 + np.sin(6 * x) + np.cos(5 * y) + 0.2 * random.normal(size=60)).round(3)
    skewed = 1 / (0.01 + random.uniform(0, 1, 60)).round(4)

    def survey(first="x", second="y", scale=1, west=0, south=0, values=value):
        columns = (west + scale * x).round(6), (south + scale * y).round(6), values
        return pd.DataFrame(dict(zip((first, second, "v"), columns, strict=True)))

    def table(*rows):
        return pd.DataFrame(rows, columns=["a", "b", "c"][: len(rows[0])])

    return {
        "unit": survey(),
        "metres": survey(scale=4000, west=180000, south=330000),
        "middle": pd.DataFrame({"x": [182000.5], "y": [332000.5]}),
        "beyond": pd.DataFrame({"x": [0.5, 2.5], "y": [0.5, 0.5]}),
        "degrees": survey("lon", "lat", 3, 5, 50),
        "swapped": survey("Latitude_N", "Longitude_E", 3, 50, 5),
        "lateral": survey("lateral", "depth"),
        "long_metres": survey("long", "lat", 4000, 180000, 330000),
        "dateline": survey("lon", "lat", 2, 181, 10),
        "trend": survey(values=(100 * x + 0.001 * value).round(6)),
        "skewed": survey(values=skewed.round(3)),
        "transects": pd.DataFrame(
            {
                "x": np.repeat(x[:12], 20),
                "y": np.repeat(y[:12], 20) + np.tile(np.arange(20), 12) / 2000,
                "v": np.repeat(value[:12], 20) + np.tile(np.sin(np.arange(20)), 12) / 8,
            }
        ).round(4),
        "column_sums": table([1, 2, 3], [4, 3, 7], [2, 9, 11]),
        "both_sums": table([1, 2, 3], [4, 3, 7], [5, 5, 10]),
        "one_row": table([3, 4, 7], [0, 0, 0]),
        "island": table([1, 2], [2, 3], [4, 0], [3, 1]),
        "separate": table([2, 0, 0], [0, 2, 0], [0, 0, 2]),
        "lopsided": table([2, -1, 0], [-0.5, 2, 0], [0, 0, 2]),
        "singular": table([1, -1, 0], [-1, 1, 0], [0, 0, 2]),
        "fragile": table([1 + 2**-40, -1, 0], [-1, 1, 0], [0, 0, 2]),
        "plain_table": table([3, 1], [1, 3]),
    }


class Case(NamedTuple):
    kinds: str  # of the warnings in order, or of the error
    shell: str  # several commands have && between them, and the last is the one that counts
    python: str
    r: str
    outcome: str = "result"  # or "refusal", or "slow" for work that is stopped at its warning


def precision(kinds, name, outcome="result", sums=False):
    return Case(
        kinds,
        f"gmrf --precision {name}.csv --draws 0" + " --sum-to-zero" * sums,
        f"tw.GMRF({name}, sum_to_zero={sums})",
        f"tws_gmrf({name}, sum_to_zero = {str(sums).upper()})",
        outcome,
    )


def krige(kinds, data, range_, grid=None, origin=None, points=None, lonlat=False):
    """Kriging onto a grid of (rows, columns, cell), or onto the points of another file."""
    if grid:
        rows, columns, cell = grid
        where = (
            f"--grid {rows}x{columns} --cell {cell}"
            + (f" --origin {origin[0]},{origin[1]}" if origin else ""),
            f"tw.Grid(({rows}, {columns}), {cell}, {origin})",
            f"tws_grid(c({rows}, {columns}), {cell}" + f", c{origin}" * bool(origin) + ")",
        )
    else:
        where = f"--points {points}.csv", f"{points}.iloc[:, :2]", f"{points}[1:2]"
    return Case(
        kinds,
        f"field {where[0]} --given {data}.csv --coordinates 1,2 --column v shape=1.5 "
        f"range={range_} nugget=0.1 mean=10 --draws 0 --kriging-mean out.npy"
        + " --lonlat"
        * lonlat,
        f"tw.Matern(1.5, {range_}, 1, 0.1).krige({where[1]}, ({data}.iloc[:, :2], {data}.v), "
        f"mean=10, lonlat={lonlat})",
        f"tws_krige(tws_matern(1.5, {range_}, 1, 0.1), {where[2]}, {data}[1:2], {data}$v, 10, "
        f"lonlat = {str(lonlat).upper()})",
    )


def fit(kinds, data, coordinates="x,y", shell="", options="", outcome="result"):
    """`options` are spelled as in Python, and differ in R only by True."""
    return Case(
        kinds,
        f"fit {data}.csv --coordinates {coordinates} --column v --exact -o fit.json {shell}",
        f"tw.fit({data}.iloc[:, :2], {data}.v, {options})",
        f"tws_fit(v ~ 1, {data}, ~ {coordinates.replace(',', '+')}"
        + f", {options.replace('True', 'TRUE')}" * bool(options)
        + ")",
        outcome,
    )


def predict(kinds, fitted, data, origin):
    """On a grid, from a fit whose own warnings do not count."""
    return Case(
        kinds,
        f"{fitted.shell} && predict {data}.csv --fit fit.json --grid 5x5 --cell 0.25 --exact "
        f"--origin {origin[0]},{origin[1]} -o out.npy",
        f"quietly(lambda: {fitted.python}).predict(tw.Grid((5, 5), 0.25, {origin}))",
        f"predict(suppressWarnings({fitted.r}), tws_grid(c(5, 5), 0.25, c{origin}))",
    )


def field(kinds, shell, options, size=4, outcome="refusal"):
    return Case(
        kinds,
        f"field --grid {size}x{size} shape=1 range=2 -o out.npy {shell}",
        f"tw.Matern(1, 2).sample(({size}, {size}), {options})",
        f"tws_field(tws_matern(1, 2), tws_grid(c({size}, {size})), "
        f"{options.replace('True', 'TRUE')})",
        outcome,
    )


def fisher(kinds, table):
    return Case(
        kinds,
        f"fisher {table}.csv --no-row-names --replicates 10",
        f"tw.fisher_test({table}, 10)",
        f"fisher.sim({table}, 10)",
    )


def shrink(kinds, penalty, iterations):
    return Case(
        kinds,
        f"shrink unit.csv --response v lasso lambda={penalty} --iterations {iterations} "
        "--exact -o out.npy",
        f"tw.shrink(unit.iloc[:, :2], unit.v, lambda_={penalty}, iterations={iterations})",
        f"tws_shrink(v ~ x + y, unit, lambda = {penalty}, iterations = {iterations})",
    )


UNCONVERGED = fit("not_converged", "unit", shell="--iterations 1", options="iterations=1")
NEGATIVE_POWER = fit(
    "", "skewed", shell="box_cox=-1 shape=0.5 range=0.1", options="box_cox=-1, shape=0.5, range=0.1"
)

CASES = {
    "a clean map": krige("", "metres", 900, (40, 40, 100), (180000, 330000)),
    "a range in km": krige("flat_map", "metres", 0.9, (40, 40, 100), (180000, 330000)),
    "a range in km, and a datum on a cell by chance": krige(
        "flat_map", "metres", 4, (40, 40, 100), (180000, 330000)
    ),
    "a grid elsewhere": krige("grid_apart", "metres", 900, (40, 40, 100), (0, 0)),
    "a grid left at the origin": krige("grid_apart", "unit", 0.5, (3, 3, 0.1)),
    "a small grid put there": krige("", "unit", 0.5, (3, 3, 0.1), (0, 0)),
    "points elsewhere": krige("points_apart", "metres", 900, points="unit"),
    "a point among the data, but out of their range": krige(
        "flat_map", "metres", 0.9, points="middle"
    ),
    "points on the data": krige("", "metres", 0.9, points="metres"),
    "a map across the date line": krige("", "dateline", 90, (5, 5, 0.5), (-179, 10), lonlat=True),
    "a map on another continent": krige(
        "grid_apart", "dateline", 90, (5, 5, 0.5), (20, 10), lonlat=True
    ),
    "kriging degrees as a plane": krige("degrees", "degrees", 1, (5, 5, 0.7), (5, 50)),
    "a clean fit": fit("", "unit"),
    "fitting degrees as a plane": fit("degrees", "degrees", "lon,lat"),
    "degrees on a sphere": fit("", "degrees", "lon,lat", "--lonlat", "lonlat=True"),
    "a column called lateral": fit("", "lateral", "lateral,depth"),
    "metres called long and lat": fit("", "long_metres", "long,lat"),
    "latitude first": fit(
        "latitude_first", "swapped", "Latitude_N,Longitude_E", "--lonlat", "lonlat=True", "refusal"
    ),
    "a vertical ratio in a plane": fit(
        "needs_three_axes", "unit", "x,y", "vertical_ratio=2", "vertical_ratio=2", "refusal"
    ),
    "too few iterations": UNCONVERGED,
    "nearest neighbours on short transects": fit(
        "clustered_points",
        "transects",
        shell="shape=0.5 range=2 nugget=0 --neighbours 4",
        options="shape=0.5, range=2, nugget=0, neighbours=4",
    ),
    "a trend without its covariate": fit(
        "on_bound", "trend", "x,y", "shape=0.5 variance=1e6", "shape=0.5, variance=1e6"
    ),
    "predicting from an unconverged fit": predict("not_converged", UNCONVERGED, "unit", (0, 0)),
    "predicting elsewhere": predict("grid_apart", fit("", "unit"), "unit", (50, 50)),
    "a negative Box-Cox power": predict("box_cox_cap", NEGATIVE_POWER, "skewed", (0, 0)),
    "a covariate in other units": Case(
        "extrapolation",
        "fit trend.csv --column v --covariates x shape=0.5 range=0.1 -o fit.json && "
        "predict trend.csv --fit fit.json --points beyond.csv -o out.npy",
        "quietly(lambda: tw.fit(trend[['x', 'y']], trend.v, trend[['x']], shape=0.5, range=0.1))"
        ".predict(beyond)",
        "predict(suppressWarnings(tws_fit(v ~ x, trend, ~ x + y, 0.5, 0.1)), beyond)",
    ),
    "a field's angle in degrees": Case(
        "angle_in_degrees",
        "field --grid 2x2 shape=1 range=2 aniso_ratio=2 aniso_angle=45 -o out.npy",
        "tw.Matern(1, 2, aniso_ratio=2, aniso_angle=45).sample((2, 2))",
        "tws_field(tws_matern(1, 2, aniso_ratio = 2, aniso_angle = 45), tws_grid(c(2, 2)))",
    ),
    "a fit's angle in degrees": fit(
        "angle_in_degrees",
        "unit",
        shell="aniso_ratio=1.2 aniso_angle=45",
        options="aniso_ratio=1.2, aniso_angle=45",
    ),
    "slow dense work": field("slow_dense", "", "draws=1", 146, "slow"),
    "the FFT with jitter": field(
        "option_conflict", "--method fft --jitter 1e-6", "method='fft', jitter=1e-6"
    ),
    "the FFT with degrees": field(
        "option_conflict", "--method fft --lonlat", "method='fft', lonlat=True"
    ),
    "the FFT with neighbours and no data": field(
        "option_conflict", "--method fft --neighbours 5", "method='fft', neighbours=5"
    ),
    "neighbours with jitter": field(
        "option_conflict", "--neighbours 5 --jitter 1e-6", "neighbours=5, jitter=1e-6"
    ),
    "a tolerance without the FFT": field("option_conflict", "--tolerance 1e-3", "tolerance=1e-3"),
    "the FFT without a grid": Case(
        "needs_grid",
        "field --points unit.csv shape=1 range=2 --method fft",
        "tw.Matern(1, 2).sample(unit.iloc[:, :2], method='fft')",
        "tws_field(tws_matern(1, 2), unit[1:2], method = 'fft')",
        "refusal",
    ),
    "a clean precision": precision("", "separate"),
    "a sum of separate nodes": precision("nothing_constrained", "separate", sums=True),
    "a lopsided precision": precision("not_symmetric", "lopsided", "refusal"),
    "a singular precision": precision("singular_precision", "singular", "refusal"),
    "a nearly singular precision": precision("nearly_singular", "fragile"),
    "a Markov field on a coarse grid": Case(
        "coarse_grid",
        "gmrf matern --grid 5x5 shape=1 range=2 --draws 0",
        "tw.GMRF.matern((5, 5), shape=1, range=2)",
        "tws_gmrf('matern', grid = c(5, 5), shape = 1, range = 2)",
    ),
    "spdep's neighbour 0": Case(
        "zero_neighbour",
        "gmrf besag --graph island.csv --draws 0",
        "tw.GMRF.besag(island)",
        "tws_gmrf('besag', island)",
    ),
    "a walk with a level": Case(
        "data_off_centre",
        "gmrf rw1 --grid 5 mean=3 --draws 0",
        "tw.GMRF.rw1(5, mean=3)",
        "tws_gmrf('rw1', grid = 5, mean = 3)",
    ),
    "a clean table": fisher("", "plain_table"),
    "a column of totals": fisher("totals", "column_sums"),
    "both totals": fisher("totals totals", "both_sums"),
    "one row with counts": fisher("nothing_to_test", "one_row"),
    "a clean shrinkage": shrink("", 10, 20000),
    "an unconverged shrinkage": shrink("not_converged", 10, 2),
    "a mixture that is not centred": Case(
        "off_centre",
        "mixture unit.csv --columns v --groups 1 --seed 1",
        "tw.mixture(unit[['v']], 1, streams=tw.Streams(1))",
        "tws_mixture(unit['v'], 1, streams = tws_streams(1))",
    ),
}
