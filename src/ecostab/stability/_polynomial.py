"""Kernels: the characteristic polynomials of eight matrices at once.

A matrix is n · n lanes, row by row.
"""

import numpy as np

from ecostab._compile import kernel
from ecostab.stability._lanes import copysign, load, splat, sqrt, store, where_positive

NEGLIGIBLE = 1e-280  # smaller numbers may have lost digits to underflow


@kernel
def reduce_to_hessenberg(matrix: np.ndarray, n: int, work: np.ndarray) -> None:
    """Householder similarity transforms, in place; they need no pivoting and so no branches.

    Each step applies both sides in one pass, as A − v leftᵀ − right vᵀ. Entries below the
    subdiagonal are left as they were. `work` holds 3 n lanes.
    """
    v, left, right = 0, n, 2 * n
    zero = splat(0.0)
    for k in range(n - 2):
        first = k + 1
        squares = zero
        for i in range(first, n):
            entry = load(matrix, i * n + k)
            store(work, v + i, entry)
            store(work, left + i, zero)
            squares += entry * entry
        head = load(work, v + first)
        norm = copysign(sqrt(squares), head)
        store(work, v + first, head + norm)
        store(matrix, first * n + k, zero - norm)
        tau = where_positive(squares - splat(NEGLIGIBLE), splat(1.0) / (norm * (head + norm)))

        # Rows go in pairs, to halve the loads of v and left. An odd one out is paired with itself.
        for i in range(0, first, 2):
            upper, lower = i * n, min(i + 1, k) * n
            above, below = zero, zero
            for j in range(first, n):
                v_j = load(work, v + j)
                above += load(matrix, upper + j) * v_j
                below += load(matrix, lower + j) * v_j
            above, below = above * tau, below * tau
            for j in range(first, n):
                v_j, other = load(work, v + j), load(matrix, lower + j)
                store(matrix, upper + j, load(matrix, upper + j) - above * v_j)
                store(matrix, lower + j, other - below * v_j)

        quadratic = zero
        for i in range(first, n, 2):
            after = min(i + 1, n - 1)
            v_i, v_after = load(work, v + i), load(work, v + after) if after > i else zero
            above, below = zero, zero
            for j in range(first, n):
                entry, other = load(matrix, i * n + j), load(matrix, after * n + j)
                v_j = load(work, v + j)
                above += entry * v_j
                below += other * v_j
                store(work, left + j, load(work, left + j) + entry * v_i + other * v_after)
            store(work, right + i, tau * above)
            store(work, right + after, tau * below)
            quadratic = quadratic + v_i * above + v_after * below
        for j in range(first, n):
            overlap = tau * quadratic * load(work, v + j)
            store(work, left + j, tau * (load(work, left + j) - overlap))
        # Upward, so as to begin with the rows that are still in the cache.
        for i in range(n - 1, k, -2):
            before = max(i - 1, first)
            v_i, right_i = load(work, v + i), load(work, right + i)
            v_before, right_before = load(work, v + before), load(work, right + before)
            for j in range(first, n):
                v_j, left_j = load(work, v + j), load(work, left + j)
                other = load(matrix, before * n + j) - v_before * left_j - right_before * v_j
                store(matrix, i * n + j, load(matrix, i * n + j) - v_i * left_j - right_i * v_j)
                store(matrix, before * n + j, other)


@kernel
def hessenberg_polynomial(matrix: np.ndarray, n: int, work: np.ndarray, minors: np.ndarray) -> None:
    """det(x I − H) of every leading block, by expansion along its last column.

    Row m of `minors`, n + 1 lanes wide, gets the coefficients of the m × m block, constant first.
    """
    width = n + 1
    store(minors, 0, splat(1.0))
    for i in range(n):
        chain = splat(1.0)
        for m in range(i, -1, -1):
            store(work, m, chain * load(matrix, m * n + i))
            if m > 0:
                chain *= load(matrix, m * n + m - 1)
        # Two powers at a time, so that neither sum waits for its own last term.
        for power in range(0, i + 1, 2):
            total = load(minors, i * width + power - 1) if power > 0 else splat(0.0)
            total -= load(work, power) * load(minors, power * width + power)
            following = load(minors, i * width + power)
            for m in range(power + 1, i + 1):
                factor = load(work, m)
                total -= factor * load(minors, m * width + power)
                following -= factor * load(minors, m * width + power + 1)
            store(minors, (i + 1) * width + power, total)
            store(minors, (i + 1) * width + power + 1, following)
        store(minors, (i + 1) * width + i + 1, splat(1.0))
