"""Ensembles of other people's files, which are fetched by hash and never shipped."""

import os
import shutil
from abc import abstractmethod
from pathlib import Path

import pandas as pd
from pydantic import Field

from ecostab._checks import Checked
from ecostab._files import replacing
from ecostab._locations import cache_folder
from ecostab._notices import notify
from ecostab.ensembles.cache import RECOMPUTE_VARIABLE, run_ensemble
from ecostab.ensembles.download import DownloadError, download
from ecostab.ensembles.published import fetch_published
from ecostab.ensembles.result import read_ensemble
from ecostab.ensembles.specification import Specification
from ecostab.errors import EcostabError, InputError


class SourceError(EcostabError):
    """A published file that is not in the cache and cannot be fetched."""


class SourceFile(Checked):
    address: str
    sha256: str = Field(pattern="^[0-9a-f]{64}$")

    @property
    def path(self) -> Path:
        """Its place in the cache. It keeps its name, which the readers go by."""
        return cache_folder() / "sources" / self.sha256[:16] / Path(self.address).name

    def fetch(self) -> Path:
        try:
            return download(self.address, self.sha256, self.path)
        except DownloadError as error:
            raise SourceError(
                f"could not fetch {self.address}: {error}. A copy at {self.path} would be used "
                "instead"
            ) from None


class FromSources(Specification):
    @property
    @abstractmethod
    def files(self) -> set[SourceFile]:
        """All that the computation may fetch."""


def results(specification: FromSources) -> pd.DataFrame:
    """The table, which needs the published files only if it has to be computed.

    If the whole book is being recomputed and they are out of reach, the shipped table stands in,
    with a notice. It is put among the new ones, or `make data` would delete it.
    """
    try:
        return run_ensemble(specification).table
    except SourceError as error:
        folder = os.environ.get(RECOMPUTE_VARIABLE)
        if not (folder and (shipped := fetch_published(specification.filename))):
            raise InputError(f"no stored result fits these parameters, and we {error}") from None
        notify(f"{specification.label} was NOT recomputed, and its shipped copy is kept: {error}")
        kept = read_ensemble(shipped)
        with replacing(Path(folder) / shipped.name) as temporary:
            shutil.copyfile(shipped, temporary)
        return kept.table
