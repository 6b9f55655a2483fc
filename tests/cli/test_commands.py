"""What each command prints and writes."""

import math
import os
import pty
import re
import struct
import subprocess
import unittest

from command import (
    BACKENDS,
    DEVICE,
    MONTH,
    REFERENCE,
    ROOT,
    SANITIZED,
    TEA,
    CommandTest,
    needs_device,
    rows_of,
)

FIELD_DATA = REFERENCE / "field-data.csv"


def reference(name):
    return rows_of((REFERENCE / name).read_text().split("\n", 1)[1])


class Draws(CommandTest):
    def test_streams_and_samples_match_the_references(self):
        for backend in BACKENDS:
            for stream, substream, steps, *state in reference("states.csv")[5::3]:
                moves = f"--skip {stream:.0f} --substream {substream:.0f} --advance {steps:.0f}"
                header, row = self.out(
                    f"streams --count 1 {moves} --backend {backend}"
                ).splitlines()
                self.assertEqual((len(header.split(",")), rows_of(row)[0][:6]), (12, state))
            uniforms = rows_of(
                self.out(f"sample uniform --size 32 --streams 4 --backend {backend}")
            )
            self.assertEqual(uniforms, [[row[2]] for row in reference("draws.csv")])

    def test_formats_hold_the_same_bits(self):
        for kind, code in (("f64", "d"), ("f32", "f")):
            line = f"sample gamma shape=0.2 --size 30x7 --type {kind}"
            self.call(f"{line} -o x.npy")
            raw = self.out(f"{line} --format raw", text=False)
            rows = rows_of(self.out(line))
            self.assertEqual(struct.pack(f"210{code}", *(x for row in rows for x in row)), raw)
            self.assertEqual(self.npy("x.npy"), ((30, 7), list(struct.unpack(f"210{code}", raw))))
        self.assertEqual(
            self.out("sample integer min=-9223372036854775808 max=-9223372036854775808 --size 1"),
            "-9223372036854775808\n",
        )
        self.assertEqual(self.out("sample normal --size 0"), "")

    def test_items_that_are_vectors(self):
        self.write("scale.csv", "2,1\n1,2\n")
        self.call("sample wishart df=3 scale=scale.csv --size 5 -o w.npy")
        self.assertEqual(self.npy("w.npy")[0], (5, 2, 2))
        for a, b, c, d in rows_of(self.out("sample table rows=3,4 cols=5,2 --size 9")):
            self.assertEqual((a + b, c + d, a + c), (3, 4, 5))
        self.write("weights.csv", "1,0,0\n0,0,1\n0,1,0\n")
        self.assertEqual(self.out("sample categorical weights=weights.csv --size 3"), "1\n3\n2\n")
        self.write("means.csv", "mu\n10\n20\n")
        self.assertEqual(self.out("sample normal mean=means.csv sd=0 --size 2"), "10\n20\n")

    def test_a_weighted_subset(self):
        line = "sample subset k=2 --size 4000 --streams 8 weights="
        rows = rows_of(self.out(line + "1,0,3"))
        self.assertEqual({tuple(row) for row in rows}, {(1, 3), (3, 1)})
        self.assertAlmostEqual(sum(row[0] == 3 for row in rows), 3000, delta=125)
        self.write("weights.csv", "weight\n1\n0\n3\n")
        self.assertEqual(rows_of(self.out(line + "weights.csv")), rows)
        self.assertEqual(self.report(line + "weights.csv -o a.npy")["warnings"], [])
        self.write("gap.csv", "weight\n\n1\n3\n")
        (warning,) = self.report("sample categorical weights=gap.csv --size 1")["warnings"]
        self.assertIn("empty line before line 3", warning)
        self.assertIn("before line 3 is empty", self.call(line + "gap.csv", status=2).stderr)

    def test_pieces_of_a_long_run_join_up(self):
        # Each run is cut into pieces; two runs that share a state file are cut elsewhere.
        jobs = [
            ("normal --streams 1000", "1500000", "700000", "800000"),
            ("uniform --streams 3x4", "900x1502", "300x1502", "600x1502"),
            ("uniform --streams 2x6", "1x1500000", "1x600000", "1x900000"),
            ("subset n=5000 k=4000 --streams 4500", "4700", "4500", "200"),
        ]
        for number, (job, whole, *parts) in enumerate(jobs):
            line = f"sample {job} --format raw --size"
            joined = b"".join(
                self.out(f"{line} {part} --state parts{number}", text=False) for part in parts
            )
            self.assertTrue(
                joined == self.out(f"{line} {whole} --state whole{number}", text=False), job
            )
            self.assertEqual(self.read(f"parts{number}"), self.read(f"whole{number}"))
        # The last was drawn in slices of the set: its final item is from stream 199's second turn.
        self.call("streams --count 1 --skip 199 --state one")
        self.assertTrue(
            self.out("sample subset n=5000 k=4000 --size 2 --state one --format raw", text=False)[
                32000:
            ]
            == joined[-32000:]
        )

    @unittest.skipIf(SANITIZED, "too slow, and memory is not comparable")
    def test_long_output_streams_in_bounded_memory(self):
        self.assertLess(
            self.peak_megabytes("sample subset n=49 k=6 --size 119696640 --format raw"), 100
        )
        self.assertLess(
            self.peak_megabytes(f"sample bits --size {2**32 + 65536} --format raw --state long"),
            100,
        )
        self.call("streams --count 65536 --advance 65537 --state jumped -o /dev/null")
        self.assertEqual(self.read("long"), self.read("jumped"))

    def test_fisher(self):
        reports = [
            self.report(("fisher", MONTH, f"--replicates 2e4 --backend {backend} -o s.npy"))
            for backend in BACKENDS
        ]
        shape, statistics = self.npy("s.npy")
        for report in reports:
            self.assertEqual(report["count"], sum(s <= report["statistic"] for s in statistics))
            self.assertAlmostEqual(report["p_value"], 0.40366, delta=4 * report["std_error"])
            self.assertTrue(report["conf_int"][0] < report["p_value"] < report["conf_int"][1])
            self.assertEqual(
                (shape, report["replicates"], report["seconds"] > 0), ((20000,), 20000, True)
            )
        self.assertEqual([r["backend"][:3] for r in reports], [b[:3] for b in BACKENDS])
        self.assertIn("12 × 12 counts, total 12865", self.out(("fisher", MONTH, "--replicates 10")))

    def test_qqnorm_matches_r(self):
        self.write("v.csv", "height\n3\n1\n2\n5\n")
        rows = rows_of(self.out("qqnorm v.csv").split("\n", 1)[1])
        self.assertEqual([row[1] for row in rows], [1, 2, 3, 5])
        # qnorm(ppoints(4))
        for row, expected in zip(
            rows, [-1.0491313980, -0.2993069105, 0.2993069105, 1.0491313980], strict=True
        ):
            self.assertAlmostEqual(row[0], expected, 9)


class Fields(CommandTest):
    def setUp(self):
        super().setUp()
        lines = (REFERENCE / "field-loglik.csv").read_text().splitlines()
        self.write("sets.csv", "".join(line.rsplit(",", 1)[0] + "\n" for line in lines))

    def test_likelihood_and_kriging_match_scipy(self):
        kriging = reference("field-kriging.csv")
        self.write("xy.csv", "".join(f"{x!r},{y!r}\n" for x, y, *_ in kriging[:7]))
        for backend in BACKENDS:
            common = f"--params sets.csv mean=0.5 --backend {backend}"
            for ours, row in zip(
                self.report(("loglik", FIELD_DATA, common))["loglik"],
                reference("field-loglik.csv"),
                strict=True,
            ):
                self.assertAlmostEqual(ours / row[-1], 1, 10)
            self.call(
                (
                    "field --points xy.csv --kriging-mean m.npy --kriging-variance v.npy --given",
                    FIELD_DATA,
                    common,
                )
            )
            for mean, variance, row in zip(
                self.npy("m.npy")[1], self.npy("v.npy")[1], kriging, strict=True
            ):
                self.assertAlmostEqual(abs(mean - row[2]) + abs(variance - row[3]), 0, 9)

    def test_matern_takes_clrngs_names(self):
        self.write("xy.csv", "y,x\n0,0\n0,1\n")
        self.write("p.csv", "shape,range,anisoRatio,anisoAngleDegrees\n0.5,2,3,90\ninf,2,1,0\n")
        self.call("matern --points xy.csv --params p.csv variance=2 -o c.npy")
        shape, values = self.npy("c.npy")
        self.assertEqual(shape, (2, 2, 2))
        self.assertAlmostEqual(values[1], 2 * math.exp(-3), 13)
        self.assertAlmostEqual(values[6], 2 * math.exp(-0.5), 13)

    def test_pieces_of_a_field_job_are_one_flat_fill(self):
        self.write("white.csv", "shape,range\n" + "1,1e-9\n" * 3)
        self.call("field --grid 3x7 --params white.csv --draws 60001 -o f.raw --state a")
        self.call(f"sample normal --size {3 * 60001 * 21} -o z.raw --state b")
        self.assertTrue(self.read("f.raw") == self.read("z.raw"))
        self.assertEqual(self.read("a"), self.read("b"))

    @unittest.skipIf(SANITIZED, "too slow, and memory is not comparable")
    def test_the_swiss_fields(self):
        job = (
            "field --grid 57x90 --cell 3870 --draws 2 --plot fields.png --params",
            ROOT / "data/swiss.csv",
        )
        self.assertLess(self.peak_megabytes((*job, "--backend cpu -o lapack.npy")), 600)
        for number, backend in enumerate(BACKENDS):
            self.call((*job, f"--backend {backend} --exact -o {number}.npy"))
            self.call(f"compare 0.npy {number}.npy")
        (shape, exact), (_, lapack) = self.npy("0.npy"), self.npy("lapack.npy")
        self.assertEqual(shape, (4, 2, 57, 90))
        self.assertLess(max(abs(a - b) for a, b in zip(exact, lapack, strict=True)), 1e-9)


class Models(CommandTest):
    def test_mixture(self):
        job = (
            "mixture",
            REFERENCE / "mixture-data.csv",
            "--groups 2 --chains 5 --warmup 200 --iterations 600 --thin 2",
        )
        reports = [self.report((*job, f"--backend {backend} -o draws.npy")) for backend in BACKENDS]
        jags = reference("mixture-jags.csv")
        self.assertAlmostEqual(reports[0]["weights"][0], jags[0][0], delta=0.01)
        self.assertAlmostEqual(reports[0]["covariances"][1][0][1], jags[7][0], delta=0.4)
        self.assertTrue(reports[0]["rhat"] < 1.02 and reports[0]["ess"] > 500)
        self.assertEqual(reports[0]["covariances"], reports[-1]["covariances"])
        self.assertEqual(self.npy("draws.npy")[0], (5, 300, 10))

    def test_shrink(self):
        rows = rows_of(self.out("sample normal --size 60x4"))
        self.write(
            "d.csv",
            "a,y,b,c\n" + "".join(f"{a},{1 + 2 * b + 0.1 * e},{b},{c}\n" for a, e, b, c in rows),
        )
        report = self.report("shrink d.csv --response y lasso lambda=400")
        self.assertEqual(
            (report["converged"], report["names"], report["coefficients"][::2]),
            (True, ["a", "b", "c"], [0, 0]),
        )
        # At the lasso's mode, the residuals' pull on a non-zero coefficient equals the penalty.
        slope = report["coefficients"][1]
        pull = sum(
            b * (1 + 2 * b + 0.1 * e - report["intercept"] - slope * b) for _, e, b, _ in rows
        )
        self.assertAlmostEqual(pull, math.sqrt(400 / report["precision"]), 6)
        self.assertTrue(report["precision"] > 0 and len(report["log_posterior"]) > 3)
        self.assertEqual(len(self.report("shrink d.csv --response y gdp alpha=1,2,3")["fits"]), 3)
        self.assertIn(
            "did not converge", self.call("shrink d.csv --response y gdp --iterations 2").stderr
        )
        self.write("flat.csv", "y,a,ones\n1,2,1\n2,5,1\n4,1,1\n")
        self.refused("shrink flat.csv --response y gdp", "'ones' is constant")


class Usage(CommandTest):
    def test_every_command_has_help_with_an_example(self):
        names = re.findall(r"^  (\w+)  ", self.out("--help"), re.MULTILINE)
        self.assertEqual(len(names), 17)
        manual, page = (
            (ROOT / "docs/command.md").read_text(),
            (ROOT / "docs/twinstream.1").read_text().replace("\\-", "-"),
        )
        for name in names:
            text = self.out(f"{name} --help")
            self.assertIn(f"Example:\n  twinstream {name}", text)
            self.assertIn(f"twinstream {name}", manual)
            self.assertIn(name, page)
            for flag in re.findall(r"^  (-[-\w]+)", text, re.MULTILINE):
                self.assertIn(flag, manual)

    def test_typos_get_the_nearest_name(self):
        for line, name in [
            ("fihser x", "fisher"),
            ("sample nromal --size 1", "normal"),
            ("sample normal --szie 1", "--size"),
            ("sample gamma shap=1 --size 1", "shape"),
            ("sample normal --size 1 --backend opnecl", "opencl"),
            ("field --grid 2x2 shape=1 rnage=1", "range"),
        ]:
            self.refused(line, f"did you mean '{name}'?")

    def test_bad_input_names_its_cause_and_changes_nothing(self):
        self.call("sample bits --size 1 --streams 4 --state s")
        self.write("twice.csv", "1,2\n1,2\n")
        for line, cause in [
            ("sample normal --size -5", "--size is -5"),
            ("sample normal --size 1.5", "whole number"),
            ("sample normal sd=-1 --size 0", "sd is -1"),
            ("sample normal sd=nan --size 1", "sd is nan"),
            ("sample normal --size 4 --streams 3x2", "too few streams"),
            ("sample normal --size 1 --seed 3", "another seed"),
            ("sample normal --size 1 --backend opencl:77", "no OpenCL device"),
            ("sample normal --size 1 --plot x.gif", ".png"),
            ("field --points twice.csv shape=1 range=1", "add a nugget"),
            ("field --grid 3000x3000 shape=1 range=1", "GB of memory"),
            ("fisher absent.csv", "absent.csv: No such file"),
        ]:
            self.refused(f"{line} --state s -o out.csv", cause)
        self.refused("sample normal --size 1 --seed 0,0,0,1,1,1", "must not all be zero")
        self.refused(
            f"sample normal --size 1 --isa {'neon' if os.uname().machine == 'x86_64' else 'avx2'}",
            "lacks",
        )
        self.refused("sample normal --size 1 --state s -o ./s", "two different files")

    def test_without_a_driver(self):
        bare = {"OCL_ICD_VENDORS": str(self.folder)}
        self.assertEqual(
            [d["backend"] for d in self.report("devices", env=bare)["devices"]], ["cpu"]
        )
        self.assertEqual(self.report(("fisher", TEA), env=bare)["backend"], "cpu")
        self.refused(("fisher", TEA, "--backend opencl"), "no OpenCL device", env=bare)

    @needs_device
    def test_the_variable_chooses_the_backend(self):
        self.assertIn(
            "opencl",
            self.report(
                "sample bits --size 1",
                env={"TWINSTREAM_BACKEND": DEVICE.upper().replace("OPENCL", "opencl")},
            )["backend"],
        )

    def test_every_figure_in_every_format(self):
        self.write("v.csv", "<b>&\n1\n2\n4\n")
        jobs = [
            "sample t df=2 --size 500",
            ("fisher", TEA),
            "qqnorm v.csv",
            "field --grid 4x5 shape=1 range=2",
            ("field shape=1 range=2 --points", FIELD_DATA),
        ]
        for job in jobs:
            for ending, mark in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
                self.call((*(job if isinstance(job, tuple) else (job,)), f"--plot f.{ending}"))
                self.assertTrue(
                    self.read(f"f.{ending}").startswith(mark)
                    and len(self.read(f"f.{ending}")) > 3000
                )

    def test_a_narrow_map_has_ticks_enough_to_show_its_scale(self):
        grid = "--grid 8x6 --cell 520 --origin 178700,329800"
        self.call(f"field {grid} shape=1 range=900 --plot f.svg")
        upright_lines = re.findall(rb'd="M ([\d.]+) [\d.]+ L \1 [\d.]+ "', self.read("f.svg"))
        self.assertGreaterEqual(len(upright_lines), 2)

    def test_a_terminal_sees_progress(self):
        ours, theirs = pty.openpty()
        with self.start(("fisher", MONTH, "--replicates 1e12"), stderr=theirs) as process:
            os.close(theirs)
            seen = os.read(ours, 100)
            process.terminate()
        os.close(ours)
        self.assertRegex(seen, rb"\[[#.]+\] +\d+%")

    def test_bench(self):
        report = self.report(
            f"bench --quick --backend {BACKENDS[-1]} --plot b.svg", stderr=subprocess.DEVNULL
        )
        self.assertEqual(len(report["rows"]), 8 * len(BACKENDS))
        rates = {row["job"]: row["per_second"] for row in report["rows"][:8]}
        for row in report["rows"]:
            self.assertAlmostEqual(row["speed_up"], row["per_second"] / rates[row["job"]])
            self.assertTrue(row["compile_seconds"] >= 0 and row["transfer_seconds"] > 0)
