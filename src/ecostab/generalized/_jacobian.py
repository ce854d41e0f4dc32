"""Kernel: the generalized Jacobian."""

import numpy as np

from ecostab._compile import kernel


@kernel
def fill_jacobians(
    turnover: np.ndarray,
    production_share: np.ndarray,
    mortality_share: np.ndarray,
    diet_share: np.ndarray,
    loss_share: np.ndarray,
    mortality: np.ndarray,
    predator_density: np.ndarray,
    switching: np.ndarray,
    production: np.ndarray,
    feeding: np.ndarray,
    out: np.ndarray,
) -> None:
    """Eqs 4.10 and 4.11. The first axis of every array counts webs."""
    size = out.shape[1]
    # food[k, j]: the elasticity of the total food of k to the biomass of j
    food = np.empty((size, size))
    for web in range(len(out)):
        for k in range(size):
            for j in range(size):
                food[k, j] = diet_share[web, k, j] * switching[web, k, j]
        for i in range(size):
            row = out[web, i]
            gain = 1 - production_share[web, i]
            for j in range(size):
                row[j] = gain * feeding[web, i] * food[i, j]
            row[i] += (
                production_share[web, i] * production[web, i]
                + gain * predator_density[web, i]
                - mortality_share[web, i] * mortality[web, i]
            )
            for k in range(size):
                loss = (1 - mortality_share[web, i]) * loss_share[web, i, k]
                if loss != 0:
                    row[i] -= loss * switching[web, k, i]
                    row[k] -= loss * predator_density[web, k]
                    through_food = loss * (feeding[web, k] - 1)
                    for j in range(size):
                        row[j] -= through_food * food[k, j]
            for j in range(size):
                row[j] *= turnover[web, i]
