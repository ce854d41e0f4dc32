"""From a network as read to the web that is analysed."""

from collections.abc import Callable, Iterable

import numpy as np

from ecostab._checks import Booleans, finite_array
from ecostab.errors import InputError
from ecostab.readers.masses import estimate_masses, join_masses
from ecostab.readers.names import is_non_living, is_pseudo_node, listed
from ecostab.readers.network import Network
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.reading import SetAside, WebReading


def prepare(network: Network, mass_unit: str | None, self_links: bool) -> WebReading:
    names = np.array(network.names, dtype=object)
    set_aside = []

    def report(what: str, why: str, concerned: Booleans) -> None:
        if concerned.any():
            set_aside.append(SetAside(what, why, tuple(names[concerned])))

    pseudo = _marked(network.names, network.pseudo_nodes, is_pseudo_node)
    report("pseudo-nodes", "they stand for imports, exports or respiration, not species", pseudo)
    names, flows = names[~pseudo], network.flows[np.ix_(~pseudo, ~pseudo)]
    counts = _counts(flows > 0)

    dead = _marked(list(names), network.non_living, is_non_living)
    into_dead = int(np.count_nonzero(flows[dead]))
    report(
        "flows into detritus",
        f"dead matter does not feed, so what it receives ({into_dead} of the links) is not eaten",
        dead & flows.any(axis=1),
    )
    flows[dead] = 0
    if not self_links:
        report("self-links", "cannibalism is left out unless it is asked for", flows.diagonal() > 0)
        np.fill_diagonal(flows, 0)
    isolated = structure.roles(flows > 0)["isolated"]
    if isolated.all():
        raise InputError("there is no feeding link between two species")
    report("isolated species", "no feeding link joins them to another species", isolated)
    masses, notes = join_masses(list(names), network.masses, mass_unit)
    if weighed := list(names[dead & ~isolated & ~np.isnan(masses)]):
        notes.append(f"Dead matter has no body, but the mass given for {listed(weighed)} was used.")
    names, masses, flows = names[~isolated], masses[~isolated], flows[np.ix_(~isolated, ~isolated)]

    diet = None
    if network.weighted:
        eaten = flows.sum(axis=1, keepdims=True)
        diet = finite_array("diet", flows / np.where(eaten > 0, eaten, 1))
    filled, rule = estimate_masses(FoodWeb(flows > 0, names=names, weights=diet), masses)
    return WebReading(
        web=FoodWeb(flows > 0, filled, names=names, weights=diet),
        diet=diet,
        counts=counts,
        reading=network.reading,
        set_aside=tuple(set_aside),
        estimated_masses=tuple(names[np.isnan(masses)]),
        mass_rule=rule,
        notes=(*network.notes, *notes),
    )


def _marked(
    names: list[str], declared: Iterable[str] | None, by_name: Callable[[str], bool]
) -> Booleans:
    test = by_name if declared is None else set(declared).__contains__
    return np.array([test(name) for name in names], dtype=bool)


def _counts(eats: Booleans) -> dict[str, int]:
    roles = structure.roles(eats)
    return {
        "species": len(eats),
        "links": int(eats.sum()),
        "basal": int(roles["basal"].sum()),
        "top": int(roles["top"].sum()),
        "cannibals": int(eats.diagonal().sum()),
        "isolated": int(roles["isolated"].sum()),
    }
