"""Figures that compare ensembles: of the five link models, and with and without a species."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecostab.ensembles.estimates import Estimate, by_size
from ecostab.plots import theme
from ecostab.plots.theme import LABELS, draw_curve, legend_below, literal, panels, title_panels
from ecostab.studies.beaufort.experiments.curves import (
    BIN_COUNTS,
    BIN_WIDTHS,
    binned_curve,
    curve_gaps,
    fixed_curve,
    shared_range,
    size_gain,
)
from ecostab.studies.beaufort.experiments.presence import Comparison
from ecostab.studies.beaufort.experiments.samples import stability_by_tolerance
from ecostab.studies.beaufort.model import MODEL_NAMES

Tables = Mapping[str, pd.DataFrame]

MODEL_STYLES = {
    "base": (theme.INK, "--"),
    "traits": (theme.ORANGE, "-."),
    "weights": (theme.PURPLE, ":"),
    "habitats": (theme.GREEN, (0, (5, 1))),
    "full": (theme.BLUE, "-"),
}
_SMALLEST_RATE = 1e-18
_SIDES = {"without": (theme.INK, "--"), "with": (theme.BLUE, "-"), "replaced": (theme.RED, "-.")}


def stability_against_size(tables: Tables) -> Figure:
    """Each refined model against the base model."""
    refined = [model for model in tables if model != "base"]
    rows = 2 if len(refined) == 4 else 1
    figure, axes = panels(rows, len(refined) // rows, height=0.7 + 1.8 * rows, share=True)
    for panel, model in zip(axes, refined, strict=True):
        draw_curve(panel, by_size(tables["base"]), "Base", *MODEL_STYLES["base"])
        gain = size_gain(tables[model], tables["base"]).value
        label = f"Refined, area {gain:+.0%}".replace("-", "−") if np.isfinite(gain) else "Refined"
        draw_curve(panel, by_size(tables[model]), label, MODEL_STYLES[model][0])
        panel.set(xlabel=LABELS["size"], ylabel=LABELS["mean"], ylim=(0, 1))
        panel.locator_params("x", integer=True)
        panel.label_outer()
        panel.legend()
    title_panels(axes, [MODEL_NAMES[model] for model in refined])
    return figure


def stability_against_structure(tables: Tables, bins: int = 22) -> Figure:
    """P against C and R: a curve for `bins`, and dots for every other count of bins."""
    figure, axes = panels(1, 2, height=2.9)
    for panel, measure in zip(axes, ("connectance", "predator_ratio"), strict=True):
        for model, table in tables.items():
            span = shared_range([table], measure)
            dots = pd.concat(binned_curve(table, measure, span, count) for count in BIN_COUNTS)
            color, line = MODEL_STYLES[model]
            panel.plot(dots.index, dots["mean"], ".", color=color, ms=2.5, alpha=0.35, mew=0)
            curve = binned_curve(table, measure, span, bins)
            panel.plot(curve["mean"], color=color, linestyle=line, label=MODEL_NAMES[model])
        panel.set(xlabel=LABELS[measure], ylabel=LABELS["mean"], ylim=(0, 1))
    axes[1].legend()
    title_panels(axes, ["Connectance", "Predator ratio"])
    return figure


def single_features(tables: Tables) -> Figure:
    """P against C and R for each model, and beneath it each one's gap from the base model."""
    if all(fixed_curve(tables["base"], measure).empty for measure in BIN_WIDTHS):
        return theme.empty_figure("This run has too few webs to fill a bin.")
    figure, axes = panels(2, 2, height=4.6)
    for measure, upper, lower in zip(BIN_WIDTHS, axes[:2], axes[2:], strict=True):
        lower.axhline(0, color=theme.GREY, linewidth=0.7)
        for model, table in tables.items():
            style = MODEL_NAMES[model], *MODEL_STYLES[model]
            draw_curve(upper, fixed_curve(table, measure), *style)
            if model != "base":
                draw_curve(lower, curve_gaps(table, tables["base"], measure), *style)
        upper.set(ylabel=LABELS["mean"], ylim=(0, 1))
        lower.set(xlabel=LABELS[measure], ylabel="Gap from the base model", xlim=upper.get_xlim())
    title_panels(axes, ["Connectance", "Predator ratio", "At equal connectance", "At equal ratio"])
    legend_below(figure, axes[0])
    return figure


def web_histograms(tables: Tables) -> Figure:
    figure, axes = panels(1, 3, height=2.5)
    largest_ratio = max(table["predator_ratio"].max() for table in tables.values())
    densest = max(0.5, *(table["connectance"].max() for table in tables.values()))
    edges = {
        "stability": np.linspace(0, 1, 26),
        "connectance": np.arange(0, densest + 0.03, 0.02) - 1e-9,
        "predator_ratio": np.arange(np.nan_to_num(largest_ratio) + 2),
    }
    labels = LABELS | {"predator_ratio": "Predator ratio, $R$"}
    for panel, (measure, bins) in zip(axes, edges.items(), strict=True):
        for model, table in tables.items():
            counts = np.histogram(table[measure].dropna(), bins)[0] / len(table) * 100
            color, line = MODEL_STYLES[model]
            label = f"{MODEL_NAMES[model]} (mean $P$ = {table['stability'].mean():.2f})"
            panel.stairs(counts, bins, color=color, linestyle=line, linewidth=1.1, label=label)
            panel.stairs(counts, bins, color=color, fill=True, alpha=0.12)
        panel.set_xlabel(labels[measure])
    axes[0].set_ylabel("Share of webs (%)")
    title_panels(axes, ["Stability", "Connectance", "Predator ratio"])
    legend_below(figure, axes[0])
    return figure


def tolerance_effect(rates: Tables, tolerance: float) -> Figure:
    """Where the base model's negative leading real parts lie, and each model's P by tolerance."""
    figure, (spread, effect) = panels(1, 2, height=3.1)
    decaying = rates["base"][rates["base"]["rate"] < 0]
    bins = np.geomspace(_SMALLEST_RATE, 100, 41)
    kinds = [(True, "Singular webs", theme.RED), (False, "Regular webs", theme.GREY)]
    for singular, label, color in kinds:
        values = -decaying["rate"][decaying["singular"] == singular]
        counts = np.histogram(values.clip(lower=_SMALLEST_RATE), bins)[0]
        spread.stairs(counts, bins, color=color, fill=singular, linewidth=1.2, label=label)
    spread.set(xlabel=r"Rate of recovery, $-\max\ \mathrm{Re}\ \lambda$", ylabel="Grid points")
    spread.legend(loc="upper left")
    for model, sample in rates.items():
        curve = stability_by_tolerance(sample, np.geomspace(_SMALLEST_RATE, 0.1, 35))
        draw_curve(effect, curve, MODEL_NAMES[model], *MODEL_STYLES[model])
    effect.set(xlabel="Tolerance", ylabel=LABELS["mean"], ylim=(0, None))
    for panel in (spread, effect):
        panel.set_xscale("log")
        panel.locator_params("x", numticks=6)
        panel.axvline(tolerance, color=theme.GREY, linewidth=0.7)
    title_panels([spread, effect], ["Decaying points of the base model", "All models"])
    legend_below(figure, effect)
    return figure


def presence_curves(comparisons: Mapping[str, Comparison]) -> Figure:
    if not comparisons:
        return theme.empty_figure("This run has too few webs to compare any species.")
    columns = 1 if len(comparisons) % 2 else 2
    rows = len(comparisons) // columns
    figure, axes = panels(rows, columns, height=min(0.9 + 1.9 * rows, 7), share=True)
    for panel, comparison in zip(axes, comparisons.values(), strict=True):
        for side, (label, ensemble) in comparison.items():
            draw_curve(panel, by_size(ensemble.table), label, *_SIDES[side])
        panel.set(xlabel=LABELS["size"], ylabel=LABELS["mean"], ylim=(0, 1.05))
        panel.locator_params("x", integer=True)
        panel.label_outer()
        panel.legend(fontsize=7.5)
    if len(axes) > 1:
        title_panels(axes, list(comparisons))
    return figure


def ranked_effects(effects: Mapping[str, Estimate]) -> Figure:
    if not effects:
        return theme.empty_figure("This run has too few webs to rank any species.")
    ranked = sorted(effects, key=lambda name: effects[name].value)
    values, errors = 100 * np.reshape([effects[name] for name in ranked], (-1, 2)).T
    figure, (axes,) = panels(height=max(1.5, 0.6 + 0.135 * len(ranked)))
    rows = np.arange(len(ranked))
    axes.axvline(0, color=theme.GREY, linewidth=0.8)
    spread = theme.INTERVAL * errors
    axes.errorbar(values, rows, xerr=spread, fmt="o", color=theme.BLUE, ms=3, linewidth=1.2)
    axes.set_yticks(rows, [literal(name) for name in ranked], fontsize=7.5)
    axes.set(xlabel="Change in stability when the species is present (%)", ylim=(-1, len(ranked)))
    axes.grid(axis="y", linewidth=0.3)
    return figure
