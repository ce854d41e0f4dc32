"""Families of webs on which a polynomial stability test is most likely to go wrong."""

import numpy as np

from ecostab import FoodWeb, GeneralizedModel, WebEnsemble
from ecostab.webs.linking import MODELS


def beaufort(rng):
    """Any of the five Beaufort Sea models, with 3 to 30 species."""
    model = list(MODELS)[rng.integers(len(MODELS))]
    ensemble = WebEnsemble(model=model, seed=int(rng.integers(2**31)))
    return GeneralizedModel(ensemble.web({"size": rng.integers(3, 31), "draw": 0}))


def many_basal(rng):
    """15 to 25 producers among 25 to 45 species, where interpolation in S loses its digits."""
    basal = rng.integers(15, 26)
    return _cascade(rng, basal + rng.integers(10, 21), basal, decades=12)


def large(rng):
    """60 to 100 species: cascades, and banded webs that range from chains to two levels."""
    size = rng.integers(60, 101)
    if rng.random() < 0.5:
        return _cascade(rng, size, rng.integers(1, size // 2), decades=rng.choice([0, 6, 14]))
    nearest = rng.choice([1, rng.integers(2, size // 2 + 1)])
    gap = np.subtract.outer(np.arange(size), np.arange(size))
    eats = (gap >= nearest) & (gap <= nearest + rng.choice([0, 1, 5, 15]))
    return GeneralizedModel(FoodWeb(eats), turnover=0.008 ** np.linspace(0, 1, size))


def stiff(rng):
    """Turnover rates that span 6 to 12 orders of magnitude, in half of them out of order."""
    web = _cascade(rng, rng.integers(4, 26), rng.integers(1, 4), decades=rng.uniform(20, 40)).web
    masses = rng.permutation(web.masses) if rng.random() < 0.5 else web.masses
    return GeneralizedModel(
        FoodWeb(web.eats, masses, weights=web.weights), mortality_share=rng.choice([0, 0.05, 0.3])
    )


def singular(rng):
    """One to four copies of intermediate species; a third are then barely made regular."""
    size = rng.integers(4, 22)
    eats = _cascade(rng, size, 1, decades=0).web.eats | np.eye(size, k=-1, dtype=bool)
    order = np.sort(np.append(np.arange(size), rng.integers(1, size - 1, rng.integers(1, 5))))
    web = FoodWeb(eats[np.ix_(order, order)], np.sort(10 ** rng.uniform(-8, 4, len(order))))
    return GeneralizedModel(web, mortality_share=rng.choice([0, 0, 10 ** rng.uniform(-10, -5)]))


def tangled(rng):
    """Loops and cannibals, with random elasticities for each species and link."""
    size = rng.integers(2, 26)
    web = FoodWeb(rng.random((size, size)) < rng.uniform(0.05, 0.3), 10 ** rng.uniform(-6, 4, size))
    return GeneralizedModel(
        web,
        production_share=rng.choice([0, 0.3]),
        mortality_share=rng.uniform(0, 0.8),
        mortality=rng.uniform(1, 2, size),
        predator_density=rng.uniform(0.5, 1, size),
        switching=rng.uniform(1, 2, (size, size)),
    )


def _cascade(rng, size, basal, decades):
    """Each consumer eats at least one species of lower rank."""
    eats = np.tril(rng.random((size, size)) < rng.uniform(0.05, 0.4), -1)
    eats[:basal] = False
    consumers = np.arange(basal, size)
    eats[consumers, rng.integers(0, consumers)] = True
    eats[rng.choice(consumers, basal), np.arange(basal)] = True
    masses = np.sort(10 ** rng.uniform(-decades / 2, decades / 2, size))
    weights = rng.choice([1, 0]) * rng.random((size, size)) + 0.01
    return GeneralizedModel(
        FoodWeb(eats, masses, weights=weights), mortality_share=rng.choice([0, 0.05, 0.3])
    )


FAMILIES = (beaufort, many_basal, large, stiff, singular, tangled)
