"""The other webs of ten species."""

import pandas as pd

from ecostab._text import number, percent, scientific, with_error
from ecostab.chapter.conditions import Holds, above, all_hold, below, negated, provided
from ecostab.chapter.record import Chapter
from ecostab.chapter.table import Table
from ecostab.ensembles.estimates import sample_mean
from ecostab.studies.bioenergetics.experiments import q_step, routes
from ecostab.studies.bioenergetics.experiments.niche import GONE, NEAR_ZERO, TRIES
from ecostab.studies.bioenergetics.findings.evidence import LONG_RUN

_ENOUGH = 30  # webs, without an exception among them, before "all" is believed
_FINE_STEP = 0.025  # a coarser step of q may pass over a whole stage of the route
_MANY = 0.25
_TYPICAL = (0.1, 0.3)
_RARE = 0.001  # a more lenient reading of "near zero"


def record_routes(chapter: Chapter, table: pd.DataFrame, duration: float) -> None:
    """`table` is that of a `NicheSweep`, whose runs were watched for `duration`."""
    webs, step, drawn = routes(table), q_step(table), table["draw"].nunique()
    chaotic, wild = webs[webs["chaos"]], webs[webs["wild"]]
    onset = webs["unrest"] + step / 2
    resolved = duration >= LONG_RUN and round(step, 9) <= _FINE_STEP
    statements = {
        "others_destabilise": _always(webs["unrest"].notna()),
        "others_reach_chaos": _always(webs["cycles_first"]),
        "others_non_persistent": above(chaotic["trough"] < NEAR_ZERO, 0.5),
        "others_lose_species": above(webs["loses"], _MANY),
        "others_typical_q": above(onset.between(*_TYPICAL), 0.5),
        "some_links_suffice": negated(_always(~wild["upper"] & ~wild["lower"])),
        "high_links_stronger": above(wild["upper"].astype(float) - wild["lower"]),
    }
    conditions = {
        "others_need_bend": above(webs["wild"], 0.5),
        "others_oscillate": above(webs["oscillates"], 0.5),
        "some_never_chaotic": negated(_always(webs["chaos"])),
        "cycles_before_chaos": above(chaotic["cycles_first"], 0.5),
        "half_seldom_suffices": all_hold(below(wild["upper"], 0.5), below(wild["lower"], 0.5)),
    }
    chapter.claim("others_rest", above(_rested(table), 0.5))
    for name, holds in statements.items():
        chapter.claim(name, holds if resolved else None)
    chapter.findings(**{name: holds if resolved else None for name, holds in conditions.items()})
    chapter.headline("Other webs that turn chaotic", sample_mean(webs["chaos"]), percent=True)
    chapter.values(
        webs=f"{drawn:,} web{'s' * (drawn > 1)}",
        tries=TRIES,
        others_run=number(len(webs)),
        others_step=f"{step:.2g}",
        others_duration=number(duration),
        others_gone=scientific(GONE),
        others_chaotic=percent(webs["chaos"].mean()),
        others_onset=number(onset.median(), 2),
    )


def _rested(table: pd.DataFrame) -> pd.Series:
    return table.groupby("draw")["tries"].first() > 0


def _always(outcome: pd.Series) -> Holds:
    return provided(len(outcome) >= _ENOUGH or not outcome.all(), lambda: bool(outcome.all()))


def route_table(table: pd.DataFrame) -> Table:
    webs, (low, high) = routes(table), _TYPICAL
    chaotic, wild = webs[webs["chaos"]], webs[webs["wild"]]
    onset = webs["unrest"] + q_step(table) / 2
    groups = {
        "All drawn": {"Rests at q = 0.5 under some rates": _rested(table)},
        "Those that rest": {
            "Ceases to rest": webs["unrest"].notna(),
            f"Ceases to rest at a q from {low} to {high}": onset.between(low, high),
            "Oscillates": webs["oscillates"],
            "Turns chaotic": webs["chaos"],
            "Loses a species": webs["loses"],
        },
        "Those that turn chaotic": {
            "Cycles first": chaotic["cycles_first"],
            **{
                f"Two survivors fall below {scientific(level)}": chaotic["trough"] < level
                for level in (_RARE, NEAR_ZERO)
            },
        },
        "Chaos or loss at q = 0": {
            "Rests with the high links changed": wild["upper"],
            "Rests with the low links changed": wild["lower"],
        },
    }
    return Table(
        {
            "Webs": group,
            "Outcome": name,
            "Count": f"{outcome.sum()}\u00a0/\u00a0{len(outcome)}",
            "Share": with_error(sample_mean(outcome), as_percent=True),
        }
        for group, outcomes in groups.items()
        for name, outcome in outcomes.items()
    )
