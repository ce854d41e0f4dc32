"""The book's text files, atomic writes, and the removal of what a killed run leaves."""

import os
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ecostab.errors import EcostabError, InputError

# Windows replaces no file that is open, as it briefly is in another run or a virus scanner.
_PAUSES = (0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ()


def read_text(path: Path) -> str:
    """A file of the book, with or without a byte-order mark, and with any line ends."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        raise InputError(f"{path} is missing") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"cannot read {path}: {reason}") from None
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:  # UTF-16 without its mark can pass for UTF-8
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8")
    return text


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write, which then takes the place of `path` in one step."""
    temporary = temporary_in(path.parent)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        _replace(temporary, path)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error  # Arrow's own is wordy
        raise EcostabError(f"cannot write {path}: {reason}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def temporary_in(folder: Path) -> Path:
    """Not from `tempfile`, which on Windows tries for ever in a folder that it may not write."""
    return folder / f".{uuid.uuid4().hex}.part"


def _replace(temporary: Path, path: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            temporary.replace(path)
            return
        time.sleep(pause)
    temporary.replace(path)


def remove_older(folder: Path, pattern: str, days: float) -> None:
    """Remove what killed runs left behind. A live run touches its files far more often."""
    with suppress(OSError):
        for path in folder.glob(pattern):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > days * 86400:
                    path.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        # The same bytes on every system. A file's name may hold bytes that are no letters.
        temporary.write_bytes(text.encode("utf-8", "replace"))


def check_writable(folder: Path) -> None:
    """Make the folder now, so that a long run does not end with nowhere to go."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (trial := temporary_in(folder)).touch()
        trial.unlink()
    except OSError as error:
        reason = "it is a file" if folder.is_file() else error.strerror
        raise EcostabError(f"cannot write into {folder}: {reason}") from error
