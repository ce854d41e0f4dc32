"""The one integrator of differential equations."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from ecostab._checks import Floats
from ecostab.errors import EcostabError

# The absolute tolerance is tiny so that rare species keep their digits, and so their sign.
RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-9, 1e-30


def integrate(flow: Callable[[Floats], Floats], starts: Floats, times: Floats) -> Floats:
    """States of shape (len(times), *starts.shape), by the order-8 Dormand-Prince method.

    All starts advance together, with one step size.
    """
    if not np.isfinite(flow(starts)).all():
        raise EcostabError("the model's formulas are not defined at the starting state")
    solution = solve_ivp(
        lambda _, flat: flow(flat.reshape(starts.shape)).ravel(),
        (times[0], times[-1]),
        starts.ravel(),
        method="DOP853",
        t_eval=times,
        rtol=RELATIVE_TOLERANCE,
        atol=ABSOLUTE_TOLERANCE,
    )
    if not solution.success:
        reached = solution.t[-1] if len(solution.t) else times[0]
        raise EcostabError(
            f"the trajectory blows up or leaves the model's domain after {reached:g}"
        )
    return solution.y.T.reshape(len(times), *starts.shape)
