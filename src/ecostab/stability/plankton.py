"""The gradients of Kuiper et al. (2022), and their fixed points as generalized food chains."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ecostab._checks import Floats
from ecostab.generalized.model import GeneralizedModel
from ecostab.specific.model import GeneralizedParameters, SpecificModel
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


def as_chain(generalized: GeneralizedParameters, proportional: Iterable[str] = ()) -> Chain:
    """Pool the processes, after setting the elasticities of those named to 1."""
    shares, elasticities = generalized.shares, generalized.elasticities.copy()
    elasticities.loc[shares.index.isin(list(proportional), level="process")] = 1
    weighted = elasticities.mul(shares, axis=0)
    return Chain(
        generalized.turnover.to_numpy(),
        -shares["A", "loss"],
        weighted["A"][shares > 0]["A"].sum(),
        elasticities["A"]["Z", "grazing"],
        -weighted["Z"][shares < 0]["Z"].sum(),
    )


def chain_disagreement(gradient: Gradient, name: str, points: int = 25) -> float:
    """The most that a counterpart's Jacobian differs from that of the parent's chain with
    elasticities set to 1, in relative biomass, over points spread along the branch."""
    worst = 0.0
    for index in np.linspace(0, len(gradient.places) - 1, points + 2, dtype=int)[1:-1]:
        place = gradient.places[index]
        chain = as_chain(place.model.generalized(place.state), gradient.counterparts[name])
        exact = gradient.version(name, place).jacobian(place.state)
        relative = exact * place.state / place.state[:, None]
        worst = max(worst, np.abs(relative - chain.jacobian()).max())
    return worst
