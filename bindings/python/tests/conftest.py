"""BUILD is the folder with the command. DEVICE is the OpenCL backend, or empty for none."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[3]
COMMAND = Path(os.environ.get("BUILD", ROOT / "build")) / "twinstream"
DEVICE = os.environ.get("DEVICE", "opencl")


def pytest_runtest_setup(item):
    """Windows has no command and no fork, and R is not expected there."""
    needs = {*item.fixturenames, *(mark.name for mark in item.iter_markers())}
    if sys.platform == "win32" and needs & {"command", "from_r", "unix"}:
        pytest.skip("this needs Linux or macOS")


@pytest.fixture(params=["cpu", DEVICE] if DEVICE else ["cpu"])
def backend(request):
    return request.param


@pytest.fixture
def device():
    return DEVICE or pytest.skip("no OpenCL device was named")


@pytest.fixture
def root():
    return ROOT


class Command:
    """Runs the command on the CPU, in the test's folder."""

    def text(self, line):
        return subprocess.check_output([COMMAND, *line.split(), "--backend", "cpu"], text=True)

    def array(self, line):
        self.text(f"{line} -o out.npy")
        return np.load("out.npy")

    def report(self, line):
        return json.loads(self.text(f"{line} --json"))


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command()


def csv_from_r(code):
    """The code's value is a data frame."""
    line = f"write.csv({{ {code} }}, row.names = FALSE)"
    return subprocess.check_output(["Rscript", "--vanilla", "-e", line], text=True)


@pytest.fixture
def from_r():
    return lambda code: pd.read_csv(io.StringIO(csv_from_r(code)))


@pytest.fixture
def given():
    """Reads a made-up file of tests/data/inputs."""
    return lambda name: pd.read_csv(ROOT / f"tests/data/inputs/{name}.csv")


@pytest.fixture(scope="session")
def meuse_text():
    return csv_from_r('data(meuse, package = "sp"); meuse')


@pytest.fixture
def meuse(meuse_text, command):
    """Zinc in the soil by the Meuse, from R's package sp. It is also in meuse.csv."""
    Path("meuse.csv").write_text(meuse_text)
    # Older pandas can read a number one bit off.
    return pd.read_csv("meuse.csv", converters={"dist": float, "elev": float})
