"""Time a peer that Python reaches, and print nanoseconds for a unit of work.

Each runs in a process of its own, so that a crash costs only its row.
Usage: python_peers.py PEER [ARGUMENT...]
"""

import ctypes
import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

IN_CACHE = 32768
Work = tuple[Callable[[], object], int]


def numpy() -> Work:
    """Normals from SFC64, which is NumPy's fastest generator."""
    draw = np.random.Generator(np.random.SFC64())
    return partial(draw.standard_normal, out=np.empty(IN_CACHE)), IN_CACHE


def randompack(job: str) -> Work:
    from randompack import Rng

    draw = Rng()
    jobs = {
        "normal": draw.normal,
        "uniform": draw.unif,
        "exponential": draw.exp,
        "gamma": partial(draw.gamma, shape=2.5),
    }
    return partial(jobs[job], out=np.empty(IN_CACHE)), IN_CACHE


def kv() -> Work:
    """The arguments that our job meets: random points in a square, shape 1.25, range 0.3."""
    from scipy import special

    first, second = np.random.default_rng(1).uniform(size=(2, 20000, 2))
    x = np.sqrt(8 * 1.25) * np.linalg.norm(first - second, axis=1) / 0.3
    return partial(special.kv, 1.25, x), len(x)


def curand() -> Work:
    """Philox on the host, in whole rounds of its 65,536 subsequences."""
    library, generator = ctypes.CDLL("libcurand.so"), ctypes.c_void_p()
    words, philox = (ctypes.c_uint32 * (4 << 20))(), 161
    if library.curandCreateGeneratorHost(ctypes.byref(generator), philox):
        raise SystemExit("cuRAND has no host generator")
    return partial(library.curandGenerate, generator, words, ctypes.c_size_t(len(words))), len(
        words
    )


def scipy_fft(axes: str, size: str) -> Work:
    from scipy import fft

    return partial(fft.fftn, np.zeros([int(size)] * int(axes), complex), overwrite_x=True), 1


def gaussianfft() -> Work:
    """Its range is where the correlation is 0.05, which for shape 1.5 is 1.369 times ours."""
    import gaussianfft

    variogram = gaussianfft.variogram("matern32", 136.9, 136.9)
    return partial(gaussianfft.simulate, variogram, 1000, 1.0, 1000, 1.0), 1


def main() -> None:
    peers: list[Callable[..., Work]] = [numpy, randompack, kv, curand, scipy_fft, gaussianfft]
    work, units = {peer.__name__: peer for peer in peers}[sys.argv[1]](*sys.argv[2:])
    work()
    runs, seconds = timeit.Timer(work).autorange()
    print(1e9 * seconds / runs / units)


if __name__ == "__main__":
    main()
