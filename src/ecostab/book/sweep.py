"""The runs of `ecostab run --vary`, side by side."""

import base64
from collections.abc import Sequence
from itertools import groupby
from textwrap import fill
from typing import Any

import matplotlib as mpl
import numpy as np

from ecostab.book.comparison import Comparison, for_terminal, listed
from ecostab.book.embedded.html import fill_template
from ecostab.book.findings import WORDS
from ecostab.book.project import Project
from ecostab.chapter.parameters import spelt_value
from ecostab.ensembles.estimates import INTERVAL
from ecostab.plots.letters import as_svg
from ecostab.plots.theme import BLUE, RED, literal, panels, set_style

_LOGARITHMIC = 100  # the ratio of the extreme values from which the axis is logarithmic


def page(project: Project, name: str, runs: Sequence[Comparison], links: Sequence[str]) -> str:
    link_of = {id(run): link for run, link in zip(runs, links, strict=True)}
    runs = _in_order(name, runs)
    return fill_template(
        "sweep.html",
        project,
        title=f"The chapter “{runs[0].chapter}” as {name} varies",
        name=name,
        columns=[(_value(name, run), link_of[id(run)]) for run in runs],
        fixed=[c for c in runs[0].changes if c[0] != name and all(c in r.changes for r in runs)],
        figure=_figure(name, runs),
        numbers=_by("label", [run.numbers for run in runs]),
        findings=_findings(name, runs),
    )


def summary(name: str, runs: Sequence[Comparison]) -> str:
    runs = _in_order(name, runs)
    lines = [f"{runs[0].chapter}, with {name} = {', '.join(_value(name, run) for run in runs)}"]
    for label, numbers in _by("label", [run.numbers for run in runs]).items():
        lines.append(f"  {label}: {', '.join(n['text'] if n else '-' for n in numbers)}")
    rows = _findings(name, runs)
    failing = [row for row in rows if False in row["holds"]]
    lines.append(f"Of {len(rows)} findings, some run contradicts {len(failing)}.")
    return for_terminal(lines + listed([f"{r['stops']}: {r['statement']}" for r in failing]))


def _value(name: str, run: Comparison) -> str:
    return spelt_value(run.record["parameters"][name])


def _numeric(name: str, runs: Sequence[Comparison]) -> bool:
    return all(type(run.record["parameters"][name]) in (int, float) for run in runs)


def _in_order(name: str, runs: Sequence[Comparison]) -> list[Comparison]:
    return sorted(runs, key=lambda run: _numeric(name, runs) and run.record["parameters"][name])


def _by(key: str, entries: Sequence[Sequence[dict[str, Any]]]) -> dict[str, list[Any]]:
    """Each run's entry under each key, or None where it has none."""
    found = [{entry[key]: entry for entry in each} for each in entries]
    return {name: [each.get(name) for each in found] for run in found for name in run}


def _findings(name: str, runs: Sequence[Comparison]) -> list[dict[str, Any]]:
    """Those that fail somewhere come first. Each is worded by a run in which it holds, if any."""
    rows = []
    for stated in _by("id", [run.findings for run in runs]).values():
        holds = [finding and finding["holds"] for finding in stated]
        wording = max(filter(None, stated), key=lambda finding: finding["holds"] is True)
        stretches = []
        for state, group in groupby(zip(holds, runs, strict=True), lambda pair: pair[0]):
            values = [_value(name, run) for _, run in group]
            if len(values) > 2 and _numeric(name, runs):
                values = [f"{values[0]} to {values[-1]}"]
            stretches += [] if state else [f"{WORDS[state]} at {', '.join(values)}"]
        stops = "; ".join(stretches) or "holds throughout"
        stops = stops[0].upper() + stops[1:]
        rows.append({"statement": wording["statement"], "holds": holds, "stops": stops})
    return sorted(rows, key=lambda row: (False not in row["holds"], None not in row["holds"]))


def _figure(name: str, runs: Sequence[Comparison]) -> str:
    """A panel for each main number, as the address of an SVG."""
    numbers, numeric = _by("label", [run.numbers for run in runs]), _numeric(name, runs)
    if not numbers:
        return ""
    x: list[Any] = [
        run.record["parameters"][name] if numeric else literal(_value(name, run)) for run in runs
    ]
    rows = (len(numbers) + 1) // 2
    with mpl.rc_context():
        set_style()
        figure, axes = panels(rows, min(2, len(numbers)), height=2.1 * rows)
        for panel, (label, found) in zip(axes, numbers.items(), strict=False):
            first = next(filter(None, found))
            scale = 100 if first["percent"] else 1
            value, error = (
                scale * np.array([number and number[part] for number in found], float)
                for part in ("value", "error")
            )
            panel.errorbar(x, value, INTERVAL * error, fmt="o-" if numeric else "o", color=BLUE)
            if first["book"] and first["book"]["value"] is not None:
                panel.axhline(scale * first["book"]["value"], color=RED, linestyle="--", lw=0.8)
            if np.isnan(value).all():
                panel.text(0.5, 0.8, "No run has a value", ha="center", transform=panel.transAxes)
            elif numeric and x[-1] >= _LOGARITHMIC * x[0] > 0:
                panel.set_xscale("log")
            panel.set_title(literal(fill(label + " (%)" * first["percent"], 42)))
            panel.set_xlabel(name)
            if panel is not axes[0]:  # so that a run without a value leaves a visible gap
                panel.sharex(axes[0])
        for spare in axes[len(numbers) :]:
            spare.remove()
        image = as_svg(figure).encode()
    return f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"
