"""A food web as it was read, with an account of every choice made on the way."""

from dataclasses import dataclass

from ecostab._checks import Floats
from ecostab.webs.foodweb import FoodWeb


@dataclass(frozen=True)
class SetAside:
    """A part of the source that the web leaves out: `what` it is, `why`, and whom it concerns."""

    what: str
    why: str
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class WebReading:
    """What `read_web` made of a source.

    Attributes
    ----------
    web : the web to analyse, with names and masses in kilograms. Its weights are `diet`, if any.
    diet : diet fractions laid out like `web.eats`, or None if the source has no weights.
        Each consumer's row sums to 1.
    counts : "species", "links", "basal", "top", "cannibals" and "isolated" as read: without
        pseudo-nodes, but before anything else was set aside.
    reading : a sentence on the format, who eats whom, and how that was settled.
    set_aside : what the source has and `web` does not.
    estimated_masses : the species of `web` whose mass comes from their trophic level.
    mass_rule : a sentence that states the rule of that estimate; empty if none was needed.
    notes : sentences on anything else that was assumed or looked wrong.
    """

    web: FoodWeb
    diet: Floats | None
    counts: dict[str, int]
    reading: str
    set_aside: tuple[SetAside, ...] = ()
    estimated_masses: tuple[str, ...] = ()
    mass_rule: str = ""
    notes: tuple[str, ...] = ()
