"""Compressed files and ZIP archives, unpacked no further than the limit, whatever they declare."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from ecostab.errors import InputError
from ecostab.readers.limits import MOST_BYTES, MOST_TABLES, refuse_more, refuse_too_large

_PACKED: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MEMBER = b"PK\x01\x02"
_LEAST_READ = 256  # bytes; what a shorter read is counted as
_LOCKED = 1  # a flag of a member


class Metered(io.BytesIO):
    """Bytes that may be read only a few times over, since parts can refer to each other."""

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self._left = 4 * len(content) + 20_000_000

    def read(self, size: int | None = -1) -> bytes:
        piece = super().read(size)
        self._left -= max(len(piece), _LEAST_READ)
        if self._left < 0:
            raise InputError("the file repeats its parts so often that it would expand hugely")
        return piece


def unpacked(content: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file, or else the bytes as they are."""
    for pattern, opener in _PACKED.items():
        if re.match(pattern, content):
            try:
                with opener(Metered(content)) as file:
                    content = file.read(MOST_BYTES + 1)
            # An xz file may ask for a dictionary of gigabytes.
            except (OSError, EOFError, lzma.LZMAError, zlib.error, MemoryError):
                raise InputError("the file is compressed, and damaged or cut short") from None
            refuse_too_large(len(content), packed=True)
    if any(re.match(pattern, content) for pattern in _PACKED):
        raise InputError("the file is compressed more than once; unpack it first")
    return content


def members(content: bytes) -> dict[str, bytes]:
    """The files of a ZIP archive. One that is damaged raises whatever `zipfile` does."""
    refuse_more(content.count(_MEMBER), 4 * MOST_TABLES, "files in the archive")
    found = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        refuse_too_large(sum(part.file_size for part in archive.infolist()), packed=True)
        for part in archive.infolist():
            # No workbook uses another method, and `zipfile` expands those without a bound.
            plain = part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if not plain or part.flag_bits & _LOCKED:
                raise InputError("this is a locked or unusual ZIP archive; unpack it first")
            with archive.open(part) as file:  # more than it declares fails the checksum
                found[part.filename] = file.read(part.file_size + 1)
    return found


def stored(parts: dict[str, bytes]) -> bytes:
    """A plain archive of just these, so that a parser finds nothing that was not checked."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part)
    return packed.getvalue()
