"""Time oneMKL's normals, for each generator and method, through its C interface.

Prints the best one's nanoseconds a value, and its name.
"""

import ctypes
import sys
import timeit
from functools import partial
from pathlib import Path

import numpy as np

VALUES = 32768
# From mkl_vsl_defines.h: a generator's number is shifted left by 20 bits.
GENERATORS = {
    "MCG31": 1,
    "R250": 2,
    "MRG32K3A": 3,
    "MCG59": 4,
    "MT19937": 8,
    "MT2203": 9,
    "SFMT19937": 13,
    "ARS5": 15,
    "PHILOX4X32X10": 16,
}
METHODS = {"BOXMULLER": 0, "BOXMULLER2": 1, "ICDF": 2}


def main() -> None:
    mkl = ctypes.CDLL(str(next((Path(sys.prefix) / "lib").glob("libmkl_rt.so*"))))
    mkl.MKL_Set_Num_Threads(1)
    room = np.empty(VALUES + 8)
    out = ctypes.c_void_p(room.ctypes.data + -room.ctypes.data % 64)
    mean, sd = ctypes.c_double(0), ctypes.c_double(1)
    trials = []
    for generator, number in GENERATORS.items():
        stream = ctypes.c_void_p()
        if mkl.vslNewStream(ctypes.byref(stream), number << 20, 1):
            raise SystemExit(f"oneMKL refused {generator}")
        for method, code in METHODS.items():
            draw = partial(mkl.vdRngGaussian, code, stream, VALUES, out, mean, sd)
            if draw():
                raise SystemExit(f"oneMKL refused {method}")
            trials.append((min(timeit.repeat(draw, number=20, repeat=10)), generator, method, draw))
    # The best is timed afresh: the least of many noisy figures would flatter it.
    _, generator, method, draw = min(trials, key=lambda trial: trial[0])
    runs, seconds = timeit.Timer(draw).autorange()
    print(1e9 * seconds / runs / VALUES, generator, method)


if __name__ == "__main__":
    main()
