"""The ensemble pipeline against batched numpy.linalg.eigvals, on one core, within one run.

Our time is that of `compute_ensemble`: drawing, Jacobians, verdicts, measures and the table.
LAPACK's is that of `eigvals` alone, on the ready-made Jacobians of a sample of the same webs.

Usage: python benchmarks/speed.py [--webs 1000] [--lapack-webs 8]
"""

import argparse
from time import perf_counter

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from ecostab import WebEnsemble
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.specification import Chunk
from ecostab.webs.linking import MODELS


def our_seconds(specification):
    start = perf_counter()
    compute_ensemble(specification, workers=1, progress=False)
    return perf_counter() - start


def lapack_seconds_per_web(specification, webs):
    family = specification.jacobians(specification.draw(Chunk(specification.sizes[0], 0, webs)))
    production, feeding = specification.grid
    jacobians = family.at(np.arange(webs)[:, None, None], production[:, None], feeding)
    with threadpool_limits(1):
        start = perf_counter()
        np.linalg.eigvals(jacobians)
        return (perf_counter() - start) / webs


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--webs", type=int, default=1000, help="per size and model")
    parser.add_argument("--lapack-webs", type=int, default=8, help="per size and model")
    options = parser.parse_args()
    our_seconds(WebEnsemble(webs=1))  # compile
    rows = []
    for model in MODELS:
        for size in WebEnsemble().sizes:
            specification = WebEnsemble(model=model, webs=options.webs, sizes=[size])
            ours = our_seconds(specification) / options.webs
            lapack = lapack_seconds_per_web(specification, options.lapack_webs)
            rows.append({"model": model, "size": size, "ours": ours, "lapack": lapack})
    milliseconds = pd.DataFrame(rows).set_index(["model", "size"]) * 1000
    for level in ("size", "model"):
        table = milliseconds.groupby(level, sort=False).mean()
        table.loc["all"] = table.mean()
        table["ratio"] = table["lapack"] / table["ours"]
        print(f"Milliseconds per web of 900 points\n{table.round(3).to_string()}\n")


if __name__ == "__main__":
    main()
