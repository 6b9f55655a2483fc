"""The command, Python and R give the same warnings and refusals for each doubtful input.

BUILD names the build. R is tested too if R_LIBS names a library that holds the package.
"""

import json
import os
import re
import subprocess
import warnings
from pathlib import Path

import pytest
from doubtful_inputs import CASES, files

import twinstream as tw

COMMAND = Path(os.environ["BUILD"]) / "twinstream"

# Prints a line for each warning or error: its kind, its details and its text, between tabs.
R_SCRIPT = """
library(twinstream)
for (file in Sys.glob("*.csv")) assign(sub(".csv", "", file), read.csv(file))
show <- function(x) {{
  details <- sprintf('"%s": %.17g', names(x$details), as.double(x$details))
  text <- paste0(conditionMessage(x), "\\n")
  cat(x$kind, paste0("{{", toString(details), "}}"), text, sep = "\\t")
  if (inherits(x, c("tws_error", "tws_slow_dense"))) quit()
  invokeRestart("muffleWarning")
}}
invisible(withCallingHandlers({}, tws_warning = show, tws_error = show))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("doubtful")
    for name, frame in files().items():
        frame.to_csv(path / f"{name}.csv", index=False)
    return path


def quietly(call):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return call()


def from_python(case):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error" if case.outcome == "slow" else "always")
        try:
            eval(case.python, {"tw": tw, "quietly": quietly, **files()})
            messages = [each.message for each in caught]
            assert case.outcome == "result"
        except (ValueError, TypeError, tw.ResultWarning) as error:
            messages = [error]
            assert case.outcome != "result"
    return [(each.kind, each.details, str(each)) for each in messages]


def from_r(case, folder):
    lines = subprocess.check_output(
        ["Rscript", "-"], input=R_SCRIPT.format(case.r), cwd=folder, text=True
    )
    fields = (line.split("\t") for line in lines.splitlines())
    return [(kind, json.loads(details), text) for kind, details, text in fields]


def from_command(case, folder):
    """The kinds and the details, where the command gets as far as its report; and the texts."""
    *before, words = ([COMMAND, *line.split(), "--json"] for line in case.shell.split("&&"))
    for earlier in before:
        subprocess.run(earlier, cwd=folder, check=True, capture_output=True)
    if case.outcome == "slow":
        with subprocess.Popen(words, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
            text = process.stderr.readline()
            process.terminate()
        return None, [text]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == (2 if case.outcome == "refusal" else 0), done.stderr
    if case.outcome == "refusal":
        return None, done.stderr.splitlines()[-1:]
    report = json.loads(done.stdout)
    return [(each["kind"], each["details"]) for each in report["warning_details"]], report[
        "warnings"
    ]


def finding(text):
    """A message without its advice, which each front end spells in its own way."""
    return re.sub("`|--", "", text.strip().split("; ")[0]).replace("-", "_")


@pytest.mark.parametrize("name", CASES)
def test_the_command_and_python_agree(name, folder):
    case = CASES[name]
    expected = from_python(case)
    assert [kind for kind, _, _ in expected] == case.kinds.split()
    data, texts = from_command(case, folder)
    assert data in (None, [(kind, details) for kind, details, _ in expected])
    for text, (_, _, python_text) in zip(texts, expected, strict=True):
        # The command may put the name of a file first.
        assert finding(text).endswith(finding(python_text))


@pytest.mark.skipif("R_LIBS" not in os.environ, reason="R_LIBS does not name the R package")
@pytest.mark.parametrize("name", CASES)
def test_r_and_python_agree(name, folder):
    in_r, in_python = (
        [(kind, details, finding(text)) for kind, details, text in messages]
        for messages in (from_r(CASES[name], folder), from_python(CASES[name]))
    )
    assert in_r == in_python
