"""Roles and structure measures, for one link matrix or a stack of them.

Self-links count as links but change no species' role.
"""

import numpy as np
from numpy.typing import ArrayLike

from ecostab._checks import Booleans, Floats


def between_species(eats: Booleans) -> Booleans:
    return eats & ~np.eye(eats.shape[-1], dtype=bool)


def has_prey(eats: Booleans) -> Booleans:
    return np.asarray(between_species(eats).any(axis=-1))


def has_predators(eats: Booleans) -> Booleans:
    return np.asarray(between_species(eats).any(axis=-2))


def roles(eats: Booleans) -> dict[str, Booleans]:
    eating, eaten = has_prey(eats), has_predators(eats)
    return {
        "basal": ~eating & eaten,
        "intermediate": eating & eaten,
        "top": eating & ~eaten,
        "isolated": ~eating & ~eaten,
    }


def row_shares(weights: Floats | Booleans) -> Floats:
    """Each row scaled to sum to 1, unless it is empty."""
    total = weights.sum(axis=-1, keepdims=True)
    return np.ascontiguousarray(weights / np.where(total > 0, total, 1))


def connectance(links: ArrayLike, size: ArrayLike) -> Floats:
    """C = L / (N (N − 1)); NaN for a single species."""
    species = np.asarray(size, dtype=float)
    return _ratio(links, species * (species - 1))


def predator_ratio(intermediate: ArrayLike, top: ArrayLike) -> Floats:
    """R = I / T; NaN without a top predator."""
    return _ratio(intermediate, top)


def _ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    below = np.asarray(denominator, dtype=float)
    return np.asarray(numerator, dtype=float) / np.where(below > 0, below, np.nan)
