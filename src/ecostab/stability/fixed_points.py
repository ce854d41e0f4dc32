"""The fixed points of a specific model, classified by their eigenvalues."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecostab._checks import Floats, positive_array
from ecostab.errors import InputError
from ecostab.specific.model import SpecificModel
from ecostab.specific.roots import find_roots
from ecostab.stability.verdict import TOLERANCE, checked_tolerance, is_stable

_MOST_VARIABLES_WITH_BOUNDARY = 10


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """A steady state of a specific model.

    Attributes
    ----------
    state : the values of the variables.
    eigenvalues : those of the Jacobian, by falling real part.
    stable : whether every real part is below −tolerance.
    kind : see `classify`.
    """

    state: Floats
    eigenvalues: NDArray[np.complex128]
    stable: bool
    kind: str

    def __repr__(self) -> str:
        return f"<FixedPoint: {self.kind} at ({', '.join(f'{x:.6g}' for x in self.state)})>"


def spectrum(jacobian: Floats) -> NDArray[np.complex128]:
    """The eigenvalues by falling real part; NaN where the derivative does not exist."""
    if not np.isfinite(jacobian).all():
        return np.full(len(jacobian), np.nan, dtype=complex)
    return np.sort(np.linalg.eigvals(jacobian).astype(complex))[::-1]


def classify(eigenvalues: NDArray[np.complex128], tolerance: float = TOLERANCE) -> str:
    """ "stable" or "unstable" with "node" or "focus"; or "saddle", "marginal" or "undefined".

    A focus has a complex leading eigenvalue, and a saddle has both growing and decaying modes.
    """
    real = eigenvalues.real
    if np.isnan(real).any():
        return "undefined"
    shape = "focus" if abs(eigenvalues[real.argmax()].imag) > tolerance else "node"
    if is_stable(real.max(), tolerance):
        return f"stable {shape}"
    if real.max() <= tolerance:
        return "marginal"
    return "saddle" if real.min() < -tolerance else f"unstable {shape}"


def fixed_points(
    model: SpecificModel,
    upper: ArrayLike,
    *,
    boundary: bool = True,
    starts: int = 256,
    tolerance: float = TOLERANCE,
) -> list[FixedPoint]:
    """The fixed points with every variable from 0 to `upper`, in rising order of state.

    This is a search by Newton's method, so it can miss a point; more `starts` make that less
    likely. A line of fixed points comes back as many points, each with a zero eigenvalue.

    Parameters
    ----------
    upper : a bound for all variables, or one for each.
    boundary : include the points at which some variables are zero.
    starts : the number of starting states for each set of non-zero variables.
    """
    if not isinstance(model, SpecificModel):
        raise InputError(f"model must be a SpecificModel, not {type(model).__name__}")
    if not isinstance(starts, Integral) or starts < 1:
        raise InputError(f"starts must be a whole number, at least 1, not {starts!r}")
    size, margin = len(model.variables), checked_tolerance(tolerance)
    if boundary and size > _MOST_VARIABLES_WITH_BOUNDARY:
        raise InputError(f"{size} variables can be zero in too many ways; pass boundary=False")
    roots = find_roots(model, positive_array("upper", upper, (size,)), starts, boundary)
    return [fixed_point(model, state, margin) for state in roots]


def fixed_point(model: SpecificModel, state: Floats, tolerance: float = TOLERANCE) -> FixedPoint:
    """Classify a state that is known to be steady."""
    eigenvalues = spectrum(model.jacobian(state))
    stable = bool(is_stable(eigenvalues[0].real, tolerance))
    return FixedPoint(state, eigenvalues, stable, classify(eigenvalues, tolerance))
