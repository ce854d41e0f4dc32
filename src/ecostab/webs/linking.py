"""Random webs from a species pool (Awender 2023, sections 4.2 and 4.4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from ecostab._checks import Booleans, Checked, Floats
from ecostab._memory import require_memory
from ecostab.errors import InputError
from ecostab.webs._draw import draw_connected
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.species import Foraging, Species

MOST_TRIES = 100_000
LIKELY = 0.05


class LinkRules(Checked):
    """Three independent refinements of links drawn from body mass alone, and the curve's form.

    Attributes
    ----------
    traits : specialists use their own foraging curve instead of the standard one.
    weights : a link's weight is its probability instead of being even (Eq 4.14).
    habitats : only species that share a habitat can be linked, if the pool has any habitats.
    single_log : take the logarithm of the mass ratio once, and not twice, in `Foraging`'s curve.
    """

    traits: bool = False
    weights: bool = False
    habitats: bool = False
    single_log: bool = False

    @property
    def name(self) -> str:
        for name, rules in MODELS.items():
            if rules == self:
                return name
        return "+".join(option for option, chosen in self if chosen)


MODELS = {
    "base": LinkRules(),
    "traits": LinkRules(traits=True),
    "weights": LinkRules(weights=True),
    "habitats": LinkRules(habitats=True),
    "full": LinkRules(traits=True, weights=True, habitats=True),
}


def named_rules(model: str, single_log: bool = False) -> LinkRules:
    if model not in MODELS:
        raise InputError(f"unknown model {model!r}; the models are {', '.join(MODELS)}")
    return MODELS[model].model_copy(update={"single_log": single_log})


def link_probabilities(pool: Sequence[Species], rules: LinkRules) -> Floats:
    """The chance that species i eats species j. There are no self-links."""
    require_memory(len(pool) ** 2, f"pairs among {len(pool):,} species", 17)
    masses = np.array([species.mass for species in pool])
    curves = [species.foraging if rules.traits else Foraging() for species in pool]
    chance = np.array(
        [
            curve.link_probability(mass / masses, single_log=rules.single_log)
            for curve, mass in zip(curves, masses, strict=True)
        ]
    )
    if rules.habitats and any(species.habitats for species in pool):
        homes = [set(species.habitats) for species in pool]
        chance *= np.array([[bool(one & other) for other in homes] for one in homes])
    np.fill_diagonal(chance, 0)
    return chance


def linkable(pool: Sequence[Species], rules: LinkRules, required: Sequence[str] = ()) -> list[str]:
    """The largest group that likely links can join and that holds the `required` species.

    A connected web cannot be expected to be larger. The list is empty if there is no such group.
    """
    _, labels = connected_components(link_probabilities(pool, rules) >= LIKELY, directed=False)
    names = np.array([species.name for species in pool], dtype=object)
    groups = (list(names[labels == label]) for label in np.unique(labels))
    return max((group for group in groups if set(required) <= set(group)), key=len, default=[])


@dataclass(frozen=True)
class DrawnWebs:
    """A stack of webs of one size. `members` holds pool positions, in ascending order."""

    pool: Sequence[Species]
    members: NDArray[np.int64]
    eats: Booleans
    weights: Floats

    @property
    def masses(self) -> Floats:
        return np.array([species.mass for species in self.pool])[self.members]

    @property
    def link_counts(self) -> NDArray[np.int64]:
        """In how many of the webs each species of the pool eats each other."""
        counts = np.zeros((len(self.pool), len(self.pool)), dtype=np.int64)
        np.add.at(counts, (self.members[:, :, None], self.members[:, None, :]), self.eats)
        return counts

    def web(self, position: int) -> FoodWeb:
        members = [self.pool[i] for i in self.members[position]]
        return FoodWeb(
            self.eats[position],
            [species.mass for species in members],
            names=[species.name for species in members],
            weights=self.weights[position],
        )


def bytes_per_pair(rules: LinkRules) -> int:
    """The memory that `draw_webs` takes for each pair of species of each web."""
    return 18 if rules.weights else 10


def draw_webs(
    pool: Sequence[Species],
    rules: LinkRules,
    size: int,
    count: int,
    rng: np.random.Generator,
    required: Sequence[str] = (),
) -> DrawnWebs:
    """Draw species without replacement, then links, and redraw both until the web is connected.

    Every web holds the species named in `required`. The first webs do not depend on `count`.
    """
    require_memory(count, f"webs of {size} species", bytes_per_pair(rules) * size**2)
    names = [species.name for species in pool]
    fixed = [names.index(name) for name in required]
    order = np.array(fixed + [i for i in range(len(pool)) if i not in fixed])
    chance = link_probabilities(pool, rules)
    members = np.empty((count, size), dtype=np.int64)
    eats = np.empty((count, size, size), dtype=bool)
    if not draw_connected(rng, chance, order, len(fixed), MOST_TRIES, members, eats):
        raise InputError(
            f"no connected web of {size} species came up in {MOST_TRIES:,} tries: "
            "the masses or habitats of the pool allow too few links; try smaller webs"
        )
    strength = chance[members[:, :, None], members[:, None, :]] if rules.weights else 1.0
    return DrawnWebs(pool, members, eats, eats * strength)
