"""Run independent tasks on threads; the kernels and LAPACK release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from importlib import import_module
from numbers import Integral
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from ecostab._memory import THREAD_ADDRESSES, spare_addresses
from ecostab.errors import EcostabError, InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Tasks submitted per thread: memory stays bounded, and one slow task seldom idles the rest.
_AHEAD = 64
# Threads beyond the cores gain nothing and cost memory, but so few are harmless on any machine.
_ALWAYS_ALLOWED = 4


def worker_count(workers: int | None) -> int:
    """How many are really started: more than the machine can use are not."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    cores = len(usable) or os.cpu_count() or 1
    if workers is None:
        return cores
    if not isinstance(workers, Integral) or workers < 1:
        raise InputError(f"workers must be a whole number, at least 1, not {workers!r}")
    return min(int(workers), max(cores, _ALWAYS_ALLOWED))


@cache
def _thread_pools() -> ThreadpoolController:
    """Finding them takes milliseconds. SciPy's is found only if it is loaded."""
    import_module("scipy.linalg")
    return ThreadpoolController()


def in_parallel(
    function: Callable[[Task], Result], tasks: Sequence[Task], workers: int | None = None
) -> Iterator[Result]:
    """The results in the order of the tasks. An error or interrupt cancels the waiting ones."""
    threads = worker_count(workers)
    if (addresses := spare_addresses()) is not None:  # half of them are left for the work itself
        threads = max(1, min(threads, addresses // (2 * THREAD_ADDRESSES)))
    executor, submitted = ThreadPoolExecutor(threads), deque[Future[Result]]()
    try:
        with _thread_pools().limit(limits=1):  # BLAS threads would only compete with ours
            for task in tasks:
                try:
                    submitted.append(executor.submit(function, task))
                except RuntimeError as error:
                    raise EcostabError(
                        f"the system would not start {threads} threads ({error}); "
                        "ask for fewer workers"
                    ) from None
                if len(submitted) == _AHEAD * threads:
                    yield submitted.popleft().result()
            while submitted:
                yield submitted.popleft().result()
    finally:
        executor.shutdown(cancel_futures=True)
