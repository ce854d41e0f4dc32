"""Which species of random webs outlast their own dynamics (Bandyopadhyay and Kar)."""

from collections.abc import Iterable
from itertools import product
from typing import Any, ClassVar, Literal, Self, cast, get_args

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Booleans, Checked, Floats
from ecostab.dynamics.bioenergetic import BioenergeticModel
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, random_stream, split
from ecostab.errors import EcostabError, InputError
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.generators import WEB_MODELS, WebModel, random_web
from ecostab.webs.trophic import trophic_levels

Preferences = Literal["even", "random", "low", "high"]
PREFERENCES: tuple[Preferences, ...] = get_args(Preferences)

START_RANGE = (0.05, 1.0)
LEVEL_BIAS = 10.0  # the factor by which one trophic level changes the preference for a prey
_WEBS_PER_CHUNK = 10
_RARE_BASAL = 0.002  # expected basal species, below which a random web has one if it has any
_MULTIPLES = (0.5, 1, 1.5, 2)


class Treatment(Checked):
    """One kind of web under one kind of dynamics.

    The first four fields go to `random_web`, with connectance as L / S², and the next five to
    `BioenergeticModel`. A species persists if it stays above `threshold` for all of `duration`.
    `preferences` among a consumer's prey are "even", "random" (uniform over all that sum to 1),
    or favour prey of "low" or "high" trophic level.
    """

    model: WebModel = "niche"
    size: int = Field(default=30, ge=2)
    connectance: float = Field(default=0.15, gt=0, le=0.5)
    basal: int | None = Field(default=None, ge=1)
    q: float = Field(default=0.2, ge=0)
    interference: float = Field(default=0.0, ge=0)
    metabolism: float = Field(default=0.5, gt=0)
    ingestion: float = Field(default=6.0, gt=0)
    half_saturation: float = Field(default=0.5, gt=0)
    duration: float = Field(default=4000.0, gt=0)
    threshold: float = Field(default=1e-15, gt=0, lt=START_RANGE[0])
    tolerance: float = Field(default=1e-7, gt=0)
    preferences: Preferences = "even"

    def varied(self, **levels: Iterable[Any]) -> list[Self]:
        """This treatment at every combination of the levels."""
        return [
            type(self)(**self.model_dump() | dict(zip(levels, values, strict=True)))
            for values in product(*levels.values())
        ]

    def in_each_model(self, **levels: Iterable[Any]) -> list[Self]:
        """`varied`, in random, cascade and niche webs.

        A dense random web hardly ever has a basal species by chance, so it is given one.
        """
        rare = self.size * (1 - self.connectance) ** (self.size - 1) < _RARE_BASAL
        return [
            treatment
            for model in WEB_MODELS
            for treatment in self.varied(
                model=[model], basal=[1 if rare and model == "random" else None], **levels
            )
        ]

    def grid(self) -> tuple[list[int], list[float]]:
        """Sizes and connectances from half to twice these, or from the nearest that can be drawn.

        The sparsest web needs a link per species, and the densest a connectance of at most 0.5.
        """
        size = max(self.size, 16)
        connectance = min(max(self.connectance, 4 / size), 0.25)
        return (
            [round(size * multiple) for multiple in _MULTIPLES],
            [round(connectance * multiple, 6) for multiple in _MULTIPLES],
        )

    def community(self, seed: int, draw: int) -> tuple[FoodWeb, Floats]:
        """A web and its starting biomasses, which are the same under any dynamics."""
        rng = random_stream(
            "persistence", seed, self.model, self.size, self.connectance, self.basal, draw
        )
        links = self.model_dump(include={"model", "size", "connectance", "basal"})
        web = random_web(**links, self_links=True, seed=rng, tries=100_000)
        start = rng.uniform(*START_RANGE, self.size)
        return FoodWeb(web.eats, weights=self._weights(web.eats, rng)), start

    def _weights(self, eats: Booleans, rng: np.random.Generator) -> Floats | None:
        if self.preferences == "even":
            return None
        if self.preferences == "random":
            return rng.exponential(size=eats.shape)
        appeal = trophic_levels(eats) * (1 if self.preferences == "high" else -1)
        favourite = np.where(eats, appeal, appeal.min()).max(axis=1, keepdims=True)
        return LEVEL_BIAS ** np.clip(appeal - favourite, -100, 0)  # loops make levels huge

    def survivors(self, web: FoodWeb, start: Floats) -> Booleans:
        rates = {"metabolism", "ingestion", "half_saturation", "q", "interference"}
        model = BioenergeticModel(web, **self.model_dump(include=rates))
        try:
            path = model.trajectory(
                start, [0, self.duration], threshold=self.threshold, tolerance=self.tolerance
            )
        except EcostabError as error:
            values = self.model_dump(include=rates | {"duration"})
            named = ", ".join(f"{name} = {value:g}" for name, value in values.items())
            raise InputError(f"a web cannot be followed with {named}: {error}") from None
        return path[-1] > 0


class PersistenceEnsemble(Specification):
    """`webs` webs under each treatment. A smaller number gives the first of the same webs."""

    kind: ClassVar[str] = "persistence"
    chaotic: ClassVar[tuple[str, ...]] = ("alive", "basal_survivors")

    treatments: tuple[Treatment, ...] = Field(min_length=1)
    webs: int = Field(default=300, ge=1)
    seed: int = Field(default=1, ge=0)

    def chunks(self) -> list[Chunk]:
        positions = range(len(self.treatments))
        return [chunk for i in positions for chunk in split(i, self.webs, _WEBS_PER_CHUNK)]

    def _footprint(self) -> Footprint:
        sizes = [treatment.size for treatment in self.treatments]
        each = sum(row_bytes(74 + size // 8, 160, _WEBS_PER_CHUNK) for size in sizes)
        working = 150 * max(sizes) ** 2
        return Footprint(
            self.webs, "webs of each treatment", each, working, "Smaller webs need less"
        )

    def compute(self, chunk: Chunk) -> ChunkResult:
        treatment, rows = self.treatments[cast(int, chunk.group)], []
        for draw in range(chunk.start, chunk.start + chunk.rows):
            web, start = treatment.community(self.seed, draw)
            alive = treatment.survivors(web, start)
            rows.append(
                {
                    "treatment": chunk.group,
                    "draw": draw,
                    "basal_species": web.basal.sum(),
                    "basal_survivors": alive[web.basal].sum(),
                    "alive": np.packbits(alive).tobytes(),
                }
            )
        return ChunkResult(pd.DataFrame(rows), {})

    def measures(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with each treatment's fields, and the shares of species that persist."""
        fields = pd.DataFrame([treatment.model_dump() for treatment in self.treatments])
        joined = table.join(fields, on="treatment")
        survivors = table["alive"].map(lambda bits: int.from_bytes(bits).bit_count())
        size, basal = joined["size"], table["basal_species"]
        return joined.assign(
            persistence=survivors / size,
            consumer_persistence=(survivors - table["basal_survivors"]) / (size - basal),
            basal_share=basal / size,
        )

    def outcome(self, row: pd.Series) -> tuple[FoodWeb, Booleans]:
        """The web of a table row, redrawn, and which of its species survived."""
        web, _ = self.treatments[row["treatment"]].community(self.seed, int(row["draw"]))
        alive = np.unpackbits(np.frombuffer(row["alive"], np.uint8), count=web.size)
        return web, alive.astype(bool)
