"""Runs the examples of the README and the manual, and holds them to the output that they show.

    manual.py console|r [--write] [PAGE...]

A `console` block has commands after "$ ", and an `r` block has output after "#> ". A `c` block that
starts with "// NAME.c" is saved under that name. The Python package's tests run `pycon` blocks.
Each page runs in a new folder, where data/ is the project's. --write puts today's output in.
"""

import difflib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from command import BUILD, DEVICE, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
R_CODE = re.compile(r"((?:(?!#>).*\n)+)((?:#>.*\n)*)")
# After a command with this comment, numbers may differ from those shown.
VARIES = "# these figures vary"
ENVIRONMENT = {
    **os.environ,
    "PATH": f"{BUILD}:{os.environ['PATH']}",
    "CPATH": f"{ROOT}/include:{BUILD}/include",
    "LIBRARY_PATH": str(BUILD),
    "LD_LIBRARY_PATH": str(BUILD),
    "LC_ALL": "C.UTF-8",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}


def output_of(words, folder, backend, code=""):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    environment = {**ENVIRONMENT, "TWINSTREAM_BACKEND": backend}
    done = subprocess.run(words, cwd=folder, env=environment, input=code, check=False, **options)
    assert done.returncode == 0, f"{words[-1]}\n{code}{done.stdout}"
    return "".join(f"{line.rstrip()}\n" for line in done.stdout.splitlines())


def run_console(text, folder, backend):
    def run(match):
        command, shown = match.groups()
        line = re.sub(r"(?<=--backend )opencl\b", DEVICE, command)
        printed = output_of(["bash", "-o", "pipefail", "-c", line], folder, backend)
        if VARIES in command and without_figures(printed) == without_figures(shown):
            printed = shown
        return f"$ {command}\n{printed}"

    def block(match):
        if name := match[1] == "c" and re.match(r"// (\w+\.c)\n", match[2]):
            (folder / name[1]).write_text(match[2])
        return f"```console\n{COMMAND.sub(run, match[2])}```" if match[1] == "console" else match[0]

    return BLOCK.sub(block, text)


def without_figures(text):
    return re.sub(r"[-+.\de]*\d ?(?:[num]?s\b|µs)?", "0", text).split()


def run_r(text, folder, backend):
    """All of a page's code runs in one R process, with a mark after each stretch."""
    blocks = [body for language, body in BLOCK.findall(text) if language == "r"]
    code = "".join(f'{part}cat("@@\\n")\n' for body in blocks for part, _ in R_CODE.findall(body))
    printed = iter(output_of(["Rscript", "--vanilla", "-"], folder, backend, code).split("@@\n"))

    def run(match):
        return match[1] + "".join(
            f"#> {line}".strip() + "\n" for line in next(printed).splitlines()
        )

    return BLOCK.sub(lambda m: f"```r\n{R_CODE.sub(run, m[2])}```" if m[1] == "r" else m[0], text)


def as_run(page, language, backend="cpu"):
    """The page's text, with the output that its examples give now."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "data").symlink_to(ROOT / "data")
        return {"console": run_console, "r": run_r}[language](page.read_text(), folder, backend)


def differences(page, text):
    lines = page.read_text().splitlines(True), text.splitlines(True)
    return "".join(difflib.unified_diff(*lines, page.name, "now"))


def main(language, *words):
    faults = ""
    for page in [Path(word) for word in words if word != "--write"] or PAGES:
        text = as_run(page, language)
        if "--write" in words:
            page.write_text(text)
        faults += differences(page, text)
    return faults or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
