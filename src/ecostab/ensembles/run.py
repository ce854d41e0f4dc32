"""Compute an ensemble, chunk by chunk."""

import threading
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from itertools import accumulate

from ecostab._notices import notify, progress_bar
from ecostab._parallel import in_parallel, worker_count
from ecostab.ensembles.cluster import on_cluster
from ecostab.ensembles.journal import Finished, Journal
from ecostab.ensembles.result import Ensemble, Spec
from ecostab.ensembles.rows import Rows
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification
from ecostab.errors import EcostabError


def compute_ensemble(
    specification: Spec,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: Journal | None = None,
    progress: bool = True,
) -> Ensemble[Spec]:
    """Compute the chunks that `journal` lacks, and add them to it. Without one, touch no file.

    The result depends on none of the options.
    """
    threads = specification._footprint().threads(0 if scheduler else worker_count(workers))
    chunks = specification.chunks()
    *starts, total = accumulate((chunk.rows for chunk in chunks), initial=0)
    rows, routes, missing = Rows(total), Counter[str](), dict(enumerate(chunks))
    lock = threading.Lock()

    def place(finished: Finished) -> None:
        if missing.pop(finished.position, None):
            rows.put(starts[finished.position], finished.columns)
            routes.update(finished.routes)

    for kept in journal.kept() if journal else ():
        place(kept)
    if progress and (resumed := len(chunks) - len(missing)):
        notify(f"resuming {specification.label}: {resumed:,} of {len(chunks):,} chunks are done")
    done = total - sum(chunk.rows for chunk in missing.values())

    with progress_bar(specification.label, total, " rows", progress, done) as bar:

        def collect(position: int, result: ChunkResult) -> None:
            table, expected = result.table, chunks[position].rows
            if len(table) != expected:
                raise EcostabError(f"{chunks[position]} gave {len(table)} rows, not {expected}")
            columns = {name: column.to_numpy() for name, column in table.items()}
            finished = Finished(position, columns, result.routes)
            with lock:
                place(finished)
                if journal:
                    journal.add(finished)
                bar.update(expected)

        if scheduler is None:
            _on_threads(specification, dict(missing), threads, collect)
        elif missing:
            with closing(on_cluster(specification, dict(missing), scheduler)) as results:
                for position, result in results:
                    collect(position, result)
    return Ensemble(specification, rows.table(), dict(sorted(routes.items())))


def _on_threads(
    specification: Specification,
    chunks: dict[int, Chunk],
    workers: int,
    collect: Callable[[int, ChunkResult], None],
) -> None:
    # Each thread hands in its own chunk, so one that ends after an interrupt is kept too.
    def compute(position: int) -> None:
        collect(position, specification.compute(chunks[position]))

    for _ in in_parallel(compute, list(chunks), workers):
        pass
