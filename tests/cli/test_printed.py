"""Whichever program printed a table, the table comes back or the command objects."""

import json
import subprocess
import tempfile
import unittest
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from command import COMMAND, SANITIZED
from peers import run_pandas, run_r
from printed_tables import (
    OTHER_PRINTS,
    PANDAS_PRINTS,
    R_PRINTS,
    pandas_program,
    r_program,
    random_table,
)


def print_all(tables, folder):
    """Each table, how it was printed, and the file that holds the printout."""
    run_r(r_program(tables, folder))
    run_pandas(pandas_program(tables, folder))
    for i, table in enumerate(tables):
        for j, way in enumerate(OTHER_PRINTS):
            (folder / f"{i}-o{j}").write_text(way(table), "utf-8")
        ways = {"r": R_PRINTS, "p": PANDAS_PRINTS, "o": [way.__name__ for way in OTHER_PRINTS]}
        for program, prints in ways.items():
            for j, way in enumerate(prints):
                is_cut_short = "cases, 300" in way and sum(map(sum, table.counts)) > 300
                if not is_cut_short and not is_ambiguous(table, way):
                    yield table, way, folder / f"{i}-{program}{j}"


def in_any_order(counts):
    """What stays when the rows and the columns are put in another order, or change places."""
    return sorted(sorted(map(sorted, lines)) for lines in (counts, zip(*counts, strict=True)))


def is_ambiguous(table, way):
    """Numbers without a pattern can be told from counts only if the printout marks them."""
    marks_labels = way in R_PRINTS[:10] or way == "t.to_string()" or "long" in way
    return [3, 7] in (table.rows[:2], table.columns[:2]) and not marks_labels


def outcome(table, path):
    job = [COMMAND, "fisher", path, "--replicates", "1", "--streams", "1", "--json"]
    done = subprocess.run(job, capture_output=True, text=True, check=False)
    if done.returncode:
        return ("refused" if done.returncode == 2 else "crashed"), done.stderr
    report = json.loads(done.stdout)
    is_right = in_any_order(report["counts"]) == in_any_order(table.counts)
    return ("right" if is_right else "wrong") + ", warned" * bool(report["warnings"]), done.stderr


def outcomes(seeds, folder):
    printouts = list(print_all([random_table(seed) for seed in seeds], folder))
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(lambda each: outcome(each[0], each[2]), printouts)
        return [(*printout, *result) for printout, result in zip(printouts, found, strict=True)]


class RoundTrip(unittest.TestCase):
    def test_no_table_is_misread_in_silence(self):
        with tempfile.TemporaryDirectory() as folder:
            results = outcomes(range(3 if SANITIZED else 40), Path(folder))
            for _, way, path, result, said in results:
                with self.subTest(way):
                    self.assertNotIn(result, ("wrong", "crashed"), path.read_text("utf-8") + said)
        tally = Counter(result for *_, result, _ in results)
        self.assertGreater(tally["right"], 0.75 * len(results), tally)
