"""The equilibrium at which all species coexist, as q changes."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ecostab._checks import Floats
from ecostab.dynamics.bioenergetic import BioenergeticModel
from ecostab.dynamics.continuation import Branch, continue_branch
from ecostab.dynamics.fixed_points import fixed_points
from ecostab.dynamics.model import SpecificModel
from ecostab.errors import InputError
from ecostab.generalized.model import GeneralizedModel
from ecostab.stability.spectrum import spectrum

_SETTLING = np.linspace(1500, 3000, 1000)
_VIEWED_POINTS = 40
_PRESENT = 1e-8  # a smaller biomass in a solved state is a rounded zero
_MOST_BIOMASS = 10


class Equilibria(NamedTuple):
    """The branch on which all species coexist, with the formulas that it was followed in.

    If none was found, the branch has no points.
    """

    model: BioenergeticModel
    formulas: SpecificModel
    branch: Branch

    @property
    def found(self) -> bool:
        return len(self.branch.values) > 0

    @property
    def reaches_type_2(self) -> bool:
        """Whether the branch holds every species all the way to q = 0."""
        branch = self.branch
        return self.found and branch.values.min() < _PRESENT < branch.states.min()

    @property
    def hopf_points(self) -> pd.DataFrame:
        return self.branch.bifurcations.query("kind == 'hopf'").sort_values("value")

    @property
    def stable_above(self) -> float:
        """The q from which the branch is stable to its end; NaN if it does not end stable."""
        values, stable = self.branch.values, self.branch.stable
        if not (self.found and stable[values.argmax()]):
            return np.nan
        return float(values[~stable].max(initial=values.min()))


def follow_equilibrium(model: BioenergeticModel, parameter: str = "q") -> Equilibria:
    """From the model's own q down to 0."""
    formulas = model.as_specific()
    for guess in _guesses(model, formulas):
        with suppress(InputError):  # no fixed point is near the guess
            branch = continue_branch(
                formulas, guess, parameter, (0, formulas.parameters[parameter])
            )
            if branch.states[branch.values.argmax()].min() > _PRESENT:
                return Equilibria(model, formulas, branch)
    states = np.empty((0, model.web.size))
    marks = pd.DataFrame({"kind": np.array([], object), "value": [], "frequency": []})
    nothing = states[:, 0], states, states.astype(complex), np.empty(0, bool), marks
    return Equilibria(model, formulas, Branch(parameter, *nothing, ("extinction",) * 2))


def _guesses(model: BioenergeticModel, formulas: SpecificModel) -> Iterator[Floats]:
    """The mean of a trajectory, and then the results of a search, which is slower."""
    mean = model.trajectory(0.3, np.append(0, _SETTLING))[1:].mean(axis=0)
    if mean.min() > _PRESENT:
        yield mean
    yield from (point.state for point in fixed_points(formulas, _MOST_BIOMASS, boundary=False))


def generalized_view(equilibria: Equilibria) -> pd.DataFrame:
    """By q: each consumer's feeding elasticity F, and two leading real parts.

    F is the elasticity of intake when all prey change in proportion. `switching` is from the
    generalized model with prey switching 1 + q, which is exact; `passive` has the same flows and
    F, but switching 1. All links share one q, and there are no cannibals.
    """
    model, branch, rows = equilibria.model, equilibria.branch, []
    whole = np.flatnonzero((branch.states > _PRESENT).all(axis=1))
    chosen = whole[np.linspace(0, len(whole) - 1, min(_VIEWED_POINTS, len(whole))).astype(int)]
    for q, state in zip(branch.values[chosen], branch.states[chosen], strict=True):
        found = equilibria.formulas.with_parameters(q=q).generalized(state)
        gains = found.elasticities[found.shares > 0].to_numpy()
        to_prey = gains * model.web.eats
        feeding = to_prey.sum(axis=1)
        # Before pandas 3, unstack(sort=False) puts values under the wrong labels.
        losses = -found.shares.unstack().reindex(found.turnover.index).fillna(0)
        eaten = losses.reindex(columns=[f"eaten by {b}" for b in losses.index], fill_value=0)
        shared = {
            "turnover": found.turnover,
            # Exactly 1 for an uneaten species, whose gain and loss agree only to rounding.
            "mortality_share": np.where(model.web.eats.any(axis=0), losses["metabolism"], 1),
            "diet_share": to_prey,
            "loss_share": eaten,
            "mortality": 1,
        }
        row = dict(zip(model.web.names, np.where(model.producers, np.nan, feeding), strict=True))
        for name, switching in {"switching": 1 + q, "passive": 1}.items():
            generalized = GeneralizedModel(model.web, switching=switching, **shared)
            jacobian = generalized.jacobian(gains.diagonal(), feeding / switching)
            row[name] = spectrum(jacobian)[0].real
        rows.append(row)
    columns = [*model.web.names, "switching", "passive"]
    return pd.DataFrame(rows, branch.values[chosen], columns, float).sort_index()
