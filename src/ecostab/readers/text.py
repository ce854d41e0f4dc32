"""The bytes of a file, and its text in whatever encoding it was saved."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from charset_normalizer import from_bytes

from ecostab.errors import InputError
from ecostab.readers.limits import MOST_BYTES, MOST_ROWS, refuse_more, refuse_too_large

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Commonest first: a few accented names fit several code pages equally well.
_CODE_PAGES = ["cp1252", "mac_roman", "cp1250", "cp1251", "cp850", "cp932", "gb18030"]
_STRAYS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROLS = bytes([*range(0x09), *range(0x0E, 0x1A)]).decode()
_LONGEST_MESSAGE = 5000
_STEP = 1_000_000


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Begin the message of any InputError with the file that it is about."""
    try:
        yield
    except InputError as error:
        cause = str(error)
        if len(cause) > _LONGEST_MESSAGE:  # it quotes an enormous cell
            cause = f"{cause[:400]} … {cause[-400:]}"
        raise InputError(f"{path}: {cause}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror  # noqa: PTH112
        raise InputError(f"cannot be read: {cause}") from None
    except ValueError:
        raise InputError("cannot be read: no file can have this name") from None
    refuse_too_large(len(content))
    return content


def lines_of(text: str) -> Iterator[str]:
    """As `text.split("\\n")`, but only as far as they are asked for."""
    start = 0
    while (end := text.find("\n", start + _STEP)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def decode(content: bytes) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed."""
    notes = []
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:200].count(0) > len(content[:200]) / 4:
        encoding = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"the file begins as {encoding} text but is damaged") from None
        text, encoding = _guessed(content)
        notes.append(
            f"The file is not UTF-8 and was read as {encoding}; "
            "if a name looks wrong, save it as UTF-8."
        )
    text = text.rstrip("\x1a\0").lstrip("\ufeff")
    while "\r\r" in text:
        text = text.replace("\r\r", "\r")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if any(control in text for control in _CONTROLS):
        raise InputError(
            "the file is neither text nor a workbook nor R data, but of a kind that is not known"
        )
    if not text or text.isspace():
        raise InputError("the file is empty")
    refuse_more(text.count("\n"), MOST_ROWS, "lines")
    return text, notes


def _guessed(content: bytes) -> tuple[str, str]:
    """The text and its encoding. Rows pasted from two sources may be UTF-8 in part."""
    mixed = content.decode("utf-8", errors="surrogateescape")
    strays = len(content) - len(mixed.encode(errors="ignore"))
    if len(mixed) - len(mixed.encode("ascii", errors="ignore")) < 2 * strays:
        encoding = _code_page(content)
        return content.decode(encoding, errors="replace"), encoding
    return mixed.translate(_STRAYS), "UTF-8 mixed with cp1252"


def _code_page(content: bytes) -> str:
    unusual = [word for word in re.split(rb"[\s,;\"]", content[:1_000_000]) if not word.isascii()]
    matches = from_bytes(b" ".join(dict.fromkeys(unusual)), cp_isolation=_CODE_PAGES)
    least = min((match.chaos for match in matches), default=0)
    fitting = {name for m in matches if m.chaos <= least + 0.05 for name in m.could_be_from_charset}
    return next((name for name in _CODE_PAGES if name in fitting), _CODE_PAGES[0])
