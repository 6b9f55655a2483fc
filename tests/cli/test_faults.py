"""State files under interruption and competition, and output that cannot be written."""

import resource
import signal
import subprocess
import time

from command import BACKENDS, CommandTest

ENDLESS = "sample normal --size 1e12 --state s"


class Faults(CommandTest):
    def setUp(self):
        super().setUp()
        self.call("sample bits --size 1 --streams 1000 --state s")
        self.write("old.csv", "kept\n")

    def test_two_commands_never_draw_the_same_numbers(self):
        runs = [
            self.start(f"sample bits --size 200000 --state s -o {i}.raw", stderr=subprocess.DEVNULL)
            for i in range(6)
        ]
        self.assertEqual([run.wait() for run in runs], [0] * 6)
        self.call("sample bits --size 1 --streams 1000 --state serial")
        in_turn = [
            self.out("sample bits --size 200000 --state serial --format raw", text=False)
            for _ in runs
        ]
        self.assertTrue(sorted(self.read(f"{i}.raw") for i in range(6)) == sorted(in_turn))
        self.assertEqual(self.read("s"), self.read("serial"))

    def test_ctrl_c_and_a_kill(self):
        before = self.files()

        def default_signals():
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            for number in (signal.SIGINT, signal.SIGQUIT):
                signal.signal(number, signal.SIG_DFL)

        for ending in (
            signal.SIGINT,
            signal.SIGTERM,
            signal.SIGQUIT,
            signal.SIGXCPU,
            signal.SIGUSR1,
            signal.SIGKILL,
        ):
            with self.start(
                f"{ENDLESS} -o old.csv --backend {BACKENDS[-1]}",
                preexec_fn=default_signals,
            ) as process:
                while process.poll() is None and not list(self.folder.glob("old.csv.*")):
                    time.sleep(0.01)
                process.send_signal(ending)
                try:
                    process.wait(30)
                finally:
                    process.kill()
            self.assertEqual(process.returncode, -ending)
            left = self.files()
            self.assertEqual(
                left if ending != signal.SIGKILL else {name: left[name] for name in before}, before
            )
        self.call("sample bits --size 1 --state s")

    def test_a_kill_while_saving_leaves_a_whole_file(self):
        self.call("streams --count 500000 --state big -o /dev/null")
        old = self.read("big")
        with self.start("sample bits --size 500000 --state big -o /dev/null") as process:
            while process.poll() is None and not list(self.folder.glob("big.*.part")):
                time.sleep(0.001)
            process.kill()
        self.assertEqual(len(self.read("big")), len(old))
        self.call("streams --state big -o /dev/null")

    def test_a_closed_pipe(self):
        before = self.files()
        with self.start(ENDLESS, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.close()
            self.assertIn(b"Broken pipe", process.stderr.read())
        self.assertEqual((process.returncode, self.files()), (1, before))

    def test_a_full_disk(self):
        def small_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

        self.refused("sample normal --size 5 --state s -o /dev/full", "No space left", status=1)
        self.refused(
            f"{ENDLESS} -o old.csv", "cannot write old.csv", status=1, preexec_fn=small_disk
        )
        self.refused(
            "sample normal --size 5 --state s -o old.csv",
            "cannot write s",
            status=1,
            preexec_fn=small_disk,
        )
        self.refused("sample normal --size 5 --state s -o absent/x.csv", "No such file")

    def test_damaged_state_files_are_left_as_they_are(self):
        whole = self.read("s")
        for content, cause in [
            (whole[:-9], "cut short"),
            (whole[:99] + b"?" + whole[100:], "checksum"),
            (whole[:8] + b"\x02" + whole[9:], "later twinstream"),
            (b"", "cut short"),
            (b"1,2,3\n" * 20, "not a twinstream"),
        ]:
            self.refused(
                f"sample normal --size 5 -o x.csv --state {self.write('s', content)}", cause
            )

    def test_new_streams_follow_the_saved_ones(self):
        self.assertEqual(
            self.out("streams --state s --new --count 2"), self.out("streams --skip 1000 --count 2")
        )
        self.write("m.csv", self.out("streams --count 3 --advance 4"))
        self.assertEqual(
            self.out("streams --import m.csv --state imported"), self.read("m.csv").decode()
        )
        lines = self.read("m.csv").decode().splitlines()
        self.write("turned.csv", "\n".join(",".join(line.split(",")[::-1]) for line in lines))
        self.assertEqual(self.out("streams --import turned.csv").splitlines(), lines)
        self.assertEqual(
            self.out("streams --state imported --new --count 1"), self.out("streams --skip 3")
        )
