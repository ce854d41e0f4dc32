"""Figures of the effect of single species."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ecostab.ensembles.estimates import Estimate, by_size
from ecostab.ensembles.result import Ensemble
from ecostab.plots.theme import (
    BLUE,
    GREY,
    INK,
    INTERVAL,
    LABELS,
    RED,
    draw_curve,
    literal,
    panels,
    title_panels,
)

_STYLES = {"without": (INK, "--"), "with": (BLUE, "-"), "replaced": (RED, "-.")}

# A panel's curves: for "without", "with" or "replaced", the label and the webs.
Comparison = Mapping[str, tuple[str, Ensemble]]


def presence_curves(comparisons: Mapping[str, Comparison]) -> Figure:
    columns = 1 if len(comparisons) % 2 else 2
    rows = len(comparisons) // columns
    figure, axes = panels(rows, columns, height=0.9 + 1.9 * rows, share=True)
    for panel, comparison in zip(axes, comparisons.values(), strict=True):
        for side, (label, ensemble) in comparison.items():
            draw_curve(panel, by_size(ensemble.table), label, *_STYLES[side])
        panel.set(xlabel=LABELS["size"], ylabel=LABELS["mean"], ylim=(0, 1.05))
        panel.locator_params("x", integer=True)
        panel.label_outer()
        panel.legend(fontsize=7.5)
    if len(axes) > 1:
        title_panels(axes, list(comparisons))
    return figure


def ranked_effects(effects: Mapping[str, Estimate]) -> Figure:
    ranked = sorted(effects, key=lambda name: effects[name].value)
    values, errors = 100 * np.reshape([effects[name] for name in ranked], (-1, 2)).T
    figure, (axes,) = panels(height=0.6 + 0.135 * len(ranked))
    rows = np.arange(len(ranked))
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.errorbar(values, rows, xerr=INTERVAL * errors, fmt="o", color=BLUE, ms=3, linewidth=1.2)
    axes.set_yticks(rows, [literal(name) for name in ranked], fontsize=7.5)
    axes.set(xlabel="Change in stability when the species is present (%)", ylim=(-1, len(ranked)))
    axes.grid(axis="y", linewidth=0.3)
    return figure
