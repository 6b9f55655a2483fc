"""Gaussian Markov random fields."""

from __future__ import annotations

from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Array, empty, reals, switch, whole
from ._conditions import Nodes, by_set, constraint_fields, data_fields, sum_range
from ._devices import open_backend
from ._entries import graph_entries, square_entries
from ._points import Grid, as_grid
from ._sparse import OnBackend, SparseMatrix, from_handle, from_parts, order_of, sparse_of
from ._streams import Streams, streams_or_default

_MODELS = "precision", "besag", "car", "leroux", "sar", "rw1", "rw2", "ar1", "matern"
_MATERN = "shape", "range", "variance", "nugget", "aniso_ratio", "aniso_angle"


class Options(TypedDict, total=False):
    """The keywords that every field takes. `GMRF` describes them."""

    mean: ArrayLike | None
    linear: ArrayLike | None
    sum_to_zero: bool | range | slice
    constraints: Any
    null_space: Any
    unconstrained: bool
    given: Any
    design: Any
    nugget: ArrayLike | None
    order: ArrayLike | None
    backend: str
    threads: int | None


class _Description(NamedTuple):
    nodes: int
    sets: int
    normals: int
    nonzeros: int
    factor_nonzeros: int
    components: int
    rank: int
    logdets: bytes
    scales: bytes | None
    means: bytes


class GMRF(OnBackend):
    """A normal vector with a sparse precision matrix: x ~ N(mean, inverse of precision).

    `precision` is any SciPy sparse matrix, an array or a data frame. The class methods, such as
    `besag`, make the usual models. All take these keywords:

    mean, or linear: b, where the mean is the precision's inverse times b.
    sum_to_zero: constrains each connected component; or those within a range of the nodes.
    constraints: (A, e), for A @ x = e.
    null_space: its columns span that of a singular precision.
    unconstrained: leaves out the constraints that a model or a null space implies.
    given: data, as (nodes, values), as (points, values) on a grid, or as a value for each node with
        NaN where there is none. With a `design` H, the values measure H @ x.
    nugget: the variance of the data's noise; by default 0.
    order: your own order of elimination.
    backend, threads: where the work is done. "auto" is the CPU.

    A list of matrices, of parameters or of means is a batch of sets. Results then have a first axis
    for the sets.
    """

    def __init__(self, precision: Any, **options: Unpack[Options]) -> None:
        self._create("precision", precision, False, {}, options)

    def _create(
        self, model: str, source: Any, scale: bool, values: dict[str, Any], options: Options
    ) -> None:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"a Markov field takes no keyword {min(unknown)!r}")
        context = open_backend(options.get("backend", "auto"), options.get("threads"))
        grid = matrix = None
        if model == "precision":
            matrix = values["precision"] = sparse_of(context, "precision", source)
        elif model in ("besag", "car", "leroux", "sar"):
            ours = isinstance(source, SparseMatrix)
            matrix = (
                source
                if ours
                else from_parts(context, [square_entries("graph", graph_entries(source))])
            )
        else:
            grid = source if isinstance(source, Grid) else as_grid(source)
            if grid is None:
                raise TypeError(f"grid must be a Grid, a size or a tuple, not {source!r:.60}")
        shape = matrix.shape[:1] if matrix else grid.shape if grid else ()
        nodes = self._nodes = Nodes(context, shape, matrix._labels if matrix else (), grid)
        self._model = model
        self._lists: set[str] = set()
        self._matern: dict[str, Array] = {}
        null_space = options.get("null_space")
        is_tall = getattr(null_space, "shape", (0,))[0] == nodes.size
        fields = (
            _MODELS.index(model),
            matrix._handle if matrix and model != "precision" else None,
            grid._fields() if grid else None,
            switch("scale", scale),
            switch("unconstrained", options.get("unconstrained", False)),
            sum_range(options.get("sum_to_zero", False), nodes.size),
            *constraint_fields(nodes, options.get("constraints")),
            nodes.matrix("null_space", null_space, "index" if is_tall else "columns"),
            data_fields(nodes, options.get("given"), options.get("design")),
            order_of(options.get("order"), nodes.size),
        )
        for name in ("mean", "linear", "nugget"):
            values.setdefault(name, options.get(name))
        self._change(values, fields)

    def _change(self, values: dict[str, Any], options: tuple[Any, ...] | None = None) -> None:
        given = {name: value for name, value in values.items() if value is not None}
        lists = self._lists - given.keys()
        if "mean" in given or "linear" in given:
            lists -= {"mean", "linear"}
        taken: dict[str, Any] = {}
        for name, value in given.items():
            if name == "precision":
                matrix = sparse_of(self._nodes.context, name, value)
                taken[name], is_list = matrix._handle, matrix._batched
            elif name == "linear" or (name == "mean" and np.ndim(value) > 0):
                taken[name], lead = self._nodes.rows(name, value, 1)
                is_list = len(lead) > 0
            else:
                taken[name], is_list = by_set(name, value), np.ndim(value) > 0
            if is_list:
                lists.add(name)
        matern = self._matern
        if self._model == "matern" and taken.keys() & set(_MATERN):
            matern = matern | {name: taken.pop(name) for name in _MATERN if name in taken}
            if len({len(column) for column in matern.values()} - {1}) > 1:
                raise ValueError("each of the Matérn's parameters must have one set, or as many")
            columns = np.broadcast_arrays(*(matern.get(name, np.zeros((1, 1))) for name in _MATERN))
            taken["matern"] = np.hstack(columns)
        names = "precision", "tau", "rho", "matern", "mean", "linear", "nugget"
        if unknown := taken.keys() - set(names):
            raise TypeError(f"this field has no {min(unknown)}")
        fields = tuple(taken.get(name) for name in names)
        if options:
            self._handle = _core.gmrf_create(self._nodes.context, fields, options)
        else:
            _core.gmrf_update(self._handle, fields)
        self._lists, self._matern = lists, matern
        self._info = _Description(*_core.gmrf_describe(self._handle, False))
        _core.gmrf_review(self._handle)

    @classmethod
    def _of(
        cls, model: str, source: Any, options: Options, scale: bool = False, **values: Any
    ) -> GMRF:
        field = cls.__new__(cls)
        field._create(model, source, scale, values, options)
        return field

    @classmethod
    def besag(
        cls, graph: Any, *, tau: ArrayLike = 1.0, scale: bool = False, **options: Unpack[Options]
    ) -> GMRF:
        """The intrinsic CAR model, tau (D - W), which sums to zero in each connected component.

        graph: its matrix W; a dictionary of neighbours; a data frame of edges; or a graph of PySAL
            or NetworkX. A node without neighbours is N(0, 1 / tau).
        scale: gives each component's variances a geometric mean of 1 / tau, as BYM2 needs.
        """
        return cls._of("besag", graph, options, scale, tau=tau)

    @classmethod
    def car(
        cls, graph: Any, *, rho: ArrayLike, tau: ArrayLike = 1.0, **options: Unpack[Options]
    ) -> GMRF:
        """The proper CAR model, tau (D - rho W). A node without neighbours has 1 in D."""
        return cls._of("car", graph, options, tau=tau, rho=rho)

    @classmethod
    def leroux(
        cls, graph: Any, *, rho: ArrayLike, tau: ArrayLike = 1.0, **options: Unpack[Options]
    ) -> GMRF:
        """Leroux's model, tau ((1 - rho) I + rho (D - W))."""
        return cls._of("leroux", graph, options, tau=tau, rho=rho)

    @classmethod
    def sar(
        cls, graph: Any, *, rho: ArrayLike, tau: ArrayLike = 1.0, **options: Unpack[Options]
    ) -> GMRF:
        """The SAR model, tau (I - rho V)'(I - rho V), where V is W with rows that sum to 1."""
        return cls._of("sar", graph, options, tau=tau, rho=rho)

    @classmethod
    def rw1(
        cls,
        grid: int | Grid,
        *,
        tau: ArrayLike = 1.0,
        scale: bool = False,
        **options: Unpack[Options],
    ) -> GMRF:
        """A random walk whose steps have precision tau. It sums to zero."""
        return cls._of("rw1", grid, options, scale, tau=tau)

    @classmethod
    def rw2(
        cls,
        grid: int | Grid,
        *,
        tau: ArrayLike = 1.0,
        scale: bool = False,
        **options: Unpack[Options],
    ) -> GMRF:
        """A random walk whose second differences have precision tau. It has no level or slope."""
        return cls._of("rw2", grid, options, scale, tau=tau)

    @classmethod
    def ar1(
        cls, grid: int | Grid, *, rho: ArrayLike, tau: ArrayLike = 1.0, **options: Unpack[Options]
    ) -> GMRF:
        """A stationary AR(1) series whose innovations have precision tau."""
        return cls._of("ar1", grid, options, tau=tau, rho=rho)

    @classmethod
    def matern(
        cls,
        grid: int | tuple[int, ...] | Grid,
        *,
        shape: ArrayLike,
        range: ArrayLike,
        variance: ArrayLike = 1.0,
        aniso_ratio: ArrayLike = 1.0,
        aniso_angle: ArrayLike = 0.0,
        **options: Unpack[Options],
    ) -> GMRF:
        """The Markov field that is close to a `Matern` on a grid of d dimensions.

        shape + d / 2 must be whole. For other shapes use `Matern.sample` with method="fft".
        """
        values = {"shape": shape, "range": range, "variance": variance}
        return cls._of(
            "matern",
            grid,
            options,
            False,
            aniso_ratio=aniso_ratio,
            aniso_angle=aniso_angle,
            **values,
        )

    def update(
        self,
        precision: Any = None,
        *,
        mean: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        nugget: ArrayLike | None = None,
        **parameters: ArrayLike,
    ) -> None:
        """Replaces the values that you give, such as a model's tau, and keeps the others.

        The pattern is not analysed again. A new mean or linear term alone keeps the factor too.
        After an error the field is as it was.
        """
        if unknown := parameters.keys() - {"tau", "rho", *_MATERN}:
            raise TypeError(f"update cannot change {min(unknown)!r}; make a new field")
        self._change(
            {"precision": precision, "mean": mean, "linear": linear, "nugget": nugget, **parameters}
        )

    def _shown(self, by_set: Array, *shape: int) -> Any:
        return by_set.reshape((self.sets, *shape) if self._lists else shape)[()]

    def sample(self, draws: int | None = None, *, streams: Streams | None = None) -> Array:
        """One draw, or `draws` of them along a first axis."""
        lead = () if draws is None else (whole("draws", draws),)
        out = empty((self.sets, *(lead or (1,)), self.nodes))
        _core.gmrf_sample(self._handle, streams_or_default(streams)._handle, out)
        return np.asarray(self._shown(out, *lead, *self._nodes.shape))

    def _draws(
        self, name: str, rows: Array, lead: tuple[int, ...]
    ) -> tuple[Array, tuple[int, ...]]:
        """The rows as (sets or 1, draws, values), and the size of any axis of draws."""
        if len(lead) == 2 and lead[0] not in (1, self.sets):
            raise ValueError(f"{name} has {lead[0]} sets, and the field has {self.sets}")
        if len(lead) == 1 and lead[0] == self.sets > 1:
            raise ValueError(
                f"{name} may be a draw for each set, or {self.sets} draws for all sets; pass "
                f"{name}[:, None] for the first, or {name}[None] for the second"
            )
        return rows.reshape(*(1, 1, *lead)[-2:], rows.shape[-1]), lead[-1:]

    def transform(self, normals: ArrayLike) -> Array:
        """The draws that these standard normals give. Their last axis has the size `normals`."""
        array = reals("normals", normals)
        if array.shape[-1:] != (self.normals,) or array.ndim > 3:
            raise ValueError(
                f"normals has the shape {array.shape}, and a draw takes {self.normals}"
            )
        rows, lead = self._draws("normals", array, array.shape[:-1])
        out = empty((self.sets, rows.shape[1], self.nodes))
        _core.gmrf_transform(self._handle, rows, out)
        return np.asarray(self._shown(out, *lead, *self._nodes.shape))

    def logpdf(self, x: ArrayLike) -> Any:
        """The log density of one draw, of (draws, nodes), or of (sets, draws, nodes).

        It is the density on the constraints' plane, and -inf off that plane.
        """
        rows, lead = self._draws("x", *self._nodes.rows("x", x, 2))
        out = np.empty((self.sets, rows.shape[1]))
        _core.gmrf_logpdf(self._handle, rows, out)
        return self._shown(out, *lead)

    def variances(self) -> Array:
        """The exact variance of each node."""
        out = empty((self.sets, self.nodes))
        _core.gmrf_variances(self._handle, out)
        return np.asarray(self._shown(out, *self._nodes.shape))

    @property
    def mean(self) -> Array:
        """The exact mean of each node, after any constraints and data."""
        means = _Description(*_core.gmrf_describe(self._handle, True)).means
        return np.array(self._shown(np.frombuffer(means), *self._nodes.shape))

    @property
    def logdet(self) -> Any:
        """Of the precision on the constraints' plane, after any data."""
        return self._shown(np.frombuffer(self._info.logdets).copy())

    @property
    def scales(self) -> Array | None:
        """With `scale`, each component's factor, in the order of their first nodes."""
        return np.frombuffer(self._info.scales).copy() if self._info.scales else None

    @property
    def precision(self) -> SparseMatrix:
        """The matrix before any data. The padding of a Matérn's grid follows the nodes."""
        handle = _core.gmrf_precision(self._handle)
        batched = (
            bool(self._lists - {"mean", "linear", "nugget"}) or _core.sparse_sizes(handle)[3] > 1
        )
        return from_handle(self._nodes.context, handle, batched, self._nodes.labels)

    @property
    def labels(self) -> tuple[Any, ...] | None:
        """The nodes' labels in their order, if the graph or the matrix had any."""
        return self._nodes.labels or None

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return self._info.nodes

    @property
    def sets(self) -> int:
        """The number of sets."""
        return self._info.sets

    @property
    def normals(self) -> int:
        """The normals that one draw takes: one for each node, and for a grid's padding."""
        return self._info.normals

    @property
    def nonzeros(self) -> int:
        """The entries of the precision."""
        return self._info.nonzeros

    @property
    def factor_nonzeros(self) -> int:
        """The entries of its Cholesky factor."""
        return self._info.factor_nonzeros

    @property
    def components(self) -> int:
        """The number of connected components."""
        return self._info.components

    @property
    def rank(self) -> int:
        """The dimension of the plane that the constraints leave."""
        return self._info.rank

    def __repr__(self) -> str:
        sets = f", {self.sets} sets" if self._lists else ""
        return f"<twinstream.GMRF: {self._model}, {self.nodes} nodes, rank {self.rank}{sets}>"
