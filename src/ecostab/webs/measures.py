"""The measures of structure by which Bandyopadhyay and Kar compare webs."""

import numpy as np

from ecostab._checks import Booleans
from ecostab.webs import structure
from ecostab.webs.trophic import supplied, trophic_levels

_SAME_LEVEL = 1e-9


def surviving_web(eats: Booleans, alive: Booleans) -> Booleans:
    """The links among the survivors, without those that starve or have no link left."""
    among = eats & alive & alive[:, None]
    fed = supplied(among, alive & ~structure.has_prey(eats))
    among &= fed & fed[:, None]
    linked = ~structure.roles(among)["isolated"]
    return among[np.ix_(linked, linked)]


def web_measures(eats: Booleans) -> dict[str, float]:
    """Shares of the species by role and diet, mean trophic levels, and the spread of links.

    Herbivores eat only basal species, and omnivores eat prey of different trophic levels.
    The spread is the standard deviation of a species' number of links, over its mean.
    The web must have a consumer.
    """
    links, levels = structure.between_species(eats), trophic_levels(eats)
    eating, roles = structure.has_prey(eats), structure.roles(eats)
    highest = np.where(links, levels, -np.inf).max(axis=1)
    lowest = np.where(links, levels, np.inf).min(axis=1)
    degree = eats.sum(axis=0) + eats.sum(axis=1)
    return {
        "size": len(eats),
        "connectance": eats.mean(),
        **{role: roles[role].mean() for role in ("basal", "intermediate", "top")},
        "herbivores": (eating & ~links[:, eating].any(axis=1)).mean(),
        "omnivores": (highest - lowest > _SAME_LEVEL).mean(),
        "level": levels.mean(),
        "consumer_level": levels[eating].mean(),
        "link_spread": degree.std() / degree.mean(),
    }
