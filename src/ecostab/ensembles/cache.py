"""Get an ensemble: published if it is, cached if it was computed before, computed otherwise."""

import os
from pathlib import Path

from ecostab._locations import cache_folder
from ecostab._notices import notify
from ecostab._parallel import worker_count
from ecostab.ensembles.published import fetch_published
from ecostab.ensembles.result import DamagedFileError, Ensemble, Spec, read_ensemble
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.specification import Specification
from ecostab.errors import EcostabError, InputError

# `ecostab book --recompute` names an empty folder here, and then no other source is used.
RECOMPUTE_VARIABLE = "_ECOSTAB_RECOMPUTE_INTO"


def run_ensemble(
    specification: Spec,
    *,
    workers: int | None = None,
    recompute: bool = False,
    progress: bool = True,
) -> Ensemble[Spec]:
    """The ensemble of a specification, computed only if no copy is at hand.

    Parameters
    ----------
    workers : the number of threads; one per core by default. Results do not depend on it.
    recompute : pass over published and cached copies.
    progress : show a progress bar on standard error.
    """
    if not isinstance(specification, Specification):
        raise InputError(f"expected a specification such as WebEnsemble, not {specification!r}")
    workers = worker_count(workers)
    isolated = os.environ.get(RECOMPUTE_VARIABLE)
    path = Path(isolated or cache_folder() / "ensembles") / specification.filename
    if not recompute:
        published = None if isolated else fetch_published(specification.filename)
        for copy in filter(None, (published, path)):
            if found := _read_matching(copy, specification):
                return found
    ensemble = compute_ensemble(specification, workers=workers, progress=progress)
    try:
        ensemble.save(path)
    except EcostabError as error:
        notify(f"{error}; the result is not cached")
    return ensemble


def _read_matching(path: Path, specification: Spec) -> Ensemble[Spec] | None:
    if not path.is_file():
        return None
    try:
        ensemble = read_ensemble(path)
    except DamagedFileError as error:
        notify(f"{error}; computing it again")
        return None
    return ensemble if ensemble.specification == specification else None
