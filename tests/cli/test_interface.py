"""What a release offers stays: struct layouts, constants, flags and JSON keys."""

import re
import subprocess
import unittest

from command import MONTH, REFERENCE, RELEASES, ROOT, SANITIZED, CommandTest

DATA = REFERENCE / "field-data.csv"
REPORTS = {
    "devices": "devices",
    "streams": "streams --count 1",
    "sample": "sample normal --size 2 -o a.npy",
    "fisher": ("fisher --replicates 10", MONTH),
    "qqnorm": ("qqnorm --column 3", DATA),
    "matern": "matern shape=1 range=1 --grid 2x2 -o m.npy",
    "field": "field --grid 2x2 shape=1 range=1 -o f.npy",
    "field-fft": "field --grid 2x2 shape=1 range=1 --method fft -o f.npy",
    "gmrf": "gmrf rw1 --grid 3 --scale -o g.npy",
    "sparse": "sparse logdet q.csv",
    "loglik": ("loglik shape=1 range=1 nugget=1", DATA),
    "fit": ("fit shape=0.5 --profile -o fit.json", DATA),
    "predict": ("predict --fit fit.json --grid 9x9 --cover --draws 1 --method fft -o p.npy", DATA),
    "shrink": ("shrink", DATA, "--response 3 lasso lambda=1"),
    "shrink-several": ("shrink", DATA, "--response 3 lasso lambda=1,2"),
    "mixture": ("mixture --groups 2 --means --warmup 9 --iterations 9", DATA),
    "crossval": "crossval --backend cpu --case normal",
    "compare": "compare a.npy b.npy",
    "bench": "bench --backend cpu --quick",
}


def key_paths(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from key_paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from key_paths(inner, path)


def measures(headers):
    """C expressions for each struct's size, each field's place and size, and each constant."""
    code = re.sub(r"//.*", "", headers)
    for body, name in re.findall(r"typedef struct \w+ \{(.*?)\} (\w+);", code, re.DOTALL):
        yield f"sizeof({name})"
        for field in re.findall(r"(\w+)(?:\[[^]]*\])*\s*[,;]", body):
            if field != "reserved":
                yield from (f"offsetof({name}, {field})", f"sizeof((({name} *)0)->{field})")
    for body in re.findall(r"enum \w* ?\{(.*?)\}", code, re.DOTALL):
        yield from re.findall(r"\bTWS_\w+", body)
    yield from re.findall(r"#define (TWS_\w+) \(?-?\d", code)


@unittest.skipIf(SANITIZED, "the plain build covers it")
class Interface(CommandTest):
    def layouts(self, include):
        headers = [
            path for path in (include / "twinstream").glob("*.h") if path.stem != "tempering"
        ]
        lines = [
            f'printf("{measure} %lld\\n", (long long){measure});'
            for header in headers
            for measure in measures(header.read_text())
        ]
        code = "#include <stdio.h>\n#include <twinstream/models.h>\nint main(void) {%s}"
        program = self.folder / "layouts"
        source = self.folder / self.write("layouts.c", code % "\n".join(lines))
        subprocess.run(["cc", "-I", include, source, "-o", program], check=True)
        return set(subprocess.check_output([program], text=True).splitlines())

    def command_interface(self):
        self.call("sample normal --size 2 --seed 1 -o b.npy")
        self.write("q.csv", "2,-1\n-1,2\n")
        found = set()
        for name, line in REPORTS.items():
            found.update(key_paths(self.report(line, status=int(name == "compare")), name))
        for name in re.findall(r"^  (\w+)  ", self.out("--help"), re.MULTILINE):
            flags = re.findall(r"^  (-[-\w]+)", self.out(f"{name} --help"), re.MULTILINE)
            found.update(f"{name} {flag}" for flag in flags)
        return found

    def assert_committed(self, found, name):
        self.assertEqual(found, set((ROOT / "tests/data" / name).read_text().splitlines()))

    def test_layouts_are_the_committed_ones_and_hold_each_release_s(self):
        today = self.layouts(ROOT / "include")
        self.assert_committed(today, "c-layouts.txt")
        for tree in RELEASES:
            self.assertEqual(self.layouts(tree / "include") - today, set())

    def test_flags_and_keys_are_the_committed_ones(self):
        self.assert_committed(self.command_interface(), "command-interface.txt")
