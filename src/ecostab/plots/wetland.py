"""Figures of bird migration and diet switching."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from scipy.stats import binomtest

from ecostab._checks import Floats
from ecostab.ensembles.estimates import mean_by
from ecostab.plots.persistence import draw_means
from ecostab.plots.theme import BLUE, ORANGE, legend_below, panels, title_panels
from ecostab.specific.wetland import BIRDS, HERBIVORES, PRESENT

_MOBILE, _RESIDENT = (BLUE, "-"), (ORANGE, "--")


def time_courses(times: Floats, corrected: Floats, printed: Floats, growth: Floats) -> Figure:
    figure, axes = panels(1, 3, height=2.9, share=True)
    courses = {
        "Herbivores": corrected[..., HERBIVORES],
        "Birds, corrected": corrected[..., BIRDS],
        "Birds, as printed": printed[..., BIRDS],
    }
    colors = colormaps["viridis"](np.linspace(0.88, 0, len(growth)))
    for panel, biomass in zip(axes, courses.values(), strict=True):
        for patch, color in enumerate(colors):
            panel.semilogy(times, biomass[:, patch], color=color, label=f"{growth[patch]:.2f}")
        panel.set(xlabel="Time", ylim=(PRESENT, 1e4))
    axes[0].set_ylabel("Biomass in a patch")
    title_panels(axes, list(courses))
    figure.legend(
        handles=axes[0].lines[:],
        title="Growth rate of the patch's food, $a$",
        loc="outside lower center",
        ncols=6,
    )
    return figure


def against_mortality(outcomes: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, height=2.7)
    labels = {"patches": "Patches occupied", "biomass": "Biomass in all patches"}
    consumers = {"bird": ("Migrating birds", _MOBILE), "herbivore": ("Herbivores", _RESIDENT)}
    for panel, (measure, label) in zip(axes, labels.items(), strict=True):
        for consumer, (name, style) in consumers.items():
            draw_means(panel, mean_by(outcomes, "mortality", f"{consumer}_{measure}"), name, *style)
        panel.set(xlabel=r"Mortality of both consumers, $\theta$", ylabel=label)
    title_panels(axes, ["Range", "Abundance"])
    legend_below(figure, axes[0])
    return figure


def diet_switching(tables: Mapping[str, pd.DataFrame]) -> Figure:
    figure, axes = panels(1, len(tables), height=2.8, share=True)
    diets = {"switching": ("Switching diet", _MOBILE), "fixed": ("Fixed diets", _RESIDENT)}
    for panel, table in zip(axes, tables.values(), strict=True):
        for column, (label, (color, line)) in diets.items():
            counts = table.groupby("prey")[column].agg(["sum", "count"])
            # Shares near 0 and 1 need Wilson's interval.
            low, high = np.transpose(
                [binomtest(k, n).proportion_ci(method="wilson") for k, n in counts.to_numpy()]
            )
            share = counts["sum"] / counts["count"]
            panel.plot(share, color=color, linestyle=line, marker="o", ms=2.5, label=label)
            panel.fill_between(counts.index, low, high, color=color, alpha=0.22, linewidth=0)
        panel.set(xlabel="Number of prey species", xticks=counts.index, ylim=(-0.02, 1.02))
    axes[0].set_ylabel("Share of predators that persist")
    title_panels(axes, list(tables))
    legend_below(figure, axes[0])
    return figure
