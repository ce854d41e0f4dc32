"""A table that is filled in place, so that a large one is never held twice."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np
import pandas as pd
import pyarrow as pa

from ecostab._memory import require_memory

Columns = Mapping[str, np.ndarray]


def arrow_columns(batch: pa.RecordBatch) -> Columns:
    arrays = (column.to_numpy(zero_copy_only=False) for column in batch.columns)
    return dict(zip(batch.schema.names, arrays, strict=True))


class Rows:
    """A known number of rows, which arrive in pieces and in any order."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._columns: dict[str, np.ndarray] = {}
        self._blocks: list[tuple[list[str], np.ndarray]] = []

    def put(self, start: int, piece: Columns) -> None:
        held = self._columns or piece
        if held.keys() != piece.keys():
            raise ValueError(f"rows with columns {list(piece)} cannot join {list(held)}")
        types = {name: np.promote_types(held[name].dtype, piece[name].dtype) for name in held}
        if types != {name: column.dtype for name, column in self._columns.items()}:
            self._allocate(types)
        for name, values in piece.items():
            self._columns[name][start : start + len(values)] = values

    def table(self) -> pd.DataFrame:
        parts = [pd.DataFrame(block.T, columns=names, copy=False) for names, block in self._blocks]
        return pd.concat(parts, axis=1) if parts else pd.DataFrame()

    def _allocate(self, types: dict[str, np.dtype]) -> None:
        """Neighbours of one type share a block, because pandas is slow with hundreds."""
        require_memory(self._count, "rows", sum(kind.itemsize for kind in types.values()))
        old, self._columns, self._blocks = self._columns, {}, []
        for kind, neighbours in groupby(types, types.__getitem__):
            names = list(neighbours)
            block = np.zeros((len(names), self._count), kind)
            self._blocks.append((names, block))
            self._columns.update(zip(names, block, strict=True))
        for name, values in old.items():
            self._columns[name][:] = values
