"""One web of a comparison."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ecostab.analysis.compare.reading import Read
from ecostab.analysis.file_names import encodable
from ecostab.analysis.findings import as_read
from ecostab.analysis.standing import Standing, peers_of
from ecostab.webs.reading import WebReading


@dataclass(frozen=True, eq=False)
class Row:
    """It has a `standing` or an `error`."""

    name: str
    file: str | None
    reading: WebReading | None
    error: str | None
    standing: Standing | None = None
    stability: float = np.nan
    singular: bool = False
    measured: dict[str, Any] | None = None

    def account(self) -> list[str]:
        """How it was read."""
        if not self.reading:
            return []
        flows = self.reading.flows
        of_flows = [flows.reading, *flows.notes] if flows else []
        if self.measured and self.measured["singular"] and self.measured["stability"]:
            of_flows.append("The web is singular to ten digits, so do not rely on its P.")
        lines = [*as_read(self.reading), *(f"Flows: {note}" for note in of_flows)]
        return list(map(encodable, lines))


def row_of(read: Read, found: dict[str, Any] | None, published: pd.DataFrame) -> Row:
    """`found` is the result of its `WebJob`."""
    file, reading = read.file and encodable(read.file), read.reading
    if not reading or not found or "error" in found:
        error = found["error"] if found else read.error
        return Row(read.name, file, reading, error and encodable(error))
    if "note" in found:
        reading = replace(reading, notes=(*reading.notes, found["note"]))
    measured, flows = found["measured"], reading.flows
    if measured and flows:
        measured = measured | {
            "time_unit": flows.web.time_unit,
            "origin": flows.origin,
            "largest_imbalance": float(flows.largest_imbalance),
            "placeholder_biomasses": bool(flows.placeholder_biomasses),
            "reading": flows.reading,
            "notes": list(flows.notes),
        }
    standing = Standing(np.array(found["curve"]), peers_of(reading.web.size, published))
    numbers = found["stability"], found["singular"], measured
    return Row(read.name, file, reading, None, standing, *numbers)
