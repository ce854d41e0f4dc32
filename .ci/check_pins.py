"""Check that constraints.txt pins everything to wheels, on each system and Python we claim."""

import re
import subprocess
import sys
from itertools import product
from multiprocessing.pool import ThreadPool
from pathlib import Path

INTEL_MAC = "x86_64-apple-darwin"
SYSTEMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "aarch64-apple-darwin",
    INTEL_MAC,
    "x86_64-pc-windows-msvc",
)
PYTHONS = ("3.11.0", "3.11.9", "3.12.0", "3.13.0", "3.14.0")  # pins can differ within a series
RESOLVE = (
    "-m uv pip compile pyproject.toml --extra dev --extra lab --constraint constraints.txt "
    "--only-binary :all: --no-header --no-annotate"
)


def pins(text: str) -> set[str]:
    return set(re.findall(r"(?m)^[\w.-]+==[^\s;]+", text))


def fault(system: str, python: str) -> str:
    target = ["--python-platform", system, "--python-version", python]
    command = [sys.executable, *RESOLVE.split(), *target]
    for source in (["--offline"], []):  # what an earlier case fetched need not be asked for again
        done = subprocess.run([*command, *source], capture_output=True, encoding="utf-8")
        if not done.returncode:
            break
    if done.returncode or not (needed := pins(done.stdout)):
        return f"Python {python} on {system}:\n{done.stderr}\n"
    if loose := sorted(needed - pins(Path("constraints.txt").read_text(encoding="utf-8"))):
        return f"Python {python} on {system} needs {', '.join(loose)}; run `make pins`\n"
    return ""


if __name__ == "__main__":
    # No numba has a wheel for Python 3.14 on an Intel Mac.
    claimed = [case for case in product(SYSTEMS, PYTHONS) if case != (INTEL_MAC, PYTHONS[-1])]
    with ThreadPool(4) as pool:
        sys.exit("".join(pool.starmap(fault, claimed)) or None)
