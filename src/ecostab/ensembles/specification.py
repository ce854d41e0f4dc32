"""What every kind of ensemble has in common."""

import hashlib
import json
from abc import abstractmethod
from collections.abc import Hashable
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from ecostab._checks import Checked
from ecostab._memory import require_memory
from ecostab.ensembles.footprint import CHUNK_BYTES, Footprint


class Chunk(NamedTuple):
    """Rows `start` to `start + rows` of one group, such as the webs of one size."""

    group: Hashable
    start: int
    rows: int


class ChunkResult(NamedTuple):
    table: pd.DataFrame
    routes: dict[str, int]


class Specification(Checked):
    """Everything that determines an ensemble, which is computed in independent chunks.

    A subclass sets `kind`, under which it is found again in a stored file.
    """

    kind: ClassVar[str]
    # Raised when a correction changes this kind's results, so that older caches are passed over.
    revision: ClassVar[int] = 1
    # Columns that follow chaotic trajectories, so that another processor's rounding changes them.
    chaotic: ClassVar[tuple[str, ...]] = ()
    kinds: ClassVar[dict[str, type["Specification"]]] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "kind" in vars(cls):
            Specification.kinds[cls.kind] = cls

    @abstractmethod
    def chunks(self) -> list[Chunk]:
        """The pieces of work, in the order of the rows."""

    @abstractmethod
    def compute(self, chunk: Chunk) -> ChunkResult:
        """The rows of one chunk. They depend on nothing but the specification and the chunk."""

    def _footprint(self) -> Footprint:
        """Its memory, found without listing the chunks. A kind that takes a count states it."""
        return Footprint(0, "rows", 0)

    def measures(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with any columns that are derived from it and so not stored."""
        return table

    @property
    def label(self) -> str:
        return self.kind

    @property
    def filename(self) -> str:
        """A name that changes with any field. One left at its default does not enter it."""
        fields = self.model_dump(mode="json", exclude_defaults=True)
        text = json.dumps([self.kind, self.revision, fields], sort_keys=True)
        return f"{self.label}-{hashlib.sha256(text.encode()).hexdigest()[:16]}.parquet"


def split(group: Hashable, rows: int, per_chunk: int) -> list[Chunk]:
    require_memory(rows, "rows", CHUNK_BYTES / per_chunk)
    return [
        Chunk(group, start, min(per_chunk, rows - start)) for start in range(0, rows, per_chunk)
    ]


def random_stream(*keys: object) -> np.random.Generator:
    """An independent generator for each distinct list of JSON values."""
    digest = hashlib.sha256(json.dumps(keys).encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "big")))
