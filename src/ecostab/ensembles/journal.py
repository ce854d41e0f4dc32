"""The finished chunks of an unfinished ensemble, kept so that a later run can resume.

Each run appends to a file of its own, so runs that share a cache need no lock. A chunk is one
line with its own checksum, so damage or a write cut short costs only the lines that it touches.
"""

import base64
import hashlib
import json
import uuid
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ecostab._notices import notify
from ecostab.ensembles.identity import CODE_IDENTITY
from ecostab.ensembles.rows import Columns, arrow_columns
from ecostab.ensembles.specification import Specification

SUFFIX = ".chunks"


class Finished(NamedTuple):
    """A computed chunk, by its position in the specification's list."""

    position: int
    columns: Columns
    routes: dict[str, int]


class Journal:
    """The kept chunks of one specification."""

    def __init__(self, folder: Path, specification: Specification) -> None:
        # Unlike the ensemble's file name, this covers defaults, which data/ can change.
        whole = specification.filename + specification.model_dump_json()
        self._name = hashlib.sha256(whole.encode()).hexdigest()[:32]
        self._folder = folder
        self._own: Path | None = folder / f"{self._name}.{uuid.uuid4().hex}{SUFFIX}"

    def kept(self) -> Iterator[Finished]:
        """The whole chunks that the same code computed earlier. Some may come twice."""
        damaged = 0
        for path in self._files():
            # The run that owns a file may finish and remove it.
            with suppress(OSError), path.open("rb") as file:
                for line in file:
                    checksum, _, text = line.rstrip(b"\n").partition(b" ")
                    if checksum != self._checksum(text):
                        damaged += line.endswith(b"\n")  # or else it is still being written
                    elif finished := _decode(text):
                        yield finished
        if damaged:
            notify(f"some chunks kept in {self._folder} are damaged; computing them again")

    def add(self, finished: Finished) -> None:
        """Not synced to disk: a killed process loses nothing, and checksums catch a power cut."""
        if self._own is None:
            return
        text = _encode(finished)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._own.open("ab") as file:
                file.write(self._checksum(text) + b" " + text + b"\n")
        except OSError as error:
            self._own = None
            notify(f"cannot keep finished chunks in {self._folder}: {error.strerror}; going on")

    def discard(self) -> None:
        """Remove every run's chunks, once the whole ensemble is stored."""
        for path in self._files():
            with suppress(OSError):
                path.unlink()

    def _files(self) -> list[Path]:
        try:
            return sorted(self._folder.glob(f"{self._name}.*{SUFFIX}"))
        except OSError:
            return []

    def _checksum(self, text: bytes) -> bytes:
        return hashlib.sha256(self._name.encode() + text).hexdigest().encode()


def _encode(finished: Finished) -> bytes:
    """Arrow rather than pickle, because reading a shared cache must not run code."""
    header = json.dumps([CODE_IDENTITY, finished.position, finished.routes], default=int)
    batch = pa.RecordBatch.from_pydict(finished.columns, metadata={"header": header})
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return base64.b64encode(zlib.compress(sink.getvalue(), 1))


def _decode(text: bytes) -> Finished | None:
    batch = pa.ipc.open_stream(zlib.decompress(base64.b64decode(text))).read_next_batch()
    identity, position, routes = json.loads(batch.schema.metadata[b"header"])
    return Finished(position, arrow_columns(batch), routes) if identity == CODE_IDENTITY else None
