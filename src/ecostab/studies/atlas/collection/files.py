"""The webs are other people's, so each is fetched from the collection, by hash."""

from functools import lru_cache
from pathlib import Path
from typing import Literal
from urllib.parse import quote

import pandas as pd

from ecostab._checks import Checked
from ecostab._tables import read_data_table
from ecostab.ensembles.sources import SourceFile
from ecostab.errors import InputError
from ecostab.readers.web import read_web
from ecostab.webs.reading import WebReading

REPOSITORY = "Chrisb590/On-the-nature-of-structure-in-open-empirical-food-webs"
COMMIT = "1181e69d7ca42d1edab7f17f28738b320d60ba97"


class CollectedWeb(Checked):
    name: str
    file: SourceFile
    consumers: Literal["rows", "columns"] | None = None

    def read(self) -> WebReading:
        return _read(self.file.fetch(), self.consumers)


def catalogue() -> pd.DataFrame:
    """Every file, by name, with its source and any reason that it is `left_out`."""
    columns = "web place database publication citation consumers path sha256 left_out duplicate_of"
    rows = read_data_table("atlas_webs.csv", columns.split(), verbatim=True)
    return pd.DataFrame(rows).set_index("web")


def collected_webs(listed: pd.DataFrame) -> tuple[CollectedWeb, ...]:
    """Those of these rows of the catalogue that are not left out."""
    folder = f"https://raw.githubusercontent.com/{REPOSITORY}/{COMMIT}"
    webs = []
    for row in listed[listed["left_out"] == ""].itertuples():
        try:
            file = SourceFile(address=f"{folder}/{quote(row.path)}", sha256=row.sha256)
            webs.append(CollectedWeb(name=row.Index, file=file, consumers=row.consumers or None))
        except InputError as error:
            raise InputError(f"data/atlas_webs.csv, the row of {row.Index!r}: {error}") from None
    return tuple(webs)


@lru_cache(maxsize=512)  # reading takes longer than judging
def _read(path: Path, consumers: Literal["rows", "columns"] | None) -> WebReading:
    return read_web(path, consumers=consumers)
