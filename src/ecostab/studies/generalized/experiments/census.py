"""The census of banded webs (Awender 2023, chapter 2)."""

from collections import Counter
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Booleans, Floats
from ecostab.ensembles.cache import run_ensemble
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, split
from ecostab.stability.singular import always_singular
from ecostab.studies.generalized.model import ProfileGrid
from ecostab.webs import structure
from ecostab.webs.banded import banded_web

Band = tuple[int, int, int]  # (N, U, L)
HIGHEST_RATIO = 6
_WEBS_PER_CHUNK = 10


def census_bands(largest: int = 60) -> list[Band]:
    """The webs of Fig 2.11: 1 < U < L < N, with 0 < I/U ≤ 6."""
    return [
        (size, upper, lower)
        for size in (*range(2, 21), *range(25, largest + 1, 5))
        for upper in range(2, size // 2 + 1)
        for lower in range(upper + 1, size)
        if size <= largest and 0 < size - 2 * upper <= HIGHEST_RATIO * upper
    ]


def single_top_bands(largest: int = 60) -> list[Band]:
    """The webs of Fig 2.15: U = 1, from chains to the widest omnivory."""
    return [(size, 1, lower) for size in range(2, largest + 1) for lower in range(1, size)]


def every_band(largest: int) -> list[Band]:
    """Every banded web of up to `largest` species."""
    return [
        (size, upper, lower)
        for size in range(2, largest + 1)
        for upper in range(1, size // 2 + 1)
        for lower in range(upper, size)
    ]


class Census(Specification):
    """The stability profiles of a list of banded webs, one row for each."""

    kind: ClassVar[str] = "census"

    bands: tuple[Band, ...] = Field(min_length=1, repr=False)
    grid: ProfileGrid = ProfileGrid()

    def chunks(self) -> list[Chunk]:
        return split(None, len(self.bands), _WEBS_PER_CHUNK)

    def _footprint(self) -> Footprint:
        """The measures unpack every verdict, and then hold a mean for each S and F."""
        plane, slices = 2 * self.grid.points**2, self.grid.slices
        derived = max(2 * slices, slices + 8, 12) * plane + 200
        each = row_bytes(90 + slices * plane // 8, derived, _WEBS_PER_CHUNK)
        working = slices * (3 * plane + 32 * max(self.bands)[0] ** 2)
        return Footprint(len(self.bands), "banded webs", each, working, "A coarser grid needs less")

    def compute(self, chunk: Chunk) -> ChunkResult:
        rows, routes = [], Counter[str]()
        for band in self.bands[chunk.start : chunk.start + chunk.rows]:
            web = banded_web(*band)
            verdicts = self.grid.verdicts(web)
            routes.update(verdicts.route_counts)
            rows.append(
                {
                    **dict(zip(("size", "upper", "lower"), band, strict=True)),
                    "links": web.links,
                    "height": round(web.niche_values.max(), 9),  # the same on every machine
                    "singular": always_singular(self.grid.model(web)._family())[0],
                    "profile": np.packbits(verdicts.stable).tobytes(),
                }
            )
        return ChunkResult(pd.DataFrame(rows), dict(routes))

    def verdicts(self, table: pd.DataFrame) -> Booleans:
        """Whether each web is stable at each M, S and F."""
        shape = (self.grid.slices, self.grid.points, 2 * self.grid.points)
        packed = (np.frombuffer(profile, np.uint8) for profile in table["profile"])
        bits = np.array([np.unpackbits(row, count=np.prod(shape)) for row in packed], dtype=bool)
        return bits.reshape(len(table), *shape)

    def profiles(self, table: pd.DataFrame) -> Floats:
        """For each web, the share of the values of M that are stable at each S and F."""
        return self.verdicts(table).mean(axis=1)

    def measures(self, table: pd.DataFrame) -> pd.DataFrame:
        """Adds P over all F (type III) and over F < 1 (type II), I/U, C and NC."""
        profiles = self.profiles(table)
        connectance = structure.connectance(table["links"], table["size"])
        return table.assign(
            stability=profiles.mean(axis=(1, 2)),
            stability_type_2=profiles[:, :, self.grid.feeding < 1].mean(axis=(1, 2)),
            predator_ratio=table["size"] / table["upper"] - 2,
            connectance=connectance,
            complexity=table["size"] * connectance,
        )


def series(grid: ProfileGrid, size: int, upper: int) -> Census:
    """Every L for one N and U."""
    return Census(bands=tuple((size, upper, lower) for lower in range(upper, size)), grid=grid)


def census_table(grid: ProfileGrid, bands: Sequence[Band]) -> pd.DataFrame:
    """The rows of a census. A rule that spreads the rates too far fails before the long run."""
    census = Census(bands=tuple(bands), grid=grid)
    census._footprint().threads(0)
    grid.model(max((banded_web(*band) for band in bands), key=lambda web: web.niche_values.max()))
    return run_ensemble(census).table
