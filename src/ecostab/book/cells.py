"""The figures and tables of an executed notebook, found by their Quarto cell options."""

import json
import re
from collections.abc import Mapping
from typing import NamedTuple

import yaml
from nbformat import NotebookNode

from ecostab.errors import InputError

_OUTPUT_TYPES = {"fig": "image/svg+xml", "tbl": "text/markdown"}
_EXPLORABLE_TYPE = "text/vnd.ecostab.explorable"
_LABEL = re.compile(r"(?m)^#\| label: (\S+)")


class Exhibit(NamedTuple):
    """`content` is SVG for a figure and Markdown for a table.

    `explorable` is HTML that takes a figure's place on a web page.
    """

    content: str
    caption: str
    alt: str
    explorable: str
    code: str


def embedded(notebooks: Mapping[str, NotebookNode], chapter: str, label: str, path: str) -> Exhibit:
    """What the page at `path` embeds."""
    if chapter not in notebooks:
        raise InputError(f"{path} needs notebooks/{chapter}.ipynb, which is missing or was not run")
    try:
        return exhibit(notebooks[chapter], label)
    except InputError as error:
        raise InputError(f"{path}, from notebooks/{chapter}.ipynb: {error}") from None


def exhibit(notebook: NotebookNode, label: str) -> Exhibit:
    kind = label.partition("-")[0]
    for cell in notebook.cells:
        lines = [line[2:] for line in cell.source.splitlines() if line.startswith("#|")]
        try:
            options = yaml.safe_load("\n".join(lines)) or {}
        except yaml.YAMLError as error:
            raise InputError(f"a cell's #| options are not valid YAML: {error}") from None
        if not isinstance(options, dict):
            raise InputError(f"a cell's #| options must be NAME: VALUE, not {options!r}")
        if options.get("label") != label or kind not in _OUTPUT_TYPES:
            continue
        shown = cell.get("outputs", [])
        outputs = [output.get("data", {}).get(_OUTPUT_TYPES[kind]) for output in shown]
        if len(outputs) != 1 or not outputs[0]:
            raise InputError(f"the cell {label} must have one output, of {_OUTPUT_TYPES[kind]}")
        for option in ("fig-cap", "fig-alt") if kind == "fig" else ("tbl-cap",):
            if not (options.get(option) and isinstance(options[option], str)):
                raise InputError(f"the cell {label} needs the option {option}, with text")
        data = cell.outputs[0].data
        explorable = data.get("text/html") or data.get(_EXPLORABLE_TYPE, "")
        caption, alt = options[f"{kind}-cap"], options.get("fig-alt", "")
        return Exhibit(outputs[0], caption, alt, explorable, _code(cell))
    raise InputError(f"no figure or table cell is labelled {label}")


def cell_code(notebook: NotebookNode) -> dict[str, str]:
    """The code of each figure and table, by label."""
    return {label: _code(cell) for cell in notebook.cells for label in _LABEL.findall(cell.source)}


def tables_alone(notebook: NotebookNode) -> NotebookNode:
    """For a page of tables, since Quarto copies every figure of a notebook that it embeds."""
    cells = [cell for cell in notebook.cells if "#| label: tbl-" in cell.source]
    return NotebookNode({**notebook, "cells": cells})


def _code(cell: NotebookNode) -> str:
    return re.sub(r"(?m)^#\|.*\n", "", cell.source)


def forget_alt_texts(notebook: NotebookNode) -> None:
    """They describe what the default run drew, which other parameters need not draw."""
    neutral = (
        '#| fig-alt: "A figure from a run with other parameters; its caption says what it shows."'
    )
    for cell in notebook.cells:
        cell.source = re.sub(r"(?m)^#\| fig-alt:.*", neutral, cell.source)


def recast_explorables(notebook: NotebookNode) -> None:
    """Give each explorable figure to Quarto as Markdown, with a raw block for each format.

    Any HTML output makes Quarto load two scripts from the network, and the pages must work offline.
    """
    for cell in notebook.cells:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "text/html" in data and "image/svg+xml" in data:
                page = data[_EXPLORABLE_TYPE] = data.pop("text/html")
                drawing = json.dumps(data["image/svg+xml"], ensure_ascii=False)
                still = f'#image(bytes({drawing}), format: "svg", width: 100%)'
                data["text/markdown"] = f"```{{=html}}\n{page}\n```\n\n```{{=typst}}\n{still}\n```"
