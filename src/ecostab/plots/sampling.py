"""Figures of randomly drawn parameters and their correlations with stability."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecostab.ensembles.web_correlations import SampledWebs
from ecostab.plots.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    legend_below,
    panels,
    title_panels,
)

# The symbol of each parameter of intraguild predation, and its meaning.
OMNIVORY = {
    "r": ("$r$", "Predators' speed"),
    "beta_x": (r"$\beta_x$", "Y's part in eating X"),
    "delta": (r"$\delta$", "Crowding of X"),
    "f_x": ("$f_x$", "Hunger of Y"),
    "t_x": ("$t_x$", "X in the diet of Z"),
    "k_t": ("$k_t$", "Hunger of Z"),
    "beta_y": (r"$\beta_y$", "Loss of Y to Z"),
    "m_z": ("$m_z$", "Crowding of Z"),
}
_CORRELATION = "Correlation with stability"
_OUTCOMES = {
    "stable": ("Stable", GREEN, "-"),
    "oscillating": ("Unstable, oscillating", ORANGE, "--"),
    "tipping": ("Unstable, tipping", PURPLE, ":"),
}
_GROUPS = {
    ("production", "basal"): "$S$ of basal species",
    ("feeding", "intermediate"): "$F$ of intermediate species",
    ("feeding", "top"): "$F$ of top species",
    ("mortality", "top"): "$M$ of top species",
}


def omnivory_correlations(readings: Mapping[str, Mapping[str, pd.Series]]) -> Figure:
    """A panel for each outer key, with two sets of bars."""
    figure, axes = panels(1, len(readings), height=3.5, share=True)
    styles: tuple[dict[str, Any], ...] = ({"color": BLUE}, {"color": ORANGE, "hatch": "////"})
    for panel, versions in zip(axes, readings.values(), strict=True):
        for shift, style, (label, values) in zip(
            (-0.2, 0.2), styles, versions.items(), strict=True
        ):
            places = np.array([list(OMNIVORY).index(name) for name in values.index])
            panel.barh(places + shift, values, 0.4, label=label, **style)
        panel.axvline(0, color=INK, linewidth=0.6)
        panel.set_xlabel(_CORRELATION)
    axes[0].set_yticks(range(len(OMNIVORY)), [_label(name) for name in OMNIVORY])
    axes[0].invert_yaxis()
    title_panels(axes, list(readings))
    legend_below(figure, axes[0])
    return figure


def omnivory_outcomes(outcomes: pd.DataFrame) -> Figure:
    """The share of each outcome along each parameter that runs from 0 to 1."""
    figure, axes = panels(2, 4, height=3.8, share=True)
    axes.pop().remove()
    for panel, name in zip(axes, OMNIVORY, strict=False):
        for column, (label, color, line) in _OUTCOMES.items():
            panel.plot(outcomes[column][name], line, color=color, label=label, linewidth=1.6)
        panel.set(xlabel=_label(name), xlim=(0, 1), ylim=(0, 1), xticks=[0, 0.5, 1])
        panel.tick_params(labelbottom=True)
    for panel in axes[::4]:
        panel.set_ylabel("Share of samples")
    legend_below(figure, axes[0])
    return figure


def sampled_webs(sampled: SampledWebs) -> Figure:
    """Each species' correlations by role, and each web's stable share drawn in two ways."""
    figure, (roles, shares) = panels(1, 2, height=2.8, width_ratios=[1.15, 1])
    species = sampled.species.dropna()
    for place, group in enumerate(_GROUPS):
        values = species["correlation"][(species[["elasticity", "role"]] == group).all(axis=1)]
        spread = place + np.linspace(-0.3, 0.3, len(values))
        roles.plot(values, spread, "o", color=BLUE, ms=2, mew=0, alpha=0.6, rasterized=True)
        roles.plot([values.mean()] * 2, [place - 0.4, place + 0.4], color=INK)
    roles.axvline(0, color=GREY, linewidth=0.6)
    roles.set_yticks(range(len(_GROUPS)), list(_GROUPS.values()))
    roles.set(xlabel=_CORRELATION, ylim=(len(_GROUPS) - 0.4, -0.6))
    shares.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
    shares.plot("stability", "independent", "o", data=sampled.webs, color=BLUE, ms=3, mew=0)
    shares.set(xlabel="Common $S$ and $F$", ylabel="Each species its own")
    shares.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    title_panels([roles, shares], ["Species", "Stable share of each web"])
    return figure


def _label(name: str) -> str:
    symbol, meaning = OMNIVORY[name]
    return f"{meaning}, {symbol}"
