"""Fields by circulant embedding against gaussianfft, and the transform against SciPy and FFTW."""

from pathlib import Path

from rows import MANY_STREAMS, Row
from timers import in_python, into_new_file, ours, peak_megabytes, printed, typical

TRANSFORMS = {"2²⁰": (1, 1 << 20), "1,728²": (2, 1728), "128³": (3, 128)}


def print_fft_memory(folder: Path) -> None:
    line = "field --grid 4000x4000 shape=1.5 range=100 --method fft --draws 4 --backend cpu"
    megabytes = peak_megabytes(f"{line} -o {folder}/fields.npy")
    print(f"\n- FFT fields of 4,000 × 4,000: {megabytes:.0f} MB at most")


def fft_rows(folder: Path) -> list[Row]:
    fields = [
        Row(
            f"FFT field of 1,000 × 1,000, {which}, all threads",
            "gaussianfft",
            ours("fft-fields", draws, MANY_STREAMS, threads=0),
            in_python("gaussianfft"),
            target,
        )
        for which, draws, target in (("one with its set-up", 1, 1.5), ("each of twenty", 20, 5))
    ]
    line = "field --grid 1000x1000 shape=1.5 range=100 --method fft --draws 1 --backend cpu"
    fields.append(
        Row(
            "FFT field of 1,000 × 1,000, whole command, all threads",
            "gaussianfft",
            typical(into_new_file(line, folder)),
            in_python("gaussianfft"),
            1.8,
        )
    )
    return fields + [
        Row(f"FFT of {name} complex values", peer, ours(f"fft-{axes}", size), timer, 0.6)
        for name, (axes, size) in TRANSFORMS.items()
        for peer, timer in (
            ("SciPy", in_python("scipy_fft", str(axes), str(size))),
            ("FFTW, measured plan", printed("build/bench_fftw", str(axes), str(size))),
        )
    ]
