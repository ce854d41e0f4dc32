"""The chain of three species."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ecostab._text import MISSING, listing, number, percent, with_error
from ecostab.chapter.claims import CLOSE_SHARE
from ecostab.chapter.conditions import Holds, all_hold, below, negated, provided
from ecostab.chapter.record import Chapter
from ecostab.chapter.table import Table
from ecostab.dynamics.fixed_points import FixedPoint
from ecostab.ensembles.estimates import sample_mean
from ecostab.studies.bioenergetics import experiments
from ecostab.studies.bioenergetics.experiments import Diagram, last_q
from ecostab.studies.bioenergetics.findings import evidence
from ecostab.studies.bioenergetics.findings.evidence import if_long, rests_by, seen

_SLIGHT = 0.25  # the greatest q that the source calls a modified type II
_SOON = 0.05  # the q before which the source's chaos ends
_NEAR_HOPF = 0.02  # so near a Hopf point, an oscillation dies too slowly to be seen to


def record_chains(chapter: Chapter, both: Diagram, upper: Diagram, lower: Diagram) -> None:
    given = chapter.parameters
    chapter.values(
        ingestion=f"{given.ingestion:.12g}",
        points=number(given.points),
        starts=f"{given.starts} random start{'s' * (given.starts > 1)}",
        duration=number(given.duration),
        long_run=number(evidence.LONG_RUN),
        kept_extrema=experiments.KEPT_EXTREMA,
        start_range=" and ".join(map(str, experiments.START_RANGE)),
    )
    _record_both(chapter, both)
    _record_upper(chapter, upper, both, lower)
    _record_lower(chapter, lower)


def _record_both(chapter: Chapter, both: Diagram) -> None:
    onset, periods = both.equilibria.stable_above, experiments.periods(both.runs)
    # Two halvings at least, since the source speaks of several.
    halving = periods.is_monotonic_decreasing and {1, 2} <= set(periods) and periods.max() > 2
    chapter.claim("chain_stable", onset)
    chapter.claim("chain_chaos_ends", if_long(chapter, _chaos_ends_soon(both)))
    chapter.claim("chain_periods_halve", if_long(chapter, seen(halving, both.runs)))
    chapter.findings(
        chain_calms=all_hold(
            if_long(chapter, both.chaos.iloc[0]), rests_by(both.equilibria, _SLIGHT)
        ),
        cycle_shrinks=all_hold(
            evidence.calms_at_hopf(both.equilibria), if_long(chapter, _cycle_shrinks(both))
        ),
    )
    chapter.headline("q from which the chain is stable", onset)
    chapter.values(chain_stable=number(onset, 4), chain_chaos_ends=number(last_q(both.chaos), 3))


def _chaos_ends_soon(chain: Diagram) -> bool:
    return bool(chain.chaos.iloc[0] and not chain.chaos.loc[_SOON:].any())


def _cycle_shrinks(chain: Diagram) -> Holds:
    """The top species' range has halved by the Hopf point, and nothing oscillates beyond it."""
    runs, onset = chain.runs, chain.equilibria.stable_above
    if not 0 < onset < runs["q"].max():
        return None
    top = pd.DataFrame(experiments.AttractorSweep.extrema(runs)[:, -1].reshape(len(runs), -1))
    ranges = (top.max(axis=1) - top.min(axis=1)).groupby(runs["q"]).mean().loc[:onset]
    beyond = experiments.oscillating(runs) & (runs["q"] > onset + _NEAR_HOPF)
    return all_hold(seen(ranges.iloc[-1] < ranges.max() / 2, runs), not beyond.any())


def _record_upper(chapter: Chapter, upper: Diagram, both: Diagram, lower: Diagram) -> None:
    onset, shared = upper.equilibria.stable_above, both.equilibria.stable_above
    alike = all_hold(
        rests_by(upper.equilibria, 0.5),
        below(abs(onset - shared), CLOSE_SHARE * shared),
        if_long(chapter, _chaos_ends_soon(upper)),
    )
    sooner = provided(np.isfinite(onset), lambda: negated(rests_by(lower.equilibria, onset)))
    chapter.claim("upper_link_suffices", alike)
    chapter.claim("upper_link_stronger", all_hold(rests_by(upper.equilibria, 0.5), sooner))
    chapter.values(upper_stable=number(onset, 4), upper_chaos_ends=number(last_q(upper.chaos), 3))


def _record_lower(chapter: Chapter, lower: Diagram) -> None:
    runs, equilibria = lower
    returns = experiments.border(runs, runs["chaos"], _return_of_chaos)
    periods = experiments.periods(runs)
    last_double = last_q((periods == 2) & (periods.index < returns.value))
    splits = periods.index[(periods.index > last_double) & (periods > 2)].min()
    bound = chapter.published("lower_link_chaos_returns")
    early = splits < returns.value and abs(splits - bound) <= CLOSE_SHARE * bound
    route = all_hold(lower.chaos.iloc[0], seen(np.isfinite(last_double), runs))
    chapter.claim("lower_link_chaos_returns", if_long(chapter, returns))
    chapter.claim("lower_link_route", if_long(chapter, route))
    chapter.findings(
        lower_never_rests=provided(equilibria.found, lambda: not equilibria.branch.stable.any()),
        cycles_split_first=if_long(chapter, seen(early, runs)),
    )
    chapter.values(lower_returns=number(returns.value, 3), lower_splits=number(splits, 3))
    chapter.values(lower_bound=number(bound, 1))


def _return_of_chaos(chaos: pd.Series) -> float:
    """Chaos can return only if it was there at first, and then ceased."""
    ceased = chaos.iloc[0] and not chaos.all()
    return experiments.return_after_longest_gap(chaos) if ceased else np.nan


def record_misprints(
    chapter: Chapter, points: Sequence[FixedPoint], printed: pd.DataFrame, corrected: pd.DataFrame
) -> None:
    """`points` are those of Eq 1 as printed; the tables have the runs under each reading of y₂₁."""
    chapter.values(misprinted_kind=listing([point.kind for point in points], MISSING))
    chapter.findings(
        misprint_rests=any(point.stable for point in points),
        ingestion_decides=if_long(
            chapter, not printed["chaos"].any() and corrected["chaos"].mean() > 0.5
        ),
    )


def reading_table(readings: Mapping[tuple[str, float], pd.DataFrame]) -> Table:
    """`readings` has the runs under each name and value of the ingestion rate."""
    return Table(
        {
            "Reading": name,
            "$y_{21}$": rate,
            "Chaotic runs": percent(runs["chaos"].mean()),
            "Lyapunov exponent": with_error(sample_mean(runs["exponent"])),
        }
        for (name, rate), runs in readings.items()
    )
