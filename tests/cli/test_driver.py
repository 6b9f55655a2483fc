"""The command under a driver that misbehaves as real ones do, and what it asks of the driver."""

import json
import os
import unittest

from command import BUILD, DEVICE, MONTH, REFERENCE, ROOT, SANITIZED, CommandTest, needs_device

LAYER = {"LD_PRELOAD": str(BUILD / "libdriver_layer.so")}
ON_GPU = f"--backend {DEVICE} --gpu-kernels"


@needs_device
@unittest.skipIf(SANITIZED, "a sanitizer must be loaded first")
class Driver(CommandTest):
    def counts(self, line):
        self.call(line, env={**LAYER, "COUNTS": "counts"})
        return json.loads(self.read("counts"))

    def test_a_lost_launch_fails_the_command(self):
        self.call("sample bits --size 1 --streams 64 --state s")
        job = ("fisher", MONTH, f"--replicates 100 --state s -o out.csv --backend {DEVICE}")
        launches = self.counts((*job[:2], f"--replicates 100 --streams 64 --backend {DEVICE}"))[
            "launches"
        ]
        self.assertGreater(launches, 3)
        for lost in range(1, launches + 1):
            faulty = {**LAYER, "LOSE_LAUNCH": str(lost)}
            self.refused(job, "after it was queued", "fell off the bus", status=1, env=faulty)

    def test_few_launches_are_in_flight(self):
        seen = self.counts(f"field --grid 20x20 shape=1 range=3 -o f.npy --backend {DEVICE}")
        self.assertTrue(seen["launches"] > 50 and 2 <= seen["max_in_flight"] <= 9, seen)

    def test_auto_goes_by_the_device_and_the_job(self):
        fakes = {**LAYER, "FAKE_GPUS": "1", "TWINSTREAM_BACKEND": ""}
        for job, backend in [
            (("fisher", MONTH, "--replicates 2e5 --threads 2"), "opencl:1"),
            (("fisher", MONTH, "--replicates 100"), "cpu"),
            (("fisher", MONTH, "--replicates 2e5 --threads 2 --streams 16"), "cpu"),
            (("mixture", REFERENCE / "mixture-data.csv", "--groups 2 --threads 1"), "cpu"),
        ]:
            self.assertEqual(self.report(job, env=fakes)["backend"], backend)

    def test_a_bad_device_hides_no_other(self):
        fakes = {**LAYER, "FAKE_GPUS": "1"}
        both, one = (
            self.report("devices", env={**fakes, "BAD_DEVICE": bad})["devices"] for bad in "01"
        )
        self.assertEqual([each["units"] for each in both[1:3]], [96, 14])
        self.assertEqual((len(one), one[1]["units"]), (len(both) - 1, 14))
        self.call("sample normal --size 2 --backend opencl:0", env={**fakes, "BAD_DEVICE": "1"})

    def test_a_gpu_takes_all_sets_in_one_batch(self):
        job = f"field --grid 30x30 --cell 9000 -o f.npy {ON_GPU}"
        one = self.counts(f"{job} shape=1 range=5e4")
        four = self.counts((job, "--params", ROOT / "data/swiss.csv"))
        self.assertLess(four["launches"], one["launches"] + 5)

    def test_reads_overlap_draws_and_buffers_are_reused(self):
        short, long = (
            self.counts(f"sample bits --size {size} -o x.raw {ON_GPU}") for size in (2**24, 2**26)
        )
        self.assertEqual(short["buffers"], long["buffers"])
        self.assertGreaterEqual(long["reads_beside"], 12)
        self.call(f"sample bits --size {2**26} -o y.raw --backend cpu")
        self.call("compare x.raw y.raw")

    def test_vector_items_are_transposed_into_place(self):
        self.write("w.csv", "2,1\n1,2\n")
        for job in ("subset n=49 k=6", "subset n=900 k=70", "wishart df=3 scale=w.csv --type f32"):
            line = f"sample {job} --size 1000 --streams 150"
            self.assertEqual(self.out(f"{line} {ON_GPU}"), self.out(f"{line} --backend cpu"))

    def test_crossval_fails_if_it_compared_nothing(self):
        job = f"crossval --backend {DEVICE} --quick --case wishart"
        self.assertEqual(self.report(job, status=1)["compared"], 0)
        self.assertRegex(
            self.out(f"crossval --backend {DEVICE} --case bits"),
            r"\n[1-9]\d* compared on the device",
        )

    def test_a_file_system_without_flock(self):
        job = "sample bits --size 1 --state s"
        self.assertEqual(self.call(job, env={**LAYER, "NO_FLOCK": "1"}).stderr, "")
        bare = {**LAYER, "NO_FLOCK": "1", "NO_FCNTL": "1"}
        self.assertNotIn("waiting", self.refused(job, "has no locks", status=1, env=bare))
        self.assertEqual(os.listdir(self.folder), ["s"])
