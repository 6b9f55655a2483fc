"""Compiles the command and the core's use of LAPACK again, with another compiler.

Usage: recompile.py BUILD COMPILER

The flags are those of BUILD, and any warning is a failure. Nothing is linked, so the compiler needs
none of the libraries that it would link.
"""

import json
import os
import shlex
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def main(build: str, compiler: str) -> str | None:
    # A compiler from conda-forge has its own C library, and does not look in Debian's folders.
    debian = ["/usr/include", f"/usr/include/{sysconfig.get_config_var('MULTIARCH')}"]

    def compiles(entry: dict[str, str]) -> bool:
        flags = shlex.split(entry["command"])[1:]
        flags[flags.index("-o") + 1] = os.devnull
        command = [compiler, *flags, "-Werror", *(f"-idirafter{folder}" for folder in debian)]
        return subprocess.run(command, cwd=entry["directory"], check=False).returncode == 0

    entries = json.loads((Path(build) / "compile_commands.json").read_text())
    chosen = [e for e in entries if "/src/cli/" in e["file"] or e["file"].endswith("/lapack.c")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = list(pool.map(compiles, chosen)).count(False)
    return f"{failed} of {len(chosen)} files failed" if failed or not chosen else None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
