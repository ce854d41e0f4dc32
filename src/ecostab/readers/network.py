"""What every format is read into, before anything is set aside."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ecostab._checks import Floats
from ecostab.errors import InputError

MOST_SPECIES = 2000


@dataclass(frozen=True)
class Mass:
    """One statement of a body mass. `unit` is in kilograms, and None if it is not stated."""

    name: str
    value: float
    unit: float | None


@dataclass
class Network:
    """Nodes with distinct names. ``flows[i, j]`` is positive when i eats j.

    `non_living` and `pseudo_nodes` are None unless the format marks them; names decide otherwise.
    """

    names: list[str]
    flows: Floats
    reading: str
    masses: list[Mass] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    non_living: Iterable[str] | None = None
    pseudo_nodes: Iterable[str] | None = None

    @property
    def weighted(self) -> bool:
        return not np.isin(self.flows, (0, 1)).all()


def refuse_too_many(species: int) -> None:
    if species > MOST_SPECIES:
        raise InputError(
            f"there are at least {species:,} species, and the limit is {MOST_SPECIES:,}"
        )
