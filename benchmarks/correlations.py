"""Streamed stability correlations against numpy.linalg.eigvals, within one run.

Our CPU time covers drawing, Jacobians, verdicts and sums. LAPACK's is that of `eigvals` alone, on
ready-made Jacobians, whose verdicts are also compared with ours.

Usage: python benchmarks/correlations.py [--samples 100000000] [--workers 2]
"""

import argparse
from time import perf_counter, process_time

import numpy as np
import pandas as pd
from peak_memory import peak_bytes
from threadpoolctl import threadpool_limits

from ecostab import GeneralizedModel, random_web, stability_correlations
from ecostab.ensembles.run import compute_ensemble
from ecostab.stability.verdict import TOLERANCE, is_stable, stack_verdicts
from ecostab.studies.elasticities.experiments import PARAMETERS, OmnivorySamples
from ecostab.studies.elasticities.model import sampled_omnivory

WEB_SAMPLES = {10: 50_000, 30: 5000, 60: 1000, 120: 200, 250: 40, 500: 16}


def against_lapack(jacobians, our_seconds):
    with threadpool_limits(1):
        start = process_time()
        leading = np.linalg.eigvals(jacobians).real.max(axis=1)
        seconds = (process_time() - start) / len(jacobians)
    verdicts = stack_verdicts(jacobians, TOLERANCE)
    return {
        "ours, µs": 1e6 * our_seconds,
        "lapack, µs": 1e6 * seconds,
        "ratio": seconds / our_seconds,
        "compared": len(jacobians),
        "stable": verdicts.stable.sum(),
        "doubtful": verdicts.route_counts["lapack"],
        "disagreements": (verdicts.stable != is_stable(leading, TOLERANCE)).sum(),
    }


def omnivory(samples, workers, rng):
    compute_ensemble(OmnivorySamples(samples=10), progress=False)  # compile
    wall, cpu = perf_counter(), process_time()
    compute_ensemble(OmnivorySamples(samples=samples), workers=workers, progress=False)
    wall, cpu = perf_counter() - wall, process_time() - cpu
    megabytes = peak_bytes() / 1e6
    print(f"{samples:,} samples: {wall:.1f} s, {cpu:.1f} CPU-s, at most {megabytes:.0f} MB")
    values = dict(zip(PARAMETERS, rng.random((len(PARAMETERS), 10**6)), strict=True)) | {"m_z": 1}
    return against_lapack(sampled_omnivory(printed_sign=False).jacobian_at(**values), cpu / samples)


def niche_web(size, samples, rng):
    web = random_web(size, min(0.2, 4 / size), seed=rng, tolerance=None)
    options = {"turnover": np.geomspace(1, 0.01, size), "mortality_share": 0.3}
    model = GeneralizedModel(web, **options)
    stability_correlations(model, samples=2, progress=False)  # compile
    start = process_time()
    stability_correlations(model, samples=samples, workers=1, progress=False)
    seconds = (process_time() - start) / samples
    jacobians = [
        GeneralizedModel(web, mortality=rng.uniform(1, 2, size), **options).jacobian(
            rng.uniform(-1, 1, size), rng.uniform(0.5, 2, size)
        )
        for _ in range(min(samples, 2000))
    ]
    return against_lapack(np.array(jacobians), seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10**8, help="of intraguild predation")
    parser.add_argument("--workers", type=int, default=2)
    options, rng = parser.parse_args(), np.random.default_rng(1)
    rows = {"omnivory": omnivory(options.samples, options.workers, rng)}
    rows |= {f"{size} species": niche_web(size, n, rng) for size, n in WEB_SAMPLES.items()}
    print(pd.DataFrame.from_dict(rows, orient="index").round(2).to_string())


if __name__ == "__main__":
    main()
