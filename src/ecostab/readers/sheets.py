"""Tables as rows of text, from delimited files, workbooks and DataFrames.

Titles, ragged rows and repeated headings must survive until the layout is known, which is why
the rows come from `csv` and openpyxl and not from pandas, which is built on them.
"""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import pandas as pd

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers.names import tidy
from ecostab.readers.network import MOST_SPECIES, refuse_too_many
from ecostab.readers.text import decode, refuse_too_large

HEADER_ROWS = 30
_SPARE_COLUMNS = 50
_COMMENT = re.compile(r'[ "]*#+(?:\s|$)')
_tidy = lru_cache(maxsize=10_000)(tidy)


@dataclass(frozen=True)
class Sheet:
    """Tidied cells, in rows of any length. `name` is empty outside a workbook."""

    rows: list[list[str]]
    name: str = ""
    comments: tuple[str, ...] = ()

    def column(self, position: int, below: int) -> list[str]:
        """The cells under a heading in row `below`."""
        return [row[position] if position < len(row) else "" for row in self.rows[below + 1 :]]

    def with_row_numbers_headed(self) -> "Sheet":
        """With a blank heading for the row numbers, to which R's write.table gives none."""
        header, *rows = [row for row in self.rows if any(row)] or [[]]
        numbers = {row[0] for row in rows if len(row) == len(header) + 1 and row[0].isdecimal()}
        if rows and len(numbers) == len(rows) and len(header) > 1 and any(row[-1] for row in rows):
            return replace(self, rows=[["", *header], *rows])
        return self

    def refuse_spilt_rows(self, top: int, *names: int) -> None:
        """Refuse text in which a separator within a cell has moved the later cells.

        One more cell on every row, after a column of `names`, is a column without a heading.
        """
        width = len(self.rows[top])
        rows = [row for row in self.rows[top + 1 :] if sum(map(bool, row)) > 1]
        spilt = [row for row in rows if any(row[width:])]
        if spilt and not self.name and (len(spilt) < len(rows) or width - 1 not in names):
            raise InputError(
                f"the row {listed(spilt[0], 6)!r} has more cells than there are headings; put "
                "quotation marks round names and numbers that hold the separator"
            )


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets_in(content: bytes) -> tuple[list[Sheet], list[str]]:
    """The tables of a file, and notes on how it was decoded."""
    if is_workbook(content):
        return _workbook(content), []
    text, notes = decode(content)
    return [delimited(text)], notes


def delimited(text: str) -> Sheet:
    lines = re.sub(r'\A"?sep=.*\n', "", text).split("\n")
    data = [line for line in lines if line.strip() and not _COMMENT.match(line)]
    data = [line for line in data if not line.startswith("```")]
    if data and re.fullmatch(r"'[^\"]*'", data[0].strip()):
        data = [re.sub(r"(?<![^\s,;])'|'(?![^\s,;])", '"', line) for line in data]
    try:
        separator = _separator(data[:100])
        if separator == " ":
            data = [" ".join(line.split()) for line in data]
        rows = _tidied(_split(data, separator, strict=True))
        # NumPy and others write the header as a comment.
        comments = [line for line in lines[:HEADER_ROWS] if line.strip()][:1]
        if rows and comments and (mark := _COMMENT.match(comments[0])):
            first = _tidied(_split([comments[0][mark.end() :].strip()], separator))
            headed = rows[0][0] == "" or len(set(rows[0]) & {row[0] for row in rows[1:]}) > 2
            rows = [row for row in first if len(row) == len(rows[0]) and not headed] + rows
    except csv.Error as error:
        raise InputError(f"the table has a quotation mark out of place ({error})") from None
    return Sheet(rows, comments=tuple(tidy(x) for x in lines[:HEADER_ROWS] if _COMMENT.match(x)))


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    refuse_too_many(frame.shape[1] - _SPARE_COLUMNS)
    rows = frame.to_numpy(dtype=object).tolist()
    header = [re.sub(r"^Unnamed: \d+$", "", _cell(name)) for name in frame.columns]
    if pd.api.types.is_integer_dtype(frame.index) and frame.index.name is None:
        if isinstance(frame.columns, pd.RangeIndex):
            return Sheet(_tidied(rows))
        if not pd.api.types.is_integer_dtype(frame.columns):
            return Sheet(_tidied([header, *rows]))
    corner = [name or "" for name in frame.index.names]
    above = [[*[""] * len(corner), frame.columns.name]] if frame.columns.name else []
    labels = frame.index.to_frame().to_numpy(dtype=object).tolist()
    body = (label + row for label, row in zip(labels, rows, strict=True))
    return Sheet(_tidied([*above, corner + header, *body]))


def _split(lines: list[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    # An unclosed quotation mark would swallow the rest of the file without a word.
    for row in csv.reader(
        (line + "\n" for line in lines), delimiter=separator, skipinitialspace=True
    ):
        if strict and row and row[-1].endswith("\n") and lines[-1] in row[-1]:
            raise csv.Error(f"it opens at {row[-1].splitlines()[0][:40]!r}")
        yield row


def _separator(lines: list[str]) -> str:
    """The one that splits the most rows, and splits them alike. Commas lose a tie."""

    def score(separator: str) -> int:
        sample = _split([line[:20_000] for line in lines], separator)
        widths = Counter(len(row) for row in sample if len(row) > 1)
        return widths.total() + max(widths.values(), default=0)

    best = max("\t;|,", key=score)
    return best if score(best) >= min(len(lines), score(" ") / 2 + 1) else " "


def _workbook(content: bytes) -> list[Sheet]:
    import openpyxl  # slow to import, and most files are text

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            refuse_too_large(sum(part.file_size for part in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()
            return [Sheet(_tidied(page.values), page.title) for page in book.worksheets]
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            "the file is not a readable .xlsx workbook; save .xls and .ods files as .xlsx or CSV"
        ) from None


def _tidied(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    tidied = []
    for row in rows:
        tidied.append([_cell(value) for value in row])
        if len(tidied[-1]) > MOST_SPECIES:
            refuse_too_many(sum(map(bool, tidied[-1])) - _SPARE_COLUMNS)
            del tidied[-1][MOST_SPECIES + _SPARE_COLUMNS :]
    return tidied


def _cell(value: object) -> str:
    if isinstance(value, str):
        return _tidy(value)
    if isinstance(value, list | tuple | set):
        return ";".join(map(_cell, value))
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", str(value).removesuffix(".0"))
    return tidy(value)
