"""Reproducible Monte Carlo, with the same bits on CPUs and OpenCL devices.

>>> import twinstream as tw
>>> tw.Streams(seed=1).normal(size=3).shape
(3,)
"""

from . import _core, testing
from ._bit_generator import BitGenerator
from ._checks import Comparison, Crossval, compare, crossval
from ._devices import Device, devices
from ._feedback import BackendError, ResultWarning, progress
from ._fisher import FisherResult, fisher_test
from ._fit import Fit, Prediction, Variogram, fit
from ._gmrf import GMRF
from ._matern import Embedding, Kriging, Matern
from ._models import MixtureFit, ShrinkFit, mixture, shrink
from ._points import Grid
from ._seeds import GENERATORS
from ._sparse import SparseCholesky, SparseMatrix
from ._streams import Streams

__version__ = _core.VERSION

__all__ = [
    "GENERATORS",
    "GMRF",
    "BackendError",
    "BitGenerator",
    "Comparison",
    "Crossval",
    "Device",
    "Embedding",
    "FisherResult",
    "Fit",
    "Grid",
    "Kriging",
    "Matern",
    "MixtureFit",
    "Prediction",
    "ResultWarning",
    "ShrinkFit",
    "SparseCholesky",
    "SparseMatrix",
    "Streams",
    "Variogram",
    "compare",
    "crossval",
    "devices",
    "fisher_test",
    "fit",
    "mixture",
    "progress",
    "shrink",
    "testing",
]
