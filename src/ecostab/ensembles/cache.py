"""Get an ensemble: published if it is, cached if it was computed before, computed otherwise."""

import os
from pathlib import Path

from ecostab._files import remove_older
from ecostab._locations import cache_folder
from ecostab._notices import notify
from ecostab._parallel import worker_count
from ecostab.ensembles.cluster import scheduler_address
from ecostab.ensembles.journal import SUFFIX, Journal
from ecostab.ensembles.published import fetch_published
from ecostab.ensembles.result import Ensemble, Spec, read_ensemble
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.specification import Specification
from ecostab.errors import EcostabError, InputError

# `ecostab book --recompute` names an empty folder here, and then no other source is used.
RECOMPUTE_VARIABLE = "_ECOSTAB_RECOMPUTE_INTO"


def run_ensemble(
    specification: Spec,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    recompute: bool = False,
    progress: bool = True,
) -> Ensemble[Spec]:
    """The ensemble of a specification, computed only if no copy is at hand.

    A run that was interrupted or killed resumes from its finished chunks. One that would not fit
    in memory is refused before it starts.

    Parameters
    ----------
    workers : the number of threads; one per core by default, and never more than the cores and
        the memory can serve. Results do not depend on it.
    scheduler : the address of a Dask scheduler, such as "tcp://10.0.0.5:8786", whose workers
        then compute in place of the threads. By default ECOSTAB_SCHEDULER, if that is set.
    recompute : pass over published and cached copies. An unfinished run is still resumed.
    progress : show a progress bar on standard error.
    """
    if not isinstance(specification, Specification):
        raise InputError(f"expected a specification such as WebEnsemble, not {specification!r}")
    workers = worker_count(workers)
    scheduler = scheduler_address(scheduler)
    isolated = os.environ.get(RECOMPUTE_VARIABLE)
    path = Path(isolated or cache_folder() / "ensembles") / specification.filename
    journal = Journal(path.parent, specification)
    if not recompute:
        published = None if isolated else fetch_published(specification.filename)
        for copy in filter(None, (published, path)):
            if found := _read_matching(copy, specification):
                journal.discard()
                return found
    remove_older(path.parent, ".*.part", days=1)
    try:
        ensemble = compute_ensemble(
            specification, workers=workers, scheduler=scheduler, journal=journal, progress=progress
        )
    except MemoryError:  # others may have taken it since the run was accepted
        raise EcostabError(
            f"{specification.label} ran out of memory; with more of it, or with fewer workers, "
            "the same run resumes"
        ) from None
    try:
        ensemble.save(path)
    except EcostabError as error:
        notify(f"{error}; the result is not cached")
    else:
        journal.discard()
    remove_older(path.parent, f"*{SUFFIX}", days=30)
    return ensemble


def _read_matching(path: Path, specification: Spec) -> Ensemble[Spec] | None:
    if not os.path.isfile(path):  # noqa: PTH113, since Path.is_file fails in a forbidden folder
        return None
    specification._footprint().threads(0)  # it may have been computed on a larger machine
    try:
        ensemble = read_ensemble(path)
    except EcostabError as error:  # damage can also pass for a newer format
        notify(f"{error}; computing it again")
        return None
    return ensemble if ensemble.specification == specification else None
