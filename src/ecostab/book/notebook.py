"""Read and write a chapter's notebook, and check its parameters."""

import json
from collections.abc import Mapping
from pathlib import Path
from textwrap import shorten
from typing import Any

import nbformat
from nbformat import NotebookNode

from ecostab._files import read_text, write_text
from ecostab.chapter.parameters import ChapterParameters
from ecostab.chapter.record import RECORD_TYPE
from ecostab.errors import InputError


def read_notebook(path: Path) -> NotebookNode:
    text = read_text(path)
    try:
        json.loads(text)  # its error gives the line, and nbformat's does not
        notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        nbformat.validate(notebook, relax_add_props=True)
    except json.JSONDecodeError as error:
        cause = f"it is not valid JSON ({error})" if text.strip() else "it is empty"
    except nbformat.ValidationError as error:
        cause = shorten(error.message, 200)
    except Exception:  # nbformat takes the JSON apart before it checks the shape
        cause = "its JSON is not in Jupyter's format"
    else:
        return notebook
    raise InputError(f"{path} is not a readable notebook: {cause}")


def check_parameters(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given parameters in their proper types, checked before any kernel starts."""
    checked = _checked(path, given)
    return {name: checked[name] for name in given}


def changed_parameters(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """The same, or nothing if all of them have their default values."""
    return {} if _checked(path, given) == _checked(path, {}) else check_parameters(path, given)


def _checked(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    namespace: dict[str, Any] = {}
    for cell in read_notebook(path).cells:
        if {"parameters", "parameter-rules"} & set(cell.metadata.get("tags", [])):
            try:
                exec(cell.source, namespace)
            except Exception as error:
                raise InputError(f"the parameter cells of {path} fail: {error!r}") from None
    rules = namespace.get("Parameters")
    if not (isinstance(rules, type) and issubclass(rules, ChapterParameters)):
        raise InputError(f"{path} needs a class Parameters in a cell tagged 'parameter-rules'")
    defaults = {name: namespace[name] for name in rules.model_fields if name in namespace}
    return dict(rules.check(defaults | dict(given)))


def save_notebook(notebook: NotebookNode, path: Path) -> None:
    write_text(path, nbformat.writes(notebook))


def is_record(stored: Any) -> bool:
    parts = dict(parameters=dict, values=dict, headlines=list, findings=dict, claims=list)
    return isinstance(stored, dict) and all(
        isinstance(stored.get(name), kind) for name, kind in parts.items()
    )


def recorded(notebook: NotebookNode, chapter: str) -> dict[str, Any]:
    """What the notebook's `Chapter` stored."""
    for cell in reversed(notebook.cells):
        for output in cell.get("outputs", []):
            if is_record(record := output.get("data", {}).get(RECORD_TYPE)):
                return dict(record)
    raise InputError(f"{chapter}.ipynb recorded nothing: its last cell must display its Chapter")
