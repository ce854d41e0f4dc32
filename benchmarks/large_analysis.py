"""Time and memory of `ecostab analyze --out` on niche webs, each in a process of its own.

Usage: python benchmarks/large_analysis.py [--sizes 60 100] [--seed 3]
"""

import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
import pandas as pd

from ecostab import random_web

LINKS_PER_SPECIES = 10
# The command in a new process, which then gives its own CPU time and memory.
PROGRAM = """
import sys, time
from ecostab.cli import main
from peak_memory import peak_bytes

status = main(sys.argv[1:])
print(time.process_time(), peak_bytes())
sys.exit(status)
"""


def measure(size, seed, folder):
    web = random_web(size, LINKS_PER_SPECIES / size, seed=seed)
    ends = np.array(web.names)[np.argwhere(web.eats)]
    pd.DataFrame(ends, columns=["consumer", "resource"]).to_csv(folder / "web.csv", index=False)
    arguments = ["analyze", folder / "web.csv", "--out", folder / str(size)]
    command, start = [sys.executable, "-c", PROGRAM, *arguments], perf_counter()
    run = subprocess.run(command, cwd=Path(__file__).parent, stdout=subprocess.PIPE)
    if run.returncode:
        raise SystemExit(f"the analysis of {size} species failed")
    row = {"species": size, "links": web.links, "wall_s": perf_counter() - start}
    seconds, peak = map(float, run.stdout.split()[-2:])
    row |= {"cpu_s": seconds, "peak_MB": peak / 2**20}
    for name in ("species", "links"):
        points = pd.read_csv(folder / str(size) / f"{name}.csv")["points"]
        row |= {f"{name}_tried": (points > 0).sum(), f"{name}_exact": (points == 900).sum()}
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[60, 100, 300, 1000])
    parser.add_argument("--seed", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        rows = [measure(size, options.seed, Path(folder)) for size in options.sizes]
    print(pd.DataFrame(rows).round(1).to_string(index=False))


if __name__ == "__main__":
    main()
