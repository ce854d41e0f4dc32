"""The one stability verdict: polynomials or certificates, and LAPACK wherever they are in doubt."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecostab._checks import Booleans, Floats, finite_array
from ecostab._memory import require_memory
from ecostab._parallel import in_parallel
from ecostab.errors import InputError
from ecostab.generalized.parameters import JacobianFamily
from ecostab.stability._grid import LAPACK
from ecostab.stability._stack import judge_stack
from ecostab.stability.shortcuts import LARGEST_POLYNOMIAL, Grid

TOLERANCE = 1e-8
ROUTES = ("interpolated", "direct", "lapack", "certified")
_WORK_WORTH_THREADS = 10**8  # points × species³
_ENTRIES_PER_BATCH = 2**20
_SAFE_POWER = 400  # of two


class Verdicts(NamedTuple):
    """Arrays of shape (webs, S, F), or (matrices,) for a stack. `route` indexes ROUTES."""

    stable: Booleans
    route: NDArray[np.int8]

    @property
    def route_counts(self) -> dict[str, int]:
        return {name: int(np.count_nonzero(self.route == i)) for i, name in enumerate(ROUTES)}


def is_stable(leading_real_part: ArrayLike, tolerance: float) -> Booleans:
    return np.asarray(leading_real_part) < -tolerance


def checked_tolerance(tolerance: float) -> float:
    margin = float(finite_array("tolerance", tolerance, ()))
    if margin < 0:
        raise InputError(f"tolerance must not be negative, but is {margin:g}")
    return margin


def grid_verdicts(
    family: JacobianFamily, production: Floats, feeding: Floats, tolerance: float
) -> Verdicts:
    """Whether max Re λ < −tolerance, for every web at every S and F."""
    grid = Grid(family, production, feeding, tolerance)
    return _finished(grid, Verdicts(*grid.shortcuts()), map)


def profile_verdicts(
    family: JacobianFamily,
    production: Floats,
    feeding: Floats,
    tolerance: float,
    workers: int | None = None,
) -> Verdicts:
    """The same for one web, on several threads where that helps."""
    require_memory(len(production) * len(feeding), "points (production × feeding)", 12)
    grid = Grid(family, production, feeding, tolerance)
    if len(production) * len(feeding) * grid.size**3 < _WORK_WORTH_THREADS:
        return grid_verdicts(*grid)
    parts = zip(*in_parallel(Grid.shortcuts, grid.blocks(), workers), strict=True)
    sure = Verdicts(*(np.concatenate(part, axis=2) for part in parts))
    return _finished(grid, sure, partial(in_parallel, workers=workers))


def _finished(grid: Grid, verdicts: Verdicts, each: Callable[..., Iterator[Any]]) -> Verdicts:
    """Fill in the points that the shortcuts left."""

    def by_lapack(points: NDArray[np.intp]) -> None:
        web, row, column = np.unravel_index(points, verdicts.route.shape)
        leading = leading_eigenvalues(grid.family, web, grid.production[row], grid.feeding[column])
        verdicts.stable[web, row, column] = is_stable(leading.real, grid.tolerance)

    doubtful = np.flatnonzero(verdicts.route == LAPACK)
    step = max(1, _WORK_WORTH_THREADS // grid.size**3)
    batches = [doubtful[start : start + step] for start in range(0, len(doubtful), step)]
    if batches:
        list(each(by_lapack, batches))
    return verdicts


def stack_verdicts(jacobians: Floats, tolerance: float) -> Verdicts:
    """The same verdict for a stack of unrelated Jacobians of one size."""
    count, size, _ = jacobians.shape
    stable, route = np.zeros(count, dtype=bool), np.full(count, LAPACK, dtype=np.int8)
    if size <= LARGEST_POLYNOMIAL:
        judge_stack(np.require(jacobians, float, ["C", "W"]), float(tolerance), stable, route)
    doubtful = np.flatnonzero(route == LAPACK)
    stable[doubtful] = is_stable(leading_of_stack(jacobians[doubtful]).real, tolerance)
    return Verdicts(stable, route)


def leading_eigenvalues(
    family: JacobianFamily, webs: ArrayLike, production: ArrayLike, feeding: ArrayLike
) -> NDArray[np.complex128]:
    """The eigenvalue with the largest real part (the upper one of a pair), by LAPACK."""
    points = np.broadcast_arrays(webs, production, feeding)
    require_memory(points[0].size, "leading eigenvalues", 40)
    web, s, f = (axis.ravel() for axis in points)
    leading = np.empty(len(web), dtype=complex)
    step = max(1, _ENTRIES_PER_BATCH // family.constant[0].size)
    for start in range(0, len(web), step):
        batch = slice(start, start + step)
        with np.errstate(over="ignore", invalid="ignore"):
            jacobians = family.at(web[batch], s[batch], f[batch])
        leading[batch] = leading_of_stack(jacobians)
    return leading.reshape(points[0].shape)


def leading_of_stack(jacobians: Floats) -> NDArray[np.complex128]:
    """The same eigenvalue of each matrix in a stack."""
    if not np.isfinite(jacobians).all():
        raise InputError("the Jacobian overflows: a turnover rate or an elasticity is too large")
    spectra = spectra_of(jacobians)
    chosen = spectra[np.arange(len(spectra)), spectra.real.argmax(axis=1)]
    return chosen.real + 1j * np.abs(chosen.imag)


def spectra_of(jacobians: Floats) -> NDArray[np.complex128]:
    """All eigenvalues. The LAPACK of NumPy 2.3 rescales a matrix beyond 1e±138, and not back."""
    power = np.frexp(np.abs(jacobians).max(axis=(-2, -1), initial=0))[1]
    power = np.where(np.abs(power) > _SAFE_POWER, power, 0)[..., None]
    found = np.linalg.eigvals(np.ldexp(jacobians, -power[..., None])).astype(complex)
    found.real, found.imag = np.ldexp(found.real, power), np.ldexp(found.imag, power)
    return found
