"""Random, cascade and niche webs, as Bandyopadhyay and Kar describe them."""

from collections import Counter
from typing import Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from ecostab._checks import Booleans, Checked, Floats
from ecostab.errors import InputError
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.trophic import supplied

WebModel = Literal["random", "cascade", "niche"]
WEB_MODELS: tuple[WebModel, ...] = get_args(WebModel)

_REJECTIONS = {
    "isolated": "had an isolated species (see isolated=)",
    "tolerance": "missed the connectance (see tolerance=)",
    "basal": "had another number of basal species (see basal=)",
    "unfed": "had a species with no path to a basal one (see unfed=)",
}


def random_web(
    size: int,
    connectance: float,
    *,
    model: WebModel = "niche",
    seed: int | np.random.Generator | None = None,
    self_links: bool = False,
    tolerance: float | None = 0.03,
    isolated: Literal["replace", "reject", "keep"] = "replace",
    unfed: Literal["reject", "keep"] = "reject",
    basal: int | None = None,
    tries: int = 10_000,
) -> FoodWeb:
    """A web without masses from the random, cascade or niche model.

    Parameters
    ----------
    size : N, the number of species, from 2 to 2000.
    connectance : the share of the permitted links that are present. By default that is
        L / (N (N − 1)), as in `FoodWeb.connectance`, so ``random_web(web.size, web.connectance)``
        matches `web`. With `self_links` it is L / N², and L counts the self-links.
        The cascade and niche models reach at most one half.
    model : in "random", all links are equally likely. In "cascade", species are ranked and eat
        only lower ones. In "niche", each eats all species in one range of a niche axis.
        The last two list the species by rank or niche value, lowest first.
    seed : a whole number or a NumPy generator. Without one, every call gives another web.
    self_links : let consumers eat their own kind. A cascade has no such link in any case,
        and nor has a species with no other prey.
    tolerance : reject a web whose number of links is off by more than this share. The nearest
        whole number always passes, and None passes any.
    isolated : for a species with no link to another, "replace" draws that species again,
        "reject" draws the whole web again, and "keep" leaves it.
    unfed : "reject" or "keep" a web in which some species has no path to a basal one.
    basal : reject a web unless exactly this many species have no prey.
    tries : the most draws to make, replacements included. If none passes, the InputError says
        how many each rule rejected.
    """
    recipe = _Recipe(
        size=size,
        connectance=connectance,
        model=model,
        self_links=self_links,
        tolerance=tolerance,
        isolated=isolated,
        unfed=unfed,
        basal=basal,
        tries=tries,
    )
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be a whole number, at least 0, or a NumPy generator, not {seed!r}"
        ) from None
    return FoodWeb(recipe.draw(rng))


class _Recipe(Checked):
    size: int = Field(ge=2, le=2000)
    connectance: float = Field(gt=0, le=1)
    model: WebModel
    self_links: bool
    tolerance: float | None = Field(ge=0)
    isolated: Literal["replace", "reject", "keep"]
    unfed: Literal["reject", "keep"]
    basal: int | None = Field(ge=1)
    tries: int = Field(ge=1)

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.basal is not None and self.basal >= self.size:
            raise ValueError(f"basal must be below the size, {self.size}, not {self.basal}")
        most = self._pairs / 2 / self._permitted if self.model == "cascade" else 0.5
        if self.model != "random" and self.connectance > most:
            raise ValueError(
                f"the {self.model} model reaches a connectance of at most {most:.3g}, "
                f"not {self.connectance:.3g}"
            )
        return self

    @property
    def _pairs(self) -> int:
        return self.size * (self.size - 1)

    @property
    def _permitted(self) -> int:
        return self.size**2 if self.self_links else self._pairs

    def draw(self, rng: np.random.Generator) -> Booleans:
        # Uniform numbers: three for each species in the niche model, else one for each pair too.
        traits = np.empty((3, self.size))
        luck = np.empty((self.size, 0 if self.model == "niche" else self.size))
        again = everyone = np.ones(self.size, dtype=bool)
        rejected = Counter[str]()
        for _ in range(self.tries):
            traits[:, again] = rng.random((3, again.sum()))
            if luck.size:
                pairs = again[:, None] | again
                luck[pairs] = rng.random(pairs.sum())
            eats = self._links(traits, luck)
            eating = structure.has_prey(eats)
            np.fill_diagonal(eats, eats.diagonal() & eating & self.self_links)
            alone = ~eating & ~structure.has_predators(eats)
            rule = self._broken_rule(eats, eating, alone)
            if rule is None:
                order = np.argsort(traits[0])
                return eats[np.ix_(order, order)]
            rejected[rule] += 1
            again = alone if rule == "isolated" and self.isolated == "replace" else everyone
        causes = "; ".join(f"{n:,} {_REJECTIONS[rule]}" for rule, n in rejected.most_common())
        raise InputError(
            f"no {self.model} web of {self.size} species and connectance {self.connectance:.3g} "
            f"came up in {self.tries:,} tries: {causes}"
        )

    def _links(self, traits: Floats, luck: Floats) -> Booleans:
        if self.model == "niche":
            return _niche_links(traits, self.connectance)
        if self.model == "cascade":
            chance = 2 * self.connectance * self._permitted / self._pairs
            return (luck < chance) & (traits[0][:, None] > traits[0])
        # Species without prey hardly ever come up by chance. Setting them aside first gives
        # the same webs, at each number of links, as waiting for them would.
        producers = self.basal or 0
        eats = luck < self.connectance * self.size / (self.size - producers)
        eats[:producers] = False
        return eats

    def _broken_rule(self, eats: Booleans, eating: Booleans, alone: Booleans) -> str | None:
        wanted = self.connectance * self._permitted
        if self.isolated != "keep" and alone.any():
            return "isolated"
        if self.tolerance is not None and abs(eats.sum() - wanted) > max(
            self.tolerance * wanted, 0.5 + 1e-9
        ):
            return "tolerance"
        if self.basal is not None and (~eating).sum() != self.basal:
            return "basal"
        if self.unfed == "reject" and not supplied(eats, ~eating).all():
            return "unfed"
        return None


def _niche_links(traits: Floats, connectance: float) -> Booleans:
    """A range is the niche value times a Beta(1, b) number of mean 2C. The lowest has none."""
    value, breadth, place = traits
    exponent = 2 * connectance / (1 - 2 * connectance) if connectance < 0.5 else np.inf
    reach = value * (1 - breadth**exponent) / 2
    centre = reach + place * (value - reach)
    eats = ((centre - reach)[:, None] <= value) & (value <= (centre + reach)[:, None])
    eats[value.argmin()] = False
    return eats
