"""`crossval` and `compare` catch a single flipped bit, and the examples do as they say."""

import re
import struct
import unittest

from command import BACKENDS, BUILD, DEVICE, SANITIZED, CommandTest, needs_device


class Crossval(CommandTest):
    @needs_device
    def test_a_sound_device_passes_every_case(self):
        report = self.report(f"crossval --backend {DEVICE} --quick")
        self.assertEqual(report["mismatches"], 0)
        self.assertTrue(report["cases"] == len(report["rows"]) > report["skipped"] + 20)
        self.assertTrue(all(row["detail"] for row in report["rows"]))
        self.assertTrue(
            any(0 < row.get("error", 0) < row["bound"] for row in report["rows"] if "bound" in row)
        )

    def test_the_cpu_alone(self):
        report = self.report("crossval --backend cpu")
        self.assertEqual((report["mismatches"], report["skipped"]), (0, 0))

    @needs_device
    @unittest.skipIf(SANITIZED, "a sanitizer must be loaded first")
    def test_a_flipped_bit_is_caught_and_can_be_repeated(self):
        faulty = {
            "LD_PRELOAD": str(BUILD / "libdriver_layer.so"),
            "FLIP_SIZE": str(663 * 8),
            "FLIP_AT": str(100 * 8),
        }
        report = self.report(
            f"crossval --backend {DEVICE} --case normal-1/flat", status=1, env=faulty
        )
        (row,) = (row for row in report["rows"] if row["status"] != "ok")
        self.assertEqual(
            (report["mismatches"], row["first"], row["stream"], row["ulps"]), (1, 100, 30, 1)
        )
        self.assertNotEqual(*row["values"])
        self.assertIn(
            "element 100, from stream 30",
            self.out(row["repeat"].split(" ", 1)[1], status=1, env=faulty),
        )
        # So is one in the states, and one in the self-check.
        states = {**faulty, "FLIP_SIZE": str(6 * 96 * 4), "FLIP_AT": "8"}
        self.assertIn(
            "stream 2 ends",
            self.out(f"crossval --backend {DEVICE} --case bits-1/flat", status=1, env=states),
        )
        self.refused(
            f"sample normal --size 1 --backend {DEVICE}",
            "self-check",
            status=1,
            env={**faulty, "FLIP_SIZE": str(102 * 8)},
        )

    def test_compare(self):
        for name in ("a.npy", "a.csv", "a.raw"):
            self.call(f"sample normal --size 4x5 -o {name}")
            self.assertIn("equal", self.out(f"compare a.npy {name}"))
        content = bytearray(self.read("a.npy"))
        content[-16] ^= 1
        report = self.report(f"compare a.npy {self.write('b.npy', content)}", status=1)
        self.assertEqual((report["mismatches"], report["first"], report["ulps"]), (1, 18, 1))
        self.assertEqual(report["values"][1], struct.unpack("d", content[-16:-8])[0])
        self.call("sample normal --size 5x4 -o c.npy")
        self.assertIn("5 × 4", self.out("compare a.npy c.npy", status=1))
        self.refused(f"compare a.npy {self.write('cut.npy', content[:-3])}", "its shape needs 160")


class Examples(CommandTest):
    def example(self, name, line=""):
        return self.out(line, start=[BUILD / "examples" / name])

    @needs_device
    def test_pi(self):
        on_cpu, on_device = (
            float(line.split()[-1]) for line in self.example("pi", DEVICE).splitlines()
        )
        self.assertEqual(on_cpu, on_device)
        self.assertAlmostEqual(on_cpu, 3.14159265, delta=4 * 1.64 / (4096 * 5000) ** 0.5)

    def test_tempering(self):
        (text,) = {self.example("tempering", backend) for backend in BACKENDS}
        self.assertRegex(text, r"least at -15\.815[12]")

    def test_interweaving_matches_the_exact_posterior(self):
        rows = [re.split(" +", line) for line in self.example("interweaving").splitlines()[1:]]
        for (exact, *samplers), slow in ((rows[:4], 0), (rows[4:], 1)):
            mean, sd = float(exact[2]), float(exact[3])
            sizes = [float(row[4]) for row in samplers]
            self.assertAlmostEqual(float(samplers[2][2]), mean, delta=4 * sd / sizes[2] ** 0.5)
            self.assertAlmostEqual(float(samplers[2][3]) / sd, 1, delta=4 / sizes[2] ** 0.5)
            self.assertLess(10 * sizes[slow], min(sizes[1 - slow], sizes[2]))
