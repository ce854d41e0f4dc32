"""The one integrator of differential equations."""

from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import ArrayLike

from ecostab._checks import Floats, finite_array
from ecostab._memory import require_memory
from ecostab.dynamics import _dormand_prince as method
from ecostab.errors import EcostabError, InputError

TOLERANCE = 1e-9
TINY = 1e-300
MOST_STEPS = 10_000_000
_OF_PEAK = 1e-12
_VECTOR = numba.float64[::1]
_SIGNATURE = numba.void(_VECTOR, _VECTOR, numba.uint32[::1], _VECTOR)


class System(NamedTuple):
    """Equations that do not depend on time, ready for `integrate`.

    `flow(state, constants, indices, out)` is a `@kernel` that writes dx/dt into `out`. It gets
    flat arrays: `indices` as uint32, and a copy of `constants` that it may use as work space.
    It is called by address, so the integrator is compiled once for all systems.
    """

    flow: method.Flow
    constants: ArrayLike
    indices: ArrayLike = ()

    def arrays(self) -> tuple[Floats, np.ndarray]:
        return np.array(self.constants, np.float64), np.array(self.indices, np.uint32)


def integrate(
    system: System,
    starts: Floats,
    times: ArrayLike,
    *,
    positive: bool = False,
    threshold: ArrayLike = 0,
    tolerance: float = TOLERANCE,
    absolute: ArrayLike = TINY,
    through_zero: ArrayLike = False,
    most_steps: int = MOST_STEPS,
) -> Floats:
    """States of shape (len(times), *starts.shape), each start with its own adaptive steps.

    Parameters
    ----------
    positive : refuse any step that would make a variable negative.
    threshold : one number, or one per variable. A variable that falls to a threshold above 0, or
        starts at or below it, is zero from that moment on, whatever its flow.
    tolerance, absolute : the error allowed in a step is absolute + tolerance × |variable|.
        `absolute`, one number or one per variable, is tiny so that rare species keep their digits.
    through_zero : the variables whose flow does not vanish with them. Near 0 such a flow is a
        difference of larger terms, so their error may also be 1e-12 of their peak so far.
    most_steps : for each start. A flow that switches back and forth at a boundary needs many.
    """
    moments, size = finite_array("times", times), starts.shape[-1]
    if moments.ndim != 1 or len(moments) < 2 or (np.diff(moments) <= 0).any():
        raise InputError("times must be a list of at least two rising values")
    relative = float(finite_array("tolerance", tolerance, ()))
    if not 1e-14 <= relative <= 1e-2:
        raise InputError(f"tolerance must be from 1e-14 to 0.01, not {relative:g}")
    thresholds = finite_array("threshold", threshold, (size,))
    if (thresholds < 0).any():
        raise InputError(f"threshold must not be negative, but holds {thresholds.min():g}")
    floors = np.where(thresholds > 0, thresholds, 0.0 if positive else -1.0)
    if ((starts < 0) & (floors >= 0)).any():
        raise InputError(f"a starting biomass must not be negative, but one is {starts.min():g}")

    require_memory(len(moments), f"times of {starts.size:,} values", 8 * starts.size + 8)
    out = np.empty((len(moments), starts.size // size, size))
    out[0] = np.where((floors > 0) & (starts <= floors), 0, starts).reshape(-1, size)
    of_peak = _OF_PEAK * np.full(size, through_zero, bool)
    outcome, elapsed = method.fill_paths(
        _by_address(system.flow),
        *system.arrays(),
        floors,
        moments - moments[0],
        (relative, np.full(size, absolute, np.float64), of_peak, int(most_steps)),
        (*np.empty((5, size)), np.empty((method.STAGES, size)), np.empty((size, method.TERMS))),
        out,
    )
    if outcome != method.DONE:
        raise EcostabError(_failure(outcome, moments[0] + elapsed, most_steps))
    return out.reshape(len(moments), *starts.shape)


@cache
def _by_address(flow: Any) -> Any:
    compiled = numba.types.CompileResultWAP(flow.get_compile_result(_SIGNATURE))
    compiled._numba_type_ = numba.typeof(compiled)  # or numba works it out again at every call
    return compiled


def _failure(outcome: int, time: float, most_steps: int) -> str:
    if outcome == method.UNDEFINED:
        return "the model's formulas are not defined at the starting state"
    if outcome == method.STALLED:
        return f"the trajectory blows up or leaves the model's domain after {time:g}"
    return (
        f"the trajectory reached only time {time:g} in {most_steps:,} steps: its rates differ "
        "too widely for so long a run; shorten the run or slow the fastest rates"
    )
