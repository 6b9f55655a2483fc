"""Time twinstream and its peers in turn, and print the ratios as Markdown tables."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from fft_rows import fft_rows, print_fft_memory
from package_rows import LANGUAGES, print_every_method, print_everyday_calls
from results import Results
from rows import Row, against_ourselves, against_peers, against_release, bulk_draws
from sparse_rows import print_sparse_sizes, sparse_rows
from spatial_rows import print_other_figures, spatial_rows


def measure(results: Results, row: Row, rounds: int) -> None:
    """A peer that is missing or crashes loses its row. A failure of ours ends the run."""
    pairs = []
    for _ in range(rounds):
        own = row.ours()
        try:
            pairs.append((own, row.peer()))
        except (OSError, ValueError, subprocess.SubprocessError) as error:
            print(f"No row for {row.job} against {row.against}: {error}", file=sys.stderr)
            return
    results.add(row.job, row.against, pairs, row.target)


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
    results = Results()
    for language in LANGUAGES:
        # These rounds are short, so there are more of them.
        print_everyday_calls(results, language, arguments.only, 3 * arguments.rounds)
        print_every_method(language, arguments.only, arguments.rounds)
    with tempfile.TemporaryDirectory() as folder:
        for title, rows in {
            "Bulk draws": bulk_draws(),
            "Tables, covariances and models": against_peers(Path(folder)),
            "Threads, generators and OpenCL": against_ourselves(),
            "Large grids": fft_rows(Path(folder)),
            "Nearest neighbours": spatial_rows(Path(folder), arguments.satellite),
            "Sparse factors": sparse_rows(Path(folder)),
            "The first release": against_release(),
        }.items():
            chosen = [
                row
                for row in rows
                if arguments.only in f"{title}: {row.job}"
                and (len(devices) > 1 or "OpenCL" not in row.job)
            ]
            if chosen:
                results.begin(title)
            for row in chosen:
                measure(results, row, arguments.rounds)
        if arguments.only in "FFT":
            print_fft_memory(Path(folder))
        if arguments.only in "Sparse":
            print_sparse_sizes(Path(folder))
        if arguments.only in "Vecchia":
            print_other_figures(Path(folder), arguments.satellite)
    results.print_misses()


if __name__ == "__main__":
    main()
