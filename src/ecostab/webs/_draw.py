"""Kernel: draw connected webs."""

import numpy as np

from ecostab._compile import kernel


@kernel
def draw_connected(
    rng: np.random.Generator,
    chance: np.ndarray,
    order: np.ndarray,
    fixed: int,
    most_tries: int,
    members: np.ndarray,
    eats: np.ndarray,
) -> bool:
    """Fill `members` and `eats`; the first `fixed` species of `order` are in every web.

    Only `rng.random` is used: stored rows are redrawn from the stream, and NumPy may change
    how its other distributions consume it.
    """
    size = members.shape[1]
    for web in range(len(members)):
        for _ in range(most_tries):
            _choose(rng, order.copy(), fixed, members[web])
            for i in range(size):
                for j in range(size):
                    p = chance[members[web, i], members[web, j]]
                    eats[web, i, j] = p > 0 and rng.random() < p
            if _connected(eats[web]):
                break
        else:
            return False
    return True


@kernel
def _choose(rng: np.random.Generator, order: np.ndarray, fixed: int, out: np.ndarray) -> None:
    """A partial Fisher-Yates shuffle, reported in ascending order."""
    chosen = np.zeros(len(order), dtype=np.bool_)
    for i in range(len(out)):
        if i >= fixed:
            j = i + int(rng.random() * (len(order) - i))
            order[i], order[j] = order[j], order[i]
        chosen[order[i]] = True
    filled = 0
    for species in range(len(order)):
        if chosen[species]:
            out[filled] = species
            filled += 1


@kernel
def _connected(eats: np.ndarray) -> bool:
    size = len(eats)
    seen = np.zeros(size, dtype=np.bool_)
    queue = np.zeros(size, dtype=np.int64)
    seen[0], visited, found = True, 0, 1
    while visited < found < size:
        i = queue[visited]
        visited += 1
        for j in range(size):
            if not seen[j] and (eats[i, j] or eats[j, i]):
                seen[j], queue[found] = True, j
                found += 1
    return found == size
