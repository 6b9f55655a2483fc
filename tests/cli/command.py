"""Running the command as a user would, in a folder of its own."""

import ast
import json
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD", ROOT / "build"))
COMMAND = str(BUILD / "twinstream")
DEVICE = os.environ.get("DEVICE", "opencl")
BACKENDS = ["cpu", DEVICE] if DEVICE else ["cpu"]
SANITIZED = os.environ.get("SANITIZED") == "1"
REFERENCE = ROOT / "tests/data/reference"
MONTH = ROOT / "data/month.csv"
TEA = ROOT / "tests/data/tables/tea.csv"
# The source tree of each release, which the build unpacks from the git history.
RELEASES = [path.parent for path in BUILD.glob("tests/release/*/LICENSE")]

needs_device = unittest.skipUnless(DEVICE, "this build has no OpenCL")


def rows_of(text):
    return [[float(cell) for cell in line.split(",")] for line in text.splitlines()]


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def words(self, line, start=(COMMAND,)):
        """A string is split at spaces; a tuple's other items are single words."""
        parts = line if isinstance(line, tuple) else (line,)
        return [
            *start,
            *(w for p in parts for w in (p.split() if isinstance(p, str) else [str(p)])),
        ]

    def start(self, line, **options):
        return subprocess.Popen(self.words(line), cwd=self.folder, **options)

    def call(self, line, status=0, start=(COMMAND,), env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        env = {**os.environ, **(env or {})}
        done = subprocess.run(
            self.words(line, start), cwd=self.folder, env=env, check=False, **options
        )
        self.assertEqual(done.returncode, status, f"{line}: {done.stderr}")
        return done

    def out(self, line, **options):
        return self.call(line, **options).stdout

    def report(self, line, **options):
        return json.loads(
            self.out((*(line if isinstance(line, tuple) else (line,)), "--json"), **options)
        )

    def refused(self, line, *words, status=2, **options):
        """The message names the cause, and no file has appeared or changed."""
        before = self.files()
        message = self.call(line, status, **options).stderr
        for word in words:
            self.assertIn(word, message)
        self.assertEqual(self.files(), before)
        return message

    def peak_megabytes(self, line):
        with self.start(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = status
        self.assertEqual(status, 0)
        return usage.ru_maxrss / 1000

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def npy(self, name):
        """The shape and the values."""
        content = self.read(name)
        start = 10 + int.from_bytes(content[8:10], "little")
        self.assertEqual((content[:8], start % 64), (b"\x93NUMPY\x01\x00", 0))
        header = ast.literal_eval(content[10:start].decode())
        code = {"<f8": "d", "<f4": "f", "<i8": "q", "<i4": "i", "<u4": "I"}[header["descr"]]
        return header["shape"], [value for (value,) in struct.iter_unpack(code, content[start:])]
