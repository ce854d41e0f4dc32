"""Other webs of ten species, which the source describes in one paragraph of its section 3."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Floats
from ecostab.dynamics.bioenergetic import BioenergeticModel
from ecostab.ensembles.footprint import Footprint, row_bytes
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification, random_stream
from ecostab.studies.bioenergetics.experiments.readings import SWING
from ecostab.studies.bioenergetics.experiments.sweeps import START_RANGE
from ecostab.studies.bioenergetics.model import niche_web, upper_links, varied_rates

TRIES = 30
HIGHEST_Q = 0.5
GONE = 1e-30
NEAR_ZERO = 1e-6
_SETTLING = 600  # metabolic times, 1 / x
_AT_REST = 1e-5  # growth per head, as a share of the metabolic rate
_UNOBSERVED = {"chaos": False, "swings": False, "lost": 0, "trough": np.nan}


class NicheSweep(Specification):
    """Niche webs that rest with all ten species at q = 0.5, watched as q falls to 0.

    Each web has a row for each q, and one random start. `tries` counts the sets of rates drawn
    until one rested; if none of `TRIES` did, it is 0 and the web is not run.
    `upper` and `lower` say whether it rests with only that half of its links changed from type II.
    A run is watched for `duration`, after a transient as long. Then `lost` species are below
    `GONE`, `swings` says if another oscillates, and two others have fallen as low as `trough`.
    """

    kind: ClassVar[str] = "niche-routes"
    chaotic: ClassVar[tuple[str, ...]] = ("upper", "lower", *_UNOBSERVED)

    webs: int = Field(ge=1)
    points: int = Field(ge=2)
    duration: float = Field(ge=100)
    seed: int = Field(default=1, ge=0)
    metabolism: float = Field(default=0.2, gt=0)

    def chunks(self) -> list[Chunk]:
        return [Chunk(draw, 0, self.points) for draw in range(self.webs)]

    def _footprint(self) -> Footprint:
        runs, row = self.webs * self.points, row_bytes(44, per_chunk=self.points)
        return Footprint(runs, "runs (webs × points)", row, working=400 * self.points)

    def compute(self, chunk: Chunk) -> ChunkResult:
        rng = random_stream(self.kind, self.seed, chunk.group)
        web = niche_web(rng)
        start, upper = rng.uniform(*START_RANGE, web.size), upper_links(web)
        values = np.linspace(HIGHEST_Q, 0, self.points).round(12)[: chunk.rows]
        found: dict[str, Any] = {"tries": 0, "upper": False, "lower": False}
        runs = [_UNOBSERVED] * len(values)
        for tries in range(1, TRIES + 1):
            model = varied_rates(web, self.metabolism, rng)
            if rests(model.with_parameters(q=HIGHEST_Q), start):
                found = {"tries": tries} | {
                    half: rests(model.with_parameters(q=HIGHEST_Q * links), start)
                    for half, links in {"upper": upper, "lower": ~upper}.items()
                }
                runs = [self.observe(model.with_parameters(q=q), start) for q in values]
                break
        table = pd.DataFrame({"draw": chunk.group, "q": values} | found)
        return ChunkResult(table.join(pd.DataFrame(runs)), {})

    def observe(self, model: BioenergeticModel, start: Floats) -> dict[str, Any]:
        # A species is lost when it reaches the threshold, as the chapter defines it.
        found = model.attractor(
            start, transient=self.duration, duration=self.duration, drop_dying=False
        )
        kept = np.flatnonzero(found.state > GONE)
        lows = np.array([found.minima[i].min(initial=found.state[i]) for i in kept])
        # A species that only dwindles has no peak, and so does not count as oscillating.
        peaks = np.array([found.maxima[i].max(initial=0) for i in kept])
        troughs = np.array([found.minima[i].min(initial=np.inf) for i in kept])
        return {
            "chaos": found.kind == "chaotic",
            "swings": bool((peaks > SWING * troughs).any()),
            "lost": len(start) - len(kept),
            "trough": np.sort(lows)[1] if len(kept) > 1 else np.nan,
        }


def rests(model: BioenergeticModel, start: Floats) -> bool:
    """Whether a run comes to rest with every species."""
    rate = model.parameters["metabolism"].max()
    state = model.trajectory(start, [0, _SETTLING / rate])[-1]
    return bool((np.abs(model.flow(state)) < _AT_REST * rate * state).all())


def states_by_run(table: pd.DataFrame) -> pd.DataFrame:
    """For the webs of a `NicheSweep` that were run: each run's web and q, and what it did."""
    runs = table[table["tries"] > 0]
    return runs.assign(oscillates=runs["swings"] | runs["chaos"], loses=runs["lost"] > 0)


def routes(table: pd.DataFrame) -> pd.DataFrame:
    """What happened to each web of a `NicheSweep` that was run.

    `unrest` is the greatest q at which it oscillates or loses a species, and NaN if it never does.
    `cycles_first` and `trough` are of its chaotic runs, and say nothing if it has none.
    It is `wild` if it is chaotic or loses a species at q = 0.
    """
    runs = states_by_run(table)
    q, web = runs["q"], runs["draw"]
    last_chaos = q.where(runs["chaos"]).groupby(web).max()
    ever = runs[["oscillates", "chaos", "loses", "upper", "lower"]].groupby(web).any()
    return ever.assign(
        unrest=q.where(runs["oscillates"] | runs["loses"]).groupby(web).max(),
        cycles_first=q.where(runs["swings"]).groupby(web).max() > last_chaos,
        trough=runs["trough"].where(runs["chaos"]).groupby(web).min(),
        wild=((q == 0) & (runs["chaos"] | runs["loses"])).groupby(web).any(),
    )
