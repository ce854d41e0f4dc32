"""Long runs of the chain and the web over a range of q."""

from abc import abstractmethod
from typing import Any, ClassVar, cast

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Floats
from ecostab.dynamics.bioenergetic import BioenergeticModel
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, random_stream
from ecostab.studies.bioenergetics.model import CHAOTIC_INGESTION, Links, food_chain, ten_species

START_RANGE = (0.05, 0.5)
KEPT_EXTREMA = 24
SPECIES = range(1, 11)
_EARLY = 20  # chaos has not yet magnified rounding errors at this time
_PACKED = "<f2"


class _Sweep(Specification):
    """A row for each value of q and each random start, which is the same at every q.

    Every row has `early`, the total biomass at time 20, by which a recomputation can be checked.
    """

    span: tuple[float, float]
    points: int = Field(ge=2)
    starts: int = Field(ge=1)
    duration: float = Field(ge=100)
    seed: int = Field(default=1, ge=0)
    metabolism: float = Field(default=0.2, gt=0)

    def model(self, q: float) -> BioenergeticModel:
        return ten_species(q, self.metabolism)

    def start(self, draw: int, size: int) -> Floats:
        return random_stream("bioenergetic", self.seed, draw).uniform(*START_RANGE, size)

    @abstractmethod
    def observe(self, model: BioenergeticModel, start: Floats) -> dict[str, Any]:
        """What is kept of one run."""

    def chunks(self) -> list[Chunk]:
        values = np.linspace(*self.span, self.points).round(12).tolist()
        return [Chunk(q, draw, 1) for q in values for draw in range(self.starts)]

    def _footprint(self) -> Footprint:
        return Footprint(self.points * self.starts, "runs (points × starts)", row_bytes(115))

    def compute(self, chunk: Chunk) -> ChunkResult:
        model = self.model(cast(float, chunk.group))
        start = self.start(chunk.start, model.web.size)
        early = model.trajectory(start, [0, _EARLY])[-1].sum()
        row = {"q": chunk.group, "draw": chunk.start, "early": early}
        return ChunkResult(pd.DataFrame([row | self.observe(model, start)]), {})


class AttractorSweep(_Sweep):
    """Extrema and Lyapunov exponents over `duration`, after a transient as long (Figs 3, 4 and 6).

    With `links`, the model is the chain and q applies to those links; otherwise it is the web.
    `extrema` has, for each species, log₁₀ of its last 24 minima and maxima, padded with NaN.
    """

    kind: ClassVar[str] = "attractors"
    chaotic: ClassVar[tuple[str, ...]] = ("exponent", "error", "chaos", "alive", "extrema")

    links: Links | None = None
    ingestion: float = Field(default=CHAOTIC_INGESTION, gt=0)

    def _footprint(self) -> Footprint:
        """The packed extrema are copied twice on their way to the file."""
        packed = 4 * KEPT_EXTREMA * self.model(0).web.size
        return super()._footprint()._replace(each=row_bytes(90 + packed, derived=2 * packed))

    def model(self, q: float) -> BioenergeticModel:
        return food_chain(q, self.ingestion, self.links) if self.links else super().model(q)

    def observe(self, model: BioenergeticModel, start: Floats) -> dict[str, Any]:
        # A species is lost when it reaches the threshold, as the chapter defines it.
        found = model.attractor(
            start, transient=self.duration, duration=self.duration, drop_dying=False
        )
        levels = np.full((len(start), 2, KEPT_EXTREMA), np.nan)
        for species, sides in enumerate(zip(found.minima, found.maxima, strict=True)):
            for side, values in enumerate(sides):
                levels[species, side, : len(values)] = np.log10(values[-KEPT_EXTREMA:])
        return {
            "exponent": found.lyapunov_exponent,
            "error": found.lyapunov_error,
            "chaos": found.kind == "chaotic",
            "alive": np.count_nonzero(found.state),
            "extrema": levels.astype(_PACKED).tobytes(),
        }

    @staticmethod
    def extrema(table: pd.DataFrame) -> Floats:
        """Biomasses by (row, species, minimum or maximum, turn)."""
        levels = np.frombuffer(b"".join(table["extrema"]), _PACKED).astype(float)
        return 10 ** levels.reshape(len(table), -1, 2, KEPT_EXTREMA)


class ExtinctionSweep(_Sweep):
    """When each species of the web falls to `threshold`: `lost_i`, infinite if it never does."""

    kind: ClassVar[str] = "extinctions"
    chaotic: ClassVar[tuple[str, ...]] = tuple(f"lost_{i}" for i in SPECIES)

    threshold: float = Field(gt=0, lt=START_RANGE[0])

    def observe(self, model: BioenergeticModel, start: Floats) -> dict[str, Any]:
        times = np.linspace(0, self.duration, 201)
        gone = model.trajectory(start, times, threshold=self.threshold) == 0
        lost = np.where(gone[-1], times[gone.argmax(axis=0)], np.inf)
        return dict(zip(self.chaotic, lost, strict=True))


class InvasionSweep(_Sweep):
    """The mean growth when rare, `rate_i`, in the web without the `absent` species.

    The mean is over `duration`, after a transient a tenth as long.
    It is an invasion rate for the absent species, and NaN for the others.
    """

    kind: ClassVar[str] = "invasions"
    chaotic: ClassVar[tuple[str, ...]] = ("alive", *(f"rate_{i}" for i in SPECIES))

    absent: tuple[int, ...]

    def _footprint(self) -> Footprint:
        """A run holds its state at every unit of time, and several arrays as large."""
        working = 6 * 8 * len(SPECIES) * int(self.duration)
        return (
            super()._footprint()._replace(working=working, remedy="A shorter duration needs less")
        )

    def start(self, draw: int, size: int) -> Floats:
        return np.where(np.isin(SPECIES, self.absent), 0, super().start(draw, size))

    def observe(self, model: BioenergeticModel, start: Floats) -> dict[str, Any]:
        times = np.append(0, self.duration / 10 + np.arange(self.duration))
        path = model.trajectory(start, times)[1:]
        rates = np.where(start == 0, model.growth_when_rare(path).mean(axis=0), np.nan)
        return dict(zip(self.chaotic, [np.count_nonzero(path[-1]), *rates], strict=True))
