"""Tables as rows of text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers.headings import ECOPATH_HEADINGS, plain_heading
from ecostab.readers.limits import (
    LONGEST_CELL,
    MOST_CELLS,
    MOST_ROWS,
    MOST_SPECIES,
    SPARE_COLUMNS,
    WIDEST,
    Tally,
    refuse_more,
    refuse_too_many,
)
from ecostab.readers.names import tidy

HEADER_ROWS = 30
_MOST_BLANK = WIDEST + HEADER_ROWS  # rows on end; in a matrix, each may be a species
_REMEMBERED = 100_000
_BATCH = 200


@dataclass(frozen=True)
class Sheet:
    """Tidied cells, in rows of any length. `name` is that of a workbook's sheet or an R object."""

    rows: list[list[str]]
    name: str = ""
    comments: tuple[str, ...] = ()

    def column(self, position: int, below: int) -> list[str]:
        """The cells under a heading in row `below`."""
        return [row[position] if position < len(row) else "" for row in self.rows[below + 1 :]]

    def cells(self, position: int, below: int) -> Iterator[str]:
        """The same, as far as they are asked for."""
        rows = islice(self.rows, below + 1, None)
        return (row[position] if position < len(row) else "" for row in rows)

    def top(self) -> int:
        """The row that most likely holds the headings: the first that is nearly the fullest."""
        filled = [sum(map(bool, row)) for row in self.rows[:HEADER_ROWS]]
        return next((i for i, count in enumerate(filled) if 2 * count > max(filled)), 0)

    def headings(self) -> list[str]:
        return self.rows[self.top()] if self.rows else []

    def with_row_numbers_headed(self) -> "Sheet":
        """With a blank heading for the row numbers, to which R's write.table gives none."""
        if len({len(row) for row in islice(filter(any, self.rows), 2)}) < 2:
            return self
        header, *rows = filter(any, self.rows)
        numbers = {row[0] for row in rows if len(row) == len(header) + 1 and row[0].isdecimal()}
        if rows and len(numbers) == len(rows) and len(header) > 1 and any(row[-1] for row in rows):
            return replace(self, rows=[["", *header], *rows])
        return self

    def refuse_spilt_rows(self, top: int, *names: int) -> None:
        """Refuse text in which a separator within a cell has moved the later cells.

        One more cell on every row, after a column of `names`, is a column without a heading.
        """
        width = len(self.rows[top])
        if max(map(len, self.rows)) == width:
            return
        rows = [row for row in self.rows[top + 1 :] if sum(map(bool, row)) > 1]
        spilt = [row for row in rows if any(row[width:])]
        if spilt and not self.name and (len(spilt) < len(rows) or width - 1 not in names):
            raise InputError(
                f"the row {listed(spilt[0], 6)!r} has more cells than there are headings; put "
                "quotation marks round names and numbers that hold the separator"
            )


def parameter_row(sheet: Sheet) -> int | None:
    """The row that heads Ecopath's parameters of each group, if the sheet has them."""
    for top, row in enumerate(sheet.rows[:HEADER_ROWS]):
        spelt = {plain_heading(cell) for cell in row[:SPARE_COLUMNS] if cell[:1].isalpha()}
        if all(
            any(re.fullmatch(ECOPATH_HEADINGS[n], text) for text in spelt) for n in ("pb", "qb")
        ):
            return top
    return None


def frame_sheet(frame: pd.DataFrame, name: str = "", tally: Tally | None = None) -> Sheet:
    refuse_too_many(frame.shape[1] - SPARE_COLUMNS)
    refuse_more(len(frame), MOST_ROWS, "rows")
    refuse_more(frame.size, MOST_CELLS, "cells")
    rows = frame.to_numpy(dtype=object).tolist()
    header = [re.sub(r"^Unnamed: \d+$", "", cell_text(label)) for label in frame.columns]
    if pd.api.types.is_integer_dtype(frame.index) and frame.index.name is None:
        if isinstance(frame.columns, pd.RangeIndex):
            return Sheet(tidied(rows, tally), name)
        if not pd.api.types.is_integer_dtype(frame.columns):
            return Sheet(tidied([header, *rows], tally), name)
    corner = [label or "" for label in frame.index.names]
    above = [[*[""] * len(corner), frame.columns.name]] if frame.columns.name else []
    if frame.columns.nlevels > 1 and all(frame.columns.names):  # a pivot by species and stage
        *upper, header = (list(level) for level in zip(*frame.columns, strict=True))
        titles = [[*[""] * len(corner), frame.columns.names[0]]]
        above = titles + [[*[""] * len(corner), *level] for level in upper]
    labels = frame.index.to_frame().to_numpy(dtype=object).tolist()
    body = (label + row for label, row in zip(labels, rows, strict=True))
    return Sheet(tidied([*above, corner + header, *body], tally), name)


def tidied(rows: Iterable[Sequence[Any]], tally: Tally | None = None) -> list[list[str]]:
    """The rows as text, without far columns and long runs of blank rows.

    `tally` has what the other tables of their file hold.
    """
    kept: list[list[str]] = []
    tally, texts, blank = tally or Tally(), _Texts(), 0
    tally.add(tables=1)
    source = (row if len(row) <= WIDEST else _narrowed(row, tally) for row in rows)
    while batch := list(islice(source, _BATCH)):
        before = len(kept)
        for row in batch:
            try:
                cells = [*map(texts.__getitem__, row)]
            except TypeError:  # a cell that holds a list
                cells = [texts[cell_text(value)] for value in row]
            blank = 0 if any(cells) else blank + 1
            if blank <= _MOST_BLANK:
                kept.append(cells)
        letters = sum(map(len, chain.from_iterable(kept[before:])))
        tally.add(rows=len(batch), cells=sum(map(len, batch)), characters=letters)
    # Short rows are later filled up to their headings.
    refuse_more(len(kept) * max(map(len, kept[:HEADER_ROWS]), default=0), MOST_CELLS, "cells")
    return kept


class _Texts(dict[Any, str]):
    """The text of each cell. Most cells repeat, and then share one string."""

    def __missing__(self, value: Any) -> str:
        if isinstance(value, str):
            refuse_more(len(value), LONGEST_CELL, "characters in a cell")
        elif value is not None:  # as keys, False and True would pass for 0 and 1
            return cell_text(value)
        if len(self) > _REMEMBERED:
            self.clear()
        text = self[value] = cell_text(value)
        return text


def _narrowed(row: Sequence[Any], tally: Tally) -> Sequence[Any]:
    tally.add(cells=len(row) - WIDEST)
    given = [value for value in row if value is not None and (type(value) is not str or value)]
    if len(given) > WIDEST and (filled := sum(map(bool, map(cell_text, given)))) > WIDEST:
        raise InputError(
            f"a row has {filled:,} cells: either this is no table, or it is a matrix with more "
            f"species than the limit of {MOST_SPECIES:,}"
        )
    return row[:WIDEST]


def label_text(label: object) -> str:
    """An id that went through a column of floats is still a whole number."""
    return tidy(int(label) if isinstance(label, float) and label.is_integer() else label)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return tidy(value)
    if value is None:
        return ""
    if type(value) is int:
        return str(value)
    if type(value) is float and value in (0, 1):  # most cells of a matrix
        return str(value)[:-2]
    if isinstance(value, list | tuple | set):
        return ";".join(map(cell_text, value))
    if value is np.ma.masked or pd.isna(value) is True:
        return ""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", str(value).removesuffix(".0"))
    return tidy(value)
