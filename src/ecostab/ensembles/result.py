"""A computed ensemble and its file: Parquet, with the specification in the metadata."""

import hashlib
import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ecostab._files import replacing
from ecostab._memory import require_memory
from ecostab.ensembles.kinds import specification_class
from ecostab.ensembles.rows import Rows, arrow_columns
from ecostab.ensembles.specification import Specification
from ecostab.errors import EcostabError, InputError

FORMAT_VERSION = 1
_METADATA_KEY = b"ecostab"

Spec = TypeVar("Spec", bound=Specification)


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Generic[Spec]):
    """The result of a specification.

    Attributes
    ----------
    specification : what was computed.
    stored : the columns that are written to the file.
    routes : how many verdicts each numerical route decided.
    """

    specification: Spec
    stored: pd.DataFrame
    routes: dict[str, int]

    @cached_property
    def table(self) -> pd.DataFrame:
        """The stored columns and the measures that follow from them."""
        return self.specification.measures(self.stored)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file whole or not at all."""
        header = {
            "format": FORMAT_VERSION,
            "kind": self.specification.kind,
            "revision": self.specification.revision,
            "specification": self.specification.model_dump(mode="json"),
            "routes": self.routes,
        }
        header["sha256"] = _checksum(header, self.stored)
        table = pa.Table.from_pandas(self.stored, preserve_index=False, nthreads=1)
        with replacing(Path(path)) as temporary:
            pq.write_table(
                table.replace_schema_metadata({_METADATA_KEY: json.dumps(header)}),
                temporary.absolute(),  # or Arrow takes "run:1/x" for an address
                compression="zstd",
                compression_level=15,
                use_dictionary=False,
                column_encoding={"draw": "DELTA_BINARY_PACKED"},  # a counter then takes no room
            )

    def __repr__(self) -> str:
        return f"<Ensemble {self.specification.label}: {len(self.stored):,} rows>"


def read_ensemble(path: str | os.PathLike[str]) -> Ensemble:
    """Open a file that `Ensemble.save` or the cache wrote."""
    if not Path(path).is_file():
        raise InputError(f"there is no file {path}")
    try:
        with pq.ParquetFile(Path(path).absolute()) as file:
            header = json.loads(file.schema_arrow.metadata[_METADATA_KEY])
            kind = header["format"] <= FORMAT_VERSION and specification_class(header["kind"])
            if not kind:
                raise EcostabError(f"{path} was written by a newer ecostab; upgrade to read it")
            table = _table(file, path)
        if header.pop("sha256") != _checksum(header, table):
            raise ValueError("the checksum does not match")
        specification = kind(**header["specification"])
        return Ensemble(specification, table, header["routes"])
    except _TooLargeError as error:
        raise InputError(str(error)) from None
    except MemoryError:
        raise EcostabError(f"there is not enough memory to read {path}") from None
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged or is not an ecostab ensemble") from error


class _TooLargeError(Exception):
    """Unlike an InputError, it is not taken for a sign of damage."""


def _table(file: pq.ParquetFile, path: str | os.PathLike[str]) -> pd.DataFrame:
    """In batches, so that a table which could be computed can also be read."""
    count, types = file.metadata.num_rows, file.schema_arrow.empty_table().to_pandas()
    width = sum(getattr(kind, "itemsize", 8) for kind in types.dtypes)
    try:
        require_memory(count, f"rows of {path}", width)
    except InputError as error:
        raise _TooLargeError(error) from None
    rows, start = Rows(count), 0
    for batch in file.iter_batches(use_threads=False):
        rows.put(start, arrow_columns(batch))
        start += len(batch)
    return rows.table() if count else types


def _checksum(header: dict[str, Any], table: pd.DataFrame) -> str:
    """Parquet's own checksums leave out the metadata and the names of the columns."""
    digest = hashlib.sha256(json.dumps(header, sort_keys=True).encode())
    for name, column in table.items():
        if column.dtype == object:  # bytes
            digest.update(f"{name}:{[len(cell) for cell in column]}".encode())
            digest.update(b"".join(column))
        else:
            kind = np.dtype(column.dtype).newbyteorder("<")
            digest.update(f"{name}:{kind.str}".encode())
            digest.update(column.to_numpy(kind).tobytes())
    return digest.hexdigest()
