"""Stability profiles over 0 < S < 1 and 0 < F < 2, shaded by the share that is stable."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch

from ecostab._checks import Booleans, Floats
from ecostab._text import scientific
from ecostab.ensembles.result import Ensemble
from ecostab.plots import theme
from ecostab.plots.theme import BLUE, GREEN, GREY, INK, LABELS, ORANGE, RED, panels, title_panels
from ecostab.stability.path import StabilityPath
from ecostab.studies.generalized.experiments.census import Census
from ecostab.studies.generalized.model import ProfileGrid

SHADES = LinearSegmentedColormap.from_list("stable", ["#ececec", BLUE])
_FLIPS = {
    "Unstable in both": "#ececec",
    "Stabilised": GREEN,
    "Destabilised": ORANGE,
    "Stable in both": "#b5d4ea",
}

Path = tuple[Floats, Floats]  # values of S, and of F
Gallery = tuple[Sequence[Floats], Sequence[object], int]  # profiles, labels, number of columns


def show_profile(axes: Axes, profile: Floats, feeding_up_to: float = 2, **style: Any) -> AxesImage:
    plain: dict[str, Any] = {"cmap": SHADES, "vmin": 0, "vmax": 1, "interpolation": "nearest"}
    axes.set(xlabel=LABELS["feeding"], ylabel=LABELS["production"])
    return axes.imshow(
        profile, origin="lower", extent=(0, feeding_up_to, 0, 1), aspect="auto", **plain | style
    )


def profiles_in_depth(webs: Mapping[str, Booleans], grid: ProfileGrid) -> Figure:
    """For each web, the slices of M stacked, and then superimposed."""
    figure, axes = panels(len(webs), 2, height=2.6 * len(webs))
    feeding, production = np.meshgrid(grid.feeding, grid.production)
    for row, stable in enumerate(webs.values()):
        solid = axes[2 * row] = theme.solid_panel(figure, axes[2 * row], 16, -115)
        for mortality, verdicts in zip(grid.mortality, stable, strict=True):
            solid.plot([0, 2, 2, 0, 0], [0, 0, 1, 1, 0], mortality, color=GREY, linewidth=0.4)
            solid.contourf(feeding, production, verdicts, [0.5, 2], offset=mortality, colors=[BLUE])
        solid.set(xlabel="Feeding, $F$", ylabel="Production, $S$", zlabel="Mortality, $M$")
        solid.set(xlim=(0, 2), ylim=(0, 1), zlim=(1, 2))
        solid.set(xticks=[0, 1, 2], yticks=[0, 1], zticks=[1, 2])
        solid.grid(False)
        image = show_profile(axes[2 * row + 1], stable.mean(axis=0))
        figure.colorbar(image, label="Share of $M$ that is stable")
    title_panels(axes, [f"{name}, {view}" for name in webs for view in ("sliced", "superimposed")])
    return figure


def profiles_with_paths(
    profiles: Mapping[str, Floats], paths: Sequence[Sequence[Path]], scale: str | None = None
) -> Figure:
    """Profiles side by side, each with its paths of enrichment, and a colour bar if named."""
    figure, axes = panels(1, len(profiles), height=2.5, share=True)
    arrow = {"arrowstyle": "-|>", "color": ORANGE, "mutation_scale": 16}
    for panel, profile, routes in zip(axes, profiles.values(), paths, strict=True):
        image = show_profile(panel, profile)
        for production, feeding in routes:
            panel.plot(feeding, production, color=ORANGE, linewidth=1.4)
            at = -len(feeding) // 4
            tail, head = ((feeding[i], production[i]) for i in (at, at + 1))
            panel.annotate("", head, tail, arrowprops=arrow)
        panel.set(xlim=(0, 2), ylim=(0, 1))
        panel.label_outer()
    if scale:
        figure.colorbar(image, ax=axes, label=scale)
    title_panels(axes, list(profiles))
    return figure


def galleries(sets: Mapping[str, Gallery], *, stacked: bool = False) -> Figure:
    """Sets of thumbnails, side by side or one above another, each read like lines of text."""
    shapes = [(ceil(len(profiles) / columns), columns) for profiles, _, columns in sets.values()]
    rows, columns = np.transpose(shapes)
    cell = 0.92 * theme.PAGE_WIDTH / (columns.max() if stacked else columns.sum())
    title = footer = 0.3  # inches
    if stacked:
        height = cell * rows.sum() + title * len(sets) + footer
        figure, axes = panels(len(sets), 1, height=height, height_ratios=rows)
    else:
        height = cell * rows.max() + title + footer
        figure, axes = panels(1, len(sets), height=height, width_ratios=columns)
    for panel, (profiles, labels, _), (down, across) in zip(
        axes, sets.values(), shapes, strict=True
    ):
        for position, (profile, label) in enumerate(zip(profiles, labels, strict=True)):
            y, x = divmod(position, across)
            extent = (x + 0.04, x + 0.96, y + 0.96, y + 0.04)
            panel.imshow(profile, SHADES, vmin=0, vmax=1, origin="lower", extent=extent)
            panel.text(x + 0.09, y + 0.1, str(label), va="top", fontsize=6, color=INK)
        panel.set(xlim=(0, columns.max() if stacked else across), ylim=(down, 0), anchor="NW")
        panel.axis("off")
    title_panels(axes, list(sets))
    key = "In each square, $F$ runs from 0 to 2 rightward and $S$ from 0 to 1 upward"
    figure.supxlabel(key, fontsize=8)
    return figure


def series_galleries(series: Mapping[str, Ensemble[Census]], columns: Sequence[int]) -> Figure:
    """The profiles of each series of webs, labelled by L."""
    sets = {
        name: (list(webs.specification.profiles(webs.table)), webs.table["lower"], across)
        for (name, webs), across in zip(series.items(), columns, strict=True)
    }
    return galleries(sets)


def link_galleries(sequences: Mapping[str, Sequence[Floats]], columns: int) -> Figure:
    """The profiles of webs that are one link apart, labelled by the number of links added."""
    sets = {name: (steps, range(len(steps)), columns) for name, steps in sequences.items()}
    return galleries(sets, stacked=True)


def path_eigenvalues(paths: Mapping[str, StabilityPath]) -> Figure:
    """The real parts nearest zero, with Z and H where stability changes."""
    figure, axes = panels(1, len(paths), height=2.8)
    dots: dict[str, Any] = {"ms": 1.6, "mew": 0, "rasterized": True}
    letters: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "weight": "bold"}
    for panel, path in zip(axes, paths.values(), strict=True):
        real, imaginary = path.eigenvalues.real, path.eigenvalues.imag
        along = np.broadcast_to(path.production[:, None], real.shape)
        leading = np.abs(real[:, 0])
        reach = 6 * (leading[path.stable].max() if path.stable.any() else np.median(leading))
        kinds = {"Complex pair": (imaginary > 0, GREEN), "Real": (imaginary == 0, INK)}
        for label, (kept, color) in kinds.items():
            shown = kept & (np.abs(real) < reach)
            panel.plot(along[shown], real[shown], ".", color=color, label=label, **dots)
        panel.axhline(0, color=RED, linewidth=0.6)
        for crossing in path.bifurcations.itertuples():
            place, shift = (crossing.production, 0), (-7 if crossing.stabilising else 7, -11)
            panel.plot(*place, "o", color=RED, ms=4)
            panel.annotate(crossing.kind[0].upper(), place, shift, color=RED, **letters)
        panel.set(xlabel="Enrichment, $S = 1 - F/2$", ylabel=r"Real part of $\lambda$")
        panel.set_ylim(-reach, reach)
    title_panels(axes, list(paths))
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2, markerscale=5)
    return figure


def stability_flips(
    pairs: Mapping[str, tuple[Floats, Floats]], rate_change: Floats | None = None
) -> Figure:
    """How stability changes from the first profile of each pair to the second, over F < 1."""
    count = len(pairs) + (rate_change is not None)
    figure, axes = panels(count // 2, 2, height=0.9 + 1.9 * (count // 2), share=True)
    colors = ListedColormap(list(_FLIPS.values()))
    for panel, (before, after) in zip(axes, pairs.values(), strict=False):
        show_profile(panel, 2 * before + after, 1, cmap=colors, vmax=3)
    if rate_change is not None:
        least, most = rate_change.min(), rate_change.max()
        norm = TwoSlopeNorm(0, min(least, -1e-12), max(most, 1e-12))
        image = show_profile(axes[-1], rate_change, 1, cmap="vlag", norm=norm, vmin=None, vmax=None)
        label = r"Change in $\max\ \mathrm{Re}\ \lambda$"
        bar = figure.colorbar(image, label=label)
        bar.set_ticks([least, 0, most], labels=[scientific(end) for end in (least, 0, most)])
    for panel in axes:
        panel.label_outer()
    title_panels(axes, [*pairs, "Leading eigenvalue"][:count])
    handles = [Patch(color=color, label=name) for name, color in _FLIPS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure
