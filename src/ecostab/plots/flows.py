"""Figures of single processes and of models with one variable."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecostab._checks import Floats
from ecostab.plots.theme import BLUE, GREY, INK, LINES, RED, panels, solid_panel, title_panels
from ecostab.specific.model import SpecificModel
from ecostab.stability.continuation import Branch
from ecostab.stability.fixed_points import FixedPoint, fixed_points

_FLOW = "Rate of change, $dx/dt$"
_POPULATION = "Population, $x$"


def mark_fixed_points(
    axes: Axes, places: Floats, points: Sequence[FixedPoint], size: float = 5
) -> None:
    """Filled if stable, open otherwise."""
    for place, point in zip(places, points, strict=True):
        face = INK if point.stable else "white"
        axes.plot(*place, "o", ms=size, mfc=face, mec=INK, mew=0.9, zorder=5, clip_on=False)


def _draw_flow(axes: Axes, model: SpecificModel, upper: float, **style: Any) -> None:
    x = np.linspace(0, upper, 500)
    axes.plot(x, model.flow(x[:, None]), **style)
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)
    axes.set(xlabel=_POPULATION, ylabel=_FLOW, xlim=(0, upper))


def _mark_on_axis(axes: Axes, model: SpecificModel, upper: float) -> None:
    points = fixed_points(model, upper)
    mark_fixed_points(axes, np.array([(point.state[0], 0) for point in points]), points)


def logistic_growth(model: SpecificModel) -> Figure:
    figure, (flow, series) = panels(1, 2, height=2.5)
    capacity, rate = model.parameters["k"], model.parameters["r"]
    _draw_flow(flow, model, 1.25 * capacity, color=BLUE)
    _mark_on_axis(flow, model, 1.25 * capacity)
    times = np.linspace(0, 10 / rate, 200)
    starts = capacity * np.array([0.005, 0.05, 0.2, 0.6, 0.85, 1.25, 1.5])[:, None]
    series.plot(times, model.trajectory(starts, times)[..., 0], color=BLUE)
    series.axhline(capacity / 2, color=GREY, linestyle="--", linewidth=0.8)
    series.set(xlabel="Time, $t$", ylabel=_POPULATION, ylim=(0, None), xlim=(0, times[-1]))
    title_panels([flow, series], ["Flow", "Time series"])
    return figure


def outbreak_cusp(
    model: SpecificModel, folds: Sequence[float], branches: Mapping[float, Branch]
) -> Figure:
    """Flows at growth rates around the two folds, and the surface of fixed points over r and k."""
    figure, (flow, flat) = panels(1, 2, height=3.2)
    low, high, capacity = *folds, model.parameters["k"]
    for share in (-0.2, 0, 0.2, 0.4, 0.7, 1, 1.15):
        varied = model.with_parameters(r=low + share * (high - low))
        color = RED if share in (0, 1) else INK if share == 0.4 else GREY
        label = f"$r$ = {varied.parameters['r']:.3f}" if color != GREY else None
        line = "--" if share == 0 else "-"
        _draw_flow(
            flow, varied, 0.9 * capacity, color=color, linestyle=line, linewidth=1, label=label
        )
        if color == INK:
            _mark_on_axis(flow, varied, capacity)
    flow.set_ylim(-0.03 * capacity, None)
    flow.legend(loc="upper left")

    surface = solid_panel(figure, flat, 22, -125)
    edges: dict[int, list[tuple[float, float, float]]] = {0: [], 1: []}
    for k, branch in branches.items():
        for kept, color in ((branch.stable, BLUE), (~branch.stable, GREY)):
            x = np.where(kept, branch.states[:, 0], np.nan)
            surface.plot(branch.values, np.full(len(x), k), x, color=color, linewidth=0.7)
        for order, (index, value) in enumerate(branch.bifurcations["value"].items()):
            edges[order].append((value, k, branch.states[index, 0]))
    r, k, x = np.transpose(edges[0][::-1] + edges[1])
    surface.plot(r, k, x, color=RED)
    surface.plot(r, k, 0 * x, "--", color=RED, linewidth=1)
    surface.set(xlabel="Growth rate, $r$", ylabel="Capacity, $k$", zlabel=_POPULATION)
    title_panels([flow, surface], ["Flows", "Fixed points"])
    return figure


def processes_and_elasticities(
    curves: Mapping[str, tuple[SpecificModel, str]], upper: float, cause: str, effect: str
) -> Figure:
    """Named processes against a model's first variable, beside their elasticities."""
    figure, axes = panels(1, 2, height=2.8)
    x = np.linspace(0, upper, 102)[1:-1]
    styles = zip(sns.color_palette("colorblind"), cycle(LINES))
    for (label, (model, name)), (color, line) in zip(curves.items(), styles, strict=False):
        states = np.ones((len(x), len(model.variables)))
        states[:, 0], equations = x, model._equations
        row = [process[:2] for process in equations.processes].index((model.variables[0], name))
        rates = equations.rates(states, model._values)[:, row]
        slopes = equations.rate_slopes(states, model._values)[:, row, 0] * x
        slopes /= np.where(rates != 0, rates, np.nan)
        for panel, values in zip(axes, (rates, slopes), strict=True):
            panel.plot(x, values, color=color, linestyle=line, label=label)
    axes[0].set(xlabel=cause, ylabel=effect, xlim=(0, upper), ylim=(0, None))
    axes[1].set(xlabel=cause, ylabel="Elasticity", xlim=(0, upper))
    axes[1].set_ylim(max(-3, axes[1].get_ylim()[0]), axes[1].dataLim.y1 + 0.15)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    title_panels(axes, ["The function", "Its elasticity"])
    return figure
