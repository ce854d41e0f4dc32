"""The values of q at which a sweep's behaviour changes."""

import math

import numpy as np
import pandas as pd

from ecostab.ensembles.bioenergetic import AttractorSweep
from ecostab.ensembles.estimates import Estimate

_FITTED_POINTS = 6


def usually(table: pd.DataFrame, outcome: pd.Series) -> pd.Series:
    """By q, whether most starts have this outcome."""
    return outcome.groupby(table["q"]).mean() > 0.5


def oscillating(table: pd.DataFrame) -> pd.Series:
    """The runs of an `AttractorSweep` in which some maximum is a tenth above its minimum."""
    extrema = AttractorSweep.extrema(table)
    return pd.Series((extrema[:, :, 1] > 1.1 * extrema[:, :, 0]).any(axis=(1, 2)), table.index)


def last_q(holds: pd.Series) -> float:
    """The greatest q at which it holds; NaN if there is none."""
    return float(holds.index[holds].max())


def return_after_longest_gap(holds: pd.Series) -> float:
    """The q at which it holds again after its longest absence; NaN if it never does."""
    found = holds.index[holds]
    gaps = np.diff(np.flatnonzero(holds), prepend=-1, append=len(holds))
    return float(found[gaps.argmax()]) if gaps.argmax() < len(found) else math.nan


def invasion_boundary(table: pd.DataFrame, species: int) -> Estimate:
    """Where a species' invasion rate last rises through 0, from a line through the nearest runs."""
    rates = table[f"rate_{species}"]
    means = rates.groupby(table["q"]).mean()
    rising = np.flatnonzero(np.diff((means > 0).astype(int)) > 0)
    if not len(rising):
        return Estimate(math.nan, math.nan)
    middle = rising[-1] + 1
    values = means.index[max(0, middle - _FITTED_POINTS // 2) : middle + _FITTED_POINTS // 2]
    near = table["q"].isin(values)
    (slope, level), covariance = np.polyfit(table["q"][near], rates[near], 1, cov=True)
    zero = np.array([-level / slope, 1])
    return Estimate(float(zero[0]), math.sqrt(zero @ covariance @ zero) / abs(slope))
