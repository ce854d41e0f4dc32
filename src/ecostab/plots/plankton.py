"""Phase planes of algae and zooplankton, and the loops at which their cycle ends."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecostab._checks import Floats
from ecostab.plots.flows import mark_fixed_points
from ecostab.plots.gradients import (
    ALGAE,
    GRADIENTS,
    ZOOPLANKTON,
    add_legend,
    draw_branch,
    draw_extremes,
)
from ecostab.plots.planes import draw_nullclines
from ecostab.plots.theme import BLUE, BROWN, GREEN, GREY, INK, RED, SKY, panels, title_panels
from ecostab.specific.model import SpecificModel
from ecostab.stability.cycles import cycle_around
from ecostab.stability.fixed_points import FixedPoint, fixed_point
from ecostab.stability.gradient import Gradient
from ecostab.stability.homoclinic import Homoclinic

_DISPLACEMENT = np.array([0.6, 1.5])  # fewer algae and more zooplankton than at the fixed point


def portraits(gradient: Gradient, values: tuple[float, float]) -> Figure:
    """A row for each version and a column for each value, with one displacement in all."""
    rows = len(gradient.names)
    figure, axes = panels(rows, 2, height=min(2 * rows + 0.4, 7.2))
    titles = {}
    for column, value in enumerate(values):
        place = gradient.at(value)[0]
        models = [gradient.version(name, place) for name in gradient.names]
        points = [fixed_point(model, place.state) for model in models]
        paths = [
            model.trajectory(place.state * _DISPLACEMENT, _times(point))
            for model, point in zip(models, points, strict=True)
        ]
        upper = 1.12 * np.vstack([*paths, place.state * _DISPLACEMENT.max()]).max(axis=0)
        for panel, name, model, point, path in zip(
            axes[column::2], gradient.names, models, points, paths, strict=True
        ):
            panel.plot(*path.T, color=GREY, linewidth=0.7)
            panel.plot(*path[0], "x", color=INK, ms=4)
            if cycle := cycle_around(model, place.state):
                panel.plot(*cycle.path.T, color=BLUE, label="Limit cycle", clip_on=False)
            _draw_plane(panel, model, upper, (GREEN, RED), place.state)
            titles[panel] = f"{name}, {gradient.branch.parameter} = {value:g}: {point.kind}"
    for panel in axes[:-2]:
        panel.set_xlabel("")
    title_panels(axes, [titles[panel] for panel in axes])
    handles = [
        *_nullcline_handles(GREEN, RED),
        Line2D([], [], color=GREY, marker="x", mec=INK, ms=4, label="Orbit and its start"),
        *[handle for panel in axes for handle in panel.get_legend_handles_labels()[0]][:1],
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def homoclinic_loops(gradient: Gradient, loops: Sequence[Homoclinic]) -> Figure:
    """For each of the two loops, the branches from it to the nearby fold, and its phase plane."""
    figure, axes = panels(2, 2, height=5.4)
    (hopf,) = gradient.bifurcations("hopf")
    for loop, fold, diagram, plane in zip(
        loops, gradient.bifurcations("fold"), axes[:2], axes[2:], strict=True
    ):
        gap = fold.value - loop.value
        window = loop.value - 0.4 * gap, fold.value + 0.4 * gap
        # The cycle swells fastest next to the loop, so sample more densely there.
        reach = (window[1] if gap < 0 else hopf.value) - loop.value
        cycles = gradient.cycles(loop.value + reach * np.linspace(0.03, 0.99, 14) ** 1.5)
        draw_branch(diagram, gradient, gradient.name, gradient.branch.states[:, 0])
        draw_extremes(diagram, cycles, 0)
        diagram.axvline(loop.value, color=INK, linewidth=0.8, label="Homoclinic point")
        low, high = loop.loop[:, 0].min(), loop.loop[:, 0].max()
        low = max(low, high - 4 * abs(high - fold.state[0]))  # the top of a large loop
        limits = low - 0.1 * (high - low), high + (0.7 if gap < 0 else 0.15) * (high - low)
        diagram.set(xlim=sorted(window), ylim=limits, xlabel=GRADIENTS["F"], ylabel=ALGAE)
        diagram.locator_params(axis="x", nbins=4)

        found = gradient.at(loop.value)
        corners = loop.loop.min(axis=0), loop.loop.max(axis=0)
        margin = 0.12 * np.subtract(*corners[::-1])
        lower, upper = np.maximum(corners[0] - margin, 0), corners[1] + margin
        inside = [p.state for p in found if ((lower < p.state) & (p.state < upper)).all()]
        plane.plot(*loop.loop.T, color=INK, linewidth=1)
        _draw_plane(plane, found[0].model, upper, (SKY, BROWN), *inside)
        plane.set(xlim=(lower[0], upper[0]), ylim=(lower[1], upper[1]))
    titles = [f"The loop at F = {loop.value:.5f}" for loop in loops]
    title_panels(axes, ["Near the lower fold", "Near the upper fold", *titles])
    add_legend(figure, gradient, *_nullcline_handles(SKY, BROWN))
    return figure


def _times(point: FixedPoint) -> Floats:
    """Long enough to come back to a stable point, or else to go round a few times."""
    leading = point.eigenvalues[0]
    end = -6 / leading.real if point.stable else 4 * 2 * np.pi / abs(leading)
    if "node" in point.kind:  # its fast mode is over long before its slow one
        return np.append(0, np.geomspace(0.01, end, 500))
    return np.linspace(0, end, 2000)


def _nullcline_handles(algae: Any, zooplankton: Any) -> list[Line2D]:
    return [
        Line2D([], [], color=algae, label="Algae steady"),
        Line2D([], [], color=zooplankton, linestyle="--", label="Zooplankton steady"),
    ]


def _draw_plane(
    axes: Axes, model: SpecificModel, upper: Floats, colors: tuple[object, object], *states: Floats
) -> None:
    draw_nullclines(axes, model, upper, colors)
    mark_fixed_points(axes, np.array(states), [fixed_point(model, state) for state in states])
    axes.set(xlabel=ALGAE, ylabel=ZOOPLANKTON)
