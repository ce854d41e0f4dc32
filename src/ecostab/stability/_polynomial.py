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

        for i in range(first):
            product = zero
            for j in range(first, n):
                product += load(matrix, i * n + j) * load(work, v + j)
            product *= tau
            for j in range(first, n):
                store(matrix, i * n + j, load(matrix, i * n + j) - product * load(work, v + j))

        quadratic = zero
        for i in range(first, n):
            product, v_i = zero, load(work, v + i)
            for j in range(first, n):
                entry = load(matrix, i * n + j)
                product += entry * load(work, v + j)
                store(work, left + j, load(work, left + j) + entry * v_i)
            store(work, right + i, tau * product)
            quadratic += v_i * product
        for j in range(first, n):
            overlap = tau * quadratic * load(work, v + j)
            store(work, left + j, tau * (load(work, left + j) - overlap))
        for i in range(first, n):
            v_i, right_i = load(work, v + i), load(work, right + i)
            for j in range(first, n):
                entry = load(matrix, i * n + j) - v_i * load(work, left + j)
                store(matrix, i * n + j, entry - right_i * load(work, v + j))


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
        for power in range(i + 1):
            total = load(minors, i * width + power - 1) if power > 0 else splat(0.0)
            for m in range(power, i + 1):
                total -= load(work, m) * load(minors, m * width + power)
            store(minors, (i + 1) * width + power, total)
        store(minors, (i + 1) * width + i + 1, splat(1.0))
