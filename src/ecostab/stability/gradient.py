"""A model and its proportional counterparts along an environmental gradient."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecostab.specific.model import SpecificModel
from ecostab.specific.proportional import proportional_counterpart
from ecostab.stability.along import Place, places, sign_changes
from ecostab.stability.continuation import continue_branch
from ecostab.stability.cycles import Cycle, cycle_around
from ecostab.stability.fixed_points import spectrum

Spectrum = NDArray[np.complex128]


class Gradient:
    """One branch of a parent model, with every counterpart made anew at each of its points.

    `counterparts` gives the name of each and the processes that it makes proportional.
    The other arguments are those of `continue_branch`. A version is the parent or a counterpart.
    """

    def __init__(
        self,
        name: str,
        model: SpecificModel,
        counterparts: Mapping[str, Collection[str]],
        *,
        state: ArrayLike,
        parameter: str,
        span: tuple[float, float],
    ) -> None:
        self.name, self.model, self.counterparts = name, model, counterparts
        self.names = [name, *counterparts]
        self.branch = continue_branch(model, state, parameter, span, step=0.005)
        self.places = list(places(model, self.branch))

    def version(self, name: str, place: Place) -> SpecificModel:
        if name == self.name:
            return place.model
        return proportional_counterpart(place.model, place.state, self.counterparts[name])

    def spectrum(self, name: str, place: Place) -> Spectrum:
        return spectrum(self.version(name, place).jacobian(place.state))

    @cached_property
    def spectra(self) -> dict[str, Spectrum]:
        """For each version, a row of eigenvalues at each point of the branch."""
        return {
            name: np.array([self.spectrum(name, place) for place in self.places])
            for name in self.names
        }

    def at(self, value: float) -> list[Place]:
        """The branch's fixed points at one value of the parameter, in order along it."""
        known = self.branch.values - value
        return sign_changes(self.model, self.branch, lambda place: place.value - value, known)

    def bifurcations(self, kind: str) -> list[Place]:
        """The parent's, by rising value of the parameter."""
        table = self.branch.bifurcations.sort_values("value")
        return [self.places[index] for index in table.index[table["kind"] == kind]]

    def stability_changes(self, name: str) -> list[Place]:
        """Where a version's leading eigenvalue crosses zero. Not for a neutral version."""
        return self._changes(name, lambda eigenvalues: eigenvalues[0].real)

    def spiral_changes(self, name: str) -> list[Place]:
        """Where a version's two leading eigenvalues turn from real to complex, or back."""
        return self._changes(name, lambda eigenvalues: (np.subtract(*eigenvalues[:2]) ** 2).real)

    def cycles(self, values: Iterable[float]) -> dict[float, Cycle]:
        """The parent's cycle around the branch's first fixed point, at the values that have one."""
        found = {}
        for value in values:
            for place in self.at(value)[:1]:
                if cycle := cycle_around(place.model, place.state):
                    found[value] = cycle
        return found

    def _changes(self, name: str, test: Callable[[Spectrum], float]) -> list[Place]:
        known = [test(eigenvalues) for eigenvalues in self.spectra[name]]
        return sign_changes(
            self.model, self.branch, lambda place: test(self.spectrum(name, place)), known
        )
