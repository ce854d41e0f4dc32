"""A second source beside the web: the table of `groups` or of `masses`."""

import re
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from ecostab.errors import InputError
from ecostab.readers import cheddar
from ecostab.readers.choices import Where, heading_at, rows_where
from ecostab.readers.formats import sheets_of
from ecostab.readers.mass_tables import find_masses, with_headings
from ecostab.readers.network import Network
from ecostab.readers.node_tables import not_in_web, take_nodes
from ecostab.readers.sheets import Sheet, frame_sheet
from ecostab.readers.text import naming

# Ecopath's tables of catches and fates differ only in their names.
SIDE_TABLE = re.compile("landing|discard|catch|fate", re.IGNORECASE)


class NodeFile:
    """`filtered` has the columns of `where` that it holds. With `masses`, it must give those."""

    def __init__(self, source: str | PathLike | pd.DataFrame, masses: bool, where: Where) -> None:
        self._path = Path(source) if isinstance(source, str | PathLike) else None
        self._notes: list[str] = []
        with self._naming():
            if isinstance(source, pd.DataFrame):
                sheets = [frame_sheet(source.reset_index(allow_duplicates=True))]
            else:
                sheets, self._notes = sheets_of(Path(source))
            tables = [*map(Sheet.with_row_numbers_headed, sheets), *map(with_headings, sheets)]
            tables = tables[: len(sheets)] + [
                headed
                for plain, headed in zip(tables, tables[len(sheets) :], strict=False)
                if headed is not plain
            ]
            self.filtered = [c for c in where if any(heading_at(table, c) for table in tables)]
            tables = [rows_where(table, where, optional=where) for table in tables]
            stem = self._path.stem if self._path else ""
            self.is_side_table = bool(SIDE_TABLE.search(stem))
            name = stem * self.is_side_table
            self.sheets = [replace(t, name=t.name or name) for t in tables[: len(sheets)]]
            weighed = [table for table in tables if find_masses(table)]
            if masses and not weighed:
                raise InputError(
                    'no body masses were found: they need a heading such as "mass (g)", and '
                    "cannot be logarithms. Give a table of names or kinds alone as --groups"
                )
        self._tables = weighed if masses else [*weighed, *tables]

    def add_to(self, network: Network) -> None:
        """From the first sheet that lists nodes of the web."""
        origin = f" of {self._path.name if self._path else 'the table'}"
        with self._naming():
            if not any(take_nodes(network, table, origin, override=True) for table in self._tables):
                first = next(iter(self._tables), Sheet([]))
                raise not_in_web([cell for cell in first.column(0, first.top()) if cell], network)
        network.notes += self._notes
        if self._path:
            cheddar.take_unit_beside(network, self._path)

    def _naming(self) -> AbstractContextManager[None]:
        return naming(self._path) if self._path else nullcontext()
