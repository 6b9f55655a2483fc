"""Print kernels/math/coefficients.h: polynomials that interpolate at Chebyshev nodes.

Usage: python tools/coefficients.py | clang-format > kernels/math/coefficients.h
"""

import struct
from collections.abc import Callable
from dataclasses import dataclass

import mpmath as mp

mp.mp.dps = 60
TAIL_SLOPE = 1.4140625
Function = Callable[[mp.mpf], mp.mpf]


@dataclass
class Fit:
    """A function of x on [low, high], to be written in powers of x - centre."""

    name: str
    formula: str
    function: Function
    low: float
    high: float
    terms: int
    centre: float = 0


def quantile_ratio(w: mp.mpf) -> mp.mpf:
    """The normal quantile over 2p - 1, where w = -log(4p(1 - p))."""
    width = mp.sqrt(-mp.expm1(-w))
    log_tail = -w - mp.log(2 * (1 + width))
    return mp.findroot(lambda x: mp.log(mp.ncdf(-x)) - log_tail, mp.sqrt(2 * w)) / width


def quantile_tail(root: mp.mpf) -> mp.mpf:
    return quantile_ratio(root * root) - TAIL_SLOPE * root


def quantile_by_root(root: mp.mpf) -> mp.mpf:
    return quantile_ratio(max(-4 * mp.log(root), mp.mpf(1e-20)))


def atanh_tail(z: mp.mpf) -> mp.mpf:
    return (2 * mp.atanh(mp.sqrt(z)) / mp.sqrt(z) - 2) / z


def log_tail(f: mp.mpf) -> mp.mpf:
    return (mp.log1p(f) - f) / f**2


def exp_tail(r: mp.mpf) -> mp.mpf:
    return (mp.expm1(r) - r) / r**2 if abs(r) > 1e-20 else mp.mpf(0.5)


def sin_tail(z: mp.mpf) -> mp.mpf:
    return (mp.sinpi(mp.sqrt(z) / 2) / mp.sqrt(z) - mp.pi / 2) / z


def cos_tail(z: mp.mpf) -> mp.mpf:
    return (mp.cospi(mp.sqrt(z) / 2) - 1) / z


def fits(bits: int) -> list[Fit]:
    def terms(double: int, single: int) -> int:
        return double if bits == 64 else single

    ratio = "quantile / (2p - 1)"
    tail = f"{ratio} - {TAIL_SLOPE} x, x = sqrt(w)"
    return [
        Fit("log", "(2 atanh(s) / s - 2) / x, x = s^2", atanh_tail, 0, 0.02944, 7)
        if bits == 64
        else Fit("log", "(log(1 + x) - x) / x^2", log_tail, -0.293, 0.4143, 9),
        Fit("exp", "(exp(x) - 1 - x) / x^2", exp_tail, -0.3466, 0.3466, terms(11, 5)),
        Fit("sin", "(sin(r pi/2) / r - pi/2) / x, x = r^2", sin_tail, 0, 0.25, terms(6, 3)),
        Fit("cos", "(cos(r pi/2) - 1) / x, x = r^2", cos_tail, 0, 0.25, terms(7, 4)),
        Fit("centre", f"{ratio}, x = w", quantile_ratio, 0, 6.25, terms(25, 11), 3.125),
        Fit("near", tail, quantile_tail, 2.5, 4, terms(21, 9), 3.25),
        Fit("far", tail, quantile_tail, 4, 10, terms(31, 11), 7),
        Fit("remote", tail, quantile_tail, 10, 28, terms(27, 9), 19),
    ]


def literal(value: mp.mpf, bits: int) -> str:
    if bits == 64:
        return float(value).hex()
    single: float = struct.unpack("f", struct.pack("f", float(value)))[0]
    return single.hex().replace("0000000p", "p") + "f"


def print_fit(fit: Fit, bits: int, kind: str = "tws_scalar") -> None:
    interval = [fit.low - fit.centre, fit.high - fit.centre]
    falling = mp.chebyfit(lambda t: fit.function(t + fit.centre), interval, fit.terms)
    shift = f", in powers of x - {fit.centre}" if fit.centre else ""
    print(f"// {fit.formula}, on [{fit.low}, {fit.high}]{shift}")
    values = ", ".join(literal(value, bits) for value in reversed(falling))
    print(f"TWS_TABLE {kind} tws_{fit.name}_terms[{fit.terms}] = {{{values}}};")


def main() -> None:
    print("// Written by tools/coefficients.py. The constant term comes first.")
    print("#ifndef TWS_KERNELS_COEFFICIENTS_H\n#define TWS_KERNELS_COEFFICIENTS_H\n")
    print('#include "../lanes/lanes.h"\n')
    for bits, directive in ((64, "#if TWS_REAL_BITS == 64"), (32, "#else")):
        print(directive)
        for fit in fits(bits):
            print_fit(fit, bits)
    print("#endif\n")
    formula = "quantile / (2p - 1), x = (4p(1 - p))^(1/4)"
    print_fit(Fit("rough", formula, quantile_by_root, 0.28, 1, 10, 0.75), 32, "float")
    print("\n#endif")


if __name__ == "__main__":
    main()
