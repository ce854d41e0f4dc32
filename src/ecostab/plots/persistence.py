"""Figures of persistence in random, cascade and niche webs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ecostab._checks import Booleans
from ecostab.ensembles.estimates import mean_by
from ecostab.plots.theme import (
    BLUE,
    GREEN,
    INK,
    LINES,
    ORANGE,
    PURPLE,
    draw_curve,
    legend_below,
    panels,
    title_panels,
)
from ecostab.webs.foodweb import FoodWeb

_PERSISTENCE = "Share of species that persist"
_COLORS = (BLUE, ORANGE, GREEN, PURPLE)
_MODELS = ("niche", "cascade", "random")
_LINKS = {"Link that survives": BLUE, "Link that is lost": "#cfcfcf"}


def link_matrices(outcomes: Mapping[str, tuple[FoodWeb, Booleans]]) -> Figure:
    figure, axes = panels(1, len(outcomes), height=2.65, share=True)
    colors = ListedColormap(["white", *reversed(_LINKS.values())])
    for panel, (web, alive) in zip(axes, outcomes.values(), strict=True):
        edges = np.arange(web.size + 1) + 0.5
        codes = web.eats * (1 + np.outer(alive, alive))
        panel.pcolormesh(edges, edges, codes, cmap=colors, vmin=0, vmax=2, rasterized=True)
        panel.axline((1, 1), slope=1, color=INK, linewidth=0.4)
        panel.set(xlabel="Prey", aspect="equal")
    axes[0].set_ylabel("Consumer")
    title_panels(axes, [f"{name}: {alive.sum()} survive" for name, (_, alive) in outcomes.items()])
    handles = [Patch(color=color, label=label) for label, color in _LINKS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    return figure


def size_and_connectance(grids: Mapping[str, pd.DataFrame]) -> Figure:
    figure, axes = panels(1, len(grids), height=2.9, share=True)
    for panel, table in zip(axes, grids.values(), strict=True):
        for (size, rows), color, line in zip(table.groupby("size"), _COLORS, LINES, strict=True):
            draw_means(
                panel, mean_by(rows, "connectance", "persistence"), f"$S$ = {size}", color, line
            )
        panel.set(xlabel="Connectance, $C$", xticks=table["connectance"].unique())
    axes[0].set(ylabel=_PERSISTENCE, ylim=(0, None))
    title_panels(axes, list(grids))
    legend_below(figure, axes[0])
    return figure


def responses(by_q: pd.DataFrame, by_interference: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, height=2.9)
    _draw_models(axes[0], by_q, "q", "Shape of the response, $q$")
    _draw_models(axes[1], by_interference, "interference", "Interference, $c$")
    axes[0].set_ylabel(_PERSISTENCE)
    title_panels(axes, ["Without interference", "With a type II response"])
    legend_below(figure, axes[0])
    return figure


def basal_species(as_drawn: pd.DataFrame, fixed: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, height=2.7)
    label = "Number of basal species"
    shares = pd.crosstab(as_drawn["basal_species"], as_drawn["model"], normalize="columns")
    for model, color, line in zip(_MODELS, _COLORS, LINES, strict=False):
        axes[0].plot(shares[model], color=color, linestyle=line, marker="o", ms=2.5)
    axes[0].set(xlabel=label, ylabel="Share of webs", ylim=(0, None))
    _draw_models(axes[1], fixed, "basal_species", label)
    _draw_models(axes[2], fixed, "basal_species", label, "consumer_persistence")
    axes[1].set_ylabel("Share that persist")
    for panel in axes:
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    title_panels(axes, ["Webs as drawn", "All species", "Consumers only"])
    legend_below(figure, axes[1])
    return figure


def _draw_models(
    axes: Axes, table: pd.DataFrame, by: str, label: str, column: str = "persistence"
) -> None:
    for model, color, line in zip(_MODELS, _COLORS, LINES, strict=False):
        curve = mean_by(table[table["model"] == model], by, column)
        draw_means(axes, curve, model.capitalize(), color, line)
    axes.set(xlabel=label, ylim=(0, 1))


def draw_means(axes: Axes, curve: pd.DataFrame, label: str, color: object, line: str) -> None:
    draw_curve(axes, curve, label, color, line)
    axes.lines[-1].set(marker="o", markersize=2.5, label=label)
