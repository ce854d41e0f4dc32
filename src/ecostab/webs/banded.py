"""Webs in which each species eats a band of smaller ones (Awender 2023, section 2.4.1)."""

from numbers import Integral

import numpy as np

from ecostab._memory import require_memory
from ecostab.errors import InputError
from ecostab.webs.foodweb import FoodWeb

LINK_ORDERS = ("top-down", "bottom-up")
_LARGEST = 2000


def banded_web(size: int, upper: int, lower: int) -> FoodWeb:
    """The web (N, U, L): species are ranked by body size, and i eats j if U ≤ i − j ≤ L.

    `upper` is U, the rank gap to the largest prey, and `lower` is L, the gap to the smallest.
    Species are named by rank, from "0". The web has no masses; see `ranked_turnover`.
    """
    if not all(isinstance(number, Integral) for number in (size, upper, lower)):
        raise InputError(f"(N, U, L) must be whole numbers, not {(size, upper, lower)}")
    if not 1 <= upper <= lower < size <= _LARGEST or 2 * upper > size:
        raise InputError(
            f"(N, U, L) needs 1 ≤ U ≤ L < N ≤ {_LARGEST} and U ≤ N/2, "
            f"but is ({size}, {upper}, {lower})"
        )
    gap = np.subtract.outer(np.arange(size), np.arange(size))
    return FoodWeb((upper <= gap) & (gap <= lower), names=map(str, range(size)))


def widening_webs(size: int, upper: int, lower: int, order: str = "top-down") -> list[FoodWeb]:
    """The webs from (N, U, L) to (N, U, L + 1), both included, one new link apart.

    "top-down" gives the largest predator its new prey first, and "bottom-up" the smallest.
    """
    if order not in LINK_ORDERS:
        raise InputError(f"order must be one of {', '.join(LINK_ORDERS)}, not {order!r}")
    webs = [banded_web(size, upper, lower)]
    new = np.argwhere(banded_web(size, upper, lower + 1).eats & ~webs[0].eats)
    require_memory(len(new), f"webs of {size:,} species (N − L − 1)", 9 * int(size) ** 2)
    for link in new[::-1] if order == "top-down" else new:
        eats = webs[-1].eats.copy()
        eats[tuple(link)] = True
        webs.append(FoodWeb(eats, names=webs[0].names))
    return webs
