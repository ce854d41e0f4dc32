"""The reader of the small tables in data/."""

import csv
import io
from collections.abc import Sequence

from ecostab._files import read_text
from ecostab._locations import data_folder
from ecostab.errors import InputError


def read_data_table(
    filename: str, columns: Sequence[str], *, verbatim: bool = False
) -> list[dict[str, str]]:
    """The rows of a comma-separated UTF-8 file, without its comment lines and empty rows.

    Spacing within cells is tidied, unless `verbatim`.
    """
    path = data_folder() / filename
    lines = (line for line in io.StringIO(read_text(path)) if not line.lstrip('" ').startswith("#"))
    try:
        cells = [[c if verbatim else " ".join(c.split()) for c in row] for row in csv.reader(lines)]
    except csv.Error:
        raise InputError(f"{path} must be comma-separated UTF-8 text") from None
    header, *rows = [row for row in cells if any(row)] or [[]]
    if header != list(columns):
        raise InputError(f"{path} must be UTF-8 text that begins with {','.join(columns)}")
    if not rows:
        raise InputError(f"{path} has no rows")
    seen = set()
    for row in rows:
        if len(row) != len(header):
            raise InputError(f"{path}: the row of {row[0]!r} must have {len(header)} cells")
        if row[0] in seen:
            raise InputError(f"{path} has two rows of {row[0]!r}")
        seen.add(row[0])
    return [dict(zip(header, row, strict=True)) for row in rows]
