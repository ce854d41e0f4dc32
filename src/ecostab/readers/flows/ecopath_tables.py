"""An Ecopath model from its diets and its table of groups, as Rpath or Ecopath itself writes it."""

import re

import numpy as np

from ecostab._checks import Floats, listed
from ecostab.errors import InputError
from ecostab.readers.flows import fisheries
from ecostab.readers.flows.tables import Table, heading_row, time_unit
from ecostab.readers.headings import ECOPATH_HEADINGS
from ecostab.readers.kinds import named_kind, stated_kind
from ecostab.readers.limits import refuse_too_many
from ecostab.readers.names import matched, words
from ecostab.readers.network import Network, Side
from ecostab.readers.numbers import is_missing, is_number
from ecostab.readers.orientation import with_consumers_in
from ecostab.readers.sheets import Sheet, parameter_row
from ecostab.webs.ecopath import EcopathModel

_BIOMASS = "biomass( t km ?2?)?|b"
_IN_HABITAT, _AREA = "biomass in hab(itat)?( area)?.*", "hab(itat)? area.*|area( fraction)?"
_TYPE = "(group )?type"
_INPUTS = {
    "pb": ECOPATH_HEADINGS["pb"],
    "qb": ECOPATH_HEADINGS["qb"],
    "ee": ECOPATH_HEADINGS["ee"],
    "pq": "p ?q|prod ?cons|production consumption|ge",
    "unassimilated": "unassim\\w*( (consumption|food|fraction))?|gs|u ?q",
    "detritus_import": "det ?input|detritus imports?",
}
# These may stand in a table of their own. Each has the sign with which it leaves a group.
_ACCUMULATION, _RATE = "bio ?acc|ba|biom(ass)? acc\\w*", "(ba|biom(ass)? acc\\w*) rate"
_MIGRATION = "emigration", "emig\\w* rate", "immigration"
_OTHER_COLUMNS = "(total|other) mortality|z|landings?|catch(es)?|yield|discards?|tl|trophic level|"
_FLEETS = 200  # which Rpath lists among the groups
_CODES = {"producer": 1.0, "dead": 2.0}


def parameter_table(network: Network) -> Table | None:
    """Ecopath's inputs go before its estimates, which lack the unassimilated share."""
    sheets = [sheet.with_row_numbers_headed() for sheet in network.evidence.sheets]
    tops = [(sheet, parameter_row(sheet)) for sheet in sheets]
    tables = [Table(sheet, top, network) for sheet, top in tops if top is not None]
    return min(tables, key=lambda t: t.column(_INPUTS["unassimilated"]) is None, default=None)


def table_model(network: Network, side: Side, table: Table) -> EcopathModel:
    refuse_too_many(len(table.labels), spare=_FLEETS)
    table.refuse_repeats()
    if table.column(f"{_BIOMASS};{_IN_HABITAT}") is None:
        raise InputError(
            f'the table of groups has no column "Biomass", only {listed(table.header)}'
        )
    names = [
        label if node is None else network.names[node]
        for label, node in zip(table.labels, table.nodes, strict=True)
    ]
    diet, imported = _diets(network, side, table)
    inputs = {name: _values(table, pattern) for name, pattern in _INPUTS.items()}
    inputs["pb"] = _first(inputs["pb"], _values(table, "total mortality|z"))
    inputs["ee"] = _first(inputs["ee"], 1 - _values(table, "other mortality"))
    area = _first(_values(table, _AREA), np.ones(len(names)))
    inputs["biomass"] = _first(_values(table, _BIOMASS), _values(table, _IN_HABITAT) * area)
    inputs["detritus_import"] = np.nan_to_num(inputs["detritus_import"])
    kind, notes = _kinds(table, names, diet.any(axis=1) | (imported > 0), inputs)
    groups = kind < 3
    model = EcopathModel(np.array(names, dtype=object)[groups], kind[groups])
    for name, values in inputs.items():
        setattr(model, name, values[groups])
    model.diet, model.imported = diet[np.ix_(groups, groups)], imported[groups]
    if (fishing := ~groups & (diet.any(axis=0) | diet.any(axis=1))).any():
        raise InputError(f"a fleet cannot be in a diet: {listed(np.array(names)[fishing])}")
    model.notes, model.time_unit = notes, time_unit(table.header, "year")
    others = [s.with_row_numbers_headed() for s in network.evidence.sheets]
    others = [sheet for sheet in others if parameter_row(sheet) is None]
    _add_accumulation(model, table, groups, others, network)
    known = [_TYPE, _BIOMASS, _ACCUMULATION, *_INPUTS.values()]
    if (~groups).any() or "det input" in table.spelt or "detinput" in table.spelt:
        fisheries.add_rpath_columns(model, table, groups, {table.column(text) for text in known})
    else:
        fisheries.add_tables(model, table, others, network)
        used = "|".join([*known, _IN_HABITAT, _AREA, _RATE, *_MIGRATION, _OTHER_COLUMNS])
        pools = matched(table.header, list(model.names))
        spare = [
            heading
            for column, heading in enumerate(table.header)
            if column != table.key
            and heading not in pools
            and not re.fullmatch(used, table.spelt[column])
        ]
        model.notes += [f"These columns were not used: {listed(spare)}."] * bool(spare)
    return model


def _values(table: Table, pattern: str) -> Floats:
    if (column := table.column(pattern)) is None:
        return np.full(len(table.labels), np.nan)
    values = table.values(column)
    return np.where(values == -9999, np.nan, values)


def _first(values: Floats, others: Floats) -> Floats:
    return np.where(np.isnan(values), others, values)


def _diets(network: Network, side: Side, table: Table) -> tuple[Floats, Floats]:
    """By the rows of the table."""
    flows = with_consumers_in(side, network.flows)
    rows = [row for row, node in enumerate(table.nodes) if node is not None]
    nodes = [node for node in table.nodes if node is not None]
    others = [node for node in range(len(flows)) if node not in nodes]
    outside = [node for node in others if named_kind(network.names[node]) == "pseudo"]
    linked = flows.sum(axis=0) + flows.sum(axis=1) > 0
    if strays := [network.names[node] for node in others if node not in outside and linked[node]]:
        spare = [name for name, node in zip(table.labels, table.nodes, strict=True) if node is None]
        hint = f"; it has {listed(spare)}, which the diets do not" * bool(spare)
        raise InputError(
            f"these are in the diets but not in the table of groups: {listed(strays)}{hint}"
        )
    diet, imported = np.zeros((len(table.labels),) * 2), np.zeros(len(table.labels))
    diet[np.ix_(rows, rows)] = flows[np.ix_(nodes, nodes)]
    imported[rows] = flows[np.ix_(nodes, outside)].sum(axis=1)
    return diet, imported


def _kinds(
    table: Table, names: list[str], feeds: np.ndarray, inputs: dict[str, Floats]
) -> tuple[Floats, list[str]]:
    """Rpath's types, with 3 for a fleet. Ecopath's own tables have none."""
    dead = np.array([named_kind(name) == "dead" for name in names]) | ~(inputs["pb"] > 0)
    guessed = np.where(feeds | (inputs["qb"] > 0), 0.0, np.where(dead, 2.0, 1.0))
    if (column := table.column(_TYPE)) is None:
        producers, pools = (listed(np.array(names)[guessed == code]) for code in (1, 2))
        return guessed, [
            f"The table has no types, so groups with no diet were taken as producers ({producers}) "
            f"or, by name or for lack of P/B, as detritus ({pools})."
        ]
    cells = table.cells(column)
    if not any(map(is_number, cells)):
        fleets = [words(cell) in ("fleet", "gear", "fishery") for cell in cells]
        told = np.array([_CODES.get(stated_kind(cell), np.nan) for cell in cells])
        return np.where(fleets, 3, _first(told, guessed)), []
    kinds = table.values(column)
    for name, cell, kind in zip(names, cells, kinds, strict=True):
        if not (0 <= kind <= 1 or kind in (2, 3)):
            raise InputError(
                f"the type of {name} is {'missing' if is_missing(cell) else cell}, but must be 0 "
                "(consumer), up to 1 (producer), 2 (detritus) or 3 (fleet)"
            )
    return kinds, []


def _add_accumulation(
    model: EcopathModel, table: Table, groups: np.ndarray, others: list[Sheet], network: Network
) -> None:
    def found(pattern: str) -> Floats:
        values = _values(table, pattern)[groups]
        for sheet in others:
            if (top := heading_row(sheet, pattern)) is not None:
                other = Table(sheet, top, network)
                places = matched(other.labels, list(model.names))
                for label, value in zip(other.labels, _values(other, pattern), strict=True):
                    if label in places and not np.isnan(value):
                        values[places[label]] = value
        return np.nan_to_num(values)

    gain, rate = found(_ACCUMULATION), found(_RATE)
    leaving, leaving_rate, arriving = map(found, _MIGRATION)
    # Ecopath shows an amount and its rate side by side, and they are the same flow.
    model.accumulation = gain + leaving - arriving
    model.accumulation_rate = rate * (gain == 0) + leaving_rate * (leaving == 0)
