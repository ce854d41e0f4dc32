"""Intraguild predation with its parameters drawn at random."""

from collections.abc import Iterable
from typing import ClassVar, cast

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Floats
from ecostab.analysis.sampling import POWERS, Sampler, correlations, stable_share
from ecostab.ensembles.estimates import Estimate
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, random_stream
from ecostab.stability.profile import midpoints
from ecostab.stability.verdict import is_stable, leading_of_stack
from ecostab.studies.elasticities import model as models

PARAMETERS = ("r", "beta_x", "delta", "f_x", "t_x", "k_t", "beta_y", "m_z")
_SUMS = [f"{verdict}_{power}" for verdict in ("unstable", "stable") for power in range(POWERS)]
_SAMPLES_PER_CHUNK = 500_000


class OmnivorySamples(Specification):
    """Table 1: every parameter is uniform from 0 to 1, but m_z from 1 to `highest_mortality`.

    Only sums are kept, with a row for each chunk and parameter. The draws depend on the seed alone,
    so every reading of the paper is judged on the same ones.
    """

    kind: ClassVar[str] = "omnivory"

    samples: int = Field(default=10**8, ge=2)
    seed: int = Field(default=1, ge=0)
    printed_sign: bool = False
    highest_mortality: float = Field(default=1, ge=1)

    def chunks(self) -> list[Chunk]:
        starts = range(0, self.samples, _SAMPLES_PER_CHUNK)
        return [Chunk(start, 0, len(PARAMETERS)) for start in starts]

    def _footprint(self) -> Footprint:
        row = row_bytes(8 * (len(_SUMS) + 1), derived=24, per_chunk=len(PARAMETERS))
        return Footprint(self.samples, "samples", row * len(PARAMETERS) / _SAMPLES_PER_CHUNK)

    def compute(self, chunk: Chunk) -> ChunkResult:
        start = cast(int, chunk.group)
        count = min(_SAMPLES_PER_CHUNK, self.samples - start)
        sums, routes = self._sampler().sums(count, random_stream(self.kind, self.seed, start))
        table = pd.DataFrame(sums.reshape(len(PARAMETERS), -1), columns=_SUMS)
        table.insert(0, "parameter", np.arange(len(PARAMETERS)))
        return ChunkResult(table[: chunk.rows], dict(routes))

    def stable_share(self, table: pd.DataFrame) -> Estimate:
        return stable_share(_totals(table))

    def correlations(self, table: pd.DataFrame) -> pd.DataFrame:
        """`correlation` and `error`, for each parameter that varies."""
        found = correlations(_totals(table)).set_axis(list(PARAMETERS))
        return found if self.highest_mortality > 1 else found.drop("m_z")

    def outcomes(self, samples: int, bins: int = 20) -> pd.DataFrame:
        """Shares of fresh samples, by (parameter, place in its range from 0 to 1).

        A state that is not `stable` is `oscillating` if its leading eigenvalue is complex, and
        `tipping` if that is real. A bin without samples has NaN.
        """
        sampler = self._sampler()
        low, high = sampler.ranges.T[:, :, None]
        places = random_stream("outcomes", self.seed).random((len(PARAMETERS), samples))
        leading = leading_of_stack(sampler.jacobians(low + (high - low) * places))
        stable, real = is_stable(leading.real, sampler.tolerance), leading.imag == 0
        kinds = pd.DataFrame(
            {"stable": stable, "oscillating": ~stable & ~real, "tipping": ~stable & real}
        )
        centres = midpoints(0, 1, bins)
        shares = [
            kinds.groupby(row).mean().reindex(centres)
            for row in centres[(places * bins).astype(int)]
        ]
        return pd.concat(shares, keys=PARAMETERS, names=["parameter", "place"])

    def _sampler(self) -> Sampler:
        model = models.sampled_omnivory(printed_sign=self.printed_sign)
        ranges = [(1, self.highest_mortality) if name == "m_z" else (0, 1) for name in PARAMETERS]

        def jacobians(values: Floats) -> Floats:
            return model.jacobian_at(**dict(zip(PARAMETERS, values, strict=True)))

        return Sampler(np.array(ranges, dtype=float), jacobians, len(model.variables))


def _totals(table: pd.DataFrame) -> Floats:
    return table.groupby("parameter")[_SUMS].sum().to_numpy().reshape(-1, 2, POWERS)


def correlations_by_range(
    highest_mortalities: Iterable[float], samples: int, seed: int
) -> dict[float, pd.DataFrame]:
    """The correlations with the derived sign, for each upper end of the range of m_z."""
    found = {}
    for highest in highest_mortalities:
        reading = OmnivorySamples(samples=samples, seed=seed, highest_mortality=highest)
        found[highest] = reading.correlations(compute_ensemble(reading, progress=False).table)
    return found
