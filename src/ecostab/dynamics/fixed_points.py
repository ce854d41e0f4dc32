"""The fixed points of a specific model, classified by their eigenvalues."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ecostab._checks import Floats, positive_array
from ecostab._labels import Values
from ecostab._memory import require_memory
from ecostab._notices import notify
from ecostab.dynamics.invariants import Totals, conserved_totals
from ecostab.dynamics.model import SpecificModel
from ecostab.dynamics.roots import Levels, find_roots
from ecostab.errors import InputError
from ecostab.stability.spectrum import classify, spectrum
from ecostab.stability.verdict import TOLERANCE, checked_tolerance, is_stable

_MOST_VARIABLES_WITH_BOUNDARY = 10


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """A steady state of a specific model.

    Attributes
    ----------
    state : the values of the variables.
    eigenvalues : those of the Jacobian, by falling real part. Each total that is kept takes
        away one, the zero that would change it.
    stable : whether every real part is below −tolerance.
    kind : see `classify`.
    """

    state: Floats
    eigenvalues: NDArray[np.complex128]
    stable: bool
    kind: str

    def __repr__(self) -> str:
        return f"<FixedPoint: {self.kind} at ({', '.join(f'{x:.6g}' for x in self.state)})>"


def fixed_points(
    model: SpecificModel,
    upper: Values,
    *,
    totals_of: Values | None = None,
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
    totals_of : any state. If the model conserves weighted sums of its variables, only the points
        with this state's sums are returned, and are judged by disturbances that keep them.
    boundary : include the points at which some variables are zero.
    starts : the number of starting states for each set of non-zero variables.
    """
    if not isinstance(model, SpecificModel):
        raise InputError(not_specific(model))
    if not isinstance(starts, Integral) or starts < 1:
        raise InputError(f"starts must be a whole number, at least 1, not {starts!r}")
    size, margin = len(model.variables), checked_tolerance(tolerance)
    if boundary and size > _MOST_VARIABLES_WITH_BOUNDARY:
        raise InputError(f"{size} variables can be zero in too many ways; pass boundary=False")
    require_memory(starts, "starts", 16 * size * (3 * size + len(model.processes)))
    bounds = positive_array("upper", model._labels.finite("upper", upper), (size,))
    if totals_of is None:
        _mention_totals(model, bounds)
        totals, levels = None, None
    else:
        totals, levels = _kept_totals(model, model._state(totals_of))
    roots = find_roots(model, bounds, starts, boundary, levels)
    return [fixed_point(model, state, margin, totals) for state in roots]


def _mention_totals(model: SpecificModel, bounds: Floats) -> None:
    if sums := conserved_totals(model, bounds / 2).written(model.variables):
        notify(
            f"this model conserves {' and '.join(sums)}, so its fixed points are not isolated and "
            "none counts as stable; pass totals_of=STATE for those with the totals of one state"
        )


def _kept_totals(model: SpecificModel, state: Floats) -> tuple[Totals, Levels]:
    if (state < 0).any():
        raise InputError(f"totals_of must not be negative, but holds {state.min():g}")
    totals = conserved_totals(model, state)
    if not len(totals.dependent):
        raise InputError("totals_of needs a model that conserves a weighted sum of its variables")
    totals.require_a_free_variable()
    return totals, Levels(totals.weights, totals.weights @ state)


def fixed_point(
    model: SpecificModel, state: Floats, tolerance: float = TOLERANCE, totals: Totals | None = None
) -> FixedPoint:
    """Classify a state that is known to be steady."""
    jacobian = model.jacobian(state)
    eigenvalues = spectrum(totals.restrict(jacobian) if totals else jacobian)
    stable = bool(is_stable(eigenvalues[0].real, tolerance))
    return FixedPoint(state, eigenvalues, stable, classify(eigenvalues, tolerance))


def not_specific(model: object) -> str:
    """The message for a model without formulas."""
    remedy = "; pass model.as_specific()" if hasattr(model, "as_specific") else ""
    return f"model must be a SpecificModel, not {type(model).__name__}{remedy}"
