"""The edge of a stable region, and the kind of bifurcation along it."""

import numpy as np
import pandas as pd

from ecostab._checks import Booleans, Floats
from ecostab.generalized.parameters import JacobianFamily
from ecostab.stability.verdict import is_stable, leading_eigenvalues

BISECTIONS = 24


def locate_bifurcations(
    family: JacobianFamily, production: Floats, feeding: Floats, stable: Booleans, tolerance: float
) -> pd.DataFrame:
    """Bisect every grid edge that joins a stable point to one that is not."""
    crossings = bisect_crossings(family, *edge_pairs(production, feeding, stable), tolerance)
    return crossings.sort_values(["production", "feeding"], ignore_index=True)


def edge_pairs(production: Floats, feeding: Floats, stable: Booleans) -> tuple[Floats, Floats]:
    """The stable and the other end (S, F) of each such edge."""
    points = np.stack(np.meshgrid(production, feeding, indexing="ij"), axis=-1)
    ahead, behind, every = slice(1, None), slice(-1), slice(None)
    neighbours = [((ahead, every), (behind, every)), ((every, ahead), (every, behind))]
    neighbours += [(second, first) for first, second in neighbours]
    inside = np.concatenate([points[a][stable[a] & ~stable[b]] for a, b in neighbours])
    outside = np.concatenate([points[b][stable[a] & ~stable[b]] for a, b in neighbours])
    return inside, outside


def bisect_crossings(
    family: JacobianFamily,
    inside: Floats,
    outside: Floats,
    tolerance: float,
    steps: int = BISECTIONS,
) -> pd.DataFrame:
    """The bifurcation between each stable point (S, F) of `inside` and its partner `outside`."""
    inside, outside = inside.copy(), outside.copy()
    for _ in range(steps):
        middle = (inside + outside) / 2
        holds = is_stable(leading_eigenvalues(family, 0, *middle.T).real, tolerance)
        inside[holds], outside[~holds] = middle[holds], middle[~holds]
    frequency = leading_eigenvalues(family, 0, *outside.T).imag
    oscillating = frequency > tolerance
    return pd.DataFrame(
        {
            "production": outside[:, 0],
            "feeding": outside[:, 1],
            "kind": np.where(oscillating, "hopf", "zero"),
            "frequency": frequency * oscillating,
        }
    )
