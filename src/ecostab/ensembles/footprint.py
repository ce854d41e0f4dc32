"""The memory that an ensemble needs, known before any of it is computed."""

from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from ecostab._memory import (
    NEGLIGIBLE,
    THREAD_ADDRESSES,
    require_memory,
    spare_addresses,
    spare_memory,
)

CHUNK_BYTES = 400  # to list a chunk, and keep track of it
_RESERVE = 200_000_000  # for loading kernels and writing the file
# Before pandas 3, adding columns to a table copies it.
_COPIES = 1 if int(pd.__version__.split(".")[0]) >= 3 else 2


class Footprint(NamedTuple):
    """An ensemble holds `each` bytes for each of `number` `things`, such as "webs of each size".

    A thread needs `working` bytes for its chunk. `remedy` names what else would lower the need.
    """

    number: int
    things: str
    each: float
    working: int = 0
    remedy: str = ""

    def threads(self, wanted: int) -> int:
        """As many of them as fit. If one does not, or with none the table, this is refused."""
        if self.number * int(self.each + 1) + wanted * self.working < NEGLIGIBLE:
            return wanted
        pa.allocate_buffer(1)  # at its first use Arrow reserves addresses, which must be counted
        per_thread = self.working + (0 if spare_addresses() is None else THREAD_ADDRESSES)
        least = _RESERVE + min(wanted, 1) * per_thread
        require_memory(self.number, self.things, self.each, least, self.remedy)
        left = spare_memory().size - _RESERVE - int(self.number * self.each)
        return min(wanted, max(1, left // max(per_thread, 1)))


def row_bytes(stored: int, derived: int = 0, per_chunk: int = 1) -> float:
    """A row's stored columns, the peak while its measures are derived, and its part of a chunk."""
    return _COPIES * stored + derived + CHUNK_BYTES / per_chunk
