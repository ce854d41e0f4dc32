"""One call that answers an ecologist's questions about a measured web."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Booleans, Checked, Floats
from ecostab.analysis.measured.asked import find_presses
from ecostab.analysis.measured.budget import budget_table, cycling_index, flows_table
from ecostab.analysis.measured.result import VARIANTS, Measured
from ecostab.errors import InputError
from ecostab.generalized.flows import FlowModel
from ecostab.generalized.parameters import MORTALITY
from ecostab.stability import press
from ecostab.stability.flow_tolerance import flow_tolerance
from ecostab.stability.profile import FEEDING_RANGE, GRID_POINTS, PRODUCTION_RANGE, midpoints
from ecostab.stability.self_limitation import MOST, self_limitation
from ecostab.stability.singular import seems_singular, unregulated_species
from ecostab.stability.verdict import grid_verdicts
from ecostab.webs.flow_reading import FlowReading
from ecostab.webs.flows import FlowWeb

# Closer near 1, where P changes fastest.
MORTALITIES = (1.0, 1.02, 1.05, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0)
_FULL_SIZE = 70  # groups; beyond it the comparisons and responses use fewer points
_FEWEST_SIDE, _FEWEST_RESPONSES = 4, 64


class _Options(Checked):
    mortality: float
    effort: float = Field(ge=0.01, le=1000)
    seed: int = Field(ge=0)


def analyze_flows(
    source: FlowReading | FlowWeb,
    *,
    mortality: float = MORTALITY,
    effort: float = 1.0,
    seed: int = 1,
    pressed: Iterable[str] = (),
) -> Measured:
    """How stable a measured web is, what that rests on, and who gains and loses under a press.

    Parameters
    ----------
    source : what `read_flows` returned, or a FlowWeb.
    mortality : M, for P and its comparisons.
    effort : multiplies the work allowed for the comparisons and responses of a large web.
    seed : of the elasticities behind the responses.
    pressed : the groups whose presses lead the sentences and the report.
    """
    given = _Options(mortality=mortality, effort=effort, seed=seed)
    if not isinstance(source, FlowReading | FlowWeb):
        raise InputError(f"source must come from read_flows, not be a {type(source).__name__}")
    reading, web = (source, source.web) if isinstance(source, FlowReading) else (None, source)
    asked = find_presses(web, pressed)
    work = min(1, given.effort * (_FULL_SIZE / web.size) ** 3)
    model, variants = FlowModel(web), _variants(web, reading)

    stable, singular = judge_flows(model, given.mortality, GRID_POINTS)
    unregulated = np.zeros(web.size, dtype=bool)
    if singular:
        unregulated = unregulated_species(model._family(given.mortality))
    production, feeding = np.meshgrid(*_axes(GRID_POINTS), indexing="ij")
    profile = {"production": production, "feeding": feeding, "stable": stable}
    side = max(_FEWEST_SIDE, round(GRID_POINTS * work**0.5))
    mortalities = sorted({*MORTALITIES, given.mortality})
    known = {given.mortality: (stable, singular)} if side == GRID_POINTS else {}
    points = max(_FEWEST_RESPONSES, round(press.POINTS * work))
    responses = press.respond(model, points, given.seed)
    limitation = self_limitation(web)
    return Measured(
        web=web,
        reading=reading,
        mortality=given.mortality,
        tolerance=flow_tolerance(model),
        singular_species=tuple(web.names[i] for i in np.flatnonzero(unregulated)),
        self_limitation=limitation.least,
        self_limitation_reason=_why_none(web) if np.isnan(limitation.least) else None,
        self_limitation_lost=limitation.lost_again,
        cycling_index=cycling_index(web),
        response_points=responses.points,
        stable_response_points=responses.stable_points,
        budget=_budget(web, reading),
        flows=flows_table(web),
        by_mortality=_curve(model, variants, mortalities, side, known),
        measured_profile=pd.DataFrame({name: grid.ravel() for name, grid in profile.items()}),
        responses=_with_intake(responses, variants["respiration_by_intake"], given.seed),
        asked=asked,
    )


def _variants(web: FlowWeb, reading: FlowReading | None) -> dict[str, FlowModel | None]:
    """None where a choice does not arise."""
    split = reading.even_split if reading else None
    models = (
        FlowModel(web, recycling=False) if web.recycled.any() else None,
        FlowModel(web, respiration="intake") if web.respiration[web.living].any() else None,
        FlowModel(split) if split else None,
    )
    return dict(zip(VARIANTS, models, strict=True))


def _axes(side: int) -> list[Floats]:
    # The ends of the ranges would weigh too much in a coarse grid.
    spaced = np.linspace if side == GRID_POINTS else midpoints
    return [spaced(*ends, side) for ends in (PRODUCTION_RANGE, FEEDING_RANGE)]


def judge_flows(model: FlowModel, mortality: float, side: int) -> tuple[Booleans, bool]:
    """The stable points, and whether the web seems singular, which overrules no verdict."""
    family, tolerance = model._family(mortality), flow_tolerance(model)
    production, feeding = _axes(side)
    stable = grid_verdicts(family, production, feeding, tolerance).stable[0]
    return stable, seems_singular(family, stable, tolerance)


def _curve(
    model: FlowModel,
    variants: dict[str, FlowModel | None],
    mortalities: list[float],
    side: int,
    known: dict[float, tuple[Booleans, bool]],
) -> pd.DataFrame:
    def row(mortality: float) -> dict[str, object]:
        stable, singular = known.get(mortality) or judge_flows(model, mortality, side)
        others = {
            name: judge_flows(other, mortality, side)[0].mean() if other else np.nan
            for name, other in variants.items()
        }
        own = {"mortality": mortality, "stability": stable.mean(), "singular": singular}
        return own | others | {"points": stable.size}

    return pd.DataFrame(map(row, mortalities))


def _with_intake(found: press.PressResponses, other: FlowModel | None, seed: int) -> pd.DataFrame:
    """With each direction and its agreement if respiration follows intake."""
    added = {"direction": "direction_by_intake", "agreement": "agreement_by_intake"}
    table = found.table.assign(direction_by_intake="", agreement_by_intake=np.nan)
    if other and found.stable_points:
        again = press.respond(other, found.points, seed, search=False)
        if again.stable_points:
            return table.assign(**{new: again.table[old] for old, new in added.items()})
    return table


def _budget(web: FlowWeb, reading: FlowReading | None) -> pd.DataFrame:
    """The flows as they were closed, and the rest as the source has it."""
    table = budget_table(web).assign(imbalance=0.0, closed_by="")
    if reading:
        for column in ("trophic_level", "ecotrophic_efficiency", "imbalance", "closed_by"):
            published = reading.budget[column].reset_index(drop=True)
            table[column] = published.fillna(table[column])
    return table


def _why_none(web: FlowWeb) -> str:
    if not web.death.any():
        return "no group has deaths other than by predators or fishing, so there are none to limit"
    immune = np.count_nonzero(web.living & (web.death == 0))
    aside = f"; it cannot act on the {immune} of {web.living.sum()} living groups without deaths"
    return f"no value up to {MOST:g} was stable{aside * bool(immune)}"
