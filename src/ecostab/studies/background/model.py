"""Ensembles of main webs under rising background pressure (Awender 2023, section 4.6.2)."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, ClassVar

import pandas as pd
from pydantic import Field, field_validator

from ecostab._checks import Booleans
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, random_stream
from ecostab.ensembles.webs import WEBS_PER_CHUNK, WebEnsemble
from ecostab.generalized.background import background_family
from ecostab.generalized.parameters import JacobianFamily
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.linking import DrawnWebs, bytes_per_pair, draw_webs

# Two steps to a decade at first, then finer where the source finds its optimum.
_LADDER = (
    *(1e-8, 3e-8, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 2e-4, 5e-4),
    *(0.001, 0.002, 0.003, 0.004, 0.005, 0.007, 0.01, 0.0125, 0.015, 0.0175, 0.02),
    *(0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7),
)
# The pressures at which the source quotes a result.
WEAK, EARLY, OPTIMUM, STRONGEST = 1e-5, 1e-4, 0.003, 0.02
# The source states no tolerance. These are the book's, and the one that fits the source best.
STRICT, LOOSE = 1e-8, 1e-6


def pressures_up_to(largest: float) -> tuple[float, ...]:
    return (*(pressure for pressure in _LADDER if pressure < largest), largest)


class BackgroundEnsemble(Specification):
    """The specification of a study of background species.

    Its table is that of `main`, with a column "stable at b" for each pressure b.

    Attributes
    ----------
    main : the main webs, their grid and their tolerance.
    pressures : the values of b; 22 from 1e-8 to 0.02 by default.
    draws : the background has every link that occurs in this many webs of the whole pool.
    """

    kind: ClassVar[str] = "background"

    main: WebEnsemble
    pressures: tuple[Annotated[float, Field(gt=0, le=1)], ...] = Field(
        pressures_up_to(0.02), min_length=1
    )
    draws: int = Field(default=1000, ge=1, le=10_000)

    @field_validator("pressures")
    @classmethod
    def _rising(cls, values: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(values)))

    def background(self) -> FoodWeb:
        """The web of every link that was drawn."""
        pool, rules = self.main.pool, self.main.model
        rng = random_stream("background", self.main.seed)
        eats = draw_webs(pool, rules, len(pool), self.draws, rng).eats.any(axis=0)
        return FoodWeb(eats, [s.mass for s in pool], names=[s.name for s in pool])

    def chunks(self) -> list[Chunk]:
        return self.main.chunks()

    def _footprint(self) -> Footprint:
        """Each main web is laid out over the whole pool, and so is each draw of the background."""
        main, pairs = self.main._footprint(), len(self.main.pool) ** 2
        columns = row_bytes(4 * len(self.pressures), per_chunk=WEBS_PER_CHUNK)
        laid_out = main.working + 80 * pairs * min(self.main.webs, WEBS_PER_CHUNK)
        return main._replace(
            each=main.each + columns * len(self.main.sizes),
            working=max(laid_out, bytes_per_pair(self.main.model) * pairs * self.draws),
            remedy="A smaller pool, or fewer sizes, pressures or draws, need less",
        )

    def jacobians(self, webs: DrawnWebs) -> Iterator[tuple[float, JacobianFamily]]:
        """Each pressure, with the Jacobians of these main webs under it."""
        main, links = self.main.parameters(webs), _background_links(self)
        for pressure in self.pressures:
            yield pressure, background_family(main, webs.members, links, pressure)

    def compute(self, chunk: Chunk) -> ChunkResult:
        webs = self.main.draw(chunk)
        table, counted = self.main.judge(chunk, webs)
        routes, columns = Counter(counted), {}
        for pressure, family in self.jacobians(webs):
            columns[_column(pressure)], counted = self.main._stable_points(family)
            routes.update(counted)
        return ChunkResult(table.join(pd.DataFrame(columns)), dict(routes))

    def measures(self, table: pd.DataFrame) -> pd.DataFrame:
        return self.main.measures(table)

    def stability(self, table: pd.DataFrame) -> pd.DataFrame:
        """P, with a row for each web and a column for b = 0 and for each pressure."""
        counts = table[["stable", *map(_column, self.pressures)]]
        return counts.set_axis([0.0, *self.pressures], axis=1) / self.main.points**2


@lru_cache(maxsize=8)  # every chunk needs them
def _background_links(specification: BackgroundEnsemble) -> Booleans:
    return specification.background().eats


def _column(pressure: float) -> str:
    return f"stable at {pressure!r}"
