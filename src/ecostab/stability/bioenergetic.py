"""The equilibrium of a bioenergetic model as q changes, and the generalized model of it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ecostab._checks import Floats
from ecostab.generalized.model import GeneralizedModel
from ecostab.specific.bioenergetic import BioenergeticModel
from ecostab.specific.model import SpecificModel
from ecostab.stability.continuation import Branch, continue_branch
from ecostab.stability.fixed_points import spectrum

_SETTLING = np.linspace(1500, 3000, 1000)
_STEPS = (0.02, 0.005, 0.001)
_VIEWED_POINTS = 40


class Equilibria(NamedTuple):
    """The branch on which all species coexist, with the formulas that it was followed in."""

    model: BioenergeticModel
    formulas: SpecificModel
    branch: Branch

    @property
    def hopf_points(self) -> pd.DataFrame:
        return self.branch.bifurcations.query("kind == 'hopf'").sort_values("value")

    @property
    def stable_above(self) -> float:
        """The q from which the branch is stable to its end; NaN if it does not end stable."""
        values, stable = self.branch.values, self.branch.stable
        if not stable[values.argmax()]:
            return np.nan
        return float(values[~stable].max(initial=values.min()))


def follow_equilibrium(model: BioenergeticModel, parameter: str = "q") -> Equilibria:
    """From the model's own q down to 0. The first guess is the mean of a trajectory."""
    formulas = model.as_specific()
    guess = model.trajectory(0.3, np.append(0, _SETTLING))[1:].mean(axis=0)
    span = (0, formulas.parameters[parameter])
    for step in _STEPS:
        branch = continue_branch(formulas, guess, parameter, span, step=step)
        if not _misses_a_crossing(branch):
            break
    return Equilibria(model, formulas, branch)


def _misses_a_crossing(branch: Branch) -> bool:
    """Two Hopf points within a step hide each other, but change the number of growing modes."""
    changes = np.flatnonzero(np.diff((branch.eigenvalues.real > 0).sum(axis=1)))
    found = branch.bifurcations.index
    return not (np.isin(changes, found) | np.isin(changes + 1, found)).all()


def generalized_view(equilibria: Equilibria) -> pd.DataFrame:
    """By q: each consumer's feeding elasticity F, and two leading real parts.

    F is the elasticity of intake when all prey change in proportion. `switching` is from the
    generalized model with prey switching 1 + q, which is exact; `passive` has the same flows and
    F, but switching 1. All links share one q, and there are no cannibals.
    """
    model, branch, rows = equilibria.model, equilibria.branch, []
    chosen = np.unique(np.linspace(0, len(branch.values) - 1, _VIEWED_POINTS).astype(int))
    for q, state in zip(branch.values[chosen], branch.states[chosen], strict=True):
        found = equilibria.formulas.with_parameters(q=q).generalized(state)
        gains = found.elasticities[found.shares > 0].to_numpy()
        to_prey = gains * model.web.eats
        feeding, losses = to_prey.sum(axis=1), -found.shares.unstack(sort=False).fillna(0)
        eaten = losses.reindex(columns=[f"eaten by {b}" for b in losses.index], fill_value=0)
        shared = {
            "turnover": found.turnover,
            "mortality_share": _share(losses["metabolism"], model),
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
    return pd.DataFrame(rows, index=branch.values[chosen]).sort_index()


def _share(metabolism: pd.Series, model: BioenergeticModel) -> Floats:
    """Exactly 1 for an uneaten species, whose gain and loss agree only to rounding."""
    return np.where(model.web.eats.any(axis=0), metabolism, 1)
