"""Where the flows of a network come from: a model's balance, the source, or an estimate."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ecostab._checks import refuse_unknown
from ecostab.errors import InputError
from ecostab.readers.flows import estimated, measured
from ecostab.readers.flows.ecopath_tables import parameter_table, table_model
from ecostab.readers.flows.nodes import BIOMASS, FLAGS, are_diets
from ecostab.readers.flows.tables import NodeColumns, heading_row
from ecostab.readers.headings import plain_heading
from ecostab.readers.network import Clue, Network, Side
from ecostab.readers.numbers import within_range
from ecostab.readers.orientation import orient, with_consumers_in
from ecostab.webs.budgets import YEARS, Budget, closed_reading
from ecostab.webs.ecopath import balance
from ecostab.webs.flow_reading import FlowReading


@dataclass(frozen=True)
class Options:
    """As for `read_flows`. Unless `asked`, numbers of doubtful meaning are not taken for flows."""

    consumers: Side | None = None
    weights: bool | None = None
    mass_unit: float | None = None
    efficiency: str | None = None
    biomass_preferences: bool | None = None
    close_unbalanced: bool = False
    time_unit: str | None = None
    asked: bool = False

    def __post_init__(self) -> None:
        if self.time_unit is not None:
            refuse_unknown("unit of time", [self.time_unit], tuple(YEARS))


@within_range()
def flows_of(network: Network, options: Options) -> FlowReading | None:
    """None if the source has no biomasses, or nothing from which flows would follow."""
    evidence = network.evidence
    if evidence.fault:
        raise InputError(evidence.fault)
    table = None if evidence.model else parameter_table(network)
    if evidence.model or table:
        side, reading, doubts = _oriented(network, options)
        model = table_model(network, side, table) if table else evidence.model
        assert model is not None
        model.notes = doubts + model.notes
        budget = balance(model, options.close_unbalanced)
        _name_time_unit(budget, options)
        return closed_reading(budget, "ecopath", f"{reading} It was balanced as an Ecopath model.")
    if all(heading_row(sheet, BIOMASS) is None for sheet in evidence.sheets):
        return None
    columns = NodeColumns(
        network, ";".join([BIOMASS, FLAGS, measured.HEADINGS, estimated.HEADINGS])
    )
    if not columns.find(BIOMASS):
        return None
    heading = plain_heading(evidence.heading)
    weighted = options.weights is not False and not np.isin(network.flows, (0, 1)).all()
    budgeted = columns.find(measured.BUDGET) or "pseudo" in network.kinds.values()
    named = bool(re.search(r"\b(flows?|flux(es)?)\b", heading))
    rated = weighted and columns.find(measured.GROWTH)
    stated = options.weights is not False and (
        named or evidence.flows or (weighted and budgeted) or rated
    )
    if stated and (evidence.arrows or not evidence.heading) and not network.custom:
        _fall_back_on_custom(network, options)
    side, reading, doubts = _oriented(network, options)
    shares = re.search(r"pref|diet|prop|fraction|share|percent", heading) or (
        weighted and are_diets(with_consumers_in(side, network.flows))
    )
    stated = stated and (named or evidence.flows or not shares)
    estimable = columns.find(estimated.LOSS) or network.masses
    if stated or (options.asked and weighted and not shares and not estimable):
        budget, even = measured.measured_budgets(network, side, columns)
        doubts += ["The weights of the links were taken as flows."] * (not stated)
        for one in filter(None, (budget, even)):
            one.notes = doubts + one.notes
            _name_time_unit(one, options)
        return closed_reading(budget, "measured", reading, even)
    if not (estimable or options.asked):
        return None
    budget = estimated.estimated_budget(
        network,
        side,
        columns,
        weights=options.weights,
        mass_unit=options.mass_unit,
        efficiency=options.efficiency,
        biomass_preferences=options.biomass_preferences,
    )
    budget.notes = doubts + budget.notes
    _name_time_unit(budget, options)
    return closed_reading(budget, "estimated", f"{reading} Its fluxes were estimated.")


def flows_beside(network: Network, options: Options) -> tuple[FlowReading | None, str]:
    """The flows of a web that is read for its links, or the fault in them, which must not stop it.

    The network learns which of its nodes are dead, and gets a note if the flows are unusable.
    """
    try:
        flows = flows_of(network, options)
    except (InputError, np.linalg.LinAlgError) as error:
        cause = str(error).removesuffix(".")
        network.notes.append(f"Only the links were used, and no biomasses or flows: {cause}.")
        return None, network.notes[-1]
    if flows is None:
        return None, ""
    web = flows.web
    pools = network.positions(
        n for n, alive in zip(web.names, web.living, strict=True) if not alive
    )
    network.kinds |= dict.fromkeys(pools.values(), "dead")
    network.notes = without_links_only(network.notes, flows)
    flows = replace(flows, notes=(*flows.notes, *network.notes))
    if flows.origin == "estimated":
        network.notes.append("There are biomasses but no flows, so fluxes were estimated too.")
    return flows, ""


def why_no_flows(network: Network) -> list[str]:
    """A note if the tables of nodes look meant for flows, and yet gave none."""

    def headed(pattern: str) -> bool:
        return any(heading_row(sheet, pattern) is not None for sheet in network.evidence.sheets)

    if headed(BIOMASS):
        lacking = 'flows (a column "flow" of the links), nor body masses to estimate them from'
        return [f"The biomasses were not used, since there are neither {lacking}."]
    lacking = 'The table of nodes has no column "biomass", so only the links were used.'
    return [lacking] * headed(f"respirations?;{estimated.LOSS}")


def without_links_only(notes: list[str], flows: FlowReading) -> list[str]:
    """Egestion and carcasses are kinds of link that turn out not to be feeding."""
    typed = flows.origin == "measured" and not flows.web.living.all()
    return [note for note in notes if not (typed and note.startswith("These kinds of link were"))]


def _name_time_unit(budget: Budget, options: Options) -> None:
    if options.time_unit not in (None, budget.time_unit):
        if budget.time_unit != Budget.UNKNOWN_TIME:
            budget.notes.append(
                f"As asked, rates were taken to be per {options.time_unit}, and not per "
                f"{budget.time_unit}. No number was converted."
            )
        budget.time_unit = options.time_unit


def _oriented(network: Network, options: Options) -> tuple[Side, str, list[str]]:
    return orient(network, options.consumers, np.full(len(network.names), np.nan))


def _fall_back_on_custom(network: Network, options: Options) -> None:
    try:
        _oriented(network, options)
    except InputError:
        network.custom = Clue("columns", "flows are listed from donor to recipient by convention")
