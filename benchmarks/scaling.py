"""How a run scales: two workers against one, and ten times the webs, as ratios within one run.

Each case is a whole `run_ensemble` in a new process with an empty cache, so it includes keeping
the chunks and saving the file. Working memory is the peak resident size less the result's table.

Usage: python benchmarks/scaling.py [--webs 1000] [--model full] [--repeats 3]
"""

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter, process_time

import pandas as pd
from peak_memory import peak_bytes

from ecostab import WebEnsemble, run_ensemble
from ecostab._locations import cache_folder

MEGABYTE = 2**20


def measure(model, webs, workers):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ECOSTAB_CACHE"] = folder
        options = {"workers": workers, "recompute": True, "progress": False}
        run_ensemble(WebEnsemble(model=model, webs=2), **options)  # load the kernels
        wall, processor = perf_counter(), process_time()
        ensemble = run_ensemble(WebEnsemble(model=model, webs=webs), **options)
        wall, processor = perf_counter() - wall, process_time() - processor
    peak = peak_bytes() / MEGABYTE
    table = ensemble.stored.memory_usage().sum() / MEGABYTE
    return {"seconds": wall, "CPU s": processor, "table MB": table, "working MB": peak - table}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--webs", type=int, default=1000, help="per size, in the smaller cases")
    parser.add_argument("--model", default="full")
    parser.add_argument("--repeats", type=int, default=3, help="the median is reported")
    options = parser.parse_args()
    os.environ.pop("ECOSTAB_SCHEDULER", None)
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "compiled"))
    few, many = options.webs, 10 * options.webs
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as processes:
        processes.submit(measure, options.model, 1, 1).result()  # compiling would set the peak
        runs = [
            {"webs": webs, "workers": workers}
            | processes.submit(measure, options.model, webs, workers).result()
            for _ in range(options.repeats)
            for webs in (few, many)
            for workers in (1, 2)
        ]
    table = pd.DataFrame(runs).groupby(["webs", "workers"]).median()
    print(table.round(2).to_string(), end="\n\n")
    for webs in (few, many):
        speed = table.loc[(webs, 1), "seconds"] / table.loc[(webs, 2), "seconds"]
        print(f"Two workers against one, {webs:,} webs of each size: {speed:.2f} times as fast")
    for workers, growth in (table.loc[many] / table.loc[few]).iterrows():
        print(
            f"Ten times the webs on {workers} worker(s): {growth['seconds']:.2f} times the time, "
            f"{growth['CPU s']:.2f} times the CPU time, "
            f"{growth['working MB']:.2f} times the working memory"
        )


if __name__ == "__main__":
    main()
