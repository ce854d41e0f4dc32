"""Flows of one population, phase planes of two, and maps of the outcome of competition."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ecostab._checks import Floats
from ecostab.dynamics.continuation import Branch
from ecostab.dynamics.cycles import Cycle
from ecostab.dynamics.fixed_points import fixed_points
from ecostab.dynamics.model import SpecificModel
from ecostab.plots.dynamics import EXTREMES, draw_nullclines, mark_fixed_points, plane_grid
from ecostab.plots.dynamics import processes_and_elasticities as processes_and_elasticities
from ecostab.plots.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    panels,
    solid_panel,
    title_panels,
)
from ecostab.stability.profile import midpoints
from ecostab.stability.spectrum import classify
from ecostab.studies.intro import experiments
from ecostab.studies.intro.experiments import ARCS, GRID, UNSETTLED, Fates

_OUTCOMES = {"Species 1 wins": BLUE, "Species 2 wins": RED, "Coexistence": GREEN}
_REGIMES = _OUTCOMES | {"Whoever starts ahead wins": PURPLE}
_FATES = _OUTCOMES | {"Still moving": GREY}
_KINDS = {"stable node": GREEN, "saddle": PURPLE, "unstable node": ORANGE}
_SHADE = 0.4
_POPULATION = "Population, $x$"
_SLOPES = 10.0 ** np.arange(-3, 4)


def logistic_growth(model: SpecificModel) -> Figure:
    figure, (flow, series) = panels(1, 2, height=2.5)
    capacity, rate = model.parameters["k"], model.parameters["r"]
    _draw_flow(flow, model, 1.25 * capacity, color=BLUE)
    _mark(flow, model, 1.25 * capacity)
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
    """Flows at growth rates around any folds, and the surface of fixed points over r and k."""
    figure, (flow, flat) = panels(1, 2, height=3.2)
    low, high = folds or (0.4, 0.8)
    capacity = model.parameters["k"]
    for share in (-0.2, 0, 0.2, 0.4, 0.7, 1, 1.15):
        varied = model.with_parameters(r=max(low + share * (high - low), low / 2))
        color = RED if folds and share in (0, 1) else INK if share == 0.4 else GREY
        label = f"$r$ = {varied.parameters['r']:#.3g}" if color != GREY else None
        line = "--" if folds and share == 0 else "-"
        _draw_flow(flow, varied, capacity, color=color, ls=line, linewidth=1, label=label)
        if color == INK:
            _mark(flow, varied, capacity)
    flow.set_ylim(-0.03 * capacity, None)
    flow.legend(loc="upper right", borderaxespad=0)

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


def hopf_bifurcation(
    model: SpecificModel,
    branch: Branch,
    portraits: tuple[float, float],
    cycles: Mapping[float, Cycle | None] | None = None,
) -> Figure:
    """The branch with its cycle, its eigenvalues, and two phase planes."""
    figure, axes = panels(2, 2, height=5)
    diagram, plane = axes[:2]
    name, prey = branch.parameter, branch.states[:, 0]
    label = f"Half saturation, ${name}$"
    for kept, line, verdict in ((branch.stable, "-", "Stable"), (~branch.stable, "--", "Unstable")):
        diagram.plot(branch.values, np.where(kept, prey, np.nan), line, color=INK, label=verdict)
    for value, cycle in (cycles or experiments.cycles_along(model, branch)).items():
        if cycle:
            extremes = cycle.path[:, 0].min(), cycle.path[:, 0].max()
            diagram.plot([value] * 2, extremes, "o", color=BLUE, ms=3, label=EXTREMES)
    for index, value in branch.bifurcations["value"].items():
        diagram.plot(value, prey[index], "D", color=RED, label="Hopf")
    diagram.set(xlabel=label, ylabel="Prey, $x$", ylim=(0, 1.25))
    keys = {line.get_label(): line for line in diagram.lines}
    diagram.legend(
        handles=list(keys.values()), loc="upper center", ncols=2, fontsize=7, columnspacing=1
    )

    plane.axvline(0, color=GREY, linewidth=0.6)
    values, roots = np.repeat(branch.values, 2), branch.eigenvalues.ravel()
    dots = plane.scatter(roots.real, roots.imag, c=values, s=5, cmap="crest", rasterized=True)
    plane.set(xlabel="Real part", ylabel="Imaginary part")
    plane.ticklabel_format(scilimits=(-3, 3))
    figure.colorbar(dots, ax=plane, label=label)

    starts = np.stack(np.meshgrid([0.1, 0.5, 0.9], [0.1, 0.45, 0.8]), axis=-1).reshape(-1, 2)
    duration = min(300, 2e6 / model.parameters["eta"])  # the steps shrink as the predator speeds up
    for panel, value in zip(axes[2:], portraits, strict=True):
        varied = model.with_parameters(**{name: value})
        paths = varied.trajectory(starts, np.linspace(0, duration, 1800))
        panel.plot(*paths[:500].transpose(2, 0, 1), color=GREY, linewidth=0.5)
        panel.plot(*paths[-300:, 0].T, color=BLUE)
        _mark(panel, varied, 2)
        panel.set(xlabel="Prey, $x$", ylabel="Predator, $y$", xlim=(0, 1), ylim=(0, 0.85))
    title_panels(axes, ["The branch", "Its eigenvalues", *(f"h = {h:g}" for h in portraits)])
    return figure


def isocline_portraits(
    models: Mapping[str, SpecificModel], fates: Mapping[str, Fates] | None = None
) -> Figure:
    """Isoclines, nullclines, and trajectories from two arcs, coloured by where they end."""
    figure, axes = panels(1, len(models), height=2.75, share=True)
    fates = fates or {name: experiments.fates(model, ARCS) for name, model in models.items()}
    upper = 2
    grid = plane_grid(upper, 150)
    for panel, (name, model) in zip(axes, models.items(), strict=True):
        flow = model.flow(grid)
        for slope in (*_SLOPES, *-_SLOPES):
            level = (flow[..., 1] - slope * flow[..., 0]).T
            panel.contour(*grid.T, level, [0], colors=[GREY], linewidths=0.3)
        paths = experiments.courses(model, ARCS)
        colors = list(_FATES.values())
        for path, outcome in zip(paths.transpose(1, 2, 0), fates[name], strict=True):
            panel.plot(*path, color=colors[outcome], linewidth=0.6)
        draw_nullclines(panel, model, upper, (INK, INK))
        _mark(panel, model, upper, size=4)
    keys = [Line2D([], [], color=color, label=name) for name, color in _met(fates).items()]
    _finish(figure, axes, list(models), keys)
    return figure


def basins(models: Mapping[str, SpecificModel], fates: Mapping[str, Fates] | None = None) -> Figure:
    """Each starting state, shaded by where its trajectory ends."""
    figure, axes = panels(2, 2, height=5.6, share=True)
    fates = fates or {name: experiments.fates(model, GRID) for name, model in models.items()}
    upper, opacity = 1.5, 0.22
    coarse = plane_grid(upper, 9)
    for panel, (name, model) in zip(axes, models.items(), strict=True):
        _shade(panel, fates[name].T, _FATES, (0, upper), opacity)
        edge = np.concatenate([coarse[-1, ::2], coarse[:-1:2, -1], coarse[0, :1] / 2])
        panel.plot(*experiments.courses(model, edge).transpose(2, 0, 1), color=INK, linewidth=0.5)
        direction = model.flow(coarse)
        direction /= np.linalg.norm(direction, axis=-1, keepdims=True) + 1e-12
        panel.quiver(*coarse.T, *direction.T, color=GREY, width=0.005, scale=24, pivot="mid")
        draw_nullclines(panel, model, upper, (BLUE, RED))
        _mark(panel, model, upper)
    keys = [Patch(color=to_rgba(color, opacity), label=name) for name, color in _met(fates).items()]
    _finish(figure, axes, list(models), keys)
    return figure


def competition_regimes(model: SpecificModel, cells: int = 120) -> Figure:
    """The outcome in both sets of coordinates, from whether each species can invade the other."""

    def invasion_rate(species: int, rivalry: Floats) -> Floats:
        """In the other's monoculture. It is linear in the rivalry, so two values give all."""
        at_zero, at_one = (
            model.with_parameters(a1=a, a2=a, k1=1, k2=1).jacobian([species, 1 - species])
            for a in (0, 1)
        )
        return at_zero[species, species] + rivalry * (at_one - at_zero)[species, species]

    def regime(first: Floats, second: Floats) -> Floats:
        invades = invasion_rate(0, first) > 0, invasion_rate(1, second) > 0
        codes = np.choose(2 * invades[0] + invades[1], [3, 1, 0, 2])
        return np.where(np.minimum(first, second) > 0, codes, np.nan)

    figure, axes = panels(1, 2, height=3.4)
    centres = midpoints(0, 3, cells)
    eta, mu = np.meshgrid(centres, centres), np.meshgrid(centres - 1, centres - 1)
    strengths = eta, ((1 - mu[0]) / mu[1], (1 - mu[1]) / mu[0])
    for panel, pair, low in zip(axes, strengths, (0, -1), strict=True):
        _shade(panel, regime(*pair), _REGIMES, (low, low + 3))
    axes[0].plot(centres[centres > 1 / 3], 1 / centres[centres > 1 / 3], color=INK)
    axes[0].set(xlabel=r"Rivalry felt by 1, $\eta_1$", ylabel=r"Rivalry felt by 2, $\eta_2$")
    axes[1].plot([-1, 2], [2, -1], color=INK)
    axes[1].set(xlabel=r"Crowding share of 1, $\mu_1$", ylabel=r"Crowding share of 2, $\mu_2$")
    title_panels(axes, ["Conventional", "Normalised"])
    _shade_legend(figure, _REGIMES)
    return figure


def allee_surfaces(cells: int = 150) -> Figure:
    """The zero-eigenvalue surfaces of Eq 1.56, and two slices classified by its eigenvalues."""
    figure, (flat, *slices) = panels(1, 3, height=2.9, width_ratios=[1.7, 1, 1])
    low, high = -2, 2
    solid = solid_panel(figure, flat, 38, -68)
    for sign, edge, color in ((-1, low, GREEN), (1, high, ORANGE)):
        # Each sheet of (p1 − l)(p2 − 1) = 1, drawn from wall to wall.
        loss, along = np.meshgrid(np.linspace(0, 1, 9), np.linspace(0, 1, 25))
        gap = sign * abs(edge - loss) ** along * abs(edge - 1) ** (along - 1)
        solid.plot_surface(loss + gap, 1 + 1 / gap, loss, color=color, linewidth=0)
    solid.set(xlabel="$p_1$", ylabel="$p_2$", zlabel="$l$", xlim=(low, high), ylim=(low, high))
    solid.set(xticks=[low, 0, high], yticks=[low, 0, high], zticks=[0, 1])
    solid.zaxis.labelpad = -12  # or it reads as part of the next panel's label
    solid.zaxis.label.set_rotation(0)

    centres = midpoints(low, high, cells)
    first, second = np.meshgrid(centres, centres)
    for panel, level in zip(slices, (0.0, 1.0), strict=True):
        jacobians = experiments.allee_jacobians(first, second, level)
        spectra = np.linalg.eigvals(jacobians).astype(complex).reshape(-1, 2)
        codes = {kind: code for code, kind in enumerate(_KINDS)}
        kinds = np.reshape([codes.get(classify(pair), np.nan) for pair in spectra], first.shape)
        _shade(panel, kinds, _KINDS, (low, high))
        panel.plot([low, 1, 1], [1, 1, low], ":", color=INK)
        panel.set(xticks=[low, 0, high], yticks=[low, 0, high])
        panel.set(xlabel="Production of 1, $p_1$", ylabel="Production of 2, $p_2$")
    title_panels([solid, *slices], ["Zero eigenvalue", "Saturated loss", "Linear loss"])
    _shade_legend(figure, _KINDS)
    return figure


def _draw_flow(axes: Axes, model: SpecificModel, upper: float, **style: Any) -> None:
    x = np.linspace(0, upper, 500)
    axes.plot(x, model.flow(x[:, None]), **style)
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)
    axes.set(xlabel=_POPULATION, ylabel="Rate of change, $dx/dt$", xlim=(0, upper))


def _mark(axes: Axes, model: SpecificModel, upper: float, size: float = 5) -> None:
    """The fixed points, unless they fill a line. Those of one variable lie on the axis."""
    if len(points := fixed_points(model, upper)) <= 4:
        mark_fixed_points(axes, np.array([(*p.state, 0)[:2] for p in points]), points, size)


def _met(fates: Mapping[str, Fates]) -> Mapping[str, Any]:
    return _FATES if any((ends == UNSETTLED).any() for ends in fates.values()) else _OUTCOMES


def _finish(figure: Figure, axes: list[Axes], titles: list[str], handles: list[Any]) -> None:
    for panel in axes:
        panel.set(xlabel="Species 1, $X_1$", ylabel="Species 2, $X_2$", aspect="equal")
        panel.label_outer()
    title_panels(axes, titles)
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def _shade(
    axes: Axes, codes: np.ndarray, colors: Mapping[str, Any], span: Any, opacity: float = _SHADE
) -> None:
    """Each cell of a square, in the colour whose position is its code."""
    shades = ListedColormap([to_rgba(color, opacity) for color in colors.values()])
    image = axes.imshow(codes, shades, origin="lower", extent=span * 2, interpolation="nearest")
    image.set_clim(0, len(colors) - 1)


def _shade_legend(figure: Figure, colors: Mapping[str, Any]) -> None:
    keys = [Patch(facecolor=c, alpha=_SHADE, label=name.capitalize()) for name, c in colors.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
