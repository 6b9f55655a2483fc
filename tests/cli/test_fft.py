"""field --method fft, and predict's draws on large grids, against NumPy and GDAL."""

import json
import math
import statistics
import subprocess
import unittest

from command import BACKENDS, SANITIZED, CommandTest, rows_of
from peers import run_pandas, run_r

FFT = "field --method fft"

# Fields are linear in their normals. With as many pairs as a pair has normals, the map can be
# solved for, which gives the draws' covariance without sampling error.
EXACT_COVARIANCE = """
import numpy as np
fields, normals = (np.load("{folder}/" + name) for name in ("fields.npy", "normals.npy"))
count = int(np.sqrt(normals.size))
mapping = np.linalg.solve(normals.reshape(count, count), fields.reshape(count, -1))
ours = mapping.T @ mapping
def matern(a, b):
    east, north = (a[:, None] - b).transpose(2, 0, 1)
    c, s = np.cos(0.6), np.sin(0.6)
    r = np.hypot(c * east - s * north, {ratio} * (s * east + c * north)) / 4
    return {formula}
cells = np.array([(i % 8, 7 - i // 8) for i in range(64)], float)
data = np.loadtxt("{folder}/data.csv", delimiter=",", skiprows=1)[:, :2]
across = matern(data, cells)
truth = matern(cells, cells) - across.T @ np.linalg.solve(matern(data, data), across)
print(abs(ours - np.kron(np.eye(2), truth)).max())
"""


class Fields(CommandTest):
    def test_each_dimension_and_type_has_the_same_bits_on_every_backend(self):
        for grid, sizes in (("1001", (1001,)), ("37x50", (37, 50)), ("5x6x7", (5, 6, 7))):
            for kind, tolerance in (("f64", 1e-8), ("f32", 1e-4)):
                line = f"{FFT} --grid {grid} shape=1.25 range=6 nugget=0.1 --draws 3 --type {kind}"
                files = set()
                for backend in (*BACKENDS, "cpu --threads 1 --isa scalar"):
                    report = self.report(f"{line} --backend {backend} -o z.npy")
                    files.add(self.read("z.npy"))
                self.assertEqual(len(files), 1)
                self.assertEqual(self.npy("z.npy")[0], (1, 3, *sizes))
                self.assertEqual((report["method"], len(report["torus"])), ("fft", len(sizes)))
                self.assertTrue(0 < report["covariance_error"] <= tolerance)

    def test_a_vertical_ratio_shortens_the_range_between_layers(self):
        self.call(f"{FFT} --grid 30x30x30 shape=0.5 range=4 vertical_ratio=3 --draws 4 -o z.npy")
        z = self.npy("z.npy")[1]
        for step, lag in ((1, 1), (30, 1), (900, 3)):
            inner = (i for i in range(len(z)) if i // step % 30 < 29)
            found = statistics.fmean((z[i] - z[i + step]) ** 2 / 2 for i in inner)
            self.assertAlmostEqual(found, 1 - math.exp(-lag / 2), delta=0.02)

    def test_a_state_file_continues_after_a_pair(self):
        line = f"{FFT} --grid 4x5 shape=2 range=3 --draws"
        parts = self.out(f"{line} 2 --state s") + self.out(f"{line} 3 --state s")
        self.assertEqual(parts, self.out(f"{line} 5"))

    @unittest.skipIf(SANITIZED, "memory is not comparable")
    def test_shared_normals_need_no_more_memory_for_more_draws(self):
        self.write("sets.csv", "shape,range\n1.5,10\n1.5,10\n")
        line = "field --grid 3 --params sets.csv --shared-normals --type f32 --backend cpu"
        peaks = [
            self.peak_megabytes(f"{line} --format raw --draws {draws}") for draws in (6e6, 3e7)
        ]
        self.assertLess(peaks[1], 1.2 * peaks[0])
        self.call(f"{line} --draws 6e6 --format raw -o both --state state")
        self.call("field --grid 3 shape=1.5 range=10 --type f32 --backend cpu --draws 6e6 "
                  "--format raw -o one --state alone")  # fmt: skip
        self.assertTrue(self.read("both") == 2 * self.read("one"))
        self.assertTrue(self.read("state") == self.read("alone"))

    def test_shared_normals_share_a_torus(self):
        self.write("sets.csv", "shape,range\n1.5,10\n1.5,11\n1.5,10\n")
        line = f"{FFT} --grid 300 --params sets.csv"
        first, second, third = rows_of(self.out(f"{line} --shared-normals"))
        self.assertEqual(first, third)
        self.assertGreater(statistics.correlation(first, second), 0.99)
        self.assertNotEqual(*rows_of(self.out(line))[::2])
        self.assertEqual(len(self.report(line)["embeddings"]), 3)

    def test_conditional_covariances_are_those_of_kriging(self):
        on_cells = [(1, 2), (5, 5), (6, 0), (9, 3)]
        between = [(1.3, 2.1), (1.4, 2.3), (4.5, 5.5), (6.2, 0.7), (3.1, 6.6), (-0.6, 4)]
        shapes = {0.5: "np.exp(-2 * r)", 1.5: "(1 + 12**0.5 * r) * np.exp(-(12**0.5) * r)"}
        for places, shape, ratio, bound in (
            (on_cells, 1.5, 4, 1e-8),
            (between, 0.5, 1, 1e-5),
            (between, 1.5, 4, 1e-4),
        ):
            self.write("data.csv", "x,y,value\n" + "".join(f"{x},{y},0\n" for x, y in places))
            line = f"{FFT} --grid 8x8 --given data.csv shape={shape} range=4 mean=0 --streams 2"
            line += f" aniso_ratio={ratio} aniso_angle=0.6"
            count = 2 * math.prod(self.report(line)["torus"]) + 4 * len(places)
            self.call(f"{line} --draws {2 * count} -o fields.npy")
            self.call(f"sample normal --size {count**2} --streams 2 -o normals.npy")
            code = EXACT_COVARIANCE.format(folder=self.folder, ratio=ratio, formula=shapes[shape])
            self.assertLess(float(run_pandas(code)), bound)

    def test_gdal_finds_each_cell_at_its_place(self):
        line = f"{FFT} --grid 2x3x4 --origin 500,70,0 --cell 10 shape=1 range=20 --draws 3"
        self.call(f"{line} -o z.tif")
        self.call(f"{line} -o z.npy")
        places = "".join(f"{504 + i % 4 * 10} {86 - i // 4 * 10}\n" for i in range(12))
        asked = ["gdallocationinfo", "-valonly", "-geoloc", self.folder / "z.tif"]
        found = subprocess.check_output(asked, input=places, text=True).split()
        values = self.npy("z.npy")[1]
        self.assertEqual(len(found), len(values))
        for i, value in enumerate(found):
            self.assertAlmostEqual(float(value), values[i % 6 * 12 + i // 6], delta=1e-12)

    def test_large_grids_lines_and_slices_make_small_figures(self):
        for grid in ("1200x1500", "200000", "20x30x40"):
            self.out(f"{FFT} --grid {grid} shape=2 range=9 --draws 2 --plot z.svg --json")
            self.assertTrue(10_000 < len(self.read("z.svg")) < 8_000_000)

    @unittest.skipIf(SANITIZED, "sanitizers add memory")
    def test_memory_does_not_grow_with_the_draws(self):
        line = f"{FFT} --grid 700x700 shape=1 range=9 --backend cpu -o /dev/null --format npy"
        self.assertLess(self.peak_megabytes(f"{line} --draws 100"), 100)

    def test_refusals_leave_no_file_and_no_state(self):
        end = "--state s -o z.npy"
        self.write("sets.csv", "shape,range\n1,2\n5,1e7\n")
        self.write("data.csv", "x,y,value\n1,1,0\n1,1,2\n")
        self.write("noisy.csv", "shape,range,nugget\n1,2,1\n1,2,0\n")
        self.write("far.csv", "x,y,z,value\n1e8,1e8,1e8,0\n")
        for arguments, *words in (
            ("--grid 9x9 shape=1 range=2 --tolerance 1e-14", "cannot be met", "--tolerance"),
            ("--grid 9x9 shape=1 range=2 --tolerance 0", "--tolerance is 0"),
            ("--grid 900x900x900 shape=5 range=900", "torus of", "GB", "--neighbours"),
            ("--grid 9000x9000 --params sets.csv --tolerance 0.5 --cell 0", "cell is 0"),
            ("--grid 90x90x90 --params sets.csv --tolerance 1e-12", "parameter set 2"),
            ("--points data.csv shape=1 range=2", "points that are a --grid"),
            ("--grid 9x9 --lonlat shape=1 range=2", "project"),
            ("--grid 9x9 shape=1 range=2 --jitter 0.1", "--jitter"),
            ("--grid 9x9 shape=1 range=2 --neighbours 9", "--given"),
            ("--grid 9x9 shape=1 range=2 --given data.csv", "both at (1, 1)"),
            ("--grid 9x9 --params noisy.csv --given data.csv", "twinstream: parameter set 2: data"),
            ("--grid 2x2x2 shape=1 range=1e9 --given far.csv --coordinates 1,2,3", "surrounds"),
        ):
            self.refused(f"{FFT} {arguments} {end}", *words)
        self.refused(f"field --grid 9x9 shape=1 range=2 --tolerance 0.1 {end}", "--method fft")
        self.refused(f"field --grid 2000x2000 shape=1 range=2 {end}", "--method fft")
        globe = f"field --grid 2000x2000 --cell 0.01 --lonlat shape=1 range=2 {end}"
        self.assertNotIn("fft", self.refused(globe, "GB", "--neighbours"))


class Predictions(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("topo.csv", run_r("write.csv(MASS::topo)"))
        self.call("fit topo.csv shape=1.5 range=2 --covariates x -o fit.json")

    def test_draws_have_the_predicted_mean_and_deviation(self):
        cells, draws = 64 * 64, 300
        for extra, slack in (("--latent", 0), ("", 0), ("--neighbours 20", 0.1)):
            line = f"predict topo.csv --fit fit.json --grid 64x64 --cover --draws {draws} {extra}"
            report = self.report(f"{line} -o map.npy")
            self.assertEqual(report["method"], "fft")
            self.assertLessEqual(report["covariance_error"], 1e-8)
            values = self.npy("map.npy")[1]
            for cell in range(0, cells, 41):
                mean, sd, *drawn = values[cell::cells]
                bound = 4.5 / math.sqrt(draws) + slack
                self.assertLess(abs(statistics.fmean(drawn) - mean) / sd, bound)
                self.assertLess(abs(statistics.stdev(drawn) / sd - 1), bound / math.sqrt(2))

    def test_the_method_follows_the_grid_unless_it_is_given(self):
        line = "predict topo.csv --fit fit.json --cover --draws 2 --grid"
        for arguments, method in (
            ("9x9", "cholesky"),
            ("9x9 --method fft", "fft"),
            ("70x70 --method cholesky", "cholesky"),
        ):
            self.assertEqual(self.report(f"{line} {arguments}")["method"], method)
        fit = json.loads(self.read("fit.json"))
        self.write("fit.json", json.dumps({**fit, "range": 90, "shape": 3}))
        self.assertEqual(self.report(f"{line} 70x70")["method"], "cholesky")

    def test_a_table_holds_the_values_of_the_maps(self):
        line = "predict topo.csv --fit fit.json --grid 5x4 --cover --draws 3 --method fft"
        self.call(f"{line} -o map.npy")
        table = rows_of(self.out(line).split("\n", 1)[1])
        self.assertEqual([row[k] for k in range(2, 7) for row in table], self.npy("map.npy")[1])
