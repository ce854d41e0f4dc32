"""Invented Access databases, since no dependency writes them."""

import struct

from ecostab.readers.ecopath_files import eiixml_tables

KINDS = {bool: (1, ""), int: (4, "<i"), float: (7, "<d"), str: (10, None)}
MEMO, DELETED, MOVED = 12, 0x8000, 0x4000


class Memo(str):
    """Text that is kept outside its row, in a chain of records."""


class Database:
    """Each row has a page of its own. `old` is the layout of Access 97."""

    def __init__(self, old=False):
        self.old, self.size, self.count = old, 2048 if old else 4096, "<B" if old else "<H"
        header = b"\0\1\0\0Standard Jet DB\0" + bytes([not old])
        self.pages, self.catalogue = [header, b"", b""], []

    def add(self, name, rows, *, moved=(), deleted=(), freed=(), promised=None):
        """`moved` are positions; rows that are `deleted`, or on `freed` pages, must not be read."""
        table = self._add_page(b"")
        self._define(table, rows, moved, deleted, freed, promised)
        self.catalogue.append({"Id": table, "Name": name, "Type": 1, "Flags": 0})
        return self

    def __bytes__(self):
        self._define(2, self.catalogue)
        return b"".join(page.ljust(self.size, b"\0") for page in self.pages)

    def _define(self, table, rows, moved=(), deleted=(), freed=(), promised=None):
        kinds = {k: next(type(r[k]) for r in rows if r[k] is not None) for k in rows[0]}
        used = [self._data_page(table, self._row(row, kinds), DELETED | MOVED) for row in deleted]
        for row in freed:
            self._data_page(table, self._row(row, kinds))
        for i, row in enumerate(rows):
            page = self._data_page(table, self._row(row, kinds), DELETED * (i in moved))
            used += [page]
            if i in moved:
                used += [self._data_page(table, struct.pack("<I", page << 8), MOVED)]
        bits = sum(1 << page for page in used).to_bytes(len(self.pages) // 8 + 1, "little")
        page_map = self._data_page(0, bytes(5) + bits) << 8
        columns, names, fixed, variable = b"", b"", 0, 0
        for number, (name, kind) in enumerate(kinds.items()):
            code, form = KINDS.get(kind, (MEMO, None))
            length = 0 if form is None else struct.calcsize(form)
            layout = "<BHH8xBHH" if self.old else "<B4xHH6xB5xHH"
            columns += struct.pack(layout, code, number, variable, form is not None, fixed, length)
            encoded = name.encode("cp1252" if self.old else "utf-16-le")
            names += struct.pack(self.count, len(encoded)) + encoded
            fixed, variable = fixed + length, variable + (form is None)
        layout = "<B11xI5xHHH8xII" if self.old else "<B15xI21xHHH8xII"
        sizes = (promised or len(rows), len(kinds), variable, len(kinds))
        self.pages[table] = struct.pack(layout, 2, *sizes, page_map, page_map) + columns + names

    def _row(self, row, kinds):
        record, offsets = struct.pack(self.count, len(kinds)), []
        for name, kind in kinds.items():
            if kind in (int, float):
                record += struct.pack(KINDS[kind][1], row[name] or 0)
        for name, kind in kinds.items():
            if issubclass(kind, str):
                offsets.append(len(record))
                text = self._text(row[name] or "")
                record += self._chain(text) if kind is Memo else text
        offsets.append(len(record))
        present = sum((v is not None and v is not False) << i for i, v in enumerate(row.values()))
        mask = present.to_bytes((len(kinds) + 7) // 8, "little")
        if len(offsets) == 1:
            return record + mask
        if not self.old:
            ending = struct.pack(f"<{len(offsets) + 1}H", *offsets[::-1], len(offsets) - 1)
            return record + ending + mask
        record += bytes(offset % 256 for offset in offsets[::-1])
        steps = range(256, len(record) + len(mask) + 1, 256)
        jumps = [next((i for i, at in enumerate(offsets) if at >= step), 255) for step in steps]
        return record + bytes([*jumps[::-1], len(offsets) - 1]) + mask

    def _text(self, text):
        if self.old:
            return text.encode("cp1252")
        return b"\xff\xfe" + text.encode() if text.isascii() else text.encode("utf-16-le")

    def _chain(self, text):
        pointer = 0
        for start in reversed(range(0, len(text), 1000)):
            pointer = self._data_page(0, struct.pack("<I", pointer) + text[start:][:1000]) << 8
        return struct.pack("<II4x", len(text), pointer)

    def _data_page(self, table, record, flags=0):
        start = self.size - len(record)
        header = struct.pack("<B3xIHH" if self.old else "<B3xI4xHH", 1, table, 1, start | flags)
        return self._add_page(header.ljust(start, b"\0") + record)

    def _add_page(self, page):
        self.pages.append(page)
        return len(self.pages) - 1


def ecopath_database(xml, old=False):
    """The model of an .eiixml file, as an .ewemdb file."""
    database = Database(old)
    for name, rows in eiixml_tables(xml).items():
        database.add(
            name, [{c: v if "Name" in c else float(v) for c, v in r.items()} for r in rows]
        )
    return bytes(database)
