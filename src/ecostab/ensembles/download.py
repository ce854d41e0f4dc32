"""Fetch a file whose hash is known, in bounded time and memory."""

import hashlib
import http.client
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests

from ecostab._files import check_writable, replacing
from ecostab._locations import cache_folder
from ecostab.errors import EcostabError

# In a notebook it asks for widgets that we do not use.
with warnings.catch_warnings(action="ignore"):
    import pooch

PAUSES = (1.0, 2.0, 4.0)  # seconds before each further attempt
LONGEST_PAUSE = 15.0  # whatever the server asks for
PATIENCE = 30.0  # seconds in which FEWEST_BYTES more must arrive
FEWEST_BYTES = 16_000
MOST_SECONDS = 900.0
MOST_BYTES = 100_000_000
REMEMBERED_SECONDS = 600.0


class DownloadError(EcostabError):
    """Its message is a clause that gives the cause, and does not repeat the address."""


class PassingError(DownloadError):
    """A fault that another attempt may not meet."""

    def __init__(self, cause: str, pause: float = 0) -> None:
        super().__init__(cause)
        self.pause = min(pause, LONGEST_PAUSE)


class StalledError(DownloadError):
    """The server is silent, or too slow to wait for."""


class WrongHashError(DownloadError):
    pass


def file_hash(path: Path) -> str | None:
    """Its SHA-256 hash, or None if it cannot be read."""
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def download(address: str, sha256: str, path: Path) -> Path:
    """Make `path` the file with this hash, unless it already is. Nothing else is ever kept."""
    if file_hash(path) == sha256:
        return path
    try:
        check_writable(path.parent)
        content = _persistently(address)
        if hashlib.sha256(content).hexdigest() != sha256:
            raise WrongHashError("it does not match its SHA-256 hash")
        with replacing(path) as temporary:
            temporary.write_bytes(content)
    except DownloadError:
        raise
    except EcostabError as error:
        if file_hash(path) != sha256:  # Windows cannot replace a copy that another run has open
            raise DownloadError(str(error)) from None
    return path


def _persistently(address: str) -> bytearray:
    stalled, failing = _Mark(address, "stalled"), _Mark(address, "failing")
    if stalled.is_recent():
        raise StalledError(
            f"the server stalled a moment ago, and is left alone for {REMEMBERED_SECONDS / 60:g} "
            f"minutes, or until {stalled.path} is deleted"
        )
    pauses = [] if failing.is_recent() else list(PAUSES)
    while True:
        try:
            return _attempt(address)
        except StalledError:
            stalled.set()
            raise
        except PassingError as error:
            if not pauses:
                failing.set()
                raise
            time.sleep(max(pauses.pop(0), error.pause))


class _Mark:
    """What a server did lately. It is a file, because each notebook is a process of its own."""

    def __init__(self, address: str, fault: str) -> None:
        server = "/".join(address.split("/")[:3])
        name = hashlib.sha256(server.encode(errors="replace")).hexdigest()[:16]
        self.path = cache_folder() / "servers" / f"{name}.{fault}"

    def is_recent(self) -> bool:
        with suppress(OSError):  # abs, since a shared disk's clock may be ahead of ours
            return abs(time.time() - self.path.stat().st_mtime) < REMEMBERED_SECONDS
        return False

    def set(self) -> None:
        if not self.is_recent():
            with suppress(OSError):
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.path.touch()


class _Received:
    """The file that pooch writes to."""

    def __init__(self) -> None:
        self.content, self.abandoned = bytearray(), False

    def write(self, more: bytes) -> None:
        if self.abandoned or len(self.content) + len(more) > MOST_BYTES:
            raise DownloadError(f"the server sent more than {MOST_BYTES / 1e6:g} MB")
        self.content += more

    def flush(self) -> None:
        pass


def _attempt(address: str) -> bytearray:
    """On a thread that can be left behind: no socket's timeout notices a trickle of headers."""
    received, outcome = _Received(), Future[bytearray]()

    def transfer() -> None:
        try:
            _downloader(address)(address, received, None)
        except Exception as error:
            outcome.set_exception(_explained(error))
        else:
            outcome.set_result(received.content)

    threading.Thread(target=transfer, daemon=True).start()
    deadline, before = time.monotonic() + MOST_SECONDS, 0
    try:
        while not _ends_within(outcome, PATIENCE):
            if not (now := len(received.content)):
                raise StalledError(f"the server sent no data in {PATIENCE:g} seconds")
            if now - before < FEWEST_BYTES or time.monotonic() > deadline:
                raise StalledError("the server is sending it too slowly")
            before = now
        return outcome.result()
    finally:
        received.abandoned = True


def _ends_within(outcome: Future[bytearray], seconds: float) -> bool:
    """In short waits, because Windows notices Ctrl-C only between them."""
    return any(wait([outcome], seconds / 100).done for _ in range(100))


def _downloader(address: str) -> Any:
    scheme = urlsplit(address).scheme
    if scheme == "ftp":
        return pooch.FTPDownloader(timeout=2 * PATIENCE)
    if scheme not in ("http", "https", "doi"):
        raise DownloadError("its address does not start with https://, http://, ftp:// or doi:")
    # A connection is given up sooner, to leave time for the host's other IP addresses.
    options = {"timeout": (PATIENCE / 3, 2 * PATIENCE), "hooks": {"response": _check_length}}
    return (pooch.DOIDownloader if scheme == "doi" else pooch.HTTPDownloader)(**options)


def _check_length(response: requests.Response, **_: Any) -> None:
    """Otherwise urllib3 1 takes a body that is cut short for a whole one."""
    response.raw.enforce_content_length = True


def _explained(error: Exception) -> DownloadError:
    def caused_by(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in _causes(error))

    if isinstance(error, DownloadError):
        return error
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status, asked = error.response.status_code, error.response.headers.get("Retry-After", "")
        error.response.close()
        answer = f"the server answered {status}"
        if status in (408, 429) or status >= 500:
            return PassingError(answer, float(asked) if asked.isdecimal() else 0)
        return DownloadError(answer)
    if caused_by(requests.Timeout, TimeoutError):
        return StalledError("the server does not answer")
    cut = (ConnectionResetError, ConnectionAbortedError, BrokenPipeError, EOFError)
    if caused_by(*cut, http.client.IncompleteRead, requests.exceptions.ChunkedEncodingError):
        return PassingError("the connection was cut short")
    if caused_by(requests.exceptions.SSLError):
        return DownloadError(f"there is no secure connection to it: {[*_causes(error)][-1]}")
    if caused_by(requests.ConnectionError, ConnectionError):
        return DownloadError("there is no connection to it")
    return DownloadError(str(error) or type(error).__name__)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
