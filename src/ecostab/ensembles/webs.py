"""Ensembles of random webs from a species pool (Awender 2023, section 4.4.2)."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, field_validator, model_validator

from ecostab._checks import Floats, Name
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import (
    Chunk,
    ChunkResult,
    Specification,
    random_stream,
    split,
)
from ecostab.errors import InputError
from ecostab.generalized.parameters import (
    MORTALITY,
    JacobianFamily,
    Parameters,
    allometric_turnover,
    default_parameters,
)
from ecostab.stability.profile import FEEDING_RANGE, GRID_POINTS, PRODUCTION_RANGE
from ecostab.stability.singular import always_singular, beyond_rounding
from ecostab.stability.verdict import TOLERANCE, grid_verdicts
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb, refuse_repeats
from ecostab.webs.linking import DrawnWebs, LinkRules, draw_webs, named_rules
from ecostab.webs.species import Species, beaufort_species

# Part of the stored format: each chunk has its own random stream.
WEBS_PER_CHUNK = 250
MEMBER_PREFIX = "has "
SIZES = range(3, 31)
_POINTS_AT_ONCE = 1_000_000  # so that a fine grid takes no more memory than one web's
# Measured peaks, in bytes: for each pair of species of a web, and for each point in doubt.
_PER_PAIR, _PER_POINT = 60, 70


class WebEnsemble(Specification):
    """The specification of an ensemble of random webs. The defaults are the dissertation's.

    Attributes
    ----------
    model : "base", "traits", "weights", "habitats", "full", or any LinkRules.
    webs : the number of webs of each size. A smaller number gives the first of the same webs.
    sizes : the numbers of species.
    seed : a non-negative integer.
    pool : the species to draw from; the Beaufort Sea's 30 by default.
    required : the names of species that every web must hold.
    production, feeding : the ranges of S and F, ends included.
    points : the number of values of each.
    mortality : M.
    tolerance : stable means max Re λ < −tolerance.
    """

    kind: ClassVar[str] = "webs"

    model: LinkRules = LinkRules()
    webs: int = Field(default=10_000, ge=1, le=10**8)
    sizes: tuple[Annotated[int, Field(ge=2)], ...] = Field(tuple(SIZES), min_length=1)
    seed: int = Field(default=1, ge=0)
    pool: tuple[Species, ...] = Field(default_factory=beaufort_species, repr=False)
    required: tuple[Name, ...] = ()
    production: tuple[float, float] = PRODUCTION_RANGE
    feeding: tuple[float, float] = FEEDING_RANGE
    points: int = Field(default=GRID_POINTS, ge=2, le=1000)
    mortality: float = MORTALITY
    tolerance: float = Field(default=TOLERANCE, ge=0)

    @field_validator("model", mode="before")
    @classmethod
    def _named_model(cls, model: Any) -> Any:
        return named_rules(model) if isinstance(model, str) else model

    @field_validator("sizes", "required")
    @classmethod
    def _as_set(cls, values: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(sorted(set(values)))

    @model_validator(mode="after")
    def _fits_pool(self) -> Self:
        names = [species.name for species in self.pool]
        refuse_repeats(names)
        if self.sizes[-1] > len(names):
            raise ValueError(f"size {self.sizes[-1]} exceeds the pool of {len(names)} species")
        if unknown := [name for name in self.required if name not in names]:
            raise ValueError(f"{unknown[0]!r} is not in the pool: {', '.join(names)}")
        if len(self.required) > self.sizes[0]:
            raise ValueError(f"size {self.sizes[0]} is too small for the required species")
        return self

    @property
    def label(self) -> str:
        return f"webs-{self.model.name}"

    @property
    def grid(self) -> tuple[Floats, Floats]:
        """The values of S and of F."""
        return np.linspace(*self.production, self.points), np.linspace(*self.feeding, self.points)

    def web(self, row: Mapping[str, Any] | pd.Series) -> FoodWeb:
        """Redraw the web of a table row, from its `size` and `draw`."""
        size, draw = int(row["size"]), int(row["draw"])
        if size not in self.sizes or not 0 <= draw < self.webs:
            raise InputError(f"the ensemble has no web of size {size} with draw {draw}")
        position = draw % WEBS_PER_CHUNK
        return self.draw(Chunk(size, draw - position, position + 1)).web(position)

    def chunks(self) -> list[Chunk]:
        return [chunk for size in self.sizes for chunk in split(size, self.webs, WEBS_PER_CHUNK)]

    def _footprint(self) -> Footprint:
        row = row_bytes(stored=25 + len(self.pool), derived=58, per_chunk=WEBS_PER_CHUNK)
        webs = min(self.webs, WEBS_PER_CHUNK)
        points = min(webs * self.points**2, _POINTS_AT_ONCE)
        working = _PER_PAIR * webs * self.sizes[-1] ** 2 + _PER_POINT * points
        remedy = "Fewer or smaller sizes need less"
        return Footprint(self.webs, "webs of each size", row * len(self.sizes), working, remedy)

    def draw(self, chunk: Chunk) -> DrawnWebs:
        # The grid and the tolerance stay out of the stream, so that they change no web.
        size, rules = cast(int, chunk.group), self.model
        rng = random_stream(
            self.seed,
            [rules.traits, rules.weights, rules.habitats],
            [species.name for species in self.pool],
            self.required,
            size,
            chunk.start,
        )
        return draw_webs(self.pool, rules, size, chunk.rows, rng, self.required)

    def parameters(self, webs: DrawnWebs) -> Parameters:
        turnover = allometric_turnover(webs.masses)
        return default_parameters(webs.eats, webs.weights, turnover, self.mortality)

    def jacobians(self, webs: DrawnWebs) -> JacobianFamily:
        return self.parameters(webs).family()

    def compute(self, chunk: Chunk) -> ChunkResult:
        return self.judge(chunk, self.draw(chunk))

    def _stable_points(self, family: JacobianFamily) -> tuple[NDArray[np.int32], Counter[str]]:
        """How many points of the grid are stable in each web, and the verdicts by each route."""
        counts, routes, step = [], Counter[str](), max(1, _POINTS_AT_ONCE // self.points**2)
        for start in range(0, len(family.constant), step):
            some = JacobianFamily(*(part[start : start + step] for part in family))
            verdicts = grid_verdicts(some, *self.grid, self.tolerance)
            counts.append(verdicts.stable.sum(axis=(1, 2), dtype=np.int32))
            routes.update(verdicts.route_counts)
        return np.concatenate(counts), routes

    def judge(self, chunk: Chunk, webs: DrawnWebs) -> ChunkResult:
        """The rows of a chunk whose webs are already drawn."""
        family = self.jacobians(webs)
        stable, routes = self._stable_points(family)
        roles = structure.roles(webs.eats)
        present = np.zeros((len(self.pool), chunk.rows), dtype=bool)
        present[webs.members, np.arange(chunk.rows)[:, None]] = True
        table = {
            "size": np.full(chunk.rows, chunk.group, dtype=np.int32),
            "draw": np.arange(chunk.start, chunk.start + chunk.rows, dtype=np.int32),
            "links": webs.eats.sum(axis=(1, 2), dtype=np.int32),
            "basal": roles["basal"].sum(axis=1, dtype=np.int32),
            "top": roles["top"].sum(axis=1, dtype=np.int32),
            "singular": always_singular(family),
            "stable": stable,
        }
        members = zip((MEMBER_PREFIX + species.name for species in self.pool), present, strict=True)
        return ChunkResult(pd.DataFrame(table | dict(members)), dict(routes))

    def measures(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with the columns that follow from it: P, C, I and R.

        The stored flag also takes in nearly singular webs, so a stable point overrules it.
        """
        rates = allometric_turnover(np.array([species.mass for species in self.pool]))
        regular = (table["stable"] > 0) & beyond_rounding(self.tolerance, rates)
        intermediate = table["size"] - table["basal"] - table["top"]
        return table.assign(
            singular=table["singular"] & ~regular,
            stability=table["stable"] / self.points**2,
            connectance=structure.connectance(table["links"], table["size"]),
            intermediate=intermediate,
            predator_ratio=structure.predator_ratio(intermediate, table["top"]),
        )
