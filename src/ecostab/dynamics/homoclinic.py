"""Homoclinic bifurcations in the plane, found by shooting from the saddles of a branch."""

from typing import NamedTuple

import numpy as np

from ecostab._checks import Floats
from ecostab.dynamics.along import Place, sign_changes
from ecostab.dynamics.continuation import Branch
from ecostab.dynamics.model import SpecificModel
from ecostab.errors import InputError
from ecostab.stability.spectrum import classify, spectrum

_NUDGE = 1e-6  # the first step from the saddle, as a share of each variable
_PATIENCE = 100  # e-folding times of the saddle's slower mode: enough to leave it twice and settle
_NEAR = 1e-3  # states this close, as a share of each variable at the saddle, are one place


class Homoclinic(NamedTuple):
    """The parameter's value, the saddle, and the loop from the saddle back to it."""

    value: float
    saddle: Floats
    loop: Floats


def homoclinic_points(model: SpecificModel, branch: Branch) -> list[Homoclinic]:
    """The points at which a saddle of the branch has a loop, by rising value of the parameter.

    Two orbits leave a saddle. On one side of such a point they end at the same fixed point; on
    the other, one is caught inside the loop. The change is narrowed down by bisection, and kept
    if an orbit then returns to the saddle. A loop is missed if no stable fixed point lies outside.
    """
    if len(model.variables) != 2:
        raise InputError(f"shooting needs two variables, not {len(model.variables)}")
    found = []
    for place in sign_changes(model, branch, _parting):
        for orbit in _orbits(place, 20_000).swapaxes(0, 1):
            away = _apart(orbit, place.state, place.state)
            returned = np.maximum.accumulate(away) & ~away
            if returned.any():
                found.append(Homoclinic(place.value, place.state, orbit[: returned.argmax() + 1]))
                break
    return sorted(found, key=lambda point: point.value)


def _parting(place: Place) -> float:
    """1 if the saddle's two orbits end apart, −1 if together, and NaN if it is no inner saddle."""
    if not place.state.all() or classify(spectrum(place.model.jacobian(place.state))) != "saddle":
        return np.nan
    first, second = _orbits(place, 2)[-1]
    return 1 if _apart(first, second, place.state) else -1


def _orbits(place: Place, points: int) -> Floats:
    """The two halves of the unstable manifold, of shape (points, 2, variables)."""
    rates, modes = np.linalg.eig(place.model.jacobian(place.state))
    mode = modes[:, rates.real.argmax()].real  # from NumPy 2.5 on, both are always complex
    step = _NUDGE * mode / np.abs(mode / place.state).max()
    times = np.linspace(0, _PATIENCE / np.abs(rates).min(), points)
    return place.model.trajectory([place.state + step, place.state - step], times)


def _apart(first: Floats, second: Floats, saddle: Floats) -> np.ndarray:
    return np.asarray((np.abs(first - second) > _NEAR * saddle).any(axis=-1))
