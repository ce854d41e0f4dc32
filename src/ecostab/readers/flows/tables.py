"""Columns of numbers in the tables that go with a web."""

import re
from collections import Counter
from functools import cached_property

import numpy as np

from ecostab._checks import Floats, listed
from ecostab.errors import InputError
from ecostab.readers.headings import name_rank, plain_heading, terms
from ecostab.readers.names import key
from ecostab.readers.network import Network
from ecostab.readers.numbers import is_missing, is_number, numbers
from ecostab.readers.sheets import HEADER_ROWS, Sheet

_TIME_UNITS = {"year": "year|yr|y|a", "month": "month", "day": "day|d", "hour": "hour|hr|h"}
_TOTAL = re.compile(r"(1 )?(sums?|totals?)( .*)?")


class Table:
    """The rows under the headings in row `top`, each with a label and its node, if it has one."""

    def __init__(self, sheet: Sheet, top: int, network: Network) -> None:
        self.name, self.header, self._sheet, self._top = sheet.name, sheet.rows[top], sheet, top
        self.spelt = [plain_heading(heading) for heading in self.header]
        rows = (row + [""] * (len(self.header) - len(row)) for row in sheet.rows[top + 1 :])
        self.rows = [row for row in rows if any(row) and row != self.header]
        self.key = max(range(len(self.header)), key=lambda column: self._merit(column, network))
        places = network.positions(self.cells(self.key))
        self.rows = [row for row in self.rows if self._is_entry(row, row[self.key] in places)]
        self.labels = self.cells(self.key)
        self.nodes = [places.get(label) for label in self.labels]

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def column(self, pattern: str) -> int | None:
        """The first whose heading fits, with earlier alternatives (parted by ";") going first."""
        for text in pattern.split(";"):
            for column, spelt in enumerate(self.spelt):
                if column != self.key and re.fullmatch(text, spelt):
                    return column
        return None

    def values(self, column: int) -> Floats:
        """NaN where a cell is empty."""
        self._refuse_slipped_cells()
        for label, cell in zip(self.labels, self.cells(column), strict=True):
            if not is_missing(cell) and not np.isfinite(self._numbers.get(cell, np.nan)):
                raise InputError(f'"{self.header[column]}" of {label} is {cell!r}, not a number')
        return np.array([self._numbers.get(cell, np.nan) for cell in self.cells(column)])

    def refuse_repeats(self) -> None:
        counts = Counter(map(key, self.labels))
        if repeated := dict.fromkeys(name for name in self.labels if counts[key(name)] > 1):
            raise InputError(f"the table has more than one row for {listed(repeated)}")

    def _refuse_slipped_cells(self) -> None:
        self._sheet.refuse_spilt_rows(self._top)
        rows = [row for row in self._sheet.rows[self._top + 1 :] if row[self.key :][:1]]
        labels = set(self.labels)
        rows = [row for row in rows if row[self.key] in labels]
        short = [row for row in rows if len(row) < len(self.header)]
        # Some programs end every row at its last value; others write all cells of all rows.
        if short and any(len(row) == len(self.header) and not row[-1] for row in rows):
            raise InputError(
                f"the row of {short[0][self.key]} has fewer cells than the others, so that they "
                "may be in the wrong columns"
            )

    @cached_property
    def _numbers(self) -> dict[str, float]:
        return numbers(cell for row in self.rows for cell in row)

    def _merit(self, column: int, network: Network) -> tuple[bool, int, int]:
        """Names go before numbers, which any column may hold by chance."""
        found = network.positions(set(self.cells(column)))
        worded = sum(not is_number(cell) for cell in found)
        by_id = worded or name_rank(terms(self.header[column])) is not None
        texts = {cell for cell in self.cells(column) if not (is_missing(cell) or is_number(cell))}
        count = len(set(found.values()))
        return 2 * worded > min(len(network.names), len(self.rows)), count * by_id, len(texts)

    def _is_entry(self, row: list[str], known: bool) -> bool:
        """False for totals, footnotes, units, and the titles of multi-stanza groups."""
        label = row[self.key]
        others = (cell for cell, heading in zip(row, self.header, strict=False) if heading)
        return known or (
            bool(label) and not _TOTAL.fullmatch(key(label)) and any(map(is_number, others))
        )


def heading_row(sheet: Sheet, pattern: str) -> int | None:
    """The first row with a heading that fits, among others."""
    fits = re.compile(pattern.replace(";", "|")).fullmatch
    for top, row in enumerate(sheet.rows[:HEADER_ROWS]):
        headings = [cell for cell in row if cell and not is_number(cell)]
        headed = len(row) > 1 and (2 * len(headings) > sum(map(bool, row)))
        named = len(headings) > 1 or not "".join(row[:1])
        if headed and named and any(fits(plain_heading(cell)) for cell in headings):
            return top
    return None


class NodeColumns:
    """The columns of all tables that list a web's nodes. The first table to have one gives it."""

    def __init__(self, network: Network, patterns: str) -> None:
        self._network = network
        sheets = [sheet.with_row_numbers_headed() for sheet in network.evidence.sheets]
        tops = [(sheet, heading_row(sheet, patterns)) for sheet in sheets]
        tables = [Table(sheet, top, network) for sheet, top in tops if top is not None]
        self.tables = [table for table in tables if set(table.nodes) - {None}]

    def find(self, pattern: str) -> tuple[Table, int] | None:
        for table in self.tables:
            column = table.column(pattern)
            if column is not None and not all(map(is_missing, table.cells(column))):
                return table, column
        return None

    def heading(self, pattern: str) -> str:
        return found[0].header[found[1]] if (found := self.find(pattern)) else ""

    def values(self, pattern: str) -> Floats:
        """For each node; NaN where there is none."""
        values = np.full(len(self._network.names), np.nan)
        if found := self.find(pattern):
            table, column = found
            table.refuse_repeats()
            for node, value in zip(table.nodes, table.values(column), strict=True):
                if node is not None:
                    values[node] = value
        return values

    def unused(self, patterns: str) -> list[str]:
        """The headings of the columns of numbers that fit none of these, and name no node."""
        used = {self.find(pattern) for pattern in patterns.split(";")}
        found = [
            heading
            for table in self.tables
            for column, heading in enumerate(table.header)
            if heading
            and column != table.key
            and (table, column) not in used
            and any(map(is_number, table.cells(column)))
        ]
        nodes = self._network.positions(found)
        return [heading for heading in dict.fromkeys(found) if heading not in nodes]

    def cells(self, pattern: str) -> dict[int, str]:
        if not (found := self.find(pattern)):
            return {}
        pairs = zip(found[0].nodes, found[0].cells(found[1]), strict=True)
        return {node: cell for node, cell in pairs if node is not None}


def time_unit(headings: list[str], default: str = "unit of time") -> str:
    """That of headings such as "flow (t/km2/year)" or "P/B (d-1)". They must agree."""
    found = {
        unit: heading
        for heading in headings
        for unit, text in _TIME_UNITS.items()
        if re.search(
            rf"(/ ?|per[ _.])({text})\b(?!/)|(?<![a-z])({text}) ?\^?([-−]1|⁻¹)", heading.lower()
        )
    }
    if len(found) > 1:
        raise InputError(f"the columns have different units of time: {listed(found.values())}")
    return next(iter(found), default)
