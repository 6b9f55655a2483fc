"""fit and predict on real surveys, against R, gstat and GDAL."""

import json
import math
import subprocess

from command import BACKENDS, ROOT, CommandTest, rows_of
from input_examples import INPUTS
from peers import run_r

MEUSE = "library(sp); data(meuse); data(meuse.grid); meuse$lz <- log(meuse$zinc)\n"
FIT = "fit meuse.csv --column lz --covariates dist"


def table_of(text):
    return rows_of(text.split("\n", 1)[1])


class UntidySurveys(CommandTest):
    def test_the_codes_are_not_kriged(self):
        self.call(("fit", INPUTS / "coded.csv", "shape=0.5 --missing 0 -o fit.json"))
        job = ("predict", INPUTS / "coded.csv", "--fit fit.json --points", INPUTS / "coded-at.csv")
        self.assertAlmostEqual(table_of(self.out(job))[0][2], 54.05, delta=0.01)

    def test_a_code_applies_to_a_covariate_only_if_asked(self):
        rows = "".join(f"{i + 1},{i % 7 + 1},{i % 4},{i % 5}\n" for i in range(40))
        self.write("d.csv", "x,y,depth,v\n" + rows)
        job = "fit d.csv --column v --covariates depth"
        for codes, points in ("0", 32), ("depth=0", 30), ("0,depth=0", 24):
            self.assertEqual(self.report(f"{job} --missing {codes}")["points"], points)

    def test_a_grid_covers_data_across_the_date_line_and_stops_at_the_poles(self):
        field = "field --lonlat --cover shape=0.5 range=300 mean=20 --draws 0 --kriging-mean m.npy"
        job = (field, "--grid 20x20 --plot m.png --given", INPUTS / "dateline.csv")
        report = self.report(job)
        self.assertEqual(report["warnings"], [])
        self.assertLess(20 * report["cell"], 15)
        self.write("wide.csv", "lon,lat,v\n-165,65,19\n-60,47,21\n-100,20,20\n")
        report = self.report(f"{field} --grid 200x100 --given wide.csv")
        south, rows = report["origin"][1], self.npy("m.npy")[0][1]
        self.assertTrue(-90 <= south <= 20 < 65 <= south + (rows - 1) * report["cell"] <= 90)

    def test_a_geotiff_with_north_first(self):
        data = INPUTS / "plain.csv"
        for order, warnings in ("x,y", 0), ("y,x", 1):
            self.call(("fit", data, f"--coordinates {order} shape=0.5 -o fit.json"))
            report = self.report(("predict", data, "--fit fit.json --grid 5x5 --cover -o map.tif"))
            self.assertEqual(sum("transposed" in text for text in report["warnings"]), warnings)

    def test_predict_pools_the_stations_of_a_saved_fit(self):
        data, exact = INPUTS / "stations.csv", INPUTS / "stations-exact.csv"
        for backend in BACKENDS:
            self.call(("fit", data, f"shape=1.5 -o fit.json --backend {backend}"))
            job = ("predict", data, f"--fit fit.json --latent --backend {backend} --points", exact)
            for ours, right in zip(
                table_of(self.out(job)), table_of(exact.read_text()), strict=True
            ):
                self.assertAlmostEqual(ours[2], right[2], delta=1e-3)
                self.assertAlmostEqual(ours[3], right[3], delta=1e-3)


class Surveys(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("meuse.csv", run_r(MEUSE + "write.csv(meuse)"))

    def test_known_maxima(self):
        """Davis's elevations. The maxima are SciPy's."""
        self.write("topo.csv", run_r("write.csv(MASS::topo)"))
        for arguments, loglik, scale, nugget in (
            ("shape=0.5", -244.6006, 12.243, 0),
            ("shape=1.5", -242.1016, 4.1517, 48.075),
            ("shape=1.5 --reml", -237.7696, 4.5931, 51.906),
        ):
            for backend in BACKENDS:
                fit = self.report(f"fit topo.csv {arguments} --backend {backend}")
                self.assertAlmostEqual(fit["loglik"], loglik, delta=1e-4)
                self.assertAlmostEqual(fit["range"] / scale, 1, delta=1e-3)
                self.assertAlmostEqual(fit["nugget"], nugget, delta=nugget / 1000)
                self.assertEqual(fit["on_bound"], [] if nugget else ["nugget"])

    def test_predict_reads_the_data_as_the_fit_did(self):
        coded = "meuse$zinc[1:40 * 3] <- 0; meuse$x <- meuse$x - meuse$x[1] + 1\n"
        self.write("coded.csv", run_r(MEUSE + coded + "write.csv(meuse)"))
        self.write("clean.csv", run_r(MEUSE + coded + "write.csv(meuse[meuse$zinc > 0, ])"))
        # The code is that of the data, so a new point may lie at x = 0.
        self.write("at.csv", "x,y\n0,333500\n-900,331000\n")
        self.call("fit coded.csv --column zinc shape=0.5 --missing 0 -o fit.json")
        line = "--fit fit.json --points at.csv --exact"
        expected = self.out(f"predict clean.csv {line}")
        self.assertEqual(len(table_of(expected)), 2)
        self.assertEqual(self.out(f"predict coded.csv {line}"), expected)
        self.assertEqual(self.report(f"predict coded.csv {line}")["warnings"], [])
        # Commit 706c530 saved no such key.
        saved = json.loads(self.read("fit.json"))
        del saved["reading"]
        self.write("fit.json", json.dumps(saved))
        (warning,) = self.report(f"predict coded.csv {line}")["warnings"]
        self.assertIn("the fit had 115 data, and coded.csv has 155", warning)

    def test_a_covariate_s_name_may_hold_a_comma(self):
        frame = "d <- meuse[c('x', 'y', 'dist', 'lz')]; names(d)[3] <- 'dist, scaled'\n"
        self.write("comma.csv", run_r(MEUSE + frame + "write.csv(d, row.names = FALSE)"))
        self.call("fit comma.csv --column lz --covariates 3 shape=0.5 --exact -o comma.json")
        self.call(f"{FIT} shape=0.5 --exact -o plain.json")
        self.assertEqual(
            self.out("predict comma.csv --fit comma.json --points comma.csv --exact"),
            self.out("predict meuse.csv --fit plain.json --points meuse.csv --exact"),
        )

    def test_a_fit_that_was_dense_on_request_predicts_densely(self):
        self.write("many.csv", "x,y,v\n" + "".join(f"{i},{i % 7},{i % 5}\n" for i in range(1001)))
        for flag, neighbours in ("--neighbours 0", 0), ("", 30):
            self.call(f"fit many.csv shape=0.5 range=3 nugget=0 {flag} -o fit.json")
            report = self.report("predict many.csv --fit fit.json --grid 2x2 --cover")
            self.assertEqual(report["neighbours"], neighbours)

    def test_r_finds_nothing_higher(self):
        fit = self.report("fit meuse.csv --column zinc --anisotropy --box-cox")
        names = ("shape", "range", "variance", "nugget", "aniso_ratio")
        at = [*(math.log(fit[name] or 1e-15) for name in names), fit["aniso_angle"], fit["box_cox"]]
        code = f"""{MEUSE}
            loglik <- function(p) {{
              e <- exp(p); c <- cos(p[6]); s <- sin(p[6])
              d <- as.matrix(dist(with(meuse, cbind(c * x - s * y, e[5] * (s * x + c * y)))))
              h <- sqrt(8 * e[1]) * d / e[2]
              V <- e[3] * 2^(1 - e[1]) / gamma(e[1]) * h^e[1] * besselK(h, e[1])
              diag(V) <- e[3] + e[4]; L <- t(chol(V)); z <- (meuse$zinc^p[7] - 1) / p[7]
              r <- lm.fit(forwardsolve(L, cbind(rep(1, 155))), forwardsolve(L, z))$residuals
              sum(dnorm(r, log = TRUE) - log(diag(L)) + (p[7] - 1) * log(meuse$zinc))
            }}
            at <- c({", ".join(map(repr, at))})
            best <- optim(at + 0.05, loglik, control = list(fnscale = -1, maxit = 150))
            cat(sprintf("%.8f", c(loglik(at), best$value)))"""
        there, best = map(float, run_r(code).split())
        self.assertAlmostEqual(fit["loglik"], there, delta=1e-6)
        self.assertLess(best, there + 1e-6)

    def test_universal_kriging_as_gstat_does_it(self):
        self.write("new.csv", run_r(MEUSE + "write.csv(meuse.grid)"))
        fit = self.report(f"{FIT} --anisotropy shape=1.25 -o fit.json")
        model = (
            f"gstat::vgm({fit['variance']!r}, 'Mat', {fit['range'] / math.sqrt(10)!r}, "
            f"{fit['nugget']!r}, kappa = 1.25, "
            f"anis = c({90 + math.degrees(fit['aniso_angle'])!r}, {1 / fit['aniso_ratio']!r}))"
        )
        code = f"k <- gstat::krige(lz ~ dist, ~x + y, meuse, meuse.grid, {model}, debug.level=0)\n"
        theirs = table_of(run_r(MEUSE + code + "write.csv(k, row.names = FALSE)"))
        line = "predict meuse.csv --fit fit.json --points new.csv"
        self.assertTrue(self.out(line).startswith("x,y,mean,sd\n"))
        for flags, noise, bound in (
            *((f"--backend {backend}", 0, 1e-6) for backend in BACKENDS),
            ("--latent", fit["nugget"], 1e-6),
            ("--neighbours 154", 0, 1e-6),
            ("--neighbours 40", 0, 0.06),
        ):
            ours = table_of(self.out(f"{line} {flags}"))
            self.assertEqual([row[:2] for row in ours], [row[:2] for row in theirs])
            errors = [
                max(abs(a[2] - b[2]), abs(a[3] ** 2 + noise - b[3]))
                for a, b in zip(ours, theirs, strict=True)
            ]
            self.assertLess(max(errors), bound, flags)

    def test_the_same_bits_everywhere(self):
        for mode in ("--exact", "--neighbours 10"):
            results = []
            for setting in (
                *(f"--backend {backend}" for backend in BACKENDS),
                "--backend cpu --isa scalar --threads 3",
            ):
                self.call(
                    f"fit meuse.csv --column zinc shape=1 --box-cox --profile "
                    f"{mode} {setting} -o fit.json"
                )
                self.call(
                    f"predict meuse.csv --fit fit.json --grid 9x7 --cover --draws 3 "
                    f"{mode} {setting} -o map.npy"
                )
                results.append(self.files())
            self.assertTrue(all(result == results[0] for result in results))
            self.assertEqual(self.npy("map.npy")[0], (5, 9, 7))

    def test_gdal_finds_each_cell_at_its_place(self):
        self.call("fit meuse.csv --column lz --covariates x,y shape=0.5 -o fit.json")
        line = "predict meuse.csv --fit fit.json --grid 5x4 --cover --draws 1"
        cells = table_of(self.out(line))
        self.call(f"{line} -o map.tif")
        places = "".join(f"{x + 400} {y - 400}\n" for x, y, *_ in cells)
        found = subprocess.check_output(
            ["gdallocationinfo", "-valonly", "-geoloc", self.folder / "map.tif"],
            input=places,
            text=True,
        )
        for value, ours in zip(
            found.split(), (value for cell in cells for value in cell[2:]), strict=True
        ):
            self.assertAlmostEqual(float(value), ours, delta=1e-12)

    def test_what_predict_refuses(self):
        self.call(f"{FIT} shape=0.5 -o fit.json")
        line, fit = "predict meuse.csv -o out.csv --fit", json.loads(self.read("fit.json"))
        self.write("bare.csv", "x,y\n180000,331000\n")
        self.refused(f"{line} fit.json --points bare.csv", "bare.csv", "covariate 'dist'")
        self.refused(f"{line} fit.json --grid 5x5 --cover", "covariate 'dist'", "--points")
        self.refused(f"{line} meuse.csv --points meuse.csv", "not the JSON")
        for change, words in (
            ({"version": 2}, "version is 2"),
            ({"range": None}, "'range'"),
            ({"nugget": -1}, "nugget is -1"),
        ):
            self.write("other.json", json.dumps(fit | change))
            self.refused(f"{line} other.json --points meuse.csv", words)
        self.refused("predict meuse.csv --fit fit.json --points meuse.csv -o map.tif", "--grid")

    def test_a_fit_of_version_1_still_opens(self):
        line = (
            "predict meuse.csv --points meuse.csv --fit",
            ROOT / "tests/data/version-1.fit.json",
        )
        self.call("fit meuse.csv --column zinc --covariates dist shape=1.5 box_cox=0 -o fit.json")
        fresh = table_of(self.out("predict meuse.csv --points meuse.csv --fit fit.json"))
        for old, new in zip(table_of(self.out(line)), fresh, strict=True):
            self.assertAlmostEqual(old[2] / new[2], 1, delta=1e-3)


class Awkward(CommandTest):
    def survey(self, value, count=40, **columns):
        rows = [
            [i % 7 + i / 50, i // 7, value(i), *(f(i) for f in columns.values())]
            for i in range(count)
        ]
        return self.write(
            "d.csv",
            "\n".join(",".join(map(str, row)) for row in [["x", "y", "value", *columns], *rows]),
        )

    def test_what_fit_refuses(self):
        line = "fit d.csv -o fit.json"
        self.survey(math.sin, a=math.cos, b=lambda i: 3 - 2 * math.cos(i), c=lambda i: 5)
        self.refused(f"{line} --covariates a,b", "'b' is collinear")
        self.refused(f"{line} --covariates c", "'c' is constant")
        self.refused(f"{line} --box-cox", "Box-Cox needs positive", "value 1 is 0")
        self.refused(f"{line} --anisotropy --lonlat", "anisotropy")
        self.refused(f"{line} kappa=1", "did you mean 'shape'")
        self.refused(f"{line} range=-1", "range is -1")
        self.survey(lambda i: 2.5)
        self.refused(line, "constant")
        self.survey(math.sin, 5)
        self.refused(line, "5 data points for 5 parameters")

    def test_repeated_points_go_through_the_nugget(self):
        text = self.read(self.survey(lambda i: math.sin(i % 7) + i // 7 % 3)).decode()
        self.write("d.csv", text + "\n0.0,0,0.3\n0.0,0,-0.4\n")
        for flags in ("", "--neighbours 8"):
            fit = self.report(f"fit d.csv shape=1.5 {flags}")
            self.assertTrue(fit["converged"] and fit["nugget"] > 0.01)
        self.refused("fit d.csv nugget=0", "one place", "nugget")

    def test_bounds_and_doubts_are_told(self):
        self.survey(lambda i: math.sin(i % 7 / 2) + math.cos(i // 7 / 2) + math.sin(i * i) / 50)
        smooth = self.report("fit d.csv -o fit.json")
        self.assertEqual(
            (smooth["shape"], smooth["on_bound"], smooth["warnings"]), (None, ["shape"], [])
        )
        self.call("predict d.csv --fit fit.json --grid 70x70 --cover --draws 1 -o map.npy")
        self.assertIn("did not converge", self.report("fit d.csv --iterations 1")["warnings"][0])
        self.survey(lambda i: (-1) ** i + math.sin(i * i) / 9)
        self.assertTrue(self.report("fit d.csv shape=0.5")["warnings"])

    def test_a_line_a_volume_and_the_globe(self):
        self.write(
            "huron.csv", run_r("write.csv(data.frame(year = 1875:1972, level = c(LakeHuron)))")
        )
        # With shape 1/2 and no nugget, yearly values are an autoregression of order 1.
        theirs = float(
            run_r("cat(sprintf('%.7f', arima(LakeHuron, c(1, 0, 0), method = 'ML')$loglik))")
        )
        for flags in ("", "--neighbours 40"):
            fit = self.report(
                f"fit huron.csv --coordinates year shape=0.5 nugget=0 -o fit.json {flags}"
            )
            self.assertAlmostEqual(fit["loglik"], theirs, delta=1e-4)
        self.call("predict huron.csv --fit fit.json --grid 50 --cover -o line.npy --plot line.png")
        self.assertEqual(self.npy("line.npy")[0], (2, 50))

        self.call("field --grid 6x7x8 shape=1.5 range=5 nugget=0.01 vertical_ratio=2 -o volume.npy")
        shape, values = self.npy("volume.npy")
        rows = (f"{i % 8},{6 - i // 8 % 7},{i // 56},{value}\n" for i, value in enumerate(values))
        self.write("volume.csv", "x,y,z,value\n" + "".join(rows))
        self.assertIn(
            "--coordinates x,y,z",
            self.report("fit volume.csv shape=1 range=1 nugget=1")["warnings"][0],
        )
        fit = self.report(
            "fit volume.csv --coordinates x,y,z shape=1.5 aniso_ratio=1 --anisotropy -o fit.json"
        )
        self.assertAlmostEqual(
            fit["vertical_ratio"], 2, delta=4 * fit["std_errors"]["vertical_ratio"]
        )
        settings = " ".join(
            f"{name}={fit[name]}"
            for name in ("shape", "range", "variance", "nugget", "vertical_ratio")
        )
        again = self.report(f"loglik volume.csv {settings} mean={fit['coefficients'][0]}")
        self.assertAlmostEqual(again["loglik"][0], fit["loglik"], delta=1e-7)
        self.call(
            "predict volume.csv --fit fit.json --grid 6x7x8 --cover -o back.npy --plot back.png"
        )
        self.assertEqual(shape, (1, 1, 6, 7, 8))
        self.assertLess(
            max(abs(a - b) for a, b in zip(self.npy("back.npy")[1], values, strict=False)), 0.3
        )

        self.write("quakes.csv", run_r("write.csv(quakes[1:300, ])"))
        fit = self.report("fit quakes.csv --column depth --lonlat shape=1.5 -o fit.json")
        self.assertTrue(100 < fit["range"] < 3000 and fit["coordinates"] == ["long", "lat"])
        self.call("predict quakes.csv --fit fit.json --grid 20x20 --cover -o map.tif")
        self.assertIn(
            "WGS 84", subprocess.check_output(["gdalinfo", self.folder / "map.tif"], text=True)
        )

    def test_a_dense_job_too_large_names_the_way_out(self):
        line = "field --grid 1000x1000 shape=1.5 range=20 -o field.npy"
        self.refused(line, "GB", "--neighbours")
