"""The tables of a Microsoft Access database, from Access 97 on.

The layout is the one that the mdbtools project describes in its HACKING.md. No library that reads
it installs from wheels on every system.
"""

import struct
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from ecostab.errors import InputError


class _Layout(NamedTuple):
    """Sizes, and `struct` formats that pick out what is used."""

    page: int
    row_count: int  # its place in a data page, just before the rows' offsets
    table: str  # rows, variable columns, columns, indexes, and the map of pages
    index_size: int
    column: str  # kind, number, variable place, scale, flags, fixed offset, length
    counter: str


class _Column(NamedTuple):
    name: str
    kind: int
    number: int
    variable_place: int
    scale: int
    flags: int
    fixed_offset: int
    length: int


_ACCESS_97 = _Layout(2048, 8, "<12xI7xHH4xII4x", 8, "<BHH7xBBHH", "<B")
_LATER = _Layout(4096, 12, "<16xI23xHH4xII4x", 12, "<B4xHH3xB2xB5xHH", "<H")
_DATA_PAGE, _DEFINITION_PAGE, _MAP_PAGE = 1, 2, 5
_CATALOGUE, _LOCAL_TABLE = 2, 1
_DELETED, _MOVED, _OFFSET = 0x8000, 0x4000, 0x1FFF
_BOOLEAN, _MONEY, _TEXT, _MEMO, _DECIMAL = 1, 5, 10, 12, 16
_NUMBERS = {2: "<B", 3: "<h", 4: "<i", 6: "<f", 7: "<d", 19: "<q"}


class _DamagedError(Exception):
    pass


def access_tables(content: bytes, names: Collection[str]) -> dict[str, list[dict[str, Any]]]:
    """The rows of those named tables that exist. Dates and binary values stay as bytes."""
    try:
        database = _Database(content)
        pages = {
            entry["Name"]: entry["Id"] & 0xFFFFFF
            for entry in database.rows(_CATALOGUE)
            if entry["Type"] == _LOCAL_TABLE
        }
        return {name: database.rows(pages[name]) for name in names if name in pages}
    except (_DamagedError, struct.error, LookupError, TypeError, UnicodeDecodeError):
        raise InputError(
            "this Access database cannot be read: it may be damaged, cut short or locked with a "
            "password. Export the model from Ecopath as .eiixml"
        ) from None


class _Database:
    def __init__(self, content: bytes) -> None:
        self._content = memoryview(content)
        self._layout = _LATER if content[0x14] else _ACCESS_97
        self._allowance = 8 * len(content)

    def rows(self, page: int) -> list[dict[str, Any]]:
        definition, layout = self._definition(page), self._layout
        expected, variable, count, indexes, page_map = struct.unpack_from(layout.table, definition)
        start = struct.calcsize(layout.table) + indexes * layout.index_size
        columns = sorted(self._columns(definition, start, count), key=lambda c: c.number)
        rows = [self._row(record, columns, variable) for record in self._records(page, page_map)]
        if len(rows) < expected and page != _CATALOGUE:
            raise _DamagedError
        return rows

    def _spend(self, size: int) -> None:
        """Pointers in a damaged file can run in circles, or share one long value many times."""
        self._allowance -= size + 1
        if self._allowance < 0:
            raise _DamagedError

    def _page(self, number: int, kind: int | None = None) -> memoryview:
        page = self._content[number * self._layout.page :][: self._layout.page]
        if len(page) < self._layout.page or kind not in (None, page[0]):
            raise _DamagedError
        return page

    def _definition(self, number: int) -> bytes:
        parts: list[memoryview] = []
        while number:
            page = self._page(number, _DEFINITION_PAGE)
            self._spend(len(page))
            parts.append(page[8:] if parts else page)
            number = _whole(page[4:8])
        return b"".join(parts)

    def _columns(self, definition: bytes, start: int, count: int) -> Iterator[_Column]:
        size, prefix = struct.calcsize(self._layout.column), struct.calcsize(self._layout.counter)
        at = start + count * size
        for i in range(count):
            (length,) = struct.unpack_from(self._layout.counter, definition, at)
            name, at = self._text(definition[at + prefix :][:length]), at + prefix + length
            yield _Column(
                name, *struct.unpack_from(self._layout.column, definition, start + i * size)
            )

    def _records(self, table: int, page_map: int) -> Iterator[bytes]:
        """Only pages in the table's map count, because a freed page keeps its old rows."""
        for number in self._pages(self._record(page_map)[0]):
            page = self._page(number)
            if page[0] != _DATA_PAGE or _whole(page[4:8]) != table:
                continue
            for row in range(_whole(page[self._layout.row_count :][:2])):
                record, flags = self._record_in(page, row)
                if not flags & _DELETED:
                    while flags & _MOVED:
                        record, flags = self._record(_whole(record[:4]))
                    yield record

    def _pages(self, page_map: bytes) -> Iterator[int]:
        if page_map[0] == 0:
            yield from self._marked(page_map[5:], _whole(page_map[1:5]))
            return
        for i in range((len(page_map) - 1) // 4):
            if number := _whole(page_map[1 + 4 * i :][:4]):
                bits = self._page(number, _MAP_PAGE)[4:]
                yield from self._marked(bits, i * 8 * len(bits))

    def _marked(self, bits: bytes | memoryview, first: int) -> Iterator[int]:
        for i, byte in enumerate(bits):
            self._spend(8 if byte else 0)
            yield from (first + 8 * i + bit for bit in range(byte.bit_length()) if byte >> bit & 1)

    def _record(self, pointer: int) -> tuple[bytes, int]:
        return self._record_in(self._page(pointer >> 8, _DATA_PAGE), pointer & 0xFF)

    def _record_in(self, page: memoryview, row: int) -> tuple[bytes, int]:
        """The bytes and the flags. Rows fill a page from its end."""
        before, offset = struct.unpack_from("<HH", page, self._layout.row_count + 2 * row)
        record = bytes(page[offset & _OFFSET : before & _OFFSET if row else None])
        self._spend(len(record) + 8)
        return record, offset & ~_OFFSET

    def _row(self, record: bytes, columns: list[_Column], variable: int) -> dict[str, Any]:
        self._spend(4 * len(columns))
        (stored,) = struct.unpack_from(self._layout.counter, record)
        end = len(record) - (stored + 7) // 8
        present, first = _whole(record[end:]), struct.calcsize(self._layout.counter)
        if end < first:
            raise _DamagedError
        offsets = self._offsets(record, end) if variable else [end]
        row: dict[str, Any] = {}
        for column in columns:
            # A row that is older than a column has no bit for it.
            has_value = column.number < stored and bool(present >> column.number & 1)
            if column.kind == _BOOLEAN or not has_value:
                row[column.name] = has_value if column.kind == _BOOLEAN else None
                continue
            if column.flags & 1:
                start = first + column.fixed_offset
                stop = start + column.length
            else:
                start, stop = offsets[column.variable_place], offsets[column.variable_place + 1]
            if not first <= start <= stop <= end:
                raise _DamagedError
            row[column.name] = self._value(column, record[start:stop])
        return row

    def _offsets(self, record: bytes, end: int) -> list[int]:
        """Where each value of variable length starts, and where the last one ends."""
        backwards = record[:end][::-1]
        if self._layout is _LATER:
            (count,) = struct.unpack_from(">H", backwards)
            return list(struct.unpack_from(f">{count + 1}H", backwards, 2))
        # Offsets have one byte here, and a table says at which of them 256 more is added.
        count, jumps = backwards[0], (len(record) - 1) // 256
        used = min(jumps, (end - 2 - jumps - count) // 256)
        steps = backwards[1:][:used]
        lowest = struct.unpack_from(f"{count + 1}B", backwards, 1 + jumps)
        return [low + 256 * sum(step <= i for step in steps) for i, low in enumerate(lowest)]

    def _value(self, column: _Column, data: bytes) -> Any:
        self._spend(len(data))
        if column.kind in _NUMBERS:
            return struct.unpack(_NUMBERS[column.kind], data)[0]
        if column.kind == _MONEY:
            return struct.unpack("<q", data)[0] / 10_000
        if column.kind == _DECIMAL:
            negative, *words = struct.unpack("<B4I", data)
            digits = int.from_bytes(struct.pack(">4I", *words))
            return (-digits if negative else digits) / 10**column.scale
        if column.kind == _MEMO:
            return self._text(self._long_value(data))
        return self._text(data) if column.kind == _TEXT else data

    def _long_value(self, data: bytes) -> bytes:
        header, pointer = struct.unpack_from("<II", data)
        if header >> 31:
            return data[12:]
        if header >> 30:
            return self._record(pointer)[0]
        value = bytearray()
        while pointer and len(value) < header:
            record = self._record(pointer)[0]
            pointer = _whole(record[:4])
            value += record[4:]
        return bytes(value[:header])

    def _text(self, data: bytes) -> str:
        if self._layout is _ACCESS_97:
            return data.decode("cp1252", "replace")
        if not data.startswith(b"\xff\xfe"):
            return data.decode("utf-16-le", "replace")
        # Compressed: each zero switches between one byte a letter and two.
        runs = data[2:].split(b"\0")
        return "".join(
            run.decode("utf-16-le" if i % 2 else "latin-1", "replace") for i, run in enumerate(runs)
        )


def _whole(data: bytes | memoryview) -> int:
    return int.from_bytes(data, "little")
