"""The reader of the small tables in data/."""

import csv
from collections.abc import Sequence

from ecostab._locations import data_folder
from ecostab.errors import InputError


def read_data_table(filename: str, columns: Sequence[str]) -> list[dict[str, str]]:
    """The rows of a comma-separated UTF-8 file, without its comment lines and empty rows."""
    path = data_folder() / filename
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
        parsed = csv.reader(line for line in lines if not line.lstrip('" ').startswith("#"))
        cells = [[" ".join(cell.split()) for cell in row] for row in parsed]
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"{path} must be comma-separated UTF-8 text") from None
    header, *rows = [row for row in cells if any(row)] or [[]]
    if header != list(columns):
        raise InputError(f"{path} must be UTF-8 text that begins with {','.join(columns)}")
    if not rows:
        raise InputError(f"{path} has no rows")
    for row in rows:
        if len(row) != len(header):
            raise InputError(f"{path}: the row of {row[0]!r} must have {len(header)} cells")
    return [dict(zip(header, row, strict=True)) for row in rows]
