"""Run notebooks with papermill, each in a kernel of this Python."""

import logging
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

import papermill
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from ecostab._notices import notify
from ecostab._parallel import worker_count
from ecostab.book.cells import forget_alt_texts
from ecostab.book.kernel import Kernel
from ecostab.book.notebook import changed_parameters, read_notebook
from ecostab.chapter.parameters import spelt
from ecostab.errors import EcostabError, InputError

Key = TypeVar("Key")

_GLANCE = 0.25  # seconds between looks at the kernels; Windows sees Ctrl-C only then
_STOP_SECONDS = 10
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_REMEDY = "`pip install --upgrade ipykernel jupyter-client nbclient pyzmq` may help"


class _NoStartError(EcostabError):
    pass


def execute(path: Path, parameters: Mapping[str, Any] | None = None) -> NotebookNode:
    """The executed notebook. Its progress bars go to our standard error."""
    with closing(execute_all({path: (path, parameters or {})})) as finished:
        return next(finished)[1]


def execute_all(
    jobs: Mapping[Key, tuple[Path, Mapping[str, Any]]], workers: int | None = None
) -> Generator[tuple[Key, NotebookNode], None, None]:
    """Run notebooks with their parameters, several at a time, and yield each as it ends.

    A failure, an interrupt or a silent kernel stops the rest.
    """
    waiting, most = deque(jobs), worker_count(workers)
    running: dict[Future[NotebookNode], tuple[Key, Kernel]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < most:
                key, kernel, outcome = waiting.popleft(), Kernel(), Future[NotebookNode]()
                running[outcome] = key, kernel
                _start(*jobs[key], kernel, outcome)
            for outcome in wait(running, _GLANCE, FIRST_COMPLETED).done:
                notebook = outcome.result()
                yield running.pop(outcome)[0], notebook
            # Counting glances, not the clock, forgives a sleeping laptop or a suspended job.
            for key, kernel in running.values():
                if kernel.is_silent(_GLANCE):
                    fault = "stopped answering" if kernel.has_started else "never answered"
                    raise EcostabError(f"the kernel of {jobs[key][0].name} {fault}; {_REMEDY}")
    finally:
        _stop({outcome: kernel for outcome, (_, kernel) in running.items()})


def _start(
    path: Path, parameters: Mapping[str, Any], kernel: Kernel, outcome: Future[NotebookNode]
) -> None:
    def run() -> None:
        try:
            outcome.set_result(_execute_persistently(path, parameters, kernel))
        except BaseException as error:
            outcome.set_exception(error)

    notify(f"running {path.name}" + (f" with {spelt(parameters)}" if parameters else ""))
    # A daemon, so that a client that hangs cannot keep the command from ending.
    threading.Thread(target=run, daemon=True).start()


def _stop(kernels: Mapping[Future[NotebookNode], Kernel]) -> None:
    """Again and again, because a thread may be about to start its kernel."""
    deadline, ended = time.monotonic() + _STOP_SECONDS, False
    while not ended:
        ended = not wait(kernels, 0.05).not_done or time.monotonic() > deadline
        for kernel in kernels.values():
            kernel.kill()


def _execute_persistently(
    path: Path, parameters: Mapping[str, Any], kernel: Kernel
) -> NotebookNode:
    """Another program can take a port between Jupyter's choosing it and the kernel's using it."""
    with suppress(_NoStartError):
        return _execute(path, parameters, kernel)
    if kernel.was_killed:
        raise EcostabError(f"{path.name} was stopped")
    return _execute(path, parameters, kernel)


def _execute(path: Path, parameters: Mapping[str, Any], kernel: Kernel) -> NotebookNode:
    checked, source = changed_parameters(path, parameters), read_notebook(path)
    source.metadata["kernelspec"] = _KERNEL | source.metadata.get("kernelspec", {})
    source.metadata.pop("papermill", None)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with tempfile.TemporaryFile() as log:
        try:
            # Papermill is given no path, in which it would take braces for a template.
            notebook = papermill.execute_notebook(
                source,
                None,
                checked,
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                stderr_file=sys.stderr,
                log_output=True,
                **kernel.options(log),
            )
        except papermill.PapermillExecutionError as error:
            raise _failure_of_cell(path, error) from None
        except DeadKernelError:
            raise EcostabError(f"{path.name} was killed, perhaps for lack of memory") from None
        except Exception as error:  # Jupyter's packages have no error in common
            log.seek(0)
            said = log.read().decode("utf-8", "replace").strip().splitlines()
            kind, fault, cause = EcostabError, "failed", f"{type(error).__name__}: {error}"
            if not kernel.has_started:
                kind, fault, cause = _NoStartError, "cannot start", said[-1] if said else cause
            raise kind(f"the kernel of {path.name} {fault} ({cause}); {_REMEDY}") from None
    if any(
        cell.metadata.get("papermill", {}).get("status") != "completed" for cell in notebook.cells
    ):
        raise EcostabError(f"{path.name} exited before its last cell")
    if checked:
        forget_alt_texts(notebook)
    return _without_run_details(notebook)


def _failure_of_cell(path: Path, error: papermill.PapermillExecutionError) -> EcostabError:
    if error.ename == InputError.__name__:
        return InputError(f"{path.name}: {error.evalue}")
    if error.ename == EcostabError.__name__:
        return EcostabError(f"{path.name}: {error.evalue}")
    cause = "out of memory" if error.ename == "MemoryError" else f"{error.ename}: {error.evalue}"
    return EcostabError(f"{path.name} stopped at In [{error.exec_count}]: {cause}")


def _without_run_details(notebook: NotebookNode) -> NotebookNode:
    """Drop times, paths and progress bars, which Quarto would copy into the pages."""
    notebook.metadata["papermill"] = {"parameters": notebook.metadata.papermill.parameters}
    for cell in notebook.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    return notebook
