"""Published webs, which are other people's: each is fetched from its repository, by hash."""

import threading
from functools import lru_cache
from pathlib import Path

import pandas as pd

from ecostab._checks import Checked
from ecostab._tables import read_data_table
from ecostab.ensembles.sources import SourceFile
from ecostab.errors import InputError
from ecostab.readers.flows import read_flows
from ecostab.webs.flow_reading import FlowReading

CHUKCHI = "Eastern Chukchi Sea"
# Many webs share one file, which should be fetched and parsed once.
_ONE_AT_A_TIME = threading.Lock()


class PublishedWeb(Checked):
    """`file`, `groups` and `sheet` are the arguments of `read_flows`."""

    name: str
    file: SourceFile
    groups: SourceFile | None = None
    sheet: str | None = None

    @property
    def files(self) -> list[SourceFile]:
        return [self.file, *filter(None, [self.groups])]

    def read(self) -> FlowReading:
        with _ONE_AT_A_TIME:
            return _read(tuple(file.fetch() for file in self.files), self.sheet)


def catalogue() -> pd.DataFrame:
    """Every web of the collections, by name, with its `system` and any reason it is `left_out`."""
    columns = "web system source collection file groups_file sheet left_out"
    return _table("measured_webs.csv", columns).set_index("web")


def published_webs(listed: pd.DataFrame) -> tuple[PublishedWeb, ...]:
    """Those of these rows of the catalogue that are not left out."""
    files, kept = {}, listed[listed["left_out"] == ""]
    for row in _table("measured_files.csv", "file address sha256").itertuples():
        try:
            files[row.file] = SourceFile(address=row.address, sha256=row.sha256)
        except InputError as error:
            raise InputError(f"data/measured_files.csv, the row of {row.file!r}: {error}") from None
    if unknown := {*kept["file"], *filter(None, kept["groups_file"])} - files.keys():
        raise InputError(
            f"data/measured_files.csv lacks {min(unknown)!r}, which data/measured_webs.csv names"
        )
    return tuple(
        PublishedWeb(
            name=row.Index,
            file=files[row.file],
            groups=files[row.groups_file] if row.groups_file else None,
            sheet=row.sheet or None,
        )
        for row in kept.itertuples()
    )


def _table(name: str, columns: str) -> pd.DataFrame:
    return pd.DataFrame(read_data_table(name, columns.split(), verbatim=True))


@lru_cache(maxsize=128)
def _read(paths: tuple[Path, ...], sheet: str | None) -> FlowReading:
    return read_flows(*paths, sheet=sheet)
