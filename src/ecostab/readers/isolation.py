"""Other people's parsers of binary files, run in a process of their own.

A few damaged bytes can make one loop for ever, or ask for so much memory that its process aborts.
"""

import faulthandler
import gc
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from ecostab.errors import InputError

Result = TypeVar("Result")

# What a parser may use for any file, and how much more for each byte.
MEMORY, _MEMORY_PER_BYTE = 700_000_000, 40
SECONDS, _SECONDS_PER_BYTE = 10.0, 5e-6
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from ecostab.readers.isolation import serve; serve()"
)


def isolated(parser: Callable[[Path], Result], content: bytes, damaged: str) -> Result:
    """What `parser` makes of a file with this content. `damaged` is the message if it fails."""
    memory = MEMORY + _MEMORY_PER_BYTE * len(content)
    seconds = SECONDS + _SECONDS_PER_BYTE * len(content)
    with tempfile.TemporaryDirectory(prefix="ecostab-", ignore_cleanup_errors=True) as folder:
        given, answer, order = (Path(folder, name) for name in ("given", "answer", "order"))
        given.write_bytes(content)
        order.write_bytes(pickle.dumps(sys.path) + pickle.dumps((parser, given, answer, seconds)))
        with order.open("rb") as orders:
            finished = _run(orders, memory, seconds)
        if not finished:
            raise InputError(damaged)
        with answer.open("rb") as file:
            result = pickle.load(file)
    if isinstance(result, Exception):
        raise result
    return result


def _run(orders: Any, memory: float, seconds: float) -> bool:
    """Whether the process ended well."""
    import psutil  # the process itself imports this module, and has no use for it

    command, nowhere = [sys.executable, "-P", "-c", _START], subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=orders, stdout=nowhere, stderr=nowhere)
    family: list[Any] = []
    try:
        while process.poll() is None:
            with suppress(psutil.Error):  # it may end at any moment
                family = [psutil.Process(process.pid)]
                if sys.platform == "win32":  # where a virtual environment's Python starts another
                    family += family[0].children()
                if sum(one.memory_info().rss for one in family) > memory:
                    raise InputError(
                        f"the file expands to more than {memory / 1e9:.1f} GB; delete any distant "
                        "cells and other objects, or save the table as CSV"
                    )
                if sum(sum(one.cpu_times()[:2]) for one in family) > seconds:
                    return False
            time.sleep(0.01)
        return process.returncode == 0
    finally:
        for child in family[1:]:
            with suppress(psutil.Error):
                child.kill()
        process.kill()
        process.wait()


def serve() -> None:
    """The other process."""
    parser, given, answer, seconds = pickle.load(sys.stdin.buffer)
    faulthandler.dump_traceback_later(30 * seconds, exit=True)  # in case its watcher is killed
    gc.set_threshold(1_000_000)  # a parser makes millions of objects, and little garbage
    try:
        result = parser(given)
    except (InputError, ImportError) as error:  # neither means that the file is damaged
        result = error
    with answer.open("wb") as file:
        pickle.dump(result, file)
