"""Lines on a terminal, which may hold users' names in any script."""

import codecs
import io
import sys
from textwrap import TextWrapper
from typing import Any

_WRAPPER = TextWrapper(100, "  ", "    ", break_on_hyphens=False)


def allow_any_letter() -> None:
    """Escape what the output's encoding lacks, as that of a pipe on Windows lacks most scripts."""
    codecs.register_error("ecostab", _as_bytes_or_escapes)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="ecostab")


def _as_bytes_or_escapes(error: Any) -> tuple[str | bytes, int]:
    try:
        return codecs.lookup_error("surrogateescape")(error)  # a path keeps its own bytes
    except UnicodeError:
        return codecs.backslashreplace_errors(error)


def show(heading: str, lines: list[str]) -> None:
    """A section on standard output, unless it has no lines."""
    from ecostab.readers.names import printable

    if lines:
        show_block([printable(heading), *(_WRAPPER.fill(printable(line)) for line in lines)])


def show_block(lines: list[str]) -> None:
    text, encoding = "\n".join([*lines, ""]), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def show_aside(lines: list[str]) -> None:
    """On standard error."""
    from ecostab._notices import notify
    from ecostab.readers.names import printable

    for line in lines:
        notify(printable(line))
