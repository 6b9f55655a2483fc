"""Files as people save them give the clean file's result, or a message that names the cause."""

import tempfile
import unittest
from pathlib import Path

from command import BACKENDS, SANITIZED, CommandTest, rows_of
from input_examples import CLEAN, EXAMPLES, INPUTS, ORDINARY, PANDAS_SETUP, R_SETUP, Pandas, R
from peers import run_pandas, run_r


def make_files(folder):
    """Example number i becomes the file i. R and Python each start once."""
    in_r, in_python = R_SETUP, PANDAS_SETUP
    for number, example in enumerate(EXAMPLES):
        content, path = example.content, folder / str(number)
        if isinstance(content, R):
            in_r += f'sink("{path}"); {content}; sink()\n'
        elif isinstance(content, Pandas):
            in_python += f"open('{path}', 'w').write({content})\n"
        elif isinstance(content, Path):
            path.write_bytes(content.read_bytes())
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
    run_r(in_r)
    run_pandas(in_python)


class Examples(CommandTest):
    def check_report(self, report, expected):
        for key, value in expected.items():
            ours, right = (report[key][0], value[0]) if key == "loglik" else (report[key], value)
            if isinstance(right, float):
                self.assertAlmostEqual(ours / right, 1, delta=4e-6, msg=f"{key} is {ours}")
            else:
                self.assertEqual(ours, right, key)

    def check(self, example, line):
        if example.refusal:
            said = self.refused(line, example.refusal)
        else:
            report = self.report(line)
            said = "\n".join(report["warnings"])
            if example.warning:
                self.assertIn(example.warning, said)
            else:
                self.assertEqual(said, "")
        if example.advice:
            self.assertIn(example.advice, said)
            report = self.report(f"{line} {example.advice}")
            self.assertEqual(report["warnings"], [])
        if example.report:
            self.check_report(report, example.report)

    def test_every_example(self):
        with tempfile.TemporaryDirectory() as folder:
            make_files(Path(folder))
            for number, example in enumerate(EXAMPLES):
                with self.subTest(example.content):
                    self.check(example, example.command.format(f"{folder}/{number}"))


class Tables(CommandTest):
    def result(self, content, flags=""):
        report = self.report(
            f"fisher {self.write('t.csv', content)} --replicates 200 --streams 16 {flags}"
        )
        return report["read"], report["statistic"], report["count"]

    def test_standard_input(self):
        self.assertEqual(self.report("fisher - --replicates 9", input=CLEAN)["total"], 2267)

    def test_a_count_of_zero_is_a_bound(self):
        job = ("fisher", INPUTS / "tiny-p.csv")
        self.assertRegex(self.out(job), r"p-value +< 1e-06 \(a bound(.|\n)*exact p +6.775\d*e-21")
        self.assertTrue(self.report(job)["p_value_is_bound"])

    def test_warnings_go_to_standard_error_too(self):
        job = ("fisher", INPUTS / "row-a-person.csv", "--replicates 9")
        self.assertIn(f"warning: {self.report(job)['warnings'][0]}", self.call(job).stderr)

    def test_flags_settle_doubt(self):
        doses = "dose,1,2\n10,5,6\n20,8,9\n"
        self.assertEqual(self.result(doses, "--header --row-names")[0], "2 × 2 counts, total 28")
        self.assertEqual(self.result(doses, "--header --no-row-names")[0], "2 × 3 counts, total 58")
        self.assertEqual(
            self.result("2018,2019\n5,6\n", "--no-header")[0], "2 × 2 counts, total 4048"
        )
        self.assertEqual(
            self.result("12;1.000\n3;4\n", "--decimal comma")[0], "2 × 2 counts, total 1019"
        )

    def test_labels_stay_text(self):
        report = self.report(
            f"fisher {self.write('t.csv', ORDINARY['Windows-1252'])} --replicates 9"
        )
        self.assertEqual(report["row_labels"], ["Zürich", "Bern"])
        self.write("d.csv", 'y,=SUM(A1),"<b>""\\\x1b"\n1,2,3\n2,1,5\n4,4,1\n3,3,3\n')
        self.assertEqual(
            self.report("shrink d.csv --response y gdp")["names"], ["=SUM(A1)", '<b>"\\']
        )
        self.assertEqual(
            [
                line.rsplit(",", 1)[0]
                for line in self.out("shrink d.csv --response y gdp").splitlines()[2:]
            ],
            ['"\'=SUM(A1)"', '"<b>""\\"'],
        )

    def test_input_past_the_limits(self):
        with (self.folder / "huge.csv").open("wb") as file:
            file.truncate(300 << 20)
        self.assertIn("256 MiB", self.call("fisher huge.csv", 2).stderr)
        self.assertIn("256 MiB", self.call("fisher /dev/zero", 2).stderr)
        self.assertIn(
            "65536", self.call(f"fisher {self.write('wide.csv', '1,' * 70000)}", 2).stderr
        )

    @unittest.skipIf(SANITIZED, "memory is not comparable")
    def test_memory_grows_no_faster_than_the_file(self):
        names = [self.write(f"{rows}.csv", "2.5\n" * rows) for rows in (200000, 2000000)]
        peaks = [self.peak_megabytes(f"qqnorm {name} --format raw") for name in names]
        self.assertLess(peaks[1], 10 * peaks[0])


class Spatial(CommandTest):
    def loglik(self, data, sets="shape,range\n1.5,2.5\n"):
        return self.report(
            f"loglik {self.write('d.csv', data)} --params {self.write('p.csv', sets)}"
        )["loglik"]

    def test_parameters(self):
        plain = "0.5,1,-2\n1.5,3,0.25\n2,2,1\n"
        clean = self.loglik(plain)
        for sets in [
            "Range;Shape;Aniso Ratio;Remarks\n2,5;1,5;1;first try\n",
            ",shape,range\n0,1.5,2.5\n",
            '"shape" "range"\n"1" 1.5 2.5\n',
        ]:
            with self.subTest(sets):
                self.assertEqual(self.loglik(plain, sets), clean)

    def test_refusals(self):
        self.write("d.csv", "0,1,2\n1,3,0\n")
        for sets, cause in [
            ("shape,range,nuget\n1,2,3\n", "did you mean 'nugget'"),
            ("1,2\n", "needs a header"),
            ("shape\n1\n", "range is missing"),
            ("shape,range\n1,\n", "line 2, column 2"),
            ('shape,range\n1,"50,000"\n', "--decimal"),
            ("shape,range,range\n1,2,3\n", "two columns"),
        ]:
            self.refused(f"loglik d.csv --params {self.write('p.csv', sets)}", cause)

    def test_a_grid_far_from_the_data(self):
        job = (
            "field --grid 4x4 --cell 100 shape=1 range=400 variance=50 mean=20 --draws 0",
            "--kriging-mean m.npy --given",
            INPUTS / "far-from-grid.csv",
        )
        self.assertIn("--origin 500050,4200100", self.report(job)["warnings"][0])
        self.assertEqual(self.report((*job, "--origin 500000,4200100"))["warnings"], [])
        values = self.npy("m.npy")[1]
        self.assertEqual((round(min(values), 1), round(max(values), 1)), (12.0, 28.7))
        report = self.report((*job, "--cover"))
        self.assertEqual((report["origin"], report["warnings"]), ([500025, 4200075], []))

    def test_smooth_data_need_a_jitter_for_draws_alone(self):
        job = (
            "field --grid 15x15 shape=inf range=12 nugget=0.1 --kriging-mean m.npy --given",
            INPUTS / "smooth-data.csv",
        )
        self.refused(job, "needs none, with --draws 0", "--jitter 1e-08")
        self.call((*job, "--draws 0"))
        alone = self.read("m.npy")
        self.call((*job, "--jitter 1e-08 --draws 4000 -o f.npy"))
        self.assertEqual(self.read("m.npy"), alone)
        centre = self.npy("f.npy")[1][112::225]
        self.assertAlmostEqual(sum(centre) / 4000, self.npy("m.npy")[1][112], delta=0.04)
        plain = "field --grid 3x3 shape=1 range=2 variance=4 --exact"
        self.assertEqual(self.out(f"{plain} --jitter 0.25"), self.out(f"{plain} nugget=1"))

    def test_the_meuse_survey_is_kriged_as_r_does(self):
        self.write("meuse.csv", run_r('data(meuse, package = "sp"); write.csv(meuse)'))
        for backend in BACKENDS:
            report = self.report(
                "field --grid 28x20 --cover --given meuse.csv --column zinc shape=0.5 range=900 "
                "variance=160000 nugget=10000 mean=470 --draws 0 --kriging-mean m.npy --plot m.png "
                f"--backend {backend}"
            )
            (west, south), cell = report["origin"], report["cell"]
            truth = run_r(f"""data(meuse, package = "sp")
                grid <- expand.grid({west!r} + {cell!r} * 0:19, {south!r} + {cell!r} * 27:0)
                d <- as.matrix(dist(rbind(as.matrix(meuse[1:2]), as.matrix(grid))))
                k <- 160000 * exp(-2 * d / 900)
                z <- solve(k[1:155, 1:155] + diag(10000, 155), meuse$zinc - 470)
                cat(sprintf("%.9f", 470 + k[-(1:155), 1:155] %*% z))""")
            self.assertEqual(report["warnings"], [])
            self.assertTrue(west <= 178605 < 181390 <= west + 19 * cell)
            for ours, theirs in zip(self.npy("m.npy")[1], truth.split(), strict=True):
                self.assertAlmostEqual(ours, float(theirs), 6)


class Mixtures(CommandTest):
    def test_groups_of_equal_spread_keep_their_labels(self):
        job = ("mixture", INPUTS / "mixture-equal-spread.csv", "--groups 2 --means -o d.npy")
        for flag, swapped in (("", True), ("--relabel", False)):
            report = self.report((*job, flag))
            self.assertAlmostEqual(report["means"][0][0], 0.02, delta=0.05)
            self.assertAlmostEqual(report["means"][1][0], 9.97, delta=0.05)
            first_means = self.npy("d.npy")[1][4::6]
            self.assertEqual(sum(m > 5 for m in first_means) > len(first_means) / 10, swapped)

    def test_old_faithful(self):
        self.write("faithful.csv", run_r("write.csv(faithful)"))
        for flags in ("", "--scale"):
            report = self.report(f"mixture faithful.csv --groups 2 --means {flags}")
            for ours, right in zip(
                sorted(report["means"]), [(2.04, 54.5), (4.29, 80)], strict=True
            ):
                self.assertAlmostEqual(ours[0], right[0], delta=0.02)
                self.assertAlmostEqual(ours[1], right[1], delta=0.2)
            self.assertEqual(report["warnings"], [])
        self.assertIn("--means", self.call("mixture faithful.csv --groups 1").stderr)

    def test_small_units(self):
        job = ("mixture", INPUTS / "mixture-small-units.csv")
        said = "\n".join(self.report((*job, "--groups 2"))["warnings"])
        self.assertRegex(said, "group 2 is empty(.|\n)*prior outweighs.*--scale")
        report = self.report((*job, "--groups 1 --scale"))
        self.assertAlmostEqual(report["covariances"][0][0][0], 9e-5, delta=1e-5)
        self.assertEqual(report["warnings"], [])


class Distributions(CommandTest):
    def test_a_singular_covariance_and_a_mean(self):
        job = f"sample mvnormal cov={INPUTS}/singular-cov.csv --size 20"
        rows = rows_of(self.out(job))
        self.assertTrue(all(a == b for a, b in rows) and len({a for a, _ in rows}) == 20)
        self.assertEqual(rows_of(self.out(f"{job} mean=1,-5")), [[a + 1, b - 5] for a, b in rows])
        self.refused(f"{job} mean=1,2,3", "mean has 3 values")

    def test_names_from_r_and_numpy(self):
        for line, advice in [
            ("sample binomial n=10 p=0.5 --size 1", "'trials'?"),
            ("sample gamma shape=1 scale=2 --size 1", "'rate'? It is 1 / scale"),
            ("sample rnorm --size 1", "'normal'?"),
            ("field --grid 2x2 nu=1 range=1", "'shape'?"),
        ]:
            self.refused(line, f"did you mean {advice}")
