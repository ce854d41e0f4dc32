"""Body masses: joined to a web by name, and estimated where they are missing."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from ecostab._checks import Booleans, Floats, listed
from ecostab._text import scientific
from ecostab.errors import InputError
from ecostab.readers.network import Mass, Network
from ecostab.readers.units import DEFAULT_UNIT, FRESH, TO_FRESH
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb

MASS_RATIO = 100
BASAL_MASS = 1e-6
LIGHTEST, HEAVIEST = 1e-18, 1.5e5  # below any cell, and a blue whale
_HIGHEST_LEVEL = 10  # without a bound, a long chain would overflow
_HIGHEST_REAL_LEVEL = 6


class Joined(NamedTuple):
    """Each node's mass in kilograms and where it was stated; NaN and "" if it has none."""

    masses: Floats
    sources: list[str]
    notes: list[str]


def join_masses(network: Network, mass_unit: float | None) -> Joined:
    names, places = network.names, network.positions(mass.name for mass in network.masses)
    used = [m for m in network.masses if m.name in places and 0 < m.value < np.inf]
    factors, notes = basis_factors(used)
    stated, sources = defaultdict(set), [""] * len(names)
    for mass in used:
        stated[places[mass.name]].add(
            mass.value * (mass.unit or mass_unit or DEFAULT_UNIT) * factors[mass.basis]
        )
        sources[places[mass.name]] = mass.source
    masses = np.full(len(names), np.nan)
    conflicts = []
    for position, values in sorted(stated.items()):
        low, high = min(values), max(values)
        masses[position] = low if low == high else np.exp(np.log(sorted(values)).mean())
        if high > low * (1 + 1e-6):
            conflicts.append(f"{names[position]} ({low:.3g} to {high:.3g} kg)")
    if mass_unit is None and any(mass.unit is None for mass in used):
        notes.append(
            "The masses have no stated unit and were taken as grams; another unit would scale "
            "all rates alike."
        )
    wrong = [m.name for m in network.masses if m.name in places and not 0 < m.value < np.inf]
    for sentence, concerned in {
        "Where a species has several masses, their geometric mean was used": conflicts,
        "Masses that are not positive were taken as missing": [names[places[n]] for n in wrong],
        "Masses were given for names that are not in the web": [
            mass.name for mass in network.masses if mass.name not in places
        ],
        "Check the unit, and that these are not biomasses, since they outweigh a whale": [
            names[position] for position in np.flatnonzero(masses > 2 * HEAVIEST)
        ],
    }.items():
        notes += [f"{sentence}: {listed(dict.fromkeys(concerned))}."] * bool(concerned)
    return Joined(masses, sources, notes)


def basis_factors(masses: list[Mass]) -> tuple[dict[str, float], list[str]]:
    """What to multiply the masses of each basis by, and a note unless all are fresh."""
    bases = {mass.basis or FRESH for mass in masses}
    if len(bases) > 1:
        factors = listed(f"{basis} × {TO_FRESH[basis]}" for basis in sorted(bases - {FRESH}))
        note = f"The masses have different bases, and were made fresh by rough factors: {factors}."
        return {"": 1, **TO_FRESH}, [note]
    notes = [
        f"The masses are {basis} masses, and were used as they are; one factor to fresh mass "
        "would scale all rates alike."
        for basis in bases - {FRESH}
    ]
    return dict.fromkeys(["", *TO_FRESH], 1), notes


def estimate_masses(web: FoodWeb, masses: Floats, parasites: Booleans) -> tuple[Floats, str]:
    """`masses` with each NaN filled in from the species' trophic level, and the rule in words."""
    missing, names = np.isnan(masses), np.array(web.names, dtype=object)
    if not missing.any():
        return masses, ""
    levels, looped = _levels(web)
    relative = MASS_RATIO ** (np.minimum(levels, _HIGHEST_LEVEL) - 1)
    fitted = ~missing & ~parasites if (~missing & ~parasites).any() else ~missing
    basal = BASAL_MASS if missing.all() else np.exp(np.log(masses / relative)[fitted].mean())
    rule = f"A missing mass is {scientific(basal, 3)} kg × {MASS_RATIO}^(trophic level − 1)"
    rule += "." if missing.all() else ", where the first factor is fitted to the known masses."
    if looped:
        rule += (
            f" Feeding loops raise trophic levels to {1 + web.niche_values.max():.1f}, so for "
            "this the links of a loop that lead away from the producers were left out."
        )
    raw = np.where(missing, basal * relative, masses)
    filled = np.clip(raw, min([LIGHTEST, *masses[~missing]]), max([HEAVIEST, *masses[~missing]]))
    if (filled != raw).any():
        rule += f" It was held between a cell's and a whale's for {listed(names[filled != raw])}."
    hosts, held = structure.between_species(web.eats), filled.copy()
    for parasite in np.argsort(levels, kind="stable"):
        if missing[parasite] and parasites[parasite]:
            held[parasite] = min([held[parasite], *held[hosts[parasite]]])
    if (held != filled).any():
        rule += (
            f" Parasites weigh no more than their lightest host: {listed(names[held != filled])}."
        )
    return held, rule


def _levels(web: FoodWeb) -> tuple[Floats, bool]:
    """Trophic levels, and whether loops made them absurd, so that they are those without loops."""
    try:
        levels = 1 + web.niche_values
    except InputError as error:
        raise InputError(
            f"masses cannot be estimated, so give them with --masses: {error}"
        ) from None
    if levels.max() <= _HIGHEST_REAL_LEVEL:
        return levels, False
    steps = np.where(structure.has_prey(web.eats) & (web.production_share == 0), np.inf, 0)
    while (reached := np.isinf(steps) & web.eats[:, np.isfinite(steps)].any(axis=1)).any():
        steps[reached] = steps[np.isfinite(steps)].max() + 1
    _, loop = connected_components(web.eats, connection="strong")
    kept = web.eats & ((loop[:, None] != loop) | (steps[:, None] > steps))
    shares = np.where(structure.has_prey(kept), web.production_share, 1)
    straight = 1 + FoodWeb(kept, production_share=shares).niche_values
    return (straight, True) if straight.max() < levels.max() - 1e-9 else (levels, False)
