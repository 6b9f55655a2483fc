"""Running R and pandas, which write test files and give outside truths."""

import os
import shutil
import subprocess
import sys
import unittest


def output_of(name, commands, code):
    """From the first command that exists. Outside CI, a test skips if none does."""
    for command, probe in commands:
        if (
            shutil.which(command[0])
            and not subprocess.run(
                command, input=probe.encode(), capture_output=True, check=False
            ).returncode
        ):
            env = {**os.environ, "LC_ALL": "C.UTF-8"}
            done = subprocess.run(
                command, input=code, capture_output=True, encoding="utf-8", env=env, check=False
            )
            assert done.returncode == 0, done.stderr
            return done.stdout
    assert not os.environ.get("CI"), f"{name} is not installed"
    raise unittest.SkipTest(f"{name} is not installed")


def run_r(code):
    return output_of("R with sp", [(["Rscript", "--vanilla", "-"], "library(sp)")], code)


def run_pandas(code):
    # Debian's pandas belongs to the system's Python, which need not be the one that runs the tests.
    pythons = [([python, "-"], "import pandas") for python in ("/usr/bin/python3", sys.executable)]
    return output_of("pandas", pythons, code)
