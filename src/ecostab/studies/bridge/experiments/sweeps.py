"""Sweeps over specific four-species models, in the source's two scenarios (section 3.5.3)."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from ecostab._checks import Floats
from ecostab._memory import require_memory
from ecostab._parallel import in_parallel
from ecostab.stability.profile import midpoints
from ecostab.stability.verdict import TOLERANCE, is_stable
from ecostab.studies.bridge.model import STATES, TERMS, Form, FourSpecies, Production

LARGEST_BASAL = 3  # the maps have no carrying capacity, so their domain is cut at that of the rest
_HALF_SATURATION = (0.01, 100)
_BYTES_PER_SETTING = 1100  # at the peak of a sweep
_CHAPTER_BYTES_PER_SETTING = 32_000  # at the peak of the notebook, which keeps all its sweeps

# Gives the classified fixed points of the settings at these places in the unit square.
Scenario = Callable[[Floats, Floats], pd.DataFrame]


def term_of(form: Form) -> Production:
    return next(term for term in TERMS.values() if term.form == form)


def classified(web: FourSpecies, points: pd.DataFrame) -> pd.DataFrame:
    """Adds the columns of `signatures`, and `coexisting`: how many points share the setting."""
    table = points.join(signatures(np.linalg.eigvals(web.jacobians(points))))
    return table.assign(coexisting=table.groupby("setting")["setting"].transform("size"))


def signatures(eigenvalues: np.ndarray) -> pd.DataFrame:
    """`stable`, and the counts of growing real eigenvalues, growing pairs and decaying pairs."""
    decaying = is_stable(eigenvalues.real, TOLERANCE)
    growing, paired = eigenvalues.real > TOLERANCE, eigenvalues.imag > 0
    return pd.DataFrame(
        {
            "stable": decaying.all(axis=1),
            "marginal": ~(decaying | growing).all(axis=1),
            "growing_real": (growing & (eigenvalues.imag == 0)).sum(axis=1),
            "growing_pairs": (growing & paired).sum(axis=1),
            "decaying_pairs": (decaying & paired).sum(axis=1),
        }
    )


def half_saturation(place: Floats) -> Floats:
    """H over the source's range, evenly in H / (1 + H), which is F at a food level of 1."""
    low, high = (h / (1 + h) for h in _HALF_SATURATION)
    share = low + (high - low) * place
    return share / (1 - share)


def type_1_production(form: Form, along: Floats) -> Production:
    """Production at these places in the range of the constant that type 1 models vary."""
    term = term_of(form)
    if form == "logistic":  # K from 1.3 to 101, evenly in S
        return term._replace(capacity=1 + 1 / (0.01 + (1 / 0.3 - 0.01) * along))
    if form.startswith("exponential"):
        return term._replace(shape=0.01 + 2.99 * along)
    return term._replace(shape=1e-4 + (20 - 1e-4) * along**2)  # densest where S changes fastest


def type_1(web: FourSpecies, form: Form) -> Scenario:
    """A = H + 1, so that (1, 1, 1, 1) is a fixed point; H and one constant of production vary."""

    def points(along: Floats, across: Floats) -> pd.DataFrame:
        half, term = half_saturation(across), type_1_production(form, along)
        return classified(web, web.fixed_points(term, half + 1, half))

    return points


def type_2(
    web: FourSpecies, term: Production, half_at: Callable[[Floats], Floats] = half_saturation
) -> Scenario:
    """H and A vary freely, with A from 0.001 to 2 (H + 1)."""

    def points(along: Floats, across: Floats) -> pd.DataFrame:
        half = half_at(across)
        return classified(web, web.fixed_points(term, 0.001 + (2 * half + 1.999) * along, half))

    return points


def type_2_by_basal(web: FourSpecies, term: Production) -> Scenario:
    """The same models, with A chosen to space x₁ evenly. This fills the plane near S = 0."""

    def points(along: Floats, across: Floats) -> pd.DataFrame:
        targets = web.points_at(term, LARGEST_BASAL * along, half_saturation(across))
        targets = targets[targets["A"].between(0.001, 2 * (targets["H"] + 1))]
        table = web.fixed_points(term, targets["A"], targets["H"])
        return classified(web, table.assign(setting=targets.index[table["setting"]]))

    return points


def beside_uniform(points: pd.DataFrame) -> pd.DataFrame:
    """The fixed points other than (1, 1, 1, 1)."""
    return points[(points[STATES] - 1).abs().max(axis=1) > 1e-6]


def check_memory(cells: int) -> None:
    """Refuse a grid on which the chapter's sweeps would not fit in memory together."""
    require_memory(cells**2, "settings (cells × cells)", _CHAPTER_BYTES_PER_SETTING)


def sweep(scenario: Scenario, cells: int) -> pd.DataFrame:
    """The fixed points on a square grid of settings."""
    require_memory(cells**2, "settings (cells × cells)", _BYTES_PER_SETTING)
    places = midpoints(0, 1, cells)
    bands = np.array_split(places, 4)
    tables = in_parallel(lambda band: scenario(places, band[:, None]), bands)
    starts = np.cumsum([0, *(cells * len(band) for band in bands[:-1])])
    shifted = (
        t.assign(setting=t["setting"] + start) for t, start in zip(tables, starts, strict=True)
    )
    return pd.concat(shifted, ignore_index=True)


def varied_closure(web: FourSpecies, form: Form, cells: int) -> pd.DataFrame:
    """A sweep of type 1 models over H and p from 1 to 2, with production as in TERMS."""
    half, term = half_saturation(midpoints(0, 1, cells)), term_of(form)
    varied = (web.model_copy(update={"closure": p}) for p in midpoints(1, 2, cells))
    tables = (classified(each, each.fixed_points(term, half + 1, half)) for each in varied)
    return pd.concat(tables, ignore_index=True)


def at_peak(web: FourSpecies, term: Production, cells: int) -> pd.DataFrame:
    """The stable type 2 points with |S| < 0.001, for a term whose production peaks at x₁ = 1."""
    basal, across = midpoints(0.999, 1.001, 4), midpoints(0, 1, cells)[:, None]
    points = type_2_by_basal(web, term)(basal / LARGEST_BASAL, across)
    return points[points["stable"] & (points["S"].abs() < 0.001)]


def stable_edge(swept: pd.DataFrame, span: tuple[float, float], bins: int = 60) -> pd.DataFrame:
    """The stable point with the lowest mean F in each band of S."""
    stable = swept[swept["stable"] & swept["S"].between(*span)]
    bands = pd.cut(stable["S"], np.linspace(*span, bins + 1), labels=False, include_lowest=True)
    return stable.loc[stable.groupby(bands)["F"].idxmin(), ["S", "F"]]


def spectrum_gaps(web: FourSpecies, term: Production, points: pd.DataFrame) -> pd.DataFrame:
    """Each eigenvalue of the differential equations beside its partner in the generalized model."""
    rows: list[tuple[complex, complex, float]] = []
    for point, jacobian in zip(points.itertuples(), web.jacobians(points), strict=True):
        state = [point.x1, point.x2, point.x3, point.x4]
        specific = np.linalg.eigvals(web.model(term, point.A, point.H).jacobian(state))
        generalized = np.linalg.eigvals(jacobian)
        ours, theirs = linear_sum_assignment(np.abs(specific[:, None] - generalized))
        rows += zip(specific[ours], generalized[theirs], [np.abs(specific).max()] * 4, strict=True)
    table = pd.DataFrame(rows, columns=["specific", "generalized", "scale"]).astype(complex)
    return table.assign(gap=((table["specific"] - table["generalized"]) / table["scale"]).abs())


def agreement(web: FourSpecies, swept: pd.DataFrame, span: tuple[float, float]) -> pd.DataFrame:
    """A sample's verdicts, and whether the model with one F, at their mean, `agrees` with each."""
    points = swept[swept["S"].between(*span) & ~swept["marginal"]]
    points = points.sample(min(len(points), 5000), random_state=0)
    jacobians = web.uniform_parameters().family().at(0, points["S"], points["F"])
    stable = signatures(np.linalg.eigvals(jacobians))["stable"].to_numpy()
    return pd.DataFrame({"stable": points["stable"], "agrees": points["stable"] == stable})
