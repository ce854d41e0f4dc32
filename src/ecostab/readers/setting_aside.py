"""From a network as read to the web that is analysed."""

import numpy as np

from ecostab._checks import Booleans, finite_array, listed
from ecostab.errors import InputError
from ecostab.readers.masses import estimate_masses, join_masses
from ecostab.readers.names import cannot_eat, is_non_living, is_pseudo_node, similar_names
from ecostab.readers.network import Network, Side, refuse_too_many
from ecostab.readers.orientation import orient, with_consumers_in
from ecostab.webs import structure
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.reading import SetAside, WebReading


def prepare(
    network: Network, consumers: Side | None, mass_unit: float | None, self_links: bool
) -> WebReading:
    masses, notes = join_masses(network.names, network.masses, mass_unit)
    side, reading, doubts = orient(network, consumers, masses)
    flows = with_consumers_in(side, network.flows)
    idle = (
        np.zeros_like(flows, bool)
        if network.idle is None
        else with_consumers_in(side, network.idle)
    )
    weighted = not np.isin(flows, (0, 1)).all()
    names = np.array(network.names, dtype=object)
    set_aside = []

    def report(what: str, why: str, concerned: Booleans) -> None:
        if concerned.any():
            set_aside.append(SetAside(what, why, tuple(names[concerned])))

    pseudo = np.array([name in network.pseudo_nodes or is_pseudo_node(name) for name in names])
    report("pseudo-nodes", "they stand for imports, exports or respiration, not species", pseudo)
    importing = flows[np.ix_(~pseudo, pseudo)].any(axis=1)
    names, masses = names[~pseudo], masses[~pseudo]
    flows, idle = (links[np.ix_(~pseudo, ~pseudo)] for links in (flows, idle))
    refuse_too_many(len(names), spare=0)
    counts = _counts((flows > 0) | idle)

    is_dead = is_non_living if network.non_living is None else network.non_living.__contains__
    dead = np.array([is_dead(name) for name in names], dtype=bool)
    into_dead = int(np.count_nonzero(flows[dead]) + idle[dead].sum())
    report(
        "flows into detritus",
        f"dead matter does not feed, so what it receives ({into_dead} of the links) is not eaten",
        dead & (flows.any(axis=1) | idle.any(axis=1)),
    )
    flows[dead], idle[dead] = 0, False
    report(
        "links without flow",
        f"what these consumers take along them ({idle.sum()} of the links) is zero",
        idle.any(axis=1),
    )
    if not self_links:
        report("self-links", "cannibalism is left out unless it is asked for", flows.diagonal() > 0)
        np.fill_diagonal(flows, 0)
    isolated = structure.roles(flows > 0)["isolated"]
    if isolated.all():
        raise InputError("there is no feeding link: every flow goes into dead matter or out")
    report("isolated species", "no feeding link joins them to another species", isolated)
    outside = importing & ~dead & structure.roles(flows > 0)["basal"]
    if fed := [name for name in names[outside] if not cannot_eat(name)]:
        notes.append(f"Species that feed only on imports count as basal: {listed(fed)}.")
    notes += similar_names(names)
    if weighed := list(names[dead & ~isolated & ~np.isnan(masses)]):
        notes.append(f"Dead matter has no body, but the mass given for {listed(weighed)} was used.")
    names, masses, flows = names[~isolated], masses[~isolated], flows[np.ix_(~isolated, ~isolated)]

    diet = finite_array("diet", structure.row_shares(flows)) if weighted else None
    filled, rule = estimate_masses(FoodWeb(flows > 0, names=names, weights=diet), masses)
    return WebReading(
        web=FoodWeb(flows > 0, filled, names=names, weights=diet),
        diet=diet,
        counts=counts,
        reading=reading,
        set_aside=tuple(set_aside),
        estimated_masses=tuple(names[np.isnan(masses)]),
        mass_rule=rule,
        notes=(*doubts, *network.notes, *notes),
    )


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
