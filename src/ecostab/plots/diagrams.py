"""Drawings of single webs and of their stability profiles."""

from collections.abc import Collection, Mapping, Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from ecostab._checks import Floats
from ecostab.plots.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    literal,
    panels,
    title_panels,
)
from ecostab.webs.foodweb import FoodWeb

ROLE_STYLES = {"top": ("^", RED), "intermediate": ("s", BLUE), "basal": ("o", GREEN)}
STATES = {"stable": "#8fc1e3", "marginal": "#f6d7a3", "unstable": "#f0f0f0"}
_BIFURCATIONS = {"hopf": ("Hopf", "o", INK), "zero": ("Zero eigenvalue", "x", RED)}
_CLEAR, _CLEAR_OF_RING = 6, 9.5  # points from a species' centre
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))


def web_diagrams(webs: Mapping[str, FoodWeb], marked: Sequence[Collection[str]]) -> Figure:
    """Small webs side by side, by niche value, with a ring round each web's `marked` species."""
    figure, axes = panels(1, len(webs), height=3.4, share=True)
    labels = [_draw_web(*drawn) for drawn in zip(axes, webs.values(), marked, strict=True)]
    axes[0].set_ylabel("Niche value")
    title_panels(axes, list(webs))
    role_legend(figure)
    figure.draw_without_rendering()
    for panel, own in zip(axes, labels, strict=True):
        _move_clear(panel, own)
    return figure


def role_legend(figure: Figure, more: Sequence[Line2D] = ()) -> None:
    handles = [
        Line2D([], [], linestyle="", marker=marker, color=color, label=role.capitalize())
        for role, (marker, color) in ROLE_STYLES.items()
    ]
    handles += more
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def draw_link(axes: Axes, prey: Floats, predator: Floats, bend: float, **style: object) -> None:
    """An arrow from the prey's position to the predator's."""
    arrow = {"arrowstyle": "-|>", "color": GREY, "linewidth": 0.7, "shrinkA": 6, "shrinkB": 6}
    arrow |= {"connectionstyle": f"arc3,rad={bend}", **style}
    axes.annotate("", tuple(predator), tuple(prey), zorder=1, arrowprops=arrow)


def _draw_web(axes: Axes, web: FoodWeb, marked: Collection[str]) -> dict[Annotation, float]:
    """Gives each species' label, and the distance that it must keep."""
    clear = [_CLEAR_OF_RING if name in marked else _CLEAR for name in web.names]
    labels = []
    height = web.niche_values
    across = spread_across(height)
    places = np.column_stack([across, height])
    for predator, prey in np.argwhere(web.eats):
        bend = 0.2 * (height[predator] - height[prey] > 1.2)
        gaps = {"shrinkA": clear[prey], "shrinkB": clear[predator]}
        draw_link(axes, places[prey], places[predator], bend, **gaps)
    for name, role, x, y in zip(web.names, web.roles, across, height, strict=True):
        marker, color = ROLE_STYLES.get(role, ("D", GREY))
        axes.plot(x, y, marker, color=color, ms=7)
        if name in marked:
            axes.plot(x, y, "o", ms=14, markerfacecolor="none", markeredgecolor=ORANGE, mew=1.8)
        label = axes.annotate(
            literal(fill(name, 12)),
            (x, y),
            (0, 0),
            textcoords="offset points",
            in_layout=False,
            fontsize=7,
            bbox={"facecolor": "white", "alpha": 0.9, "linewidth": 0, "pad": 0.8},
        )
        labels.append(label)
    axes.set(xticks=[], xlim=(-0.14, 1.14))
    axes.margins(y=0.08)
    axes.spines["bottom"].set_visible(False)
    return dict(zip(labels, clear, strict=True))


def _move_clear(axes: Axes, labels: Mapping[Annotation, float]) -> None:
    """Put each label on the side of its species where it hides the least."""
    point = axes.figure.dpi / 72
    arrows = [getattr(text, "arrow_patch", None) for text in axes.texts]
    links = [arrow.get_path() for arrow in arrows if arrow]
    taken = [
        Bbox([axes.transData.transform(label.xy)] * 2).padded(clear * point)
        for label, clear in labels.items()
    ]

    def move(label: Annotation, side: tuple[int, int]) -> Bbox:
        x, y = side
        distance = labels[label] + (1.5 if x and y else 2.5)
        label.xyann = (x * distance, y * distance)
        label.set(ha=("center", "left", "right")[x], va=("center", "bottom", "top")[y])
        return label.get_window_extent().padded(point)

    def hidden(box: Bbox) -> int:
        outside = not all(axes.bbox.contains(*corner) for corner in box.get_points())
        crossed = sum(link.intersects_bbox(box, filled=False) for link in links)
        return crossed + 10 * (outside + box.count_overlaps(taken))

    for label in labels:
        costs = {side: hidden(move(label, side)) for side in _SIDES}
        taken.append(move(label, min(costs, key=costs.__getitem__)))


def spread_across(height: Floats) -> Floats:
    """Space out the species that stand at about the same height, staggering lone ones."""
    band = np.round(2 * height)
    across = np.empty(len(height))
    for step, level in enumerate(np.unique(band)):
        members = np.flatnonzero(band == level)
        stagger = 0.16 * (-1) ** step if len(members) == 1 else 0
        across[members] = (np.arange(len(members)) + 0.5) / len(members) + stagger
    return across


def mark_bifurcations(axes: Axes, crossings: pd.DataFrame) -> list[Line2D]:
    """Mark the crossings of a profile's edge, and give the marks for a legend."""
    for kind, points in crossings.groupby("kind"):
        _, marker, color = _BIFURCATIONS[kind]
        axes.plot(points["feeding"], points["production"], marker, color=color, ms=2.5, mew=0.7)
    return [
        Line2D([], [], linestyle="", marker=marker, color=color, ms=4, mew=1, label=label)
        for label, marker, color in _BIFURCATIONS.values()
    ]
