"""Compute chunks on a Dask distributed cluster."""

import asyncio
import logging
import os
import pickle
import queue
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from typing import Any

from threadpoolctl import threadpool_limits

from ecostab._notices import notify
from ecostab.ensembles.identity import CODE_IDENTITY
from ecostab.ensembles.specification import Chunk, ChunkResult, Specification
from ecostab.errors import EcostabError, InputError

CONNECT_SECONDS = 10
CHUNKS_PER_THREAD = 4  # in flight: enough to hide the network, and no more
SILENT_SECONDS = 300  # after which a scheduler that is frozen or cut off counts as lost
_RECOUNT_SECONDS = 1
_CLIENT_LOGS = ("distributed.client", "distributed.batched", "distributed.core")


def scheduler_address(address: object) -> str | None:
    """The one that was given, or else that of ECOSTAB_SCHEDULER. None means local threads."""
    if address is None:
        return os.environ.get("ECOSTAB_SCHEDULER", "").strip() or None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {address!r}")
    return address


def on_cluster(
    specification: Specification, chunks: Mapping[int, Chunk], address: str
) -> Generator[tuple[int, ChunkResult], None, None]:
    """Each chunk's key and result, as they finish. Dask repeats the chunks of a lost worker."""
    with _client(address.strip()) as client:
        from distributed import KilledWorker

        try:
            yield from _results(client, specification, chunks)
        except KilledWorker:
            raise EcostabError(
                f"several workers of {address} died on one chunk; they may lack memory or time"
            ) from None
        except ImportError as error:
            raise EcostabError(
                f"a worker of {address} cannot load the computation ({error}); "
                "start the workers from an environment like this one, with the same ecostab"
            ) from None
        except Exception as error:
            # What Dask raises depends on what the client was doing at that moment.
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise EcostabError(
                f"lost the Dask scheduler at {address}; run this again to resume"
            ) from None


@contextmanager
def _client(address: str) -> Iterator[Any]:
    """A client that logs no tracebacks about a broken connection, which we report ourselves."""
    client = _connect(address)

    def is_news(record: logging.LogRecord) -> bool:
        broken = record.exc_info and isinstance(record.exc_info[1], OSError)
        return client.status == "running" and not broken

    logs = [logging.getLogger(name) for name in _CLIENT_LOGS]
    for log in logs:
        log.addFilter(is_news)
    try:
        yield client
    finally:
        with suppress(OSError, CancelledError):
            client.close(timeout=CONNECT_SECONDS)
        for log in logs:
            log.removeFilter(is_news)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise EcostabError(
            "a scheduler needs Dask, which is ecostab's 'cluster' extra: pip install distributed"
        ) from None
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already has an event loop
            thread.submit(asyncio.run, _greet(address)).result()
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, EOFError):
        raise EcostabError(
            f"no Dask scheduler answered at {address} within {CONNECT_SECONDS} seconds"
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{address!r} is not a usable scheduler address: {error}") from None
    except ImportError as error:  # Dask's word for versions that cannot work together
        raise EcostabError(f"cannot use the scheduler at {address}: {error}") from None


async def _greet(address: str) -> None:
    """Dask's own timeout does not cover a port that accepts the connection and then is silent."""
    from distributed import Security, rpc

    options = Security().get_connection_args("client")
    async with asyncio.timeout(CONNECT_SECONDS), rpc(address, connection_args=options) as remote:
        if (role := (await remote.identity())["type"]) in ("Worker", "Nanny"):
            raise ValueError(f"it belongs to a Dask {role.lower()}")


def _results(
    client: Any, specification: Specification, chunks: Mapping[int, Chunk]
) -> Iterator[tuple[int, ChunkResult]]:
    # Unlike pickle, it carries a class that a notebook or script defines.
    import cloudpickle  # type: ignore[import-untyped]

    task = _task(cloudpickle.dumps(specification))
    waiting, running = iter(chunks.items()), dict[Any, int]()
    finished = queue.SimpleQueue[Any]()
    remaining, threads, counted = len(chunks), None, 0.0
    while remaining:
        if client.status != "running":
            raise ConnectionError
        if threads is None or time.monotonic() - counted > _RECOUNT_SECONDS:
            workers = client.sync(client.scheduler.ncores, callback_timeout=SILENT_SECONDS)
            before, threads, counted = threads, sum(workers.values()), time.monotonic()
            if threads == 0 and before != 0:
                notify("the cluster has no workers; waiting for one to join")
        for key, chunk in islice(waiting, max(0, CHUNKS_PER_THREAD * threads - len(running))):
            future = client.submit(task, cloudpickle.dumps(chunk), pure=False)
            running[future] = key
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=_RECOUNT_SECONDS)
        except queue.Empty:
            continue
        if future.status == "error" and isinstance(error := future.exception(), OSError):
            raise EcostabError(f"a worker could not compute a chunk: {error}")
        yield running.pop(future), future.result(SILENT_SECONDS)
        future.release()
        remaining -= 1


def _task(specification: bytes) -> Callable[[bytes], ChunkResult]:
    """A closure over plain values, so that the scheduler needs no ecostab to pass it on."""
    identity = CODE_IDENTITY

    def ensemble_chunk(chunk: bytes) -> ChunkResult:
        return compute_on_worker(identity, specification, chunk)

    return ensemble_chunk


def compute_on_worker(identity: dict[str, str], specification: bytes, chunk: bytes) -> ChunkResult:
    """Every chunk checks the code, because a worker can join at any time."""
    for name, own in CODE_IDENTITY.items():
        if own != identity.get(name):
            raise EcostabError(
                f"a worker has {name} {own}, but this run has {name} {identity.get(name)}; "
                "install the same on both, and restart the workers"
            )
    return _unpack(specification).compute(pickle.loads(chunk))


@lru_cache(maxsize=4)
def _unpack(pickled: bytes) -> Specification:
    specification = pickle.loads(pickled)
    threadpool_limits(1)  # as in a local run, and after the imports that load BLAS
    return specification
