"""Ecopath's own files: the Access database (.ewemdb, .eweaccdb) and its XML copy (.eiixml)."""

import csv
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np

from ecostab._checks import Floats
from ecostab.errors import InputError
from ecostab.readers.access import access_tables
from ecostab.readers.kinds import Kind
from ecostab.readers.limits import MOST_SPECIES, refuse_more, refuse_too_many
from ecostab.readers.markup import checked_xml
from ecostab.readers.names import numbered_repeats, tidy
from ecostab.readers.network import Clue, Network
from ecostab.webs.ecopath import EcopathModel

Row = Mapping[str, Any]
Tables = Mapping[str, Sequence[Row]]

_TABLES = (
    "EcopathGroup",
    "EcopathDietComp",
    "EcopathCatch",
    "EcopathDiscardFate",
    "EcopathModel",
    "StanzaLifeStage",
)
_MISSING = -9999
_INPUTS = {
    "biomass": "Biomass",  # over the whole area, and not in the group's habitat
    "pb": "ProdBiom",
    "qb": "ConsBiom",
    "ee": "EcoEfficiency",
    "pq": "ProdCons",
    "unassimilated": "Unassim",
}
_KINDS: dict[float, Kind] = {1: "producer", 2: "dead"}


def is_database(content: bytes) -> bool:
    return bool(re.match(rb"....Standard (Jet|ACE)", content, re.DOTALL))


def is_eiixml(text: str) -> bool:
    return bool(re.search(r"<EwEModel[\s>]", text[:5000])) or (
        text.lstrip().startswith("<") and '<Table Name="EcopathGroup"' in text
    )


def database_tables(content: bytes) -> Tables:
    return access_tables(content, _TABLES)


def eiixml_tables(text: str) -> Tables:
    if (start := text.find('<Table Name="EcopathGroup"')) >= 0:
        refuse_too_many(text.count("<Row>", start, max(text.find("</Table>", start), 0)))
    try:
        root = ElementTree.fromstring(checked_xml(text))
    except ElementTree.ParseError as error:
        raise InputError(f"the XML of the Ecopath model is damaged or cut short: {error}") from None
    tables: dict[str, list[Row]] = {}
    for name, table in {table.get("Name", ""): table for table in root.iter("Table")}.items():
        if name in _TABLES:
            columns = [part.partition(":")[0] for part in table.get("Columns", "").split(",")]
            tables[name] = [_row(name, columns, row.text or "") for row in table.iter("Row")]
    return tables


def _row(table: str, columns: list[str], text: str) -> Row:
    try:
        cells = next(csv.reader([" ".join(text.splitlines())]))
    except csv.Error:
        cells = []
    if len(cells) != len(columns):
        if table == "EcopathModel":  # free text, of which only the unit of time is used
            return {}
        raise InputError(
            f"a row of {table} has {len(cells)} cells for {len(columns)} columns: {text[:200]!r}"
        )
    return dict(zip(columns, map(unquote, cells), strict=True))


def model_network(tables: Tables) -> Network:
    """The diets as a network, which carries the whole model."""
    for name in ("EcopathGroup", "EcopathDietComp"):
        if not tables.get(name):
            raise InputError(
                f"this is no model of Ecopath 6, or an empty one: it has no rows in {name}"
            )
    groups = sorted(tables["EcopathGroup"], key=lambda row: _number(row, "Sequence", 0))
    refuse_too_many(len(groups))
    names, notes = numbered_repeats(
        tidy(row.get("GroupName") or f"group {i}") for i, row in enumerate(groups, 1)
    )
    model = _model(tables, groups, names)
    labels = [*names, *["Import"] * bool(model.imported.any())]
    flows = np.zeros((len(labels), len(labels)))
    flows[: len(names), : len(names)] = model.diet
    flows[: len(names), len(names) :] = model.imported[:, None]
    if (negative := np.flatnonzero((flows < 0).any(axis=1))).size:
        raise InputError(f"the diet of {names[negative[0]]} has a negative share")
    meanings = ("each predator has a diet",) * 2
    network = Network(numbered_repeats(labels)[0], flows, "An Ecopath file", meanings, notes=notes)
    network.fixed, network.amounts = Clue("rows", "the format says so"), True
    network.kinds = {i: _KINDS[kind] for i, kind in enumerate(model.kind) if kind in _KINDS}
    network.kinds |= dict.fromkeys(range(len(names), len(labels)), "pseudo")
    network.marks_dead = True
    network.production = {i: float(kind) for i, kind in enumerate(model.kind) if 0 < kind < 1}
    network.evidence.model = model
    return network


def _model(tables: Tables, groups: list[Row], names: list[str]) -> EcopathModel:
    def column(name: str, default: float = 0) -> Floats:
        return np.array([_number(row, name, default) for row in groups])

    ids = {number: position for position, number in enumerate(column("GroupID", math.nan))}

    def place(row: Row, name: str) -> int:
        if (number := _number(row, name)) not in ids:
            raise InputError(
                f"the model refers to a group that it does not have: {name} {number:g}"
            )
        return ids[number]

    model = EcopathModel(names, column("Type", math.nan))
    for name, kind in zip(names, model.kind, strict=True):
        if not (0 <= kind <= 1 or kind == 2):
            raise InputError(f"the type of {name} is {kind:g}, but must be from 0 to 1, or 2")
    for field, name in _INPUTS.items():
        setattr(model, field, column(name, math.nan))
    model.ee = np.where(
        np.isnan(model.ee) & (column("OtherMort") > 0), 1 - column("OtherMort"), model.ee
    )
    for row in tables.get("StanzaLifeStage", ()):
        if np.isnan(model.pb[stage := place(row, "GroupID")]):
            model.pb[stage] = _number(row, "Mortality")
    if tables.get("StanzaLifeStage"):
        model.notes.append(
            "The stages of multi-stanza groups were taken as separate groups, with the biomass "
            "and Q/B in the file; growth from one to the next is not a flow."
        )
    feeds, pools = model.kind < 1, model.kind == 2
    model.imported, model.detritus_import = column("ImpVar") * feeds, column("DtImports") * pools
    gain, leaving = column("BiomAcc"), column("Emigration")
    model.accumulation = gain + leaving - column("Immigration")
    model.accumulation_rate = column("BiomAccRate") * (gain == 0) + column("EmigRate") * (
        leaving == 0
    )
    model.fate = np.zeros_like(model.diet)
    for row in tables["EcopathDietComp"]:
        diet, fate = _number(row, "Diet", 0), _number(row, "DetritusFate", 0)
        if diet or fate:
            eater, food = place(row, "PredID"), place(row, "PreyID")
            model.diet[eater, food] = diet * feeds[eater]
            model.fate[eater, food] = fate * pools[food]
    fates: dict[float, Floats] = {}
    for row in tables.get("EcopathDiscardFate", ()):
        if fate := _number(row, "DiscardFate", 0):
            refuse_more(len(fates), MOST_SPECIES, "fleets")
            fleet = fates.setdefault(_number(row, "FleetID"), np.zeros(len(names)))
            fleet[place(row, "GroupID")] = fate
    for row in tables.get("EcopathCatch", ()):
        landed = _number(row, "Landing", 0)
        killed = _number(row, "Discards", 0) * _number(row, "DiscardMortality", 1)
        if landed or killed:
            fate = fates.get(_number(row, "FleetID"), np.zeros(len(names))) * pools
            model.catch[place(row, "GroupID")] += landed + killed
            model.discarded[place(row, "GroupID")] += killed * fate / max(fate.sum(), 1)
    # 1 is Ecopath's code for the year.
    if any(_number(row, "UnitTime", 1) != 1 for row in tables.get("EcopathModel", ())):
        model.time_unit = "unit of time"
    return model


def _number(row: Row, name: str, default: float = math.nan) -> float:
    if (cell := row.get(name)) in (None, ""):
        return default
    try:
        value = float(cell)
    except (TypeError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        whose = f" of {tidy(row['GroupName'])}" if "GroupName" in row else ""
        raise InputError(f"{name}{whose} is {str(cell)[:40]!r}, not a number")
    return default if value == _MISSING else value
