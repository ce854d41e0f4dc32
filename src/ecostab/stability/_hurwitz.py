"""Kernel: the Routh-Hurwitz test on eight polynomials whose coefficients are uncertain."""

import numpy as np

from ecostab._compile import kernel
from ecostab.stability._lanes import ALL_LANES, load, magnitude, positive, splat, store

CORNERS = 4
AGREEMENT = 0.25


@kernel
def judge(
    coefficients: np.ndarray, errors: np.ndarray, n: int, tables: np.ndarray
) -> tuple[int, int]:
    """Bit masks of the lanes that are surely stable and surely not. Others are doubtful.

    Coefficients run from xⁿ down, each known to within its error. By Kharitonov's theorem all
    polynomials in that box are stable if four of its corners are. A lane is unstable if a
    coefficient is negative throughout the box, or if the four Routh tables agree, row by row,
    down to a negative entry. `tables` holds CORNERS · (n + 2) lanes.
    """
    zero = splat(0.0)
    unstable, undecided = 0, ALL_LANES
    for j in range(n + 1):
        value, error = load(coefficients, j), load(errors, j)
        unstable |= positive(zero - (value + error))
        undecided &= positive(value - error)
        for corner in range(CORNERS):
            raised = (j + corner) & 2  # the sign patterns − − + +, shifted by the corner
            store(tables, j * CORNERS + corner, value + error if raised else value - error)
    for corner in range(CORNERS):
        store(tables, (n + 1) * CORNERS + corner, zero)

    # Two rows of the Routh table lie interleaved, and each step overwrites the older one.
    for row in range(1, n):
        if undecided == 0:
            break
        for corner in range(CORNERS):
            at = row * CORNERS + corner
            ratio = load(tables, at - CORNERS) / load(tables, at)
            for j in range(at + CORNERS, (n + 1) * CORNERS, 2 * CORNERS):
                store(tables, j, load(tables, j) - ratio * load(tables, j + CORNERS))
        entry = load(tables, (row + 1) * CORNERS)
        for corner in range(1, CORNERS):
            gap = magnitude(load(tables, (row + 1) * CORNERS + corner) - entry)
            undecided &= positive(splat(AGREEMENT) * magnitude(entry) - gap)
        unstable |= undecided & positive(zero - entry)
        undecided &= positive(entry)
    return undecided, unstable
