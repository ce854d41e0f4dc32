"""Wetlands that differ in their routes and starting populations."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ecostab._checks import Floats
from ecostab.ensembles.persistence import START_RANGE
from ecostab.ensembles.specification import random_stream
from ecostab.specific.wetland import BIRDS, HERBIVORES, PRESENT, Wetland, random_routes

GROWTH_RANGE = (0.4, 1.6)
_SETTLED = 1e-3  # the most that any population may vary over the last twentieth of a run

Network = tuple[Wetland, Floats]


def random_networks(count: int, patches: int, seed: int, **parameters: float) -> list[Network]:
    """Wetlands whose patches run from poor to rich, each with a start."""
    growth, rng = np.linspace(*GROWTH_RANGE, patches), random_stream("wetland", seed, patches)
    return [
        (
            Wetland(growth, random_routes(patches, rng), "corrected", **parameters),
            rng.uniform(*START_RANGE, (patches, 4)),
        )
        for _ in range(count)
    ]


def outcomes(networks: Iterable[Network], duration: float, **changes: Any) -> pd.DataFrame:
    """A row per network: the patches that each consumer holds at the end, and its biomass.

    `birds_alone` counts the patches with birds and no herbivores.
    """
    times, rows = [0, *np.linspace(0.95 * duration, duration, 40)], []
    for model, start in networks:
        late = replace(model, **changes).trajectory(start, times)[1:]
        birds, herbivores = late[-1, :, BIRDS], late[-1, :, HERBIVORES]
        rows.append(
            {
                "bird_patches": (birds > PRESENT).sum(),
                "herbivore_patches": (herbivores > PRESENT).sum(),
                "birds_alone": ((birds > PRESENT) & (herbivores <= PRESENT)).sum(),
                "bird_biomass": birds.sum(),
                "herbivore_biomass": herbivores.sum(),
                "settled": np.ptp(late, axis=0).max() < _SETTLED,
            }
        )
    return pd.DataFrame(rows)
