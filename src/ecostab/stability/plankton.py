"""The gradients of Kuiper et al. (2022), and their fixed points as generalized food chains."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ecostab._checks import Booleans, Floats
from ecostab.generalized.model import GeneralizedModel
from ecostab.specific.model import SpecificModel
from ecostab.specific.plankton import COUNTERPARTS
from ecostab.stability.fixed_points import fixed_points
from ecostab.stability.gradient import Gradient
from ecostab.webs.foodweb import FoodWeb

CAPACITIES, FISH = (0.05, 10.0), (0.0, 0.3)
_CHAIN = FoodWeb([[0, 0], [1, 0]])


def coexistence(name: str, model: SpecificModel) -> Gradient:
    """The branch with both species: along F if the model has fish, and otherwise along K."""
    parameter, span = ("F", FISH) if "F" in model.parameters else ("K", CAPACITIES)
    state = fixed_points(model, 10 * model.parameters["K"], boundary=False)[0].state
    return Gradient(name, model, COUNTERPARTS[name], state=state, parameter=parameter, span=span)


def algae_alone(name: str, model: SpecificModel) -> Gradient:
    """The branch without zooplankton, along K."""
    state = [model.parameters["K"], 0]
    return Gradient(name, model, COUNTERPARTS[name], state=state, parameter="K", span=CAPACITIES)


class Chain(NamedTuple):
    """A fixed point in the terms of `GeneralizedModel`; the last three are its S, F and M."""

    turnover: Floats
    loss_share: float  # the part of the algae's loss that is not grazing
    production: float
    feeding: float
    mortality: float

    def jacobian(self) -> Floats:
        shares, closure = [self.loss_share, 1], [1, self.mortality]
        model = GeneralizedModel(
            _CHAIN, turnover=self.turnover, mortality_share=shares, mortality=closure
        )
        return model.jacobian(self.production, self.feeding)


def as_chain(model: SpecificModel, state: Floats, proportional: Collection[str] = ()) -> Chain:
    """Pool the processes at a fixed point, after setting the elasticities of those named to 1."""
    equations = model._equations
    owner, name, sign = np.array([process[:3] for process in equations.processes], object).T
    rates = equations.rates(state, model._values)
    # Each slope is a process's size times its elasticity, so slopes add up as sizes do.
    slopes = equations.rate_slopes(state, model._values) * state
    reset = np.isin(name, list(proportional))
    slopes[reset] = rates[reset, None]

    def elasticity(rows: Booleans, variable: int) -> float:
        return float(slopes[rows, variable].sum() / rates[rows].sum())

    growth, feeding = ((owner == variable) & (sign > 0) for variable in "AZ")
    gains = np.array([rates[growth].sum(), rates[feeding].sum()])
    return Chain(
        gains / state,
        rates[name == "loss"].sum() / gains[0],
        elasticity(growth, 0),
        elasticity(feeding, 0),
        elasticity((owner == "Z") & (sign < 0), 1),
    )


def chain_disagreement(gradient: Gradient, name: str, points: int = 25) -> float:
    """The most that a counterpart's Jacobian differs from that of the parent's chain with
    elasticities set to 1, in relative biomass, over points spread along the branch."""
    worst = 0.0
    for index in np.linspace(0, len(gradient.places) - 1, points + 2, dtype=int)[1:-1]:
        place = gradient.places[index]
        chain = as_chain(place.model, place.state, gradient.counterparts[name])
        exact = gradient.version(name, place).jacobian(place.state)
        relative = exact * place.state / place.state[:, None]
        worst = max(worst, np.abs(relative - chain.jacobian()).max())
    return worst
