"""Time twinstream and its peers in turn, and print the ratios as Markdown tables."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from fft_rows import fft_rows, print_fft_memory
from package_rows import python_rows, r_rows
from rows import Row, against_ourselves, against_peers
from sparse_rows import print_sparse_sizes, sparse_rows
from spatial_rows import print_other_figures, spatial_rows

HEADER = "\n| Job | Against | Ours | Theirs | Speed ratio | Range | Target |\n" + "|---" * 7 + "|"


def duration(nanoseconds: float) -> str:
    unit, scale = next(
        (u, s)
        for u, s in (("s", 1e9), ("ms", 1e6), ("µs", 1e3), ("ns", 1))
        if nanoseconds >= s or s == 1
    )
    return f"{nanoseconds / scale:.3g} {unit}"


def measure(row: Row, rounds: int) -> None:
    """A peer that is missing or crashes loses its row. A failure of ours ends the run."""
    pairs = []
    for _ in range(rounds):
        own = row.ours()
        try:
            pairs.append((own, row.peer()))
        except (OSError, ValueError, subprocess.SubprocessError) as error:
            print(f"No row for {row.job} against {row.against}: {error}", file=sys.stderr)
            return
    ratios = [peer / own for own, peer in pairs]
    times = " | ".join(duration(statistics.median(side)) for side in zip(*pairs, strict=True))
    low, middle, high = (
        f"{r:.3g}" if r < 1000 else f"{r:,.0f}"
        for r in (min(ratios), statistics.median(ratios), max(ratios))
    )
    target = f"{row.target:.3g}" if row.target else ""
    if row.target and statistics.median(ratios) < row.target:
        target += ", missed"
    print(
        f"| {row.job} | {row.against} | {times} | **{middle}** | {low}–{high} | {target} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="how often each pair is timed")
    parser.add_argument("--only", default="", help="keep the rows whose job holds this text")
    parser.add_argument(
        "--satellite", type=Path, help="a folder with satellite-train.csv and satellite-test.csv"
    )
    arguments = parser.parse_args()
    listing = subprocess.check_output(["build/twinstream", "devices", "--json"])
    devices = json.loads(listing)["devices"]
    for device in devices:
        print("- {backend}: {name}; {kind}, {units} units; {driver}; {platform}".format(**device))
    with tempfile.TemporaryDirectory() as folder:
        for rows in (
            against_peers(Path(folder)),
            against_ourselves(),
            python_rows() + r_rows(),
            fft_rows(),
            spatial_rows(Path(folder), arguments.satellite),
            sparse_rows(Path(folder)),
        ):
            print(HEADER)
            for row in rows:
                if arguments.only in row.job and (len(devices) > 1 or "OpenCL" not in row.job):
                    measure(row, arguments.rounds)
        if arguments.only in "FFT":
            print_fft_memory(Path(folder))
        if arguments.only in "Sparse":
            print_sparse_sizes(Path(folder))
        if arguments.only in "Vecchia":
            print_other_figures(Path(folder), arguments.satellite)


if __name__ == "__main__":
    main()
