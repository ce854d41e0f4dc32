"""Algae and zooplankton along a gradient, in a parent model and its counterparts."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecostab._checks import Floats
from ecostab.plots.theme import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, panels, title_panels
from ecostab.stability.cycles import Cycle
from ecostab.stability.fixed_points import classify
from ecostab.stability.gradient import Gradient
from ecostab.stability.plankton import as_chain

ALGAE, ZOOPLANKTON = "Algae, $A$", "Zooplankton, $Z$"
GRADIENTS = {"K": "Carrying capacity, $K$", "F": "Fish predation, $F$"}
_KINDS = {
    "stable node": GREEN,
    "stable focus": BLUE,
    "marginal": INK,
    "unstable focus": ORANGE,
    "unstable node": RED,
    "saddle": PURPLE,
}
_STRETCHES: dict[str, Any] = {"Clear branch": "-", "Middle branch": ":", "Turbid branch": "--"}
_EXTREMES = "Extremes of the cycle"


def equilibria_and_eigenvalues(
    gradient: Gradient, *, alone: Gradient | None = None, cycles: Mapping[float, Cycle] = {}
) -> Figure:
    """Both densities, then each version's leading eigenvalue, coloured by the kind of point.

    `alone` is the branch without zooplankton, which is drawn until they can invade.
    """
    count = 2 + len(gradient.names)
    rows = (count + 1) // 2
    figure, axes = panels(rows, 2, height=1.85 * rows + 0.5)
    for spare in axes[count:]:
        spare.remove()
    below = gradient.branch.values.min()
    for part, limit in [(gradient, np.inf), *([(alone, below + 1e-9)] if alone else [])]:
        for variable, panel in enumerate(axes[:2]):
            draw_branch(panel, part, part.name, part.branch.states[:, variable], limit)
        for name, panel in zip(part.names, axes[2:], strict=False):
            draw_branch(panel, part, name, part.spectra[name][:, 0].real, limit)
    for variable, panel in enumerate(axes[:2]):
        draw_extremes(panel, cycles, variable)
        panel.set_ylabel((ALGAE, ZOOPLANKTON)[variable])
    for panel in axes[2:count]:
        panel.axhline(0, color=GREY, linewidth=0.6, zorder=0)
        panel.set_ylabel(r"Leading real part, Re $\lambda$")
        low, high = panel.get_ylim()
        if high - low < 1e-6:  # neutral throughout: do not magnify the rounding
            panel.set_ylim(axes[2].get_ylim())
    for panel in axes[:count]:
        for value in gradient.branch.bifurcations["value"]:
            panel.axvline(value, color=GREY, linewidth=0.6, zorder=0)
        panel.set(
            xlabel=GRADIENTS[gradient.branch.parameter], xlim=(0, gradient.branch.values.max())
        )
    title_panels(axes[:count], ["Algae", "Zooplankton", *gradient.names])
    add_legend(figure, gradient)
    return figure


def elasticities(gradient: Gradient) -> Figure:
    """The parent's S, F and M along its branch, over the ranges that the dissertation samples."""
    figure, axes = panels(1, 3, height=2.9)
    chains = [as_chain(place.model, place.state) for place in gradient.places]
    ranges = {"production": (0, 1), "feeding": (0, 2), "mortality": (1, 2)}
    folds = gradient.branch.bifurcations.query("kind == 'fold'")
    for panel, (name, sampled), symbol in zip(axes, ranges.items(), "SFM", strict=True):
        values = np.array([getattr(chain, name) for chain in chains])
        panel.axhspan(*sampled, color=GREY, alpha=0.18, linewidth=0)
        draw_branch(panel, gradient, gradient.name, values)
        panel.plot(folds["value"], values[folds.index], "D", color=INK, ms=3.5, label="Fold")
        panel.set(xlabel=GRADIENTS["F"], ylabel=rf"Elasticity, $\varepsilon_{symbol}$")
    axes[0].set_yscale("symlog", linthresh=1)
    axes[0].yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))
    axes[1].set_ylim(0, 1.05)
    axes[2].set_ylim(None, 1.5)
    title_panels(axes, [name.capitalize() for name in ranges])
    add_legend(figure, gradient)
    return figure


def draw_branch(
    axes: Axes, gradient: Gradient, name: str, heights: Floats, limit: float = np.inf
) -> None:
    """Colour shows the kind of point in one version, and the line changes style at each fold."""
    values, spectra = gradient.branch.values, gradient.spectra[name]
    folds = gradient.branch.bifurcations.query("kind == 'fold'").index
    lines = list(_STRETCHES.values())

    def style(step: int) -> tuple[str, str]:
        return classify(spectra[step : step + 2].mean(axis=0)), lines[(folds <= step).sum()]

    for (kind, line), run in groupby(np.flatnonzero(values[1:] <= limit).tolist(), style):
        steps = list(run)
        points = slice(steps[0], steps[-1] + 2)
        label = kind.capitalize()
        axes.plot(values[points], heights[points], line, color=_KINDS[kind], lw=1.7, label=label)


def draw_extremes(axes: Axes, cycles: Mapping[float, Cycle], variable: int) -> None:
    for value, cycle in cycles.items():
        ends = cycle.path[:, variable].min(), cycle.path[:, variable].max()
        axes.plot([value] * 2, ends, "o", color=INK, ms=1.8, label=_EXTREMES)


def add_legend(figure: Figure, gradient: Gradient, *more: Line2D) -> None:
    """One entry for each label in any panel, and the three branches if there are folds."""
    drawn = {
        label: handle
        for panel in figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    handles = [
        *(
            Line2D([], [], color=color, lw=3, label=kind.capitalize())
            for kind, color in _KINDS.items()
            if drawn.pop(kind.capitalize(), None)
        ),
        *(
            Line2D([], [], color=GREY, linestyle=line, lw=1.7, label=name)
            for name, line in _STRETCHES.items()
            if gradient.bifurcations("fold")
        ),
        *drawn.values(),
        *more,
    ]
    columns = len(handles) if len(handles) <= 5 else 4
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, columnspacing=1.2)
