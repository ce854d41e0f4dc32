"""Read a chapter's notebook, check its parameters, and run it with papermill."""

import logging
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from ecostab._files import write_text
from ecostab.errors import EcostabError, InputError
from ecostab.report.chapter import RECORD_TYPE


def read_notebook(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a readable notebook: {error}") from None


def check_parameters(path: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given parameters in their proper types, checked before any kernel starts."""
    namespace: dict[str, Any] = {}
    for cell in read_notebook(path).cells:
        if {"parameters", "parameter-rules"} & set(cell.metadata.get("tags", [])):
            try:
                exec(cell.source, namespace)
            except Exception as error:
                raise InputError(f"the parameter cells of {path} fail: {error!r}") from None
    if "Parameters" not in namespace:
        raise InputError(f"{path} needs a class Parameters in a cell tagged 'parameter-rules'")
    rules = namespace["Parameters"]
    defaults = {name: namespace[name] for name in rules.model_fields if name in namespace}
    checked = rules.check(defaults | dict(given))
    return {name: getattr(checked, name) for name in given}


def execute(path: Path, parameters: Mapping[str, Any] | None = None) -> NotebookNode:
    """Run a notebook in this Python. Its progress bars go to our standard error."""
    import papermill  # slow to import, and unchanged notebooks never need it
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    class ThisPython(AsyncKernelManager):
        """Passes over installed kernels, since "python3" may belong to another environment."""

        def __init__(self, **options: Any) -> None:
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    checked = check_parameters(path, parameters or {})
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        try:
            notebook = papermill.execute_notebook(
                path,
                Path(scratch) / path.name,
                checked,
                kernel_name="python3",
                kernel_manager_class=ThisPython,
                extra_arguments=["--log-level=CRITICAL"],  # it logs its own shutdown as an error
                progress_bar=False,
                request_save_on_cell_execute=False,
                stderr_file=sys.stderr,
                log_output=True,
            )
        except papermill.PapermillExecutionError as error:
            raise EcostabError(
                f"{path.name} stopped at In [{error.exec_count}]: {error.ename}: {error.evalue}"
            ) from None
    if any(
        cell.metadata.get("papermill", {}).get("status") != "completed" for cell in notebook.cells
    ):
        raise KeyboardInterrupt  # papermill swallows it and returns the unfinished notebook
    return _without_run_details(notebook)


def save_notebook(notebook: NotebookNode, path: Path) -> None:
    write_text(path, nbformat.writes(notebook))


def recorded(notebook: NotebookNode, chapter: str) -> dict[str, Any]:
    """The values and claims that the notebook's `Chapter` stored."""
    for cell in reversed(notebook.cells):
        for output in cell.get("outputs", []):
            if RECORD_TYPE in output.get("data", {}):
                return dict(output.data[RECORD_TYPE])
    raise InputError(f"{chapter}.ipynb recorded nothing: its last cell must display its Chapter")


def _without_run_details(notebook: NotebookNode) -> NotebookNode:
    """Drop times, paths and progress bars, which Quarto would copy into the pages."""
    notebook.metadata["papermill"] = {"parameters": notebook.metadata.papermill.parameters}
    for cell in notebook.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    return notebook
