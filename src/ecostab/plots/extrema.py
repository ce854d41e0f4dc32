"""Diagrams of extrema and Lyapunov exponents against q."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecostab.ensembles.bioenergetic import AttractorSweep
from ecostab.plots.theme import BLUE, GREY, INK, ORANGE, RED, panels, title_panels
from ecostab.stability.bioenergetic import Equilibria

Q_LABEL = "Shape of the response, $q$"
_DEEPEST = 1e-16
_SIDES = {"Minima": BLUE, "Maxima": ORANGE}


class Diagram(NamedTuple):
    """The table of an `AttractorSweep`, and the equilibria of the same model."""

    runs: pd.DataFrame
    equilibria: Equilibria


def chain_diagram(diagram: Diagram) -> Figure:
    figure, axes = panels(2, 2, height=4.9)
    for species, panel in enumerate(axes[:3]):
        _draw_extrema(panel, diagram, species)
        panel.set(xlabel=Q_LABEL, ylabel=f"Biomass, $B_{species + 1}$")
    draw_exponents(axes[3], diagram)
    names = [name.capitalize() for name in diagram.equilibria.model.web.names]
    title_panels(axes, [*names, "Growth of a displacement"])
    return _with_legend(figure)


def link_diagrams(diagrams: Mapping[str, Diagram]) -> Figure:
    """A column for each diagram: the top species above, and the exponents below."""
    count = len(diagrams)
    figure, axes = panels(2, count, height=4.7, height_ratios=[3, 2])
    for upper, lower, diagram in zip(axes, axes[count:], diagrams.values(), strict=False):
        _draw_extrema(upper, diagram, -1)
        upper.set_ylabel("Biomass of the top species, $B_3$")
        draw_exponents(lower, diagram)
    title_panels(axes, [*diagrams, *diagrams])
    return _with_legend(figure)


def web_diagram(diagram: Diagram) -> Figure:
    figure, axes = panels(5, 2, height=7.6)
    for species, panel in enumerate(axes):
        _draw_extrema(panel, diagram, species)
        lowest = np.nanmin(AttractorSweep.extrema(diagram.runs)[:, species], initial=0.01)
        panel.set(yscale="log", ylim=(max(lowest / 2, _DEEPEST), None))
        panel.set_ylim(top=3 * panel.get_ylim()[0] ** -0.04)
        panel.set_ylabel(f"Biomass, $B_{{{species + 1}}}$")
        panel.minorticks_off()
        panel.tick_params(labelbottom=species >= len(axes) - 2)
    for panel in axes[-2:]:
        panel.set_xlabel(Q_LABEL)
    title_panels(axes, [f"Species {name}" for name in diagram.equilibria.model.web.names])
    return _with_legend(figure)


def web_exponents(diagram: Diagram) -> Figure:
    figure, (axes,) = panels(height=2.8)
    draw_exponents(axes, diagram)
    axes.legend(loc="lower left")
    return figure


def draw_exponents(axes: Axes, diagram: Diagram) -> None:
    runs, branch = diagram.runs, diagram.equilibria.branch
    axes.axhline(0, color=GREY, lw=0.6)
    for chosen, style in (
        (runs[runs["chaos"]], {"marker": "x", "color": RED, "label": "Chaotic run", "mew": 0.7}),
        (runs[~runs["chaos"]], {"marker": ".", "color": GREY, "label": "Other run"}),
    ):
        axes.plot(chosen["q"], chosen["exponent"], ls="", ms=3, **style)
    limits = axes.get_ylim()
    leading = np.where(branch.stable, branch.eigenvalues[:, 0].real, np.nan)
    leading[diagram.equilibria.hopf_points.index[-1:]] = 0
    axes.plot(branch.values, leading, color=INK, lw=0.9, label="Stable equilibrium")
    axes.set(xlabel=Q_LABEL, ylabel=r"Lyapunov exponent, $\Lambda$", ylim=limits)
    _limit_to_sweep(axes, runs)


def _draw_extrema(axes: Axes, diagram: Diagram, species: int) -> None:
    extrema, branch = AttractorSweep.extrema(diagram.runs), diagram.equilibria.branch
    for side, color in enumerate(_SIDES.values()):
        values = extrema[:, species, side]
        q = np.repeat(diagram.runs["q"], values.shape[1])
        axes.plot(q, values.ravel(), ".", ms=2.6, mew=0, color=color, rasterized=True)
    heights, hopf = branch.states[:, species], diagram.equilibria.hopf_points.index
    stable = branch.stable | np.isin(np.arange(len(heights)), hopf[-1:])
    axes.plot(branch.values, np.where(branch.stable, np.nan, heights), "--", color=INK, lw=0.7)
    axes.plot(branch.values, np.where(stable, heights, np.nan), color=INK, lw=1.1)
    axes.plot(branch.values[hopf], heights[hopf], "o", color=INK, mfc="white", mew=0.8, ms=3.5)
    _limit_to_sweep(axes, diagram.runs)


def _limit_to_sweep(axes: Axes, runs: pd.DataFrame) -> None:
    axes.set_xlim(-0.015 * runs["q"].max(), runs["q"].max() * 1.015)


def _with_legend(figure: Figure) -> Figure:
    handles = [
        *(Line2D([], [], ls="", marker=".", color=c, label=side) for side, c in _SIDES.items()),
        Line2D([], [], color=INK, lw=1.1, label="Stable equilibrium"),
        Line2D([], [], color=INK, lw=0.7, ls="--", label="Unstable"),
        Line2D([], [], ls="", marker="o", color=INK, mfc="white", mew=0.8, ms=3.5, label="Hopf"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure
