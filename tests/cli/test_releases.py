"""Whatever a release offered or saved, today's product still does. See tests/release."""

import re
import unittest

from command import BUILD, DEVICE, RELEASES, ROOT, SANITIZED, CommandTest, needs_device

# Files that may only gain lines: exported symbols, flags, JSON keys and digests.
LISTS = (
    "tests/data/exported-symbols.txt",
    "tests/data/command-interface.txt",
    "src/crossval/digests.txt",
)
# Files with a line for each call. A call may gain arguments after those that it had.
SIGNATURES = ("tests/data/python-interface.txt", "bindings/r/tests/testthat/interface.txt")


def lines_of(path):
    return set(path.read_text().splitlines()) if path.exists() else set()


@unittest.skipIf(SANITIZED, "this build leaves out the releases")
@unittest.skipUnless(RELEASES, "this checkout lacks the releases' commits")
class Releases(CommandTest):
    def test_no_listed_name_or_digest_has_gone(self):
        """A digest may change only if corrected.txt gives the reason, and then it must."""
        corrections = [line.split() for line in lines_of(ROOT / "tests/release/corrected.txt")]
        for tree in RELEASES:
            gone = {
                line for name in LISTS for line in lines_of(tree / name) - lines_of(ROOT / name)
            }
            corrected = {words[1] for words in corrections if words[0] == tree.name}
            self.assertEqual({line.rsplit(" ", 1)[0] for line in gone}, corrected, tree.name)

    def test_the_packages_calls_keep_their_arguments(self):
        for tree in RELEASES:
            for name in SIGNATURES:
                today = lines_of(ROOT / name)
                for line in lines_of(tree / name) - today:
                    extended = re.escape(line.removesuffix(")")) + r", .*\)"
                    self.assertTrue(any(re.fullmatch(extended, new) for new in today), line)

    def test_saved_files_are_still_the_ones_that_the_release_wrote(self):
        saved = [(tree, path) for tree in RELEASES for path in tree.rglob("version-*")]
        self.assertTrue(saved)
        for tree, path in saved:
            self.assertEqual((ROOT / path.relative_to(tree)).read_bytes(), path.read_bytes(), path)

    @needs_device
    def test_a_release_s_own_kernels_draw_as_today_s(self):
        today = self.out(DEVICE, start=[BUILD / "examples/pi"])
        for tree in RELEASES:
            self.assertEqual(self.out(DEVICE, start=[BUILD / f"pi_{tree.name}"]), today)
