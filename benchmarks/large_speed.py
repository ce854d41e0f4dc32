"""`stability_profile` on large webs against batched numpy.linalg.eigvals, in CPU time.

LAPACK is timed on one point of every other row of the same grid, and scaled to all 900.
Exits with 1 if a target is missed.

Usage: python benchmarks/large_speed.py [--sizes 100 150] [--webs 20] [--seed 2]
"""

import argparse
from time import process_time

import numpy as np
import pandas as pd
from large_webs import nearly_singular, ordinary, singular
from peak_memory import peak_bytes
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from ecostab import GeneralizedModel, stability_profile

WEBS = {100: 60, 150: 40, 300: 24, 500: 18}
# The least ratio that is asked of the median web of each group, and of every web in it.
TARGETS = {
    "P from 0.1 to 0.9": (10, 5),
    "P near 0 or 1": (5, 5),
    "wholly stable": (10, 10),
    "wholly unstable": (10, 10),
    "singular": (10, 10),
    "nearly singular": (1, 1),
}


def measure(model):
    start = process_time()
    profile = stability_profile(model)
    ours = process_time() - start
    rows = np.arange(0, 30, 2)
    jacobians = model._family().at(0, profile.production[rows], profile.feeding[13 * rows % 29])
    start = process_time()
    np.linalg.eigvals(jacobians)
    lapack = (process_time() - start) * profile.stable.size / len(rows)
    return {"P": profile.proportion, "ours": ours, "lapack": lapack, "ratio": lapack / ours}


def group_of(proportion):
    if proportion in (0, 1):
        return "wholly stable" if proportion else "wholly unstable"
    return "P from 0.1 to 0.9" if 0.1 <= proportion <= 0.9 else "P near 0 or 1"


def models(size, count, seed):
    """Ordinary webs, and a sixth as many of each rarer kind."""
    for web in range(count):
        model = ordinary(np.random.default_rng([seed, size, web]), size)
        yield None, model
        if web % 6 == 0:
            yield None, GeneralizedModel(model.web, mortality_share=0.85)  # mostly wholly stable
            for draw in (singular, nearly_singular):
                rng = np.random.default_rng([seed, size, web, 1])
                yield draw.__name__.replace("_", " "), draw(rng, size)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=list(WEBS))
    parser.add_argument("--webs", type=int, help="ordinary ones per size")
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    rows = []
    with threadpool_limits(1):
        for _, model in models(90, 12, 0):
            stability_profile(model)  # compile
        for size in options.sizes:
            drawn = models(size, options.webs or WEBS.get(size, 6), options.seed)
            for group, model in tqdm(drawn, f"{size} species", mininterval=5):
                row = measure(model)
                rows.append(row | {"species": size, "group": group or group_of(row["P"])})
    table = (
        pd.DataFrame(rows)
        .groupby(["species", "group"])
        .agg(
            webs=("P", "size"),
            ours_s=("ours", "median"),
            lapack_s=("lapack", "median"),
            median=("ratio", "median"),
            least=("ratio", "min"),
        )
    )
    targets = [TARGETS[group] for _, group in table.index]
    table["met"] = (table[["median", "least"]].to_numpy() >= targets).all(axis=1)
    print(table.round(3).to_string())
    print(f"Peak memory: {peak_bytes() / 2**20:.0f} MB")
    return int(not table["met"].all())


if __name__ == "__main__":
    raise SystemExit(main())
