"""The libraries export exactly the committed symbols, and the core links only what it should."""

import re
import subprocess
import unittest

from command import BUILD, ROOT, SANITIZED


class Exports(unittest.TestCase):
    def test_exported_symbols(self):
        libraries = [BUILD / "libtwinstream.so", BUILD / "libtwinstream_models.so"]
        listing = subprocess.check_output(
            ["nm", "--dynamic", "--defined-only", *libraries], text=True
        )
        committed = (ROOT / "tests/data/exported-symbols.txt").read_text().split()
        self.assertEqual(sorted(re.findall(r"^\w+ \w (\S+)$", listing, re.MULTILINE)), committed)
        manual = (ROOT / "docs/api.md").read_text()
        self.assertEqual([name for name in committed if f"`{name}`" not in manual], [])

    def test_no_bit_depends_on_the_c_library(self):
        """Each function that we take from libm has one right result, which needs no rounding."""
        exact = {"ceil", "floor", "fmax", "fmin", "fmod", "frexp", "ilogb", "ldexp", "nextafter"}

        def symbols(*arguments):
            listing = subprocess.check_output(["nm", "--dynamic", *arguments], text=True)
            return set(re.findall(r" \w (\w+)", listing))

        libm = subprocess.check_output(["cc", "-print-file-name=libm.so.6"], text=True).strip()
        taken = symbols("--undefined-only", *BUILD.glob("libtwinstream*.so"))
        self.assertIn("fmax", symbols("--defined-only", libm))
        self.assertLessEqual(taken & symbols("--defined-only", libm), exact | {"round"})
        self.assertEqual({name for name in taken if re.search("strto[df]|atof|scanf", name)}, set())

    @unittest.skipIf(SANITIZED, "sanitizers add libraries")
    def test_the_core_needs_only_its_stated_libraries(self):
        listing = subprocess.check_output(
            ["readelf", "--dynamic", BUILD / "libtwinstream.so"], text=True
        )
        needed = set(re.findall(r"NEEDED.*\[lib(\w+)", listing))
        self.assertIn("c", needed)
        self.assertLessEqual(
            needed, {"c", "m", "dl", "pthread", "gomp", "omp", "openblas", "lapacke", "OpenCL"}
        )
