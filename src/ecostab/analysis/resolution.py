"""How finely each question is answered. It depends on the web's size, never on the clock."""

from math import isqrt
from typing import NamedTuple

import numpy as np

from ecostab.analysis.trials import FULL
from ecostab.stability.profile import GRID_POINTS

# Work is counted in eigenvalue problems of 100 species, whose cost rises as this power of size.
_COST_EXPONENT = 2.35
_LARGEST_COMPLETE = 150  # from 100 species up to here, the time grows and the detail stays
_THRIFT_EXPONENT = 1.8  # beyond, the detail falls as this power
_LARGEST_EXACT = 500  # up to here, P is from the whole grid
_MOST_LINKS = 1000
_FEWEST_POINTS = 10
_FEWEST_NICHE_WEBS = 5
_FEWEST_SAMPLES = 50


class Sweep(NamedTuple):
    """So many `webs`, each judged at `points` of the grid's 900."""

    webs: int
    points: int


class Resolution(NamedTuple):
    """The first two are the sides of grids, and the next five are numbers of points or draws."""

    stability: int
    profile: int
    shares: int
    marginal: int
    recovery: int
    edge: int
    samples: int
    species: Sweep
    links: Sweep
    niche: Sweep


def plan(species: int, links: int, effort: float, quick: bool) -> Resolution:
    spectra = effort * (100 / min(max(species, 20), 100)) ** _COST_EXPONENT
    spectra *= (_LARGEST_COMPLETE / max(species, _LARGEST_COMPLETE)) ** _THRIFT_EXPONENT
    # Polynomials settle most verdicts of a small web, and few stable points of a large one.
    verdicts = spectra / float(np.interp(species, (60, 100), (0.1, 1)))
    optional = 0 if quick else verdicts
    samples = min(round(400 * min(optional, 2 * spectra)), round(10_000 * effort))
    niche_webs = round(np.clip(10 * spectra, 10, 100 * max(effort, 1)))
    removals = GRID_POINTS * float(np.clip(species, 100, _LARGEST_COMPLETE)) * optional
    niche = _sweep(niche_webs, 300 * optional, _FEWEST_POINTS)
    return Resolution(
        stability=_side(FULL * max(effort, 1) * (_LARGEST_EXACT / species) ** _COST_EXPONENT),
        profile=_side(FULL * verdicts),
        shares=_sweep(10, 300 * verdicts, _FEWEST_POINTS).points,
        marginal=_sweep(1, 60 * spectra, _FEWEST_POINTS).points,
        recovery=max(round(100 * spectra), 2),
        edge=max(round(15 * spectra), 2),
        samples=samples if samples >= _FEWEST_SAMPLES else 0,
        species=_sweep(species, removals),
        links=_sweep(min(links, round(_MOST_LINKS * effort)), 600 * optional),
        niche=niche if niche.webs >= _FEWEST_NICHE_WEBS else niche._replace(webs=0),
    )


def _side(verdicts: float) -> int:
    return min(max(isqrt(int(verdicts)), 5), GRID_POINTS)


def _sweep(wanted: int, verdicts: float, fewest: int = GRID_POINTS) -> Sweep:
    """Take fewer points first, and only then try fewer webs."""
    each = int(verdicts / wanted)
    if each >= FULL / 2:  # a whole grid shares work between its points
        return Sweep(wanted, FULL)
    points = max(each - each % GRID_POINTS or each, fewest)
    return Sweep(min(wanted, int(verdicts / points)), points)
