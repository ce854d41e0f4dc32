"""Integral stability, and its change between two ensembles (Awender 2023, Eqs 4.15 and 4.16)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecostab._checks import Floats
from ecostab.ensembles.estimates import Estimate, area, by_size, relative_change

BIN_COUNTS = range(10, 31)
_RESAMPLES = 200
_GROUPS = 100


def size_gain(model: pd.DataFrame, base: pd.DataFrame) -> Estimate:
    """The relative change in the area under P(N), over the sizes that both tables have."""
    new, old = by_size(model).align(by_size(base), join="inner", axis=0)
    return relative_change(area(new), area(old))


def shared_range(tables: Sequence[pd.DataFrame], measure: str) -> tuple[float, float]:
    return max(t[measure].min() for t in tables), min(t[measure].max() for t in tables)


def binned_curve(
    table: pd.DataFrame, measure: str, span: tuple[float, float], bins: int
) -> pd.DataFrame:
    """Mean P and its standard error at the centre of each bin that holds a web."""
    index, centres = _bin(table[measure].to_numpy(), span, bins)
    inside = index >= 0
    groups = table["stability"][inside].groupby(centres[index[inside]])
    return groups.agg(mean="mean", error="sem", count="count")


def binned_gain(
    model: pd.DataFrame, base: pd.DataFrame, measure: str, *, own_ranges: bool = False
) -> Estimate:
    """The relative change in the area under P(measure), averaged over 10 to 30 bins.

    Both areas are taken over the range that the ensembles share, or with `own_ranges` each over
    its own. The error is a bootstrap over groups of webs, with the ranges held fixed.
    """
    rng = np.random.default_rng(0)
    new, old = (
        _resampled_areas(
            t, measure, shared_range([t] if own_ranges else [model, base], measure), rng
        )
        for t in (model, base)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        gains = (new / old - 1).mean(axis=0)
        return Estimate(float(gains[0]), float(gains[1:].std(ddof=1)))


def _bin(values: Floats, span: tuple[float, float], bins: int) -> tuple[np.ndarray, Floats]:
    """Each value's bin (−1 if outside or undefined), and the centres of the bins."""
    edges = np.linspace(*span, bins + 1)
    # Ratios of small integers fall on edges; the slack puts them all on the same side.
    index = np.searchsorted(edges[1:-1] - 1e-12, values)
    inside = (values >= span[0]) & (values <= span[1])
    return np.where(inside, index, -1), (edges[1:] + edges[:-1]) / 2


def _resampled_areas(
    table: pd.DataFrame, measure: str, span: tuple[float, float], rng: np.random.Generator
) -> Floats:
    """Areas for each count of bins (rows) and each resample (columns; the first is the data)."""
    cells = table.groupby([measure, table["draw"] % _GROUPS])["stability"].agg(["sum", "count"])
    sums, counts = (cells[name].unstack(fill_value=0) for name in ("sum", "count"))
    groups = sums.shape[1]
    picks = rng.multinomial(groups, np.full(groups, 1 / groups), _RESAMPLES)
    weights = np.vstack([np.ones(groups), picks])
    areas = np.empty((len(BIN_COUNTS), len(weights)))
    for row, bins in enumerate(BIN_COUNTS):
        index, centres = _bin(sums.index.to_numpy(), span, bins)
        member = (index[:, None] == np.arange(bins)).astype(float)
        total, count = (weights @ (part.to_numpy().T @ member) for part in (sums, counts))
        for column, filled in enumerate(count > 0):
            means = total[column, filled] / count[column, filled]
            areas[row, column] = np.trapezoid(means, centres[filled])
    return areas
