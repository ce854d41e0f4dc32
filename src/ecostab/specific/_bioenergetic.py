"""Kernel: the flow of the bioenergetic model, in one pass over its links.

`constants` has a row per species (r − x, r / K, c), then per link (α, B₀^(1+q), x y, 1 / e), then
per power (q, and room for its value). A power is a distinct pair of prey and q, so that it is
taken once however many consumers use it.
`indices` has the numbers of links and powers, each consumer's first link and the last one's end,
a row per link (prey, power), then each power's prey.
"""

import numpy as np

from ecostab._compile import kernel


@kernel
def flow(biomass: np.ndarray, constants: np.ndarray, indices: np.ndarray, out: np.ndarray) -> None:
    # Unsigned positions spare every look-up its test for a negative index.
    at = np.uint64
    size, links, powers = len(biomass), np.int64(indices[0]), np.int64(indices[1])
    link_rows, power_rows = 3 * size, 3 * size + 4 * links
    link_indices, power_indices = size + 3, size + 3 + 2 * links

    for power in range(powers):
        prey = biomass[indices[at(power_indices + power)]]
        q = constants[at(power_rows + 2 * power)]
        if q == 1:
            prey *= prey
        elif q != 0 and prey != 0:
            prey *= np.exp(q * np.log(prey))
        constants[at(power_rows + 2 * power + 1)] = prey
    for i in range(size):
        out[i] = biomass[i] * (constants[3 * i] - constants[3 * i + 1] * biomass[i])

    for i in range(size):
        if biomass[i] == 0:
            continue
        diet = range(np.int64(indices[2 + i]), np.int64(indices[3 + i]))
        food, gain, crowding = 0.0, 0.0, 1 + constants[3 * i + 2] * biomass[i]
        for link in diet:
            value = power_rows + 2 * indices[at(link_indices + 2 * link + 1)] + 1
            food += constants[at(link_rows + 4 * link)] * constants[at(value)]
        for link in diet:
            row = link_rows + 4 * link
            value = power_rows + 2 * indices[at(link_indices + 2 * link + 1)] + 1
            share = constants[at(row)] * constants[at(value)]
            share /= food + crowding * constants[at(row + 1)]
            eaten = constants[at(row + 2)] * biomass[i] * share
            gain += eaten
            out[indices[at(link_indices + 2 * link)]] -= eaten * constants[at(row + 3)]
        out[i] += gain
