"""Kernel: verdicts on a stack of Jacobians, with eight of them in the vector lanes."""

import numpy as np

from ecostab._compile import kernel
from ecostab.stability._grid import DIRECT, NOISE_MARGIN, expand, time_unit
from ecostab.stability._hurwitz import CORNERS, judge
from ecostab.stability._lanes import LANES, empty_lanes, load, magnitude, splat, store
from ecostab.stability._polynomial import NEGLIGIBLE

# Neighbouring lanes say nothing of each other's rounding here, so each is measured by itself.
REPEATS = 3


@kernel
def judge_stack(
    jacobians: np.ndarray, tolerance: float, stable: np.ndarray, route: np.ndarray
) -> None:
    """Set `stable` and `route` wherever a verdict is sure. `route` comes filled with LAPACK."""
    count, n, _ = jacobians.shape
    matrix, samples = empty_lanes(n * n), empty_lanes(REPEATS * (n + 1))
    room = (matrix, empty_lanes(3 * n), empty_lanes((n + 1) * (n + 1)), samples)
    shifted, errors, tables = empty_lanes(n * n), empty_lanes(n + 1), empty_lanes(CORNERS * (n + 2))
    units = np.empty(REPEATS)
    for repeat in range(REPEATS):
        units[repeat] = time_unit(repeat)

    for start in range(0, count, LANES):
        used = min(LANES, count - start)
        _gather(jacobians, start, used, tolerance, shifted)
        for j in range(n + 1):
            store(errors, j, splat(NEGLIGIBLE))
        for repeat in range(REPEATS):
            squares = splat(0.0)
            for position in range(n * n):
                entry = splat(units[repeat]) * load(shifted, position)
                store(matrix, position, entry)
                squares += entry * entry
            expand(n, repeat, units[repeat], squares, room, errors)
        for j in range(n + 1):
            noise = splat(0.0)
            for repeat in range(1, REPEATS):
                noise += magnitude(load(samples, repeat * (n + 1) + j) - load(samples, j))
            store(errors, j, load(errors, j) + splat(NOISE_MARGIN) * noise)
        yes, no = judge(samples, errors, n, tables)
        for lane in range(used):
            if (yes | no) >> lane & 1:
                stable[start + lane] = yes >> lane & 1
                route[start + lane] = DIRECT


@kernel
def _gather(
    jacobians: np.ndarray, start: int, used: int, tolerance: float, out: np.ndarray
) -> None:
    """J + tolerance · I in lanes, in a unit of time that keeps the first one's coefficients in
    range. If it does not suit another, that one's verdict is doubtful."""
    n = jacobians.shape[1]
    log_rate = 0.0
    for i in range(n):
        rate = NEGLIGIBLE
        for j in range(n):
            rate += abs(jacobians[start, i, j])
        log_rate += np.log(rate) / n
    scale = np.exp(-log_rate)
    for lane in range(LANES):
        source = start + min(lane, used - 1)
        for i in range(n):
            for j in range(n):
                out[(i * n + j) * LANES + lane] = scale * jacobians[source, i, j]
            out[(i * n + i) * LANES + lane] += scale * tolerance
