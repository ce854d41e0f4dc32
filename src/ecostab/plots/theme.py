"""One look for every figure, safe for colour-blind readers."""

from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib_inline.backend_inline import set_matplotlib_formats

from ecostab._text import legible
from ecostab.ensembles.estimates import INTERVAL
from ecostab.plots.letters import as_svg, ignore_missing_glyphs

PAGE_WIDTH = 6.3  # inches
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, YELLOW, SKY = sns.color_palette("colorblind")
INK = "#222222"
LINES = ("-", "--", "-.", ":")

LABELS = {
    "size": "Number of species, $N$",
    "stability": "Stability of a web, $P$",
    "mean": r"Mean stability, $P_\mathrm{avg}$",
    "connectance": "Connectance, $C$",
    "predator_ratio": "Intermediate per top species, $R$",
    "production": "Elasticity of production, $S$",
    "mortality": "Elasticity of mortality, $M$",
    "feeding": "Elasticity of feeding, $F$",
}


def use_theme() -> None:
    """The style, and in a notebook SVG as the form in which figures are shown."""
    set_style()
    shell: Any = get_ipython()
    if shell:
        set_matplotlib_formats("svg")
        ignore_missing_glyphs()
        formatter = shell.display_formatter.formatters["image/svg+xml"]
        formatter.for_type(Figure, partial(as_svg, draw=formatter.lookup_by_type(Figure)))


def set_style() -> None:
    sns.set_theme(
        context="paper",
        style="ticks",
        palette="colorblind",
        font="DejaVu Sans",  # ships with matplotlib, so figures match on every machine
        rc={
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.labelsize": 8.5,
            "axes.titlesize": 9,
            "axes.titlelocation": "left",
            "font.size": 8,
            "legend.fontsize": 8,
            "legend.title_fontsize": 8,
            "legend.frameon": False,
            "xtick.labelsize": 8,
            "ytick.labelsize": 8,
            "svg.hashsalt": "ecostab",
            "figure.constrained_layout.h_pad": 0.06,
            "figure.dpi": 200,
        },
    )


def panels(
    rows: int = 1, columns: int = 1, *, height: float = 3, share: bool = False, **layout: Any
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure, which a notebook shows only as the value of a cell."""
    figure, axes = plt.subplots(
        rows,
        columns,
        figsize=(PAGE_WIDTH, height),
        layout="constrained",
        sharex=share,
        sharey=share,
        squeeze=False,
        **layout,
    )
    plt.close(figure)
    return figure, list(axes.flat)


def empty_figure(reason: str) -> Figure:
    """In place of a figure for which a run has no case."""
    figure, (axes,) = panels(height=0.8)
    axes.set_axis_off()
    axes.text(0.5, 0.5, literal(reason), ha="center", va="center", wrap=True)
    return figure


def solid_panel(figure: Figure, flat: Axes, elevation: float, azimuth: float) -> Any:
    """Replace a panel by one with three dimensions."""
    axes: Any = figure.add_subplot(flat.get_subplotspec(), projection="3d", computed_zorder=False)
    flat.remove()
    axes.view_init(elevation, azimuth)
    axes.set_box_aspect(None, zoom=0.86)
    axes.tick_params(pad=-2, labelsize=7)
    axes.locator_params(nbins=4)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.labelpad = -5
    axes.zaxis.set_rotate_label(False)  # or it is upside down in half of all views
    axes.zaxis.label.set_rotation(90)
    return axes


def title_panels(axes: list[Axes], titles: list[str]) -> None:
    for position, (panel, title) in enumerate(zip(axes, titles, strict=True)):
        letter = f"({chr(ord('a') + position)}) " if len(axes) > 1 else ""
        panel.set_title(letter + literal(title))


def literal(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics."""
    return legible(text).replace("$", r"\$")


def draw_curve(
    axes: Axes, curve: pd.DataFrame, label: str, color: object, linestyle: object = "-"
) -> None:
    """A curve of means with its 95% band."""
    x, mean = curve.index.to_numpy(), curve["mean"].to_numpy()
    spread = INTERVAL * np.nan_to_num(curve["error"].to_numpy())
    axes.plot(x, mean, label=literal(label), color=color, linestyle=linestyle)
    axes.fill_between(x, mean - spread, mean + spread, color=color, alpha=0.22, linewidth=0)


def legend_below(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels))
