"""From a network as read to the web that is analysed."""

from collections.abc import Mapping

import numpy as np

from ecostab._checks import Booleans, Floats, finite_array, listed
from ecostab.errors import InputError
from ecostab.readers.kinds import is_animal, is_mixture, named_kind, short_kinds
from ecostab.readers.limits import refuse_too_many
from ecostab.readers.masses import estimate_masses, join_masses
from ecostab.readers.names import similar_names
from ecostab.readers.network import Network, Side
from ecostab.readers.numbers import within_range
from ecostab.readers.orientation import orient, with_consumers_in
from ecostab.readers.weights import used_weights
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.reading import ESTIMATED, SetAside, WebReading
from ecostab.webs.trophic import supplied

MIXOTROPH_SHARE = 0.5  # of its gain, where nothing says how much a mixotroph produces


@within_range()
def prepare(
    network: Network,
    *,
    consumers: Side | None,
    mass_unit: float | None,
    self_links: bool,
    weights: bool | None,
    production: Mapping[int, float],
) -> WebReading:
    """`production` has the production shares that the user gave, by position."""
    joined = join_masses(network, mass_unit)
    side, reading, doubts = orient(network, consumers, joined.masses)
    draft = _Draft(network, side, weights)
    counts = draft.without_pseudo_nodes()
    draft.keep_feeding(self_links)
    draft.find_production({**network.production, **production})
    draft.keep_connected()

    kept, dead = draft.present, draft.kinds == "dead"
    names, flows, masses = draft.names[kept], draft.flows[np.ix_(kept, kept)], joined.masses[kept]
    draft.note("Dead matter has no body, but a mass was used for", dead & ~np.isnan(joined.masses))
    diet = finite_array("diet", structure.row_shares(flows)) if draft.weighted else None
    shares = np.where(structure.has_prey(flows > 0), draft.production[kept], 1)
    links = FoodWeb(flows > 0, names=names, weights=diet, production_share=shares)
    filled, rule = estimate_masses(links, masses, (draft.kinds == "parasite")[kept])
    return WebReading(
        web=FoodWeb(flows > 0, filled, names=names, weights=diet, production_share=shares),
        diet=diet,
        counts=counts,
        reading=reading,
        set_aside=tuple(draft.set_aside),
        estimated_masses=tuple(names[np.isnan(masses)]),
        mass_rule=rule,
        notes=(*doubts, *network.notes, *joined.notes, *draft.notes, *similar_names(names)),
        dead_matter=tuple(draft.names[dead & kept]),
        mass_sources=tuple(joined.sources[i] or ESTIMATED for i in np.flatnonzero(kept)),
        aliases={alias: draft.names[i] for alias, i in network.aliases.items() if kept[i]},
    )


class _Draft:
    """The flows, with consumers in rows, as parts are set aside. Nodes keep their positions."""

    def __init__(self, network: Network, side: Side, weights: bool | None) -> None:
        given = with_consumers_in(side, network.flows)
        flows, self.notes = used_weights(given, weights, network.amounts)
        self.flows, self.weighted = flows.copy(), not np.isin(flows, (0, 1)).all()
        idle = np.zeros_like(flows, bool) if network.idle is None else network.idle
        self.idle = with_consumers_in(side, idle).copy()
        self.names = np.array(network.names, dtype=object)
        self.present = np.ones(len(flows), dtype=bool)
        self.set_aside: list[SetAside] = []
        self.kinds = self._kinds(network)
        self.imports = np.array([network.imports.get(i, 0.0) for i in range(len(flows))]).clip(0)
        self.imports = self.imports if self.weighted else 1.0 * (self.imports > 0)
        self.production: Floats = np.zeros(len(flows))
        self.lost_food = np.zeros(len(flows), dtype=bool)

    def _kinds(self, network: Network) -> np.ndarray:
        """The source's word goes before the name's, and the links must bear a name out."""
        named = np.array([named_kind(name) for name in self.names], dtype=object)
        stated = np.array([network.kinds.get(i, "") for i in range(len(named))], dtype=object)
        eats = structure.between_species(self.flows > 0)
        marked, feeding = stated == "dead", np.asarray(eats.any(axis=1))
        feeds_producer = eats[(named == "producer") | (stated == "producer")].any(axis=0)
        pools = list(marked | feeds_producer)
        for position, kind in short_kinds(network.names, pools, list(feeding)).items():
            named[position] = kind
        named[(named == "dead") & [is_mixture(name) for name in self.names]] = ""
        if network.marks_dead:
            alive = (named == "dead") & ~marked
            self.note("Despite their names, the source marks as living", alive & feeding)
            animals = [is_animal(name) for name in self.names] & (named == "")
            self.note("Despite their names, the source marks as not living", marked & animals)
            named[alive] = ""
        # Ammonia is also a genus, and a group that is called "sand" may be a fish.
        inert = np.isin(named, ("dead", "nutrient")) | marked
        feeds_autotroph = eats[~eats[:, ~inert].any(axis=1) & ~inert].any(axis=0)
        named[(named == "nutrient") & feeding & ~(marked | feeds_producer | feeds_autotroph)] = ""
        named[(named == "not food") & feeding & ~marked] = ""
        named[(named == "unnamed") & (marked | (feeding & (not network.pooled)))] = ""
        stated[(stated == "producer") & ["heterotroph" in n.lower() for n in self.names]] = ""
        finer = np.isin(named, ("pseudo", "nutrient", "not food", "mixotroph", "unnamed"))
        return np.where((stated == "") | (finer & (stated != "pseudo")), named, stated)

    def note(self, sentence: str, concerned: Booleans, sequel: str = "") -> None:
        if (concerned := concerned & self.present).any():
            self.notes.append(f"{sentence}: {listed(self.names[concerned])}.{sequel}")

    def report(self, what: str, why: str, concerned: Booleans) -> None:
        if (concerned := concerned & self.present).any():
            self.set_aside.append(SetAside(what, why, tuple(self.names[concerned])))

    def drop(self, what: str, why: str, gone: Booleans) -> None:
        self.report(what, why, gone)
        self.present &= ~gone
        for links in (self.flows, self.idle):
            links[gone] = links[:, gone] = 0

    def without_pseudo_nodes(self) -> dict[str, int]:
        """The counts of the web as read."""
        pseudo = self.kinds == "pseudo"
        self.imports = np.maximum(self.imports, self.flows[:, pseudo].sum(axis=1))
        why = "they stand for imports, exports or respiration, not species"
        self.drop("pseudo-nodes", why, pseudo)
        refuse_too_many(self.present.sum(), spare=0)
        eats = ((self.flows > 0) | self.idle)[np.ix_(self.present, self.present)]
        roles = {role: int(members.sum()) for role, members in structure.roles(eats).items()}
        return {
            "species": len(eats),
            "links": int(eats.sum()),
            "basal": roles["basal"],
            "top": roles["top"],
            "cannibals": int(eats.diagonal().sum()),
            "isolated": roles["isolated"],
        }

    def keep_feeding(self, self_links: bool) -> None:
        for kind, what, why in (
            ("unnamed", "unnamed taxa", "they could be any species, and need not be the same one"),
            ("not food", "what is not food", "it feeds nobody"),
        ):
            self.lost_food |= self.flows[:, self.kinds == kind].any(axis=1)
            self.drop(what, why, self.kinds == kind)
        dead = self.kinds == "dead"
        into_dead = int(np.count_nonzero(self.flows[dead]) + self.idle[dead].sum())
        self.report(
            "flows into detritus",
            f"dead matter does not feed, so what it receives ({into_dead} of the links) "
            "is not eaten",
            dead & (self.flows.any(axis=1) | self.idle.any(axis=1)),
        )
        self.flows[dead], self.idle[dead] = 0, False
        self.report(
            "links without flow",
            f"what these consumers take along them ({self.idle.sum()} of the links) is zero",
            np.asarray(self.idle.any(axis=1)),
        )
        if not self_links:
            why = "cannibalism is left out unless it is asked for"
            self.report("self-links", why, self.flows.diagonal() > 0)
            np.fill_diagonal(self.flows, 0)

    def find_production(self, given: Mapping[int, float]) -> None:
        """Uptake is production and not feeding. A species that does both gets a share of each."""
        nutrients, dead = self.kinds == "nutrient", self.kinds == "dead"
        uptake = self.flows[:, nutrients].sum(axis=1)
        self.drop("inorganic pools", "taking them up is production, not feeding", nutrients)
        told = np.array([given.get(i, np.nan) for i in range(len(uptake))])
        green = np.isin(self.kinds, ("producer", "mixotroph"))
        absorbing = (self.kinds == "producer") & np.isnan(told) & self.flows[:, dead].any(axis=1)
        why = "what a producer takes from dead or dissolved matter is not food"
        self.report("uptake by producers", why, absorbing)
        uptake += absorbing * self.flows[:, dead].sum(axis=1)
        self.flows[np.ix_(absorbing, dead)] = 0
        why = "you gave them a production share of 1"
        self.report("feeding by producers", why, (told == 1) & self.flows.any(axis=1))
        self.flows[told == 1] = 0

        feeding = structure.has_prey(self.flows > 0)
        for position in np.flatnonzero((told < 1) & ~feeding & self.present):
            raise InputError(f"{self.names[position]} eats nothing, so its production share is 1")
        measured = _share(uptake + green * self.imports, self.flows.sum(axis=1))
        assumed = feeding & green & (measured == 0) & np.isnan(told)
        found = np.where(assumed, MIXOTROPH_SHARE, measured)
        self.production = np.where(feeding, np.where(np.isnan(told), found, told), 0.0)
        option = " Set another with --production-share."
        sentence = "These both produce and feed, in the proportion of their inflows"
        self.note(sentence, feeding & (measured > 0) & np.isnan(told), option)
        sentence = f"These seem to be mixotrophs, and got a production share of {MIXOTROPH_SHARE}"
        self.note(sentence, assumed, option)
        self.lost_food &= uptake == 0

    def keep_connected(self) -> None:
        eats = self.flows > 0
        producing = ~structure.has_prey(eats) | (self.production > 0)
        importing = ~supplied(eats, producing) & (self.imports > 0)
        self.production[importing] = _share(self.imports, self.flows.sum(axis=1))[importing]
        self.note("Only imports feed these, and count as their production", importing)
        fed = supplied(eats, producing | importing)
        if (fed & ~structure.roles(eats & fed & fed[:, None])["isolated"]).any():
            self.lost_food |= eats[:, ~fed].any(axis=1)
            why = "they feed only on each other, with no food chain down to a producer"
            self.drop("unfed loops", why, ~fed)
        roles = structure.roles(self.flows > 0)
        if roles["isolated"].all():
            raise InputError("there is no feeding link: every flow goes into dead matter or out")
        why = "no feeding link joins them to another species"
        self.drop("isolated species", why, roles["isolated"])

        unsure = roles["basal"] & np.isin(self.kinds, ("", "parasite"))
        self.note("Species that feed only on imports count as basal", unsure & (self.imports > 0))
        self.note("Species whose only food was set aside count as basal", unsure & self.lost_food)
        animals = [is_animal(name) for name in self.names] | (self.kinds == "parasite")
        self.note(
            "These seem to be animals, but have no food in the source and so count as producers",
            unsure & animals & (self.imports == 0) & ~self.lost_food,
        )


def _share(part: Floats, rest: Floats) -> Floats:
    return part / np.where(part > 0, part + rest, 1)
