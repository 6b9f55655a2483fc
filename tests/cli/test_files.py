"""Links, descriptors, permissions and owners of the files that the command writes."""

import os
import shutil
import struct
import subprocess
import time
import unittest

from command import BUILD, CommandTest

DRAW = "sample bits --size 2 --streams 2"


class Files(CommandTest):
    def test_a_link_to_an_open_descriptor_is_written_through(self):
        values = self.out(DRAW)
        for number in (1, 2):
            link = self.folder / f"link{number}"
            link.symlink_to(f"/proc/self/fd/{number}")
            with (self.folder / "log").open("w") as log:
                print("before", file=log, flush=True)
                self.call(f"{DRAW} -o {link}", **{"stdout" if number == 1 else "stderr": log})
                print("after", file=log)
            self.assertEqual(self.read("log").decode(), f"before\n{values}after\n")
            self.assertTrue(link.is_symlink())
        (self.folder / "closed").symlink_to("/proc/self/fd/77")
        self.assertIn("cannot write closed", self.call(f"{DRAW} -o closed", 2).stderr)

    def test_a_link_to_a_file_that_is_yet_to_be(self):
        (self.folder / "runs").mkdir()
        for name in ("state", "out"):
            (self.folder / name).symlink_to(f"runs/{name}")
        self.call(f"{DRAW} --state state -o out")
        self.assertTrue(all((self.folder / name).is_symlink() for name in ("state", "out")))
        both = self.read("runs/out").decode() + self.out(f"{DRAW} --state runs/state")
        self.assertEqual(both, self.out("sample bits --size 4 --streams 2"))

    def test_read_only_files_are_kept(self):
        self.call(f"{DRAW} --state s -o out")
        for name in ("s", "out"):
            (self.folder / name).chmod(0o444)
        self.refused(f"{DRAW} -o out", "read-only")
        self.refused(f"{DRAW} --state s", "read-only")
        self.assertEqual(len(self.out("streams --state s").splitlines()), 3)

    @unittest.skipUnless(os.geteuid() == 0, "only root can act as two users")
    def test_two_users_share_a_state_file(self):
        # They need not be able to reach the build folder.
        for name in ("twinstream", "libtwinstream.so.1", "libtwinstream_models.so.1"):
            shutil.copy(BUILD / name, self.folder)
        self.folder.chmod(0o777)
        self.call(f"{DRAW} --state s")
        os.chown(self.folder / "s", 6001, 6000)
        (self.folder / "s").chmod(0o660)

        def run_as(user, line):
            return subprocess.Popen(
                self.words(f"{line} --state s --backend cpu", ["./twinstream"]),
                cwd=self.folder,
                user=user,
                group=user,
                extra_groups=[6000],
                umask=0o077,
                env={**os.environ, "LD_LIBRARY_PATH": "."},
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )

        with run_as(6001, "sample bits --size 1e5") as first:
            while first.poll() is None and not (self.folder / "s.lock").exists():
                time.sleep(0.01)
            with run_as(6002, DRAW) as second:
                said = second.stderr.readline()
                first.communicate()
                second.communicate()
        self.assertEqual((first.returncode, second.returncode, said[:7]), (0, 0, b"waiting"))
        facts = (self.folder / "s").stat()
        self.assertEqual((facts.st_gid, facts.st_mode & 0o777), (6000, 0o660))


class Arrays(CommandTest):
    def save(self, name, descr, shape, values, fortran=False):
        header = repr({"descr": descr, "fortran_order": fortran, "shape": shape}).ljust(117) + "\n"
        code = {"f8": "d", "f4": "f", "i8": "q", "i4": "i", "u4": "I", "u8": "Q", "i2": "h"}[
            descr[1:]
        ]
        body = struct.pack(f"{descr[0]}{len(values)}{code}", *values)
        return self.write(name, b"\x93NUMPY\x01\x00\x76\x00" + header.encode() + body)

    def test_orders_of_axes_and_bytes(self):
        values = list(range(-3, 21))
        turned = [values[12 * i + 4 * j + k] for k in range(4) for j in range(3) for i in range(2)]
        for kind in ("f8", "f4", "i8", "i4", "i2"):
            self.save("a.npy", f"<{kind}", (2, 3, 4), values)
            self.call(f"compare a.npy {self.save('b.npy', f'>{kind}', (2, 3, 4), turned, True)}")
            self.call(f"compare a.npy {self.save('b.npy', f'>{kind}', (2, 3, 4), turned)}", 1)
            self.assertEqual(self.report("qqnorm b.npy")["sample"], values)

    def test_unsigned_integers_go_by_value(self):
        self.save("a.npy", "<u4", (2,), [5, 2**32 - 1])
        self.call(f"compare a.npy {self.save('b.npy', '<i8', (2,), [5, 2**32 - 1])}")
        self.call(f"compare a.npy {self.save('b.npy', '<i4', (2,), [5, -1])}", 1)
        self.save("a.npy", "<u8", (2,), [5, 2**64 - 1])
        self.call(f"compare a.npy {self.save('b.npy', '<i8', (2,), [5, -1])}", 1)
        self.assertEqual(self.report("qqnorm a.npy")["sample"], [5, 2.0**64])

    def test_no_dimensions_is_a_shape(self):
        self.save("a.npy", "<f8", (), [1])
        self.assertIn(
            "no dimensions",
            self.out(f"compare a.npy {self.save('b.npy', '<f8', (1, 1), [1])}", status=1),
        )
        self.call(f"compare a.npy {self.write('b.csv', '1')}")
