"""Generalized parameters and their Jacobians, for a stack of webs of one size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ecostab._checks import Booleans, Floats
from ecostab.generalized._jacobian import fill_jacobians
from ecostab.webs import structure
from ecostab.webs.structure import row_shares

TURNOVER_EXPONENT = -0.3
MORTALITY = 1.6


class JacobianFamily(NamedTuple):
    """J(S, F) = constant + S · diag(per_production) + F · per_feeding, for each web."""

    constant: Floats
    per_production: Floats
    per_feeding: Floats

    def at(self, webs: ArrayLike, production: ArrayLike, feeding: ArrayLike) -> Floats:
        """The Jacobians of these webs at these points; the three arguments broadcast."""
        index, s, f = np.broadcast_arrays(webs, production, feeding)
        jacobians = self.constant[index] + f[..., None, None] * self.per_feeding[index]
        diagonal = np.arange(jacobians.shape[-1])
        jacobians[..., diagonal, diagonal] += s[..., None] * self.per_production[index]
        return jacobians


class Parameters(NamedTuple):
    """Everything but S and F, unchecked. `GeneralizedModel` explains the fields."""

    turnover: Floats
    production_share: Floats
    mortality_share: Floats
    diet_share: Floats
    loss_share: Floats
    mortality: Floats
    predator_density: Floats
    switching: Floats

    def jacobians(self, production: ArrayLike, feeding: ArrayLike) -> Floats:
        elasticities = [np.full(self.turnover.shape, x, dtype=float) for x in (production, feeding)]
        out = np.empty(self.diet_share.shape)
        # One array type for every caller, so that the kernel is compiled once.
        arrays = [np.require(array, float, ["C", "W"]) for array in (*self, *elasticities)]
        fill_jacobians(*arrays, out=out)  # type: ignore[misc]
        return out

    def family(self) -> JacobianFamily:
        """J is affine in S and F, so three evaluations give it everywhere."""
        constant = self.jacobians(0, 0)
        per_production = np.diagonal(self.jacobians(1, 0) - constant, axis1=1, axis2=2)
        return JacobianFamily(constant, per_production.copy(), self.jacobians(0, 1) - constant)


def allometric_turnover(masses: Floats) -> Floats:
    return masses**TURNOVER_EXPONENT


def default_parameters(
    eats: Booleans, weights: Floats, turnover: Floats, mortality: float = MORTALITY
) -> Parameters:
    """The assumptions of section 4.3.2: Table 4.2, and Eq 4.14 (Eq 4.13 with even weights)."""
    return Parameters(
        turnover=turnover,
        production_share=(~structure.has_prey(eats)).astype(float),
        mortality_share=(~structure.has_predators(eats)).astype(float),
        diet_share=row_shares(weights),
        loss_share=row_shares(weights.swapaxes(-1, -2)),
        mortality=np.full(turnover.shape, float(mortality)),
        predator_density=np.ones(turnover.shape),
        switching=np.ones(weights.shape),
    )
