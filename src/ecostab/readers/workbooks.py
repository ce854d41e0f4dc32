"""The sheets of .xlsx, .xls, .xlsb and .ods files."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from ecostab.errors import InputError
from ecostab.readers.archives import Metered, members, stored
from ecostab.readers.binary_tables import calamine_sheets
from ecostab.readers.isolation import isolated
from ecostab.readers.limits import FIRST_ROWS, Tally
from ecostab.readers.markup import refuse_expanding
from ecostab.readers.sheets import Sheet, tidied

_ZIP, _OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (
    "the file is not a readable workbook: it may be damaged, locked with a password, or another "
    "kind of Office document"
)
_VAST = "; or it has vastly many cells, or one far from the others"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OFFICE))


class Workbook:
    """One that is checked, and not yet parsed. `size` is in bytes, once unpacked."""

    def __init__(self, content: bytes) -> None:
        parts = _parts(content) if content.startswith(_ZIP) else {}
        self._content = stored(parts) if parts else content
        self.size, self.streams = len(self._content), "xl/workbook.xml" in parts
        self._book: Any = None

    @cached_property
    def first_rows(self) -> list[Sheet]:
        """The beginning of each sheet, if that can be had without the rest."""
        return self._by_openpyxl(FIRST_ROWS) if self.streams else []

    @cached_property
    def sheets(self) -> list[Sheet]:
        return self._by_openpyxl(None) if self.streams else self._by_calamine()

    def _by_openpyxl(self, rows: int | None) -> list[Sheet]:
        """It reads row by row, where calamine would fill all the space up to a distant cell."""
        import openpyxl  # slow to import, and most files are text

        with _parsing():
            book = self._book or openpyxl.load_workbook(
                Metered(self._content), read_only=True, data_only=True, keep_links=False
            )
        self._book = book if rows else None  # to go on from there, but only once
        tally = Tally()
        return [Sheet(tidied(_values(page, rows), tally), page.title) for page in book.worksheets]

    def _by_calamine(self) -> list[Sheet]:
        pages, tally = isolated(calamine_sheets, self._content, _DAMAGED + _VAST), Tally()
        return [Sheet(tidied(rows, tally), name) for name, rows in pages]


@lru_cache(maxsize=1)  # a workbook of many webs is read one web at a time
def opened(content: bytes) -> Workbook:
    return Workbook(content)


def _values(page: Any, rows: int | None) -> Iterator[tuple[Any, ...]]:
    page.reset_dimensions()
    values = islice(page.values, rows)
    while True:
        with _parsing():
            some = list(islice(values, 200))
        if not some:
            return
        yield from some


@contextmanager
def _parsing() -> Iterator[None]:
    """For openpyxl and zipfile, which pass on whatever goes wrong inside them."""
    try:
        # openpyxl warns about extensions, and prints about styles.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            yield
    except InputError:
        raise
    except Exception:
        raise InputError(_DAMAGED) from None


def _parts(content: bytes) -> dict[str, bytes]:
    with _parsing():
        parts = members(content)
    kind = parts.get("mimetype", b"")
    if b"spreadsheet" in kind or any(name.startswith("xl/") for name in parts):
        for part in parts.values():
            refuse_expanding(part)
        return parts
    if kind or "[Content_Types].xml" in parts:
        raise InputError("this seems to be a text document or slides; save its table as CSV")
    held = next(iter(parts), "nothing")
    raise InputError(f"this seems to be a ZIP archive, which holds {held}; unpack it first")
