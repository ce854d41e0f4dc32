"""A kernel of this Python, and the watch that tells a silent one from a busy one."""

import os
from collections.abc import Hashable
from contextlib import suppress
from typing import IO, Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

PATIENCE = 60  # seconds without a sign of life. A cell that is at work may take any time


class Kernel:
    """One thread runs a notebook with `options`, while another watches and may kill."""

    def __init__(self) -> None:
        self._manager: Any = None
        self._client: Any = None
        self._cell: NotebookNode | None = None
        self._last_sign: Hashable = None
        self._silence = 0.0
        self.was_killed = False

    @property
    def has_started(self) -> bool:
        return self._cell is not None

    def options(self, log: IO[bytes]) -> dict[str, Any]:
        """For papermill. What the process itself prints goes to `log`."""
        kernel = self
        # Finding the kernel imports its debugger, which in ipykernel 6 prints a warning.
        os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")

        class ThisPython(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # Installed kernels are passed over: "python3" may belong to another environment.
                super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
                kernel._manager = self

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options, stdout=log, stderr=log)

            def client(self, **options: Any) -> Any:
                kernel._client = super().client(**options)
                return kernel._client

        return {
            "kernel_name": "python3",
            "kernel_manager_class": ThisPython,
            "extra_arguments": ["--log-level=CRITICAL"],  # it logs its own shutdown as an error
            "on_cell_execute": self._begin,
            # The watch comes first, since these two clocks run on while a laptop sleeps.
            "start_timeout": 10 * PATIENCE,
            "iopub_timeout": 10 * PATIENCE,
        }

    def _begin(self, cell: NotebookNode, **_: Any) -> None:
        self._cell = cell

    def is_silent(self, waited: float) -> bool:
        """Whether, with `waited` more seconds, it has given no sign of life for too long."""
        # The client notes in the cell when the kernel takes it up, and when it has done.
        stages = frozenset(self._cell.metadata.get("execution", ()) if self._cell else ())
        at_work = "iopub.status.busy" in stages and "iopub.status.idle" not in stages
        sign = (id(self._cell), stages, at_work and self._processor_time())
        # A thread of the kernel echoes the heartbeat without the GIL, so no computation stops it.
        beating = self.has_started and self._client.hb_channel.is_beating()
        if beating and "iopub.status.busy" not in stages:
            waited /= 10  # a cell can seize the GIL before the kernel has said that it is busy
        alive = sign != self._last_sign or (at_work and beating)
        self._last_sign, self._silence = sign, 0 if alive else self._silence + waited
        return self._silence > PATIENCE

    def kill(self) -> None:
        self.was_killed = True
        for process in self._processes():
            with suppress(psutil.Error):
                process.kill()

    def _processor_time(self) -> float:
        with suppress(psutil.Error):
            return sum(sum(process.cpu_times()[:2]) for process in self._processes())
        return 0

    def _processes(self) -> list[psutil.Process]:
        """With its children: in a virtual environment on Windows, the first only launches it."""
        launched = getattr(getattr(self._manager, "provisioner", None), "process", None)
        if launched and launched.poll() is None:
            with suppress(psutil.Error):
                process = psutil.Process(launched.pid)
                return [*process.children(recursive=True), process]
        return []
