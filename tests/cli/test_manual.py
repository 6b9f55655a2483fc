"""The manual's examples print what they show."""

import re
import unittest

from command import BUILD, DEVICE, ROOT, SANITIZED, needs_device
from manual import BLOCK, COMMAND, PAGES, as_run, differences
from peers import run_r

plain_build = unittest.skipIf(SANITIZED, "the examples' C is built without sanitizers")


def commands_of(text):
    """Each shell example, with the output that it shows."""
    blocks = [body for language, body in BLOCK.findall(text) if language == "console"]
    return COMMAND.findall("".join(blocks))


class Manual(unittest.TestCase):
    def assert_current(self, page, backend):
        self.assertFalse(faults := differences(page, as_run(page, "console", backend)), faults)

    @plain_build
    def test_the_shell_s_examples(self):
        for page in PAGES:
            lines = "\n".join(line for line, _ in commands_of(page.read_text()))
            with self.subTest(page.name):
                if "twinstream-mpi" in lines and not (BUILD / "twinstream-mpi").exists():
                    self.skipTest("this build has no MPI")
                if "--backend opencl" in lines and not DEVICE:
                    self.skipTest("this build has no OpenCL")
                if "Rscript" in lines:
                    run_r("")
                self.assert_current(page, "cpu")

    @plain_build
    @needs_device
    def test_the_readme_s_examples_on_the_device(self):
        self.assert_current(PAGES[0], DEVICE)

    def test_each_page_opens_with_an_example_and_its_output(self):
        output = {"pycon": r"\n[^>.]", "r": r"\n#> "}
        for page in PAGES[1:]:
            opening = page.read_text().split("\n## ")[0]
            shown = [printed for _, printed in commands_of(opening)] + [
                re.search(output[language], body)
                for language, body in BLOCK.findall(opening)
                if language in output
            ]
            self.assertTrue(any(shown), page.name)

    def test_the_readme_s_four_languages_print_the_same(self):
        section = PAGES[0].read_text().split("\n## The same numbers")[1].split("\n## ")[0]
        numbers = [round(float(x), 6) for x in re.findall(r"-?\d\.\d{7,}", section)]
        self.assertEqual(len(numbers), 4 * 3)
        self.assertEqual(numbers, numbers[:3] * 4)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, part in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if part else []
                anchors = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                self.assertIn(part, anchors or [""], page.name)
        for page in PAGES[1:]:
            self.assertIn(f"({page.relative_to(ROOT)})", PAGES[0].read_text())
