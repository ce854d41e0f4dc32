"""Runs of many wetlands: birds that migrate, and the same equations read as diet switching."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar, cast

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Floats
from ecostab._memory import require_memory
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, random_stream, split
from ecostab.studies.persistence.experiments.webs import START_RANGE
from ecostab.studies.persistence.model import (
    AQUATIC,
    BIRDS,
    HERBIVORES,
    PRESENT,
    Wetland,
    random_routes,
)

GROWTH_RANGE = (0.4, 1.6)
START_PREDATOR = 0.5
_SYSTEMS_PER_CHUNK = 20
SETTLED = 1e-3  # the most that any population may vary over the last twentieth of a run

Network = tuple[Wetland, Floats]


def random_networks(count: int, patches: int, seed: int, **parameters: float) -> list[Network]:
    """Wetlands whose patches run from poor to rich, each with a start."""
    require_memory(count, f"wetlands of {patches:,} patches", 8 * patches * (patches + 4) + 600)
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

    `birds_alone` counts the patches with birds and no herbivores. `gathered` says that all birds
    are in the last patch, and catch so much there that none leaves.
    """
    times, rows = [0, *np.linspace(0.95 * duration, duration, 40)], []
    for network, (model, start) in enumerate(networks):
        changed = replace(model, **changes)
        late = changed.trajectory(start, times)[1:]
        staying = changed.catch(late[-1])[-1] >= changed.critical_catch
        birds, herbivores = late[-1, :, BIRDS], late[-1, :, HERBIVORES]
        rows.append(
            {
                "network": network,
                "bird_patches": (birds > PRESENT).sum(),
                "herbivore_patches": (herbivores > PRESENT).sum(),
                "birds_alone": ((birds > PRESENT) & (herbivores <= PRESENT)).sum(),
                "bird_biomass": birds.sum(),
                "herbivore_biomass": herbivores.sum(),
                "gathered": staying and (birds[:-1] <= PRESENT).all(),
                "settled": np.ptp(late, axis=0).max() < SETTLED,
            }
        )
    return pd.DataFrame(rows)


def at_mortalities(
    networks: Sequence[Network], rates: Iterable[float], duration: float, **changes: Any
) -> pd.DataFrame:
    """The `outcomes` of the same networks at each mortality of both consumers."""
    return pd.concat(
        outcomes(networks, duration, mortality=rate, **changes).assign(mortality=rate)
        for rate in rates
    )


def rare_growth(network: Network, duration: float, **changes: Any) -> float:
    """The growth rate of a few birds that reach a wetland which has run without any."""
    model, start = replace(network[0], **changes), network[1].copy()
    start[:, BIRDS] = 0
    return model.invasion_rate(model.trajectory(start, [0, duration])[-1, :, AQUATIC])


def final_growth(times: Floats, path: Floats) -> float:
    """The rate at which all birds together multiply at the end; NaN if they are gone."""
    before, last = path[-2:, :, BIRDS].sum(axis=1)
    return float(np.log(last / before) / (times[-1] - times[-2])) if last > PRESENT else np.nan


class DietEnsemble(Specification):
    """Each system is run twice: with a predator that switches diet, and with one that cannot.

    Attributes
    ----------
    growth : the range from which each prey's growth rate is drawn.
    prey : the numbers of prey species.
    systems : how many are drawn for each number.
    """

    kind: ClassVar[str] = "diet-switching"

    growth: tuple[Annotated[float, Field(gt=0)], Annotated[float, Field(gt=0)]]
    prey: tuple[Annotated[int, Field(ge=1)], ...] = Field((1, 2, 3, 4, 6, 8, 12, 16), min_length=1)
    systems: int = Field(default=300, ge=1)
    mortality: float = Field(default=0.3, ge=0)
    critical_catch: float = Field(default=0.5, gt=0)
    duration: float = Field(default=4000.0, gt=0)
    seed: int = Field(default=1, ge=0)

    def chunks(self) -> list[Chunk]:
        return [chunk for n in self.prey for chunk in split(n, self.systems, _SYSTEMS_PER_CHUNK)]

    def _footprint(self) -> Footprint:
        each = row_bytes(20, per_chunk=_SYSTEMS_PER_CHUNK) * len(self.prey)
        working = 70 * max(self.prey) ** 2  # the routes, which pass through a list
        return Footprint(self.systems, "systems", each, working, "Fewer prey need less")

    def system(self, prey: int, draw: int) -> tuple[Wetland, Floats]:
        """The prey start at capacity, and the predator is divided in proportion to them."""
        rng = random_stream("diet-switching", self.seed, prey, draw)
        model = Wetland(
            rng.uniform(min(self.growth), max(self.growth), prey),
            random_routes(prey, rng),
            mortality=self.mortality,
            critical_catch=self.critical_catch,
        )
        start = np.zeros((prey, 4))
        start[:, AQUATIC] = capacity = model.growth / model.crowding
        start[:, BIRDS] = START_PREDATOR * capacity / capacity.sum()
        return model, start

    def compute(self, chunk: Chunk) -> ChunkResult:
        rows = []
        for draw in range(chunk.start, chunk.start + chunk.rows):
            switching, start = self.system(cast(int, chunk.group), draw)
            row = {"prey": chunk.group, "draw": draw}
            fixed = replace(switching, migration="none")
            for name, model in {"switching": switching, "fixed": fixed}.items():
                end = model.trajectory(start, [0, self.duration])[-1]
                row[name] = end[:, BIRDS].sum() > PRESENT
                row[f"{name}_invades"] = model.invasion_rate(start[:, AQUATIC]) > 0
            rows.append(row)
        return ChunkResult(pd.DataFrame(rows), {})
