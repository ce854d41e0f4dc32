"""Compute an ensemble, chunk by chunk."""

from collections import Counter

import pandas as pd

from ecostab._notices import progress_bar
from ecostab._parallel import in_parallel
from ecostab.ensembles.result import Ensemble, Spec


def compute_ensemble(
    specification: Spec, *, workers: int | None = None, progress: bool = True
) -> Ensemble[Spec]:
    """Compute afresh, touching no cache. The result does not depend on `workers`."""
    chunks = specification.chunks()
    tables, routes = [], Counter[str]()
    total = sum(chunk.rows for chunk in chunks)
    with progress_bar(specification.label, total, " rows", progress) as bar:
        results = in_parallel(specification.compute, chunks, workers)
        for chunk, result in zip(chunks, results, strict=True):
            tables.append(result.table)
            routes.update(result.routes)
            bar.update(chunk.rows)
    return Ensemble(specification, pd.concat(tables, ignore_index=True), dict(routes))
