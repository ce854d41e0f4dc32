"""Networks whose source lists the flows: SCOR, enaR, graphs, and tables of flows and nodes."""

import re
from copy import deepcopy

import numpy as np

from ecostab._checks import Floats, listed
from ecostab.errors import InputError
from ecostab.readers.flows.nodes import BIOMASS, FLAGS, node_kinds, unlinked_notes
from ecostab.readers.flows.tables import NodeColumns, time_unit
from ecostab.readers.kinds import is_animal
from ecostab.readers.names import words
from ecostab.readers.network import Network, Side
from ecostab.readers.orientation import with_consumers_in
from ecostab.webs.budgets import SERIOUS, UNASSIMILATED, Budget
from ecostab.webs.waste import add_waste

GROWTH = "(growth|production) efficiency|ge"
MORTALITY_RATE = "((natural|other|specific) )?(mortality|death) rates?|mr"
# The headings of the flows that a table of nodes may give.
_FLOWS = {
    "input": "(imports?|inputs?|inflows?)",
    "food": "imported food|food imports?",
    "supply": "(constant|detritus) imports?",
    "primary": "((gross|net) )?primary production|[gn]?pp",
    "production": "production",
    "respiration": "respirations?|resp|dissipation",
    "export": "exports?|linear loss(es)?|emigration",
    "burial": "burial",
    "output": "outputs?",
    "catch": "catch(es)?|harvest|yield;landings?",
    "egestion": "egestion|fa?eces|unassimilated( food)?|defa?ecation",
    "death": "(other|natural|non predat(ion|ory)) (mortality|deaths?)|mortality|deaths?",
}
_RATES = {
    "assimilation": "assimilation( efficiency)?|ae",
    "growth": GROWTH,
    "mortality": MORTALITY_RATE,
}
# Only a flow network has these.
BUDGET = ";".join(
    _FLOWS[name] for name in ("input", "primary", "respiration", "export", "egestion")
)
HEADINGS = ";".join((_FLOWS | _RATES).values())
_PER_BIOMASS = re.compile(r"[(\[] *((1? ?/ ?|per )[a-z]+|[a-z]+ ?\^?([-−]1|⁻¹)) *[)\]]")
_KINDS = {
    "egestion_to": r"egest|fa?ec[ae]|unassim",
    "death_to": r"carcass|carrion|mortality|death",
    "catch_to": r"discard",
}


def measured_budgets(
    network: Network, side: Side, columns: NodeColumns
) -> tuple[Budget, Budget | None]:
    """The budget, and that with an even split of egestion and carcasses if one was assumed."""
    flows = with_consumers_in(side, network.flows).copy()
    if np.isin(flows, (0, 1)).all():
        why = next((note for note in network.notes if note.startswith("No weights")), ": ")
        raise InputError(
            f"every link needs its flow: {why.partition(': ')[2][:-1] or 'none has one'}"
        )
    kinds, notes = node_kinds(network, columns, flows)
    routed = _routed(network, side)
    kinds[sum(routed.values(), np.zeros_like(flows)).any(axis=0) & (kinds == "")] = "dead"
    outside = np.isin(kinds, ("pseudo", "nutrient"))
    budget = Budget(network.names, (kinds != "dead") & ~outside, columns.values(BIOMASS))
    budget.notes = notes + unlinked_notes(
        network, columns, budget.living & (flows + flows.T).any(axis=0)
    )
    given = _given(budget, network, columns)
    uptake = _cut_boundary(budget, flows, kinds, given)

    living, dead = budget.living, kinds == "dead"
    budget.note(
        "A pool's flow to itself changes nothing, and was left out", dead & (flows.diagonal() > 0)
    )
    budget.eaten = flows * living[:, None]
    into_pools = (flows * dead[:, None]).T * (1 - np.eye(len(flows)))
    budget.export_to = into_pools * dead[:, None]
    waste = into_pools * living[:, None]
    for name, part in routed.items():
        setattr(budget, name, part * (waste > 0))
        waste = waste - part * (waste > 0)
    waste[waste < 1e-12 * into_pools] = 0
    _add_gains(budget, kinds, given, uptake)
    egestion, death = _add_losses(budget, given)

    even = deepcopy(budget)
    assumed = add_waste(budget, waste, egestion, death, even=False)
    add_waste(even, waste, egestion, death, even=True)
    lumped = "The source lumps egestion with carcasses. Of a consumer's flow to dead matter, "
    if assumed.any():
        budget.notes.append(f"{lumped}up to {UNASSIMILATED} of its intake was taken as egestion.")
        even.notes.append(f"{lumped}half was taken as each.")
        deathless = assumed & (budget.death == 0)
        budget.note("That leaves no deaths other than by predators for", deathless)
    for one in (budget, even):
        _add_the_rest(one, given, columns.heading(_FLOWS["production"]))
        one.keep(~outside)
    return budget, even if assumed.any() else None


def _given(budget: Budget, network: Network, columns: NodeColumns) -> dict[str, Floats]:
    """The flows and rates in the tables of nodes, with NaN where they have none."""
    patterns = _FLOWS | _RATES
    given = {name: columns.values(pattern) for name, pattern in patterns.items()}
    headings = {name: columns.heading(pattern) for name, pattern in patterns.items()}
    budget.time_unit = time_unit([network.evidence.heading, *headings.values()])
    for name, heading in headings.items():
        budget.refuse(f'"{heading}" must not be negative', given[name] < 0)
        if name in _FLOWS and _PER_BIOMASS.search(heading.lower()):
            given[name] = given[name] * budget.biomass
            budget.notes.append(f'By its unit, "{heading}" was taken as a rate per biomass.')
        elif name == "death" and heading:
            budget.notes.append(f'"{heading}" was taken as a flow, and not as a rate per biomass.')
    if not network.evidence.flows and (idle := columns.unused(f"{BIOMASS};{FLAGS};{HEADINGS}")):
        budget.notes.append(f"These columns gave no flows: {listed(idle, 20)}.")
    return given


def _routed(network: Network, side: Side) -> dict[str, Floats]:
    """The flows that an edge list calls egestion, carcasses or discards, with donors in rows."""
    found: dict[str, Floats] = {}
    for (row, column, flow), kind in network.evidence.typed_links:
        for name, pattern in _KINDS.items():
            if re.search(pattern, kind.lower()) and not re.search(r"(?<!non.)predat", kind.lower()):
                if name not in found:
                    found[name] = np.zeros_like(network.flows)
                found[name][row, column] += flow
                break
    return {name: np.nan_to_num(with_consumers_in(side, part).T) for name, part in found.items()}


def _cut_boundary(
    budget: Budget, flows: Floats, kinds: np.ndarray, given: dict[str, Floats]
) -> Floats:
    """Move the flows of nodes that stand for the outside to `given`, and return the uptake."""
    pseudo, nutrient, dead = (kinds == kind for kind in ("pseudo", "nutrient", "dead"))
    breath = pseudo & [words(name).startswith(("respir", "dissip")) for name in budget.names]
    for name, part in {
        "input": flows[:, pseudo].sum(axis=1),
        "respiration": flows[breath].sum(axis=0),
        "export": flows[pseudo & ~breath].sum(axis=0),
    }.items():
        if part.any():  # a matrix may have both such a node and a column of the same name
            given[name] = np.fmax(given[name], part)
    budget.note(
        "Inorganic pools were left out; uptake from them is production, and release respiration",
        nutrient,
    )
    uptake, budget.respiration = flows[:, nutrient].sum(axis=1), flows[nutrient].sum(axis=0)
    absorbed = flows * np.outer(kinds == "producer", dead)
    budget.note("What these take from dead matter counts as production", absorbed.any(axis=1))
    budget.export = absorbed.sum(axis=0)
    flows -= absorbed
    flows[pseudo | nutrient] = flows[:, pseudo | nutrient] = 0
    return uptake + absorbed.sum(axis=1)


def _add_gains(budget: Budget, kinds: np.ndarray, given: dict[str, Floats], uptake: Floats) -> None:
    """Flow networks list primary production as an import."""
    known = {name: np.nan_to_num(values) for name, values in given.items()}
    living, feeds = budget.living, budget.eaten.any(axis=1)
    green, animal = (
        np.isin(kinds, ("producer", "mixotroph")),
        np.array([*map(is_animal, budget.names)]),
    )
    stated = known["primary"] + known["production"] * ~feeds
    producing = living & (stated == 0) & (green | ~(feeds | animal | (known["food"] > 0)))
    budget.production = (stated + uptake + known["input"] * producing) * living
    budget.imports = known["input"] * ~producing + known["food"] + known["supply"]
    budget.imports += (stated + uptake) * ~living
    budget.note("Imports were taken as primary production for", producing & (known["input"] > 0))


def _add_losses(budget: Budget, given: dict[str, Floats]) -> tuple[Floats, Floats]:
    """Add those that follow biomass, and return egestion and death, with NaN where not known."""
    known = {name: np.nan_to_num(values) for name, values in given.items()}
    for name in ("assimilation", "growth"):
        budget.refuse(f"the {name} efficiency must not exceed 1", known[name] > 1)
    intake, living = budget.intake, budget.living
    assimilated = np.where(living & (intake > 0), given["assimilation"] * intake, np.nan)
    for name, derived in {
        "respiration": assimilated * (1 - given["growth"]),
        "egestion": intake - assimilated,
        "death": given["mortality"] * budget.biomass,
    }.items():
        given[name] = np.where(np.isnan(given[name]), derived, given[name])
    budget.refuse(
        "egestion must not exceed intake", living & (known["egestion"] > intake * 1.000001)
    )
    budget.respiration = budget.respiration + np.nan_to_num(given["respiration"])
    budget.catch = np.maximum(known["catch"], budget.catch_to.sum(axis=1))
    # enaR's output is the sum of export and respiration.
    other = (known["output"] - budget.respiration).clip(0) * np.isnan(given["export"]).all()
    budget.export = budget.export + known["export"] + known["burial"] + other
    budget.export += budget.export_to.sum(axis=1) + (known["egestion"] + known["death"]) * ~living
    return np.where(living, given["egestion"], 0), np.where(living, given["death"], 0)


def _add_the_rest(budget: Budget, given: dict[str, Floats], heading: str) -> None:
    """What the source has no column for is found by difference, and so is no imbalance."""
    own = np.nan_to_num(given["production"]) * budget.eaten.any(axis=1)
    primary = (own > 0) & (abs(budget.gains + own - budget.losses) < SERIOUS * own)
    budget.production = budget.production + own * primary
    budget.note(f'"{heading}" was taken as growth, not as a gain, for', (own > 0) & ~primary)
    if all(np.isnan(given[name]).all() for name in ("input", "primary", "production")):
        basal = budget.living & (budget.gains == 0) & (budget.losses > 0)
        budget.production = budget.production + budget.losses * basal
        budget.note("No production is given, so it was taken to equal the losses of", basal)
    if np.isnan(given["respiration"]).all() and np.isnan(given["output"]).all():
        budget.respiration = (
            budget.respiration + (budget.gains - budget.losses).clip(0) * budget.living
        )
        budget.notes.append(
            "No respiration is given, so all that a living group gains and does not otherwise "
            "lose was taken as respired."
        )
