"""How much memory this process can still take, and the refusal of work that needs more."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import psutil

from ecostab.errors import InputError

NEGLIGIBLE = 50_000_000  # bytes that are not worth a look at the limits
# A thread's stack, its arena in malloc and its buffer in BLAS are mostly addresses, and not memory.
THREAD_ADDRESSES = 120_000_000
_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# For each version of control groups: its controller, the file of its limit, and its use.
_VERSIONS = (("", "memory.max", "anon"), ("memory", "memory.limit_in_bytes", "total_rss"))


class Room(NamedTuple):
    """Bytes that are still to be had, and what sets that limit."""

    size: int
    limit: str


def spare_memory() -> Room:
    rooms = [_in_machine(), *_in_control_groups()]
    if (addresses := spare_addresses()) is not None:
        rooms.append(Room(addresses, "the limit on this process (ulimit)"))
    size, limit = min(rooms)
    return Room(max(size, 0), limit)


def spare_addresses() -> int | None:
    """Under `ulimit -v` and `ulimit -d`. Windows has neither, and macOS does not enforce them."""
    if not hasattr(psutil, "RLIMIT_AS"):
        return None
    process = psutil.Process()
    used = process.memory_info()
    kinds = {psutil.RLIMIT_AS: used.vms, psutil.RLIMIT_DATA: used.data}
    limits = ((process.rlimit(kind)[0], taken) for kind, taken in kinds.items())
    return min((most - taken for most, taken in limits if most >= 0), default=None)


def save_addresses() -> None:
    """Where they are limited, keep Arrow from reserving a gigabyte. Call it before pandas loads."""
    if spare_addresses() is not None:
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")


def require_memory(
    count: int, things: str, each: float, besides: int = 0, remedy: str = ""
) -> None:
    """Refuse `count` things of `each` bytes unless they fit, and say how many would.

    `besides` is needed whatever the count, and `remedy` says what else would lower the need.
    """
    # In Decimal, because a count can be too large for a float.
    needed = int(count) * Decimal(float(each)) + int(besides)
    if needed < NEGLIGIBLE or needed <= (room := spare_memory()).size:
        return
    # With a margin, so that the number is still accepted a moment later.
    most = int((room.size * Decimal("0.97") - int(besides)) / Decimal(float(each or 1)))
    step = 10 ** max(len(str(most)) - 2, 0)
    fitting = f"up to {most // step * step:,} would fit" if most > 0 else "not even one would fit"
    raise InputError(
        f"{_number(int(count))} {things} would need about {_bytes(needed)} of memory, but "
        f"{room.limit} leaves {_bytes(room.size)}; {fitting}" + (f". {remedy}" if remedy else "")
    )


def _in_machine() -> Room:
    memory = psutil.virtual_memory()
    if sys.platform == "darwin":  # it compresses and swaps on demand, so little ever looks free
        return Room(memory.total - psutil.Process().memory_info().rss, "this machine")
    swap = 0
    with suppress(OSError, RuntimeError):  # Windows may have its performance counters off
        swap = psutil.swap_memory().free
    return Room(memory.available + swap, "this machine")


def _in_control_groups() -> Iterator[Room]:
    """The limits of a container or a batch job, on this process's group and those above it."""
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            group = Path(name.lstrip("/"))
            for controller, limit, use in _VERSIONS:
                if controller in controllers.split(","):
                    for level in (group, *group.parents):
                        yield from _in_group(_GROUPS / controller / level, limit, use)


def _in_group(folder: Path, limit: str, use: str) -> Iterator[Room]:
    """Cached files do not count as use, because they are given up on demand."""
    with suppress(OSError, ValueError):  # no such group, or a limit of "max"
        most = int((folder / limit).read_bytes())
        counts = dict(map(bytes.split, (folder / "memory.stat").read_bytes().splitlines()))
        used = int(counts.get(use.encode(), 0))
        yield Room(most - used, "the limit on this container or job (cgroup)")


def _number(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"{Decimal(count):.1e}"


def _bytes(size: int | Decimal) -> str:
    if size < 10**9:
        return f"{size // 10**6} MB"
    return (
        f"{Decimal(size) / 10**9:.1f} GB" if size < 10**11 else f"{_number(int(size) // 10**9)} GB"
    )
