"""The list of shipped ensembles, in pooch's format: a line has a name and its SHA-256 hash."""

import codecs
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ecostab._files import replacing
from ecostab.errors import InputError

_MOST_BYTES = 1_000_000
_REMEDY = "correct it, or take the file from a new copy of the book (`ecostab init`)"


class Entry(NamedTuple):
    sha256: str
    address: str | None = None  # if it is not at ECOSTAB_DATA_URL under its own name


def read_registry(path: Path) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for number, line in enumerate(re.split(r"\r\n?|\n", _text(path)), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            name, entry = _parsed(line)
            if entries.setdefault(name, entry) != entry:
                raise ValueError(f"an earlier line differs on {name}")
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}; {_REMEDY}") from None
    return entries


def write_registry(path: Path, hashes: Mapping[str, str]) -> None:
    """The same bytes on every system."""
    lines = (f"{shlex.quote(name)} {hashes[name]}\n" for name in sorted(hashes))
    with replacing(path) as temporary:
        temporary.write_bytes("".join(lines).encode())


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} is too large for a list of ensembles; {_REMEDY}")
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", "replace")


def _parsed(line: str) -> tuple[str, Entry]:
    if re.search(r"[\x00-\x08\x0e-\x1f\ufffd]", line):
        raise ValueError("it is not text in UTF-8")
    try:
        name, *rest = shlex.split(line)
    except ValueError:
        raise ValueError("it has a stray quotation mark or backslash") from None
    if not 1 <= len(rest) <= 2:
        raise ValueError("it should hold a file's name and its SHA-256 hash")
    sha256 = rest[0].lower().removeprefix("sha256:")
    if not re.fullmatch("[0-9a-f]{64}", sha256):
        raise ValueError("a SHA-256 hash of 64 hexadecimal digits should follow the name")
    return name, Entry(sha256, *rest[1:])
