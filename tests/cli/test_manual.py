"""The manual's examples print what they show."""

import re
import unittest

from command import BUILD, ROOT, SANITIZED, needs_device
from manual import BLOCK, PAGES, as_run, differences
from peers import run_r


class Manual(unittest.TestCase):
    @needs_device
    @unittest.skipIf(SANITIZED, "the examples' C is built without sanitizers")
    @unittest.skipUnless((BUILD / "twinstream-mpi").exists(), "this build has no MPI")
    def test_the_shell_s_examples(self):
        run_r("")
        for page in PAGES:
            with self.subTest(page.name):
                self.assertFalse(faults := differences(page, as_run(page, "console")), faults)

    def test_each_page_opens_with_an_example_and_its_output(self):
        shows_output = {"console": r"[^\\]\n[^$]", "pycon": r"\n[^>.]", "r": r"\n#> "}
        for page in PAGES[1:]:
            opening = BLOCK.findall(page.read_text().split("\n## ")[0])
            self.assertTrue(
                any(re.search(shows_output.get(kind, "^$"), body) for kind, body in opening),
                page.name,
            )

    def test_the_readme_s_four_languages_print_the_same(self):
        section = PAGES[0].read_text().split("\n## ")[1]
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
