"""What a file holds, judged by its content."""

import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ecostab._notices import notify
from ecostab.errors import InputError
from ecostab.readers.archives import unpacked
from ecostab.readers.delimited import delimited
from ecostab.readers.ecopath_files import (
    Tables,
    database_tables,
    eiixml_tables,
    is_database,
    is_eiixml,
)
from ecostab.readers.limits import FIRST_ROWS, only_counting
from ecostab.readers.r_objects import NamedGraph, is_r_data, r_parts
from ecostab.readers.sheets import Sheet
from ecostab.readers.text import decode, read_bytes
from ecostab.readers.workbooks import is_workbook, opened

# It is shown the first rows of long tables, to refuse too many species before the rest is parsed.
Glance = Callable[[list[Sheet]], object]

_LONG, _SLOW = 1_000_000, 5_000_000  # bytes, once unpacked
_AS_CSV = "save the links or the matrix as CSV"
_BINARY = {
    rb"%PDF": f"a PDF document; {_AS_CSV}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": f"a picture; {_AS_CSV}",
    rb"MATLAB \d": f"a MATLAB file; {_AS_CSV}",
    rb"\x89HDF|CDF[\x01\x02\x05]": f"an HDF5, JLD or NetCDF file; {_AS_CSV}",
    rb"PAR1\x15|ARROW1|FEA1": f"a Parquet or Arrow file; {_AS_CSV}",
    rb"SQLite format": f"an SQLite database; {_AS_CSV}",
    rb"\x93NUMPY|\x80[\x02-\x05]": f"a NumPy file or a Python pickle; {_AS_CSV}",
    rb"\$FL[23]|<stata_dta": f"an SPSS or Stata file; {_AS_CSV}",
    rb"Rar!\x1a|7z\xbc\xaf|\(\xb5/\xfd|.{257}ustar": "an archive; unpack it first",
}
_TEXT = {
    r"version https://git-lfs": "a Git LFS pointer; download the file that it stands for",
    r"(<\?xml.*?>\s*)?(?><!--.*?-->\s*)*<(!doctype html|html|head|body|table)\b": (
        f"a web page; download the raw file, or {_AS_CSV}"
    ),
    r"<.*<gexf\b|<gexf\b": "a GEXF graph; save it as GraphML or GML",
    r"<\?xml|<\w+[^<>,;\t]*>\s*<": f"an XML document other than GraphML; {_AS_CSV}",
    r"\{\\rtf": f"a text document; {_AS_CSV}",
    r'(\[\s*)*\{\s*["}]|\[\s*\[|\[\s*"[^"]*"\s*,': f"JSON; {_AS_CSV}",
    r"((//|#)[^\n]*\n\s*)*(strict\s+)?(di)?graph\b[^\n,;\t]*\s*\{": (
        "a Graphviz drawing; save it as GraphML or GML"
    ),
    r"(#[^\n]*\n\s*)*(library\(|require\(|structure\(|[\w.]+\s*<-\s*[\w.]+\()": (
        "R code; save the object with saveRDS or write.csv"
    ),
    r"%%MatrixMarket": f"a Matrix Market file; {_AS_CSV}",
    r"dl[\s,]+n\s*=": "a UCINET file; save it in Pajek's format",
}


class Contents(NamedTuple):
    """The `parts` of a workbook or an R file, with a `noun` for one; or else the `text`.

    An Ecopath file has neither, but its `database`.
    """

    parts: list[Sheet | NamedGraph]
    noun: str
    text: str
    notes: list[str]
    database: Tables | None = None


def contents(path: Path, glance: Glance | None = None) -> Contents:
    content = unpacked(read_bytes(path))
    if is_workbook(content):
        book = opened(content)
        _announce(path, book.size)
        if glance and book.size > _LONG:
            _show(glance, book.first_rows)
        return Contents([*book.sheets], "sheet", "", [])
    _announce(path, len(content))
    if is_r_data(content):
        return Contents(list(r_parts(content)), "object", "", [])
    if is_database(content):
        return Contents([], "", "", [], database_tables(content))
    for pattern, kind in _BINARY.items():
        if re.match(pattern, content, re.DOTALL):
            raise InputError(f"this seems to be {kind}")
    text, notes = decode(content)
    if is_eiixml(text):
        return Contents([], "", "", notes, eiixml_tables(text))
    return Contents([], "", text, notes)


def text_sheet(text: str, glance: Glance | None = None, most: int | None = None) -> Sheet:
    """The table in a text, unless it is of a kind that would only pass for one."""
    for pattern, kind in _TEXT.items():
        if re.match(pattern, text[:2000].lstrip(), re.DOTALL | re.IGNORECASE):
            raise InputError(f"this seems to be {kind}")
    if glance and len(text) > _LONG:
        _show(glance, [delimited(text, FIRST_ROWS)])
    return delimited(text, most)


def sheets_of(
    path: Path, glance: Glance | None = None, most: int | None = None
) -> tuple[list[Sheet], list[str]]:
    """The tables of a file, and notes on how it was decoded. Of text, `most` rows are read."""
    parts, _, text, notes, database = contents(path, glance)
    if database is not None:
        raise InputError("this is a whole Ecopath model, and no table; give it as the web")
    if text:
        return [text_sheet(text, glance, most)], notes
    return [part for part in parts if isinstance(part, Sheet)], notes


def _show(glance: Glance, sheets: list[Sheet]) -> None:
    """Only if no table that was cut short could pass for a matrix."""
    cut = [sum(map(any, sheet.rows)) for sheet in sheets if len(sheet.rows) >= FIRST_ROWS]
    if cut and 2 * min(cut) > FIRST_ROWS:
        with only_counting():
            glance(sheets)


@lru_cache(maxsize=8)  # once, though `compare` opens a file for each of its webs
def _announce(path: Path, size: int) -> None:
    if size > _SLOW:
        notify(f"reading {size / 1e6:.0f} MB from {path.name}, which may take a while")
