"""Figures of the effect of background species."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ecostab._text import scientific
from ecostab.plots.diagrams import web_diagrams
from ecostab.plots.theme import (
    BLUE,
    GREY,
    INK,
    LINES,
    RED,
    draw_curve,
    empty_figure,
    legend_below,
    panels,
    title_panels,
)
from ecostab.studies.background.experiments import change_curve
from ecostab.studies.background.model import EARLY, LOOSE, OPTIMUM, STRICT, WEAK
from ecostab.webs.foodweb import FoodWeb

_PRESSURE = "Background pressure, $b$"
_CHANGE = "Change in mean stability"


def norm_growth(changes: pd.DataFrame, limit: float) -> Figure:
    figure, (axes,) = panels(height=2.6)
    _draw_spread(axes, 100 * changes, "Median web, and the middle 80%", BLUE)
    axes.plot(100 * changes.max(), "-.", color=RED, label="Most affected web")
    axes.axhline(100 * limit, color=GREY, linewidth=0.8)
    axes.set(xlabel=_PRESSURE, ylabel="Change in the Jacobian (%)", ylim=(0, None))
    axes.legend()
    return figure


def change_by_web(before: pd.Series, after: pd.Series) -> Figure:
    """Webs counted by their stability without a background and by its change."""
    figure, (axes,) = panels(height=3.6)
    axes.plot([0, 1], [0, -1], color=GREY, linewidth=0.6, zorder=0)
    edges = np.linspace(-0.01, 1.01, 52), np.linspace(-1.01, 1.01, 102)
    *_, mesh = axes.hist2d(
        before, after - before, edges, cmin=1, norm=LogNorm(1), cmap="crest", rasterized=True
    )
    axes.set(
        xlabel="Stability without a background, $P_0$", ylabel=r"Change in stability, $\Delta P$"
    )
    axes.set_xlim(-0.03, 1.03)
    figure.colorbar(mesh, label="Number of webs")
    return figure


def mean_against_pressure(stability: pd.DataFrame) -> Figure:
    """Mean P on a linear and a logarithmic axis. The band is that of the change from b = 0."""
    figure, axes = panels(1, 2, height=2.7)
    unperturbed = stability[0.0].mean()
    curve = change_curve(stability)
    curve["mean"] += unperturbed
    from_zero = pd.concat([pd.DataFrame({"mean": unperturbed, "error": 0.0}, index=[0.0]), curve])
    for panel, shown, scale in zip(axes, (from_zero, curve), ("linear", "log"), strict=True):
        draw_curve(panel, shown, "With a background", BLUE)
        panel.axhline(unperturbed, color=INK, linestyle="--", label="Without")
        panel.set(xscale=scale, xlabel=_PRESSURE)
    axes[0].set_ylabel(r"Mean stability, $P_\mathrm{avg}$")
    axes[0].locator_params(axis="x", nbins=4)
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 0.08))
    axes[1].sharey(axes[0])
    title_panels(axes, ["Linear axis", "Logarithmic axis"])
    return figure


def singular_webs(examples: Mapping[str, tuple[FoodWeb, Collection[str]]]) -> Figure:
    if not examples:
        return empty_figure("None of the webs drawn is singular.")
    webs, blamed = zip(*examples.values(), strict=True)
    return web_diagrams(dict(zip(examples, webs, strict=True)), blamed)


def change_by_group(stability: pd.DataFrame, singular: pd.Series) -> Figure:
    figure, (axes,) = panels(height=2.8)
    draw_curve(axes, change_curve(stability, singular), "From singular webs", RED, "-.")
    draw_curve(axes, change_curve(stability), "In all", BLUE)
    draw_curve(axes, change_curve(stability, ~singular), "From regular webs", INK, "--")
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set(xscale="log", xlabel=_PRESSURE, ylabel=_CHANGE)
    axes.legend()
    return figure


def lifted_eigenvalue(lifted: pd.DataFrame, regular: pd.DataFrame, tolerance: float) -> Figure:
    """Recovery rates of rescued and of regular steady states, with times on the right."""
    if lifted.empty and regular.empty:
        return empty_figure("No sampled point recovers at every pressure.")
    figure, (axes,) = panels(height=3.2)
    _draw_spread(axes, regular, "Regular webs", INK, "--")
    _draw_spread(axes, lifted, "Rescued singular webs", RED)
    if tolerance > 0:
        axes.axhline(tolerance, color=GREY, linewidth=0.8, label="Tolerance")
    axes.set(xscale="log", yscale="log", xlabel=_PRESSURE)
    axes.set_ylabel(r"Rate of recovery, $-\max\ \mathrm{Re}\ \lambda$")

    def reciprocal(values: ArrayLike) -> ArrayLike:
        return 1 / np.maximum(values, np.finfo(float).tiny)

    times = axes.secondary_yaxis("right", functions=(reciprocal, reciprocal))
    times.set_ylabel("Recovery time (lifetimes of a 1 kg animal)")
    legend_below(figure, axes)
    return figure


def change_by_tolerance(stabilities: Mapping[float, pd.DataFrame]) -> Figure:
    figure, (axes,) = panels(height=3.1)
    colors = sns.color_palette("mako", len(stabilities) + 1)
    for i, (tolerance, stability) in enumerate(stabilities.items()):
        curve = change_curve(stability)["mean"]
        label = f"$10^{{{np.log10(tolerance):g}}}$"
        axes.plot(curve, color=colors[i], linestyle=LINES[i % len(LINES)], label=label)
        axes.plot(curve.idxmax(), curve.max(), "o", color=colors[i], ms=4)
    axes.set(xscale="log", xlabel=_PRESSURE, ylabel=_CHANGE)
    figure.legend(loc="outside right center", title="Tolerance")
    return figure


def top_of_curve(
    stabilities: Mapping[float, pd.DataFrame], published: Mapping[float, float]
) -> Figure:
    """Relative gains at two tolerances beside `published` ones, and each curve's shortfall."""
    if OPTIMUM not in stabilities[STRICT] or not stabilities[LOOSE][0.0].any():
        return empty_figure("This run has no relative gain at the source's optimum.")
    figure, (gains, shortfalls) = panels(1, 2, height=3)
    for tolerance, color, line in ((STRICT, BLUE, "-"), (LOOSE, RED, "--")):
        stability, label = stabilities[tolerance], f"Tolerance {scientific(tolerance)}"
        gain = 100 * (stability.mean().loc[WEAK:] / stability[0.0].mean() - 1)
        gains.plot(gain, line, color=color, label=label)
        gains.plot(gain.idxmax(), gain.max(), "o", color=color, ms=4)
        gap = stability.sub(stability[OPTIMUM], axis=0).loc[:, EARLY : 4 * OPTIMUM]
        curve = pd.DataFrame({"mean": gap.mean(), "error": gap.sem()})
        draw_curve(shortfalls, curve, label, color, line)
    quoted = 100 * pd.Series(published)
    gains.errorbar(quoted.index, quoted, 0.5, fmt="s", color=INK, ms=4, label="Published")
    gains.set(xscale="log", xlabel=_PRESSURE, ylabel="Gain in mean stability (%)")
    shortfalls.axhline(0, color=GREY, linewidth=0.6)
    shortfalls.set(xscale="log", xlabel=_PRESSURE, ylabel="Difference in mean stability")
    title_panels([gains, shortfalls], ["From no background", f"From a pressure of {OPTIMUM}"])
    legend_below(figure, gains)
    return figure


def _draw_spread(
    axes: Axes, values: pd.DataFrame, label: str, color: object, linestyle: str = "-"
) -> None:
    """The median of each column, in a band from the 10th to the 90th percentile."""
    low, median, high = (values.quantile(share) for share in (0.1, 0.5, 0.9))
    axes.plot(median, color=color, linestyle=linestyle, label=label)
    axes.fill_between(median.index, low, high, color=color, alpha=0.15, linewidth=0)
