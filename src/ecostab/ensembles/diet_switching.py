"""One predator with several prey, each pair a patch of the wetland (Bandyopadhyay and Kar)."""

from dataclasses import replace
from typing import Annotated, ClassVar, cast

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Floats
from ecostab.ensembles.specification import (
    Chunk,
    ChunkResult,
    Specification,
    random_stream,
    split,
)
from ecostab.specific.wetland import AQUATIC, BIRDS, PRESENT, Wetland, random_routes

START_PREDATOR = 0.5
_SYSTEMS_PER_CHUNK = 20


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
    mortality: float = Field(default=0.3, gt=0)
    critical_catch: float = Field(default=0.5, gt=0)
    duration: float = Field(default=4000.0, gt=0)
    seed: int = Field(default=1, ge=0)

    def chunks(self) -> list[Chunk]:
        return [chunk for n in self.prey for chunk in split(n, self.systems, _SYSTEMS_PER_CHUNK)]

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
