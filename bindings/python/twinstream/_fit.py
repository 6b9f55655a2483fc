"""Fitting a Matérn field to measurements, and predicting from the fit."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import (
    Array,
    column,
    empty,
    fraction,
    labels_of,
    names_for,
    one_of,
    real,
    reals,
    require_aligned,
    switch,
    table,
    whole,
)
from ._covariates import is_computed, warn_of_factors, warn_of_raw_columns
from ._devices import open_backend
from ._matern import METHODS, Matern, shown_torus
from ._points import Grid, Sites, by_labels, sites_of
from ._streams import Streams, require_version, streams_or_default

_PARAMETERS = tuple(_core.fit_parameters())
_PICKLE_VERSION = 1
_DENSE = -1  # TWS_DENSE


class Variogram(NamedTuple):
    """Of a fit's residuals, by bins of distance; and the fit's own curve."""

    distance: Array
    semivariance: Array
    pairs: Array
    curve_distance: Array
    curve: Array


@dataclasses.dataclass(frozen=True, eq=False)
class Prediction:
    """The mean and standard deviation at each point, in the data's units, and any draws.

    `neighbours` and `draw_neighbours` are 0 where the work was dense. Draws by FFT have a `torus`
    and a `covariance_error`, as an Embedding has.
    """

    mean: Array
    sd: Array
    draws: Array | None
    neighbours: int
    draw_neighbours: int
    torus: tuple[int, ...] | None
    covariance_error: float | None


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` found. Print it for a summary. It holds its data, and can be pickled.

    The first eight fields are the parameters; `box_cox` is None if the values were not transformed.
    `coefficients` are the intercept's and then the covariates'. `std_errors` has the fitted
    parameters, with NaN where one is on a bound or not determined, and "coefficients". `stations`
    counts the places into which repeated measurements were pooled, and is 0 if they were not.
    """

    shape: float
    range: float
    variance: float
    nugget: float
    aniso_ratio: float
    aniso_angle: float
    vertical_ratio: float
    box_cox: float | None
    loglik: float
    coefficients: Array
    std_errors: dict[str, Any]
    fitted: tuple[str, ...]
    on_bound: tuple[str, ...]
    converged: bool
    iterations: int
    neighbours: int
    reml: bool
    lonlat: bool
    warnings: tuple[str, ...]
    points: Array
    values: Array
    covariates: Array
    coordinate_labels: tuple[Any, ...]
    covariate_labels: tuple[Any, ...]
    backend: str
    threads: int | None
    stations: int = 0
    _computed: bool = False  # whether the covariates were a function of a column

    @property
    def matern(self) -> Matern:
        """The fitted covariance."""
        return Matern(*(getattr(self, field.name) for field in dataclasses.fields(Matern)))

    def _sites(self) -> Sites:
        return sites_of("points", self.points)._replace(labels=self.coordinate_labels)

    def _arguments(self) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        """The data and the fit, as the extension takes them."""
        estimates = np.array([getattr(self, name) for name in _PARAMETERS], float)
        errors = np.array([self.std_errors.get(name, math.nan) for name in _PARAMETERS])
        data = _survey(
            self._sites(), self.lonlat, self.values, self.covariates, self.covariate_labels
        )
        state = self.loglik, self.converged, self.iterations, self.neighbours, self.reml
        return data, (
            estimates,
            errors,
            _bits(self.fitted),
            _bits(self.on_bound),
            *state,
            self.stations,
        )

    def intervals(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Each fitted parameter's profile-likelihood interval. An end may be 0 or infinite."""
        level = fraction("confidence", confidence)
        arguments = open_backend(self.backend, self.threads), *self._arguments()

        def end(name: str, side: int) -> float:
            return _core.field_profile(*arguments, _PARAMETERS.index(name), (1 + side * level) / 2)

        return {name: (end(name, -1), end(name, 1)) for name in self.fitted}

    def variogram(self) -> Variogram:
        """The numbers for a figure of how well the covariance fits."""
        found = _core.field_variogram(
            open_backend(self.backend, self.threads), *self._arguments(), self.coefficients
        )
        return Variogram(*map(np.array, found))

    def _new_covariates(self, points: Any, sites: Sites, covariates: Any) -> Array:
        count, labels, wanted = (
            math.prod(sites.shape),
            self.covariate_labels,
            self.covariates.shape[1],
        )
        if covariates is None and wanted == 0:
            return np.empty((count, 0))
        if covariates is None and labels and set(labels) <= set(self.coordinate_labels):
            axes = [self.coordinate_labels.index(label) for label in labels]
            if np.array_equal(self.covariates, self.points[:, axes]):
                return np.ascontiguousarray(sites.coordinates[axes].T)
            raise TypeError(
                f"the fit's covariates {labels} are named as coordinates but have other values, so "
                "predict needs covariates at the new points"
            )
        if covariates is None and labels and set(labels) <= set(labels_of(points)):
            covariates = table("covariates", by_labels("points", points, labels))
            warn_of_raw_columns(labels, self.covariates, covariates, self._computed)
        if covariates is None:
            raise TypeError(
                f"the fit has covariates{f' {labels}' if labels else ''}, so predict needs "
                "covariates at the new points"
            )
        require_aligned(points=points, covariates=covariates)
        array = reals("covariates", by_labels("covariates", covariates, labels))
        shapes = [(*sites.shape, wanted), (count, wanted)]
        if array.shape not in shapes + [shape[:-1] for shape in shapes if wanted == 1] + [
            (wanted,)
        ] * (count == 1):
            raise ValueError(f"covariates has the shape {array.shape}; it must be {shapes[0]}")
        return array.reshape(count, wanted)

    def predict(
        self,
        points: Grid | ArrayLike,
        covariates: ArrayLike | None = None,
        *,
        draws: int = 0,
        streams: Streams | None = None,
        latent: bool = False,
        neighbours: int | None = None,
        method: str = "auto",
        tolerance: float | None = None,
    ) -> Prediction:
        """Universal kriging of a new measurement at `points`: a Grid, or a row for each point.

        A data frame's coordinates and covariates are found by the names that they had in the fit.

        draws: how many fields to draw from `streams`, given the data.
        latent: whether to predict the field itself, without the nugget.
        neighbours: by default as in the fit; 0 asks for dense work.
        method, tolerance: as in `Matern.sample`. By default a grid of over 4,000 cells gets the
            FFT.
        """
        sites = sites_of("points", points, self._sites())
        new = _survey(
            sites,
            self.lonlat,
            None,
            self._new_covariates(points, sites, covariates),
            self.covariate_labels,
        )
        mean, sd, drawn = (
            empty(sites.shape),
            empty(sites.shape),
            empty((whole("draws", draws), *sites.shape)),
        )
        source = streams_or_default(streams) if draws or streams is not None else None
        options = (
            switch("latent", latent),
            _neighbours(self.neighbours if neighbours is None else neighbours),
            one_of("method", method, METHODS),
            0.0 if tolerance is None else fraction("tolerance", tolerance),
            source._handle if source else None,
        )
        context = source._context if source else open_backend(self.backend, self.threads)
        rows = drawn.reshape(-1, mean.size)
        used, for_draws, torus, error = _core.field_predict(
            context, *self._arguments(), new, options, mean, sd, rows
        )
        grid = sites.grid
        embedding = (shown_torus(torus, grid), error) if grid and torus[0] else (None, None)
        return Prediction(mean, sd, drawn if draws else None, used, for_draws, *embedding)

    def __repr__(self) -> str:
        errors = self.std_errors["coefficients"]
        summary = _core.fit_summary(*self._arguments(), self.coefficients, errors)
        return "\nwarning: ".join([summary.replace("\n\n", "\n").rstrip(), *self.warnings])

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, _PICKLE_VERSION)
        state = {"stations": 0, "_computed": False, **state}
        vars(self).update({field.name: state[field.name] for field in dataclasses.fields(self)})


def _bits(names: Any) -> int:
    return sum(1 << _PARAMETERS.index(name) for name in names)


def _names(bits: int) -> tuple[str, ...]:
    return tuple(name for i, name in enumerate(_PARAMETERS) if bits >> i & 1)


def _neighbours(neighbours: int | None) -> int:
    return 0 if neighbours is None else whole("neighbours", neighbours) or _DENSE


def _survey(
    sites: Sites, lonlat: bool, values: Array | None, covariates: Array, labels: tuple[Any, ...]
) -> tuple[Any, ...]:
    return sites.fields(lonlat), values, covariates, names_for(labels)


def fit(
    points: ArrayLike,
    values: ArrayLike,
    covariates: ArrayLike | None = None,
    *,
    shape: float | None = None,
    range: float | None = None,
    variance: float | None = None,
    nugget: float | None = None,
    aniso_ratio: float | None = None,
    aniso_angle: float | None = None,
    vertical_ratio: float | None = None,
    box_cox: float | bool | None = None,
    anisotropy: bool = False,
    reml: bool = False,
    neighbours: int | None = None,
    lonlat: bool = False,
    iterations: int = 100,
    backend: str = "auto",
    threads: int | None = None,
) -> Fit:
    """Fits an intercept, the covariates, a Matérn field and noise to `values`, by likelihood.

    `points` has a row for each value, with one to three coordinates. Shape, range, variance and
    nugget are fitted unless they are given; see Matern for their meaning.

    box_cox: True fits the power of a Box-Cox transformation, and a number fixes it. 0 is the log.
    anisotropy: whether to fit aniso_ratio and aniso_angle, and in three dimensions vertical_ratio.
    neighbours: up to 1,000 places are dense by default, and more get 30 nearest neighbours. 0 asks
        for dense work.
    lonlat: whether the points are degrees of longitude and latitude. The range is then in km.
    """
    require_aligned(points=points, values=values, covariates=covariates)
    sites = sites_of("points", points)
    count = math.prod(sites.shape)
    y = column("values", values, count, "points").copy()
    x = np.empty((count, 0)) if covariates is None else table("covariates", covariates).copy()
    if len(x) != count:
        raise ValueError(f"covariates has {len(x)} rows, and points has {count}")
    is_switch = isinstance(box_cox, bool | np.bool_)
    given = (
        shape,
        range,
        variance,
        nugget,
        aniso_ratio,
        aniso_angle,
        vertical_ratio,
        None if is_switch else box_cox,
    )
    fixed = {
        name: real(name, v) for name, v in zip(_PARAMETERS, given, strict=True) if v is not None
    }
    reml, lonlat = switch("reml", reml), switch("lonlat", lonlat)
    options = (
        switch("anisotropy", anisotropy),
        is_switch and bool(box_cox),
        reml,
        _neighbours(neighbours),
        whole("iterations", iterations, 1),
        _bits(fixed),
        np.array([fixed.get(name, 0.0) for name in _PARAMETERS]),
    )
    coefficients, coefficient_errors = np.empty((2, x.shape[1] + 1))
    data = _survey(sites, lonlat, y, x, labels_of(covariates))
    doubts: list[str] = []
    warn_of_factors(covariates, doubts)
    estimates, errors, fitted, on_bound, loglik, converged, steps, used, stations = _core.field_fit(
        open_backend(backend, threads), data, options, coefficients, coefficient_errors, doubts
    )
    parameters: dict[str, Any] = dict(zip(_PARAMETERS, estimates, strict=True))
    return Fit(
        **{
            **parameters,
            "box_cox": None if math.isnan(parameters["box_cox"]) else parameters["box_cox"],
        },
        loglik=loglik,
        coefficients=coefficients,
        std_errors={
            **{n: errors[_PARAMETERS.index(n)] for n in _names(fitted)},
            "coefficients": coefficient_errors,
        },
        fitted=_names(fitted),
        on_bound=_names(on_bound),
        converged=converged,
        iterations=steps,
        neighbours=used,
        reml=reml,
        lonlat=lonlat,
        warnings=tuple(doubts),
        points=sites.coordinates[: sites.axes].T,
        values=y,
        covariates=x,
        coordinate_labels=sites.labels,
        covariate_labels=labels_of(covariates),
        backend=backend,
        threads=threads,
        stations=stations,
        _computed=is_computed(covariates),
    )
