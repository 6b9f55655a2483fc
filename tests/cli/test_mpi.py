"""Any number of ranks, on any backends, gives what one process gives."""

import json
import re

from command import BACKENDS, BUILD, MONTH, REFERENCE, ROOT, TEA, CommandTest

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
PROGRAM = BUILD / "twinstream-mpi"
# Open MPI keeps memory to the end.
QUIET = {"ASAN_OPTIONS": "detect_leaks=0", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1"}


class Ranks(CommandTest):
    def launches(self, job):
        """1, 2 and 3 ranks on the CPU, and then 3 of which the last two are on the device."""
        for ranks in (1, 2, 3):
            yield (f"-n {ranks}", PROGRAM, *job, "--backend cpu")
        yield (
            "-n 1",
            PROGRAM,
            *job,
            "--backend cpu : -n 2",
            PROGRAM,
            *job,
            f"--backend {BACKENDS[-1]}",
        )

    def check(self, *job, streams=True, generator="mrg31k3p"):
        job = (*job, "-o out.npy --json", "--state s" if streams else "")
        results = []
        for line, start in [
            ((*job, "--backend cpu"), [BUILD / "twinstream"]),
            *((launch, MPIRUN) for launch in self.launches(job)),
        ]:
            (self.folder / "s").unlink(missing_ok=True)
            self.call(
                f"sample bits --size 7 --streams 10 --seed 3 --state s --generator {generator}"
            )
            report = json.loads(self.out(line, start=start, env=QUIET))
            del report["seconds"]
            results.append((report, self.files()))
        for result in results[1:]:
            self.assertTrue(result == results[0], result[0])

    def test_all_ranks_take_one_random_seed(self):
        job = ("fisher", MONTH, "--replicates 1007 --streams 10 --backend cpu")
        found = self.report(("-n 3", PROGRAM, *job, "--seed random"), start=MPIRUN, env=QUIET)
        seed = ",".join(map(str, found["random_seed"]))
        self.assertEqual(self.report((*job, f"--seed {seed}"))["count"], found["count"])

    def test_fisher(self):
        self.check("fisher", MONTH, "--replicates 1007")
        self.check("fisher", TEA, "--replicates 2")
        self.check("fisher", MONTH, "--replicates 107", generator="philox")

    def test_profile(self):
        self.check(
            "fit", REFERENCE / "field-data.csv", "shape=1.5 --exact --profile", streams=False
        )

    def test_gmrf(self):
        graph = ROOT / "data/sids-borders.csv"
        self.check("gmrf besag --scale tau=1,2 --draws 3 --variances v.csv --graph", graph)
        # Only the last set has a warning, and only the second decides the pattern.
        self.check("gmrf matern --grid 3x4 shape=1,2,1,1 range=9,9,9,2 --means m.npy")

    def test_field(self):
        self.check(
            "field --grid 9x7 --cell 9000 --draws 3 --exact --params", ROOT / "data/swiss.csv"
        )

    def test_loglik(self):
        self.write("p.csv", "shape,range\n1,2\n0.5,3\n")
        self.check("loglik", REFERENCE / "field-data.csv", "--exact --params p.csv", streams=False)

    def test_mixture(self):
        self.check(
            "mixture",
            REFERENCE / "mixture-data.csv",
            "--groups 2 --chains 5 --warmup 20 --iterations 30",
        )

    def test_an_error_on_one_rank_ends_all(self):
        self.call("sample bits --size 7 --streams 10 --state s")
        self.write("p.csv", "shape,range\n1,2\n1,3\ninf,1e9\n")
        job = "field --grid 4x4 --params p.csv --state s -o out.npy"
        lines = [
            (("-n 3", PROGRAM, job), "parameter set 3"),
            (("-n 3", PROGRAM, "fisher absent.csv"), "absent.csv"),
            (
                ("-n 2", PROGRAM, job, ": -n 1", PROGRAM, job, "--backend opencl:77"),
                "no OpenCL device",
            ),
            (("-n 3", PROGRAM, "sample normal sd=-1 --size 3 -o x.csv"), "sd is -1"),
        ]
        for line, cause in lines:
            message = self.refused(line, cause, start=MPIRUN, env=QUIET, timeout=120)
            self.assertEqual(len(re.findall("^twinstream: ", message, re.MULTILINE)), 1)

    def test_other_commands_run_once(self):
        self.assertEqual(
            self.out(("-n 2", PROGRAM, "sample bits --size 3"), start=MPIRUN, env=QUIET),
            self.out("sample bits --size 3"),
        )

    def test_redirected_output_is_not_taken_for_a_terminal(self):
        for job in (
            "field --grid 3x3 shape=1 range=2 --exact --plot f.png",
            "sample normal --size 999 --format raw",
        ):
            ours = self.out(("-n 2", PROGRAM, job), start=MPIRUN, env=QUIET, text=False)
            self.assertTrue(ours and ours == self.out(job, text=False))

    def test_the_example(self):
        count = self.report(("fisher", TEA, f"--replicates {4 * 65536}"))["count"]
        for ranks in (1, 3):
            self.assertIn(
                f"count {count} ",
                self.out((f"-n {ranks}", BUILD / "examples/mpi_fisher"), start=MPIRUN, env=QUIET),
            )
