"""Edge lists: a row for each link."""

import math
from collections.abc import Iterable

from ecostab.errors import InputError
from ecostab.readers.headings import ROLES, best_column, column_named, mass_rank, name_rank
from ecostab.readers.mass_tables import column_masses
from ecostab.readers.names import key, listed
from ecostab.readers.network import Clue, Network, link_matrix, refuse_too_many
from ecostab.readers.numbers import is_missing, is_number, numbers
from ecostab.readers.sheets import HEADER_ROWS, Sheet

_WEIGHT = (
    r"((link|edge|interaction|diet|energy|carbon) ?)?"
    r"(weights?|strength|flows?|flux|fraction|prop(ortion)?|percent(age)?|share|composition)"
    r"( (of|in) diet)?|diet|value"
)
_PRESENCE = r"link|interaction|presence|present"
_ARROWS = (("source", "target"), ("from", "to"), ("source taxon name", "target taxon name"))


def headed_edges(sheet: Sheet, nodes: Iterable[str] = ()) -> Network | None:
    """The edge list of a sheet whose headings name the two ends of a link, if it is one."""
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        first, second = (best_column(header, name_rank, role) for role in ROLES)
        if first is not None and second is not None and _hold_names(sheet, top, first, second):
            network = _edges(sheet, top, first, second, nodes)
            network.fixed = Clue("rows", "the headings say so")
            for role, names in zip(ROLES, (first, second), strict=True):
                if (column := best_column(header, mass_rank, role)) is not None:
                    network.masses += column_masses(sheet, top, names, column)
            return network
        for ends in _ARROWS:
            first, second = (column_named(header, end) for end in ends)
            if first is not None and second is not None:
                return _edges(sheet, top, first, second, nodes)
    return None


def bare_edges(sheet: Sheet) -> Network | None:
    """The edge list of two columns of names, and perhaps one of weights, without known headings."""
    rows = [row for row in sheet.rows if sum(map(bool, row)) > 1]
    if len(rows) < 2 or any(not all(row[:2]) or any(row[3:]) for row in rows):
        return None
    first, second = ({key(row[end]) for row in rows[1:]} for end in (0, 1))
    if not first & second:
        return None
    weighted = all(len(row) > 2 and is_number(row[2]) for row in rows[1:])
    headed = not {key(cell) for cell in rows[0][:2]} & (first | second)
    header = rows[0][:2] if headed else ["column 1", "column 2"]
    network = _edges(Sheet([header + ["weight"] * weighted, *rows[headed:]]), 0, 0, 1, ())
    if headed:
        network.notes.append(f"The first row ({listed(header)}) was taken as headings.")
    return network


def _hold_names(sheet: Sheet, top: int, *columns: int) -> bool:
    """False for a matrix whose species are called "plant" and "predator", or "R" and "C"."""
    cells = {cell for column in columns for cell in sheet.column(column, top)}
    labels = {key(cell) for row in sheet.rows[top + 1 :] for cell in row[:2]}
    labelled = all(key(sheet.rows[top][column]) in labels for column in columns)
    values = numbers(cells)
    if not values or not all(cell in values or is_missing(cell) for cell in cells):
        return True
    return not labelled and max(values.values()) > 1


def _edges(sheet: Sheet, top: int, first: int, second: int, nodes: Iterable[str]) -> Network:
    header = sheet.rows[top]
    _refuse_several_webs(sheet, top)
    positions: dict[str, int] = {}
    spellings: dict[str, int] = {}
    names: list[str] = []

    def position(name: str) -> int:
        if name not in spellings:
            spellings[name] = positions.setdefault(key(name), len(names))
            if spellings[name] == len(names):
                names.append(name)
                refuse_too_many(len(names))
        return spellings[name]

    for name in nodes:
        position(name)
    weights, notes = _weights(sheet, top)
    links, lone = [], []
    for one, other, weight in zip(
        sheet.column(first, top), sheet.column(second, top), weights, strict=True
    ):
        ends = [name for name in (one, other) if not is_missing(name)]
        if len(ends) == 1:
            lone += ends
        elif ends and ends != [header[first], header[second]]:
            links.append((position(one), position(other), weight))
    flows, link_notes = link_matrix(names, links)
    if strays := [name for name in dict.fromkeys(lone) if key(name) not in positions]:
        notes.append(f"Rows with one name and no link were passed over: {listed(strays)}.")
    if (column := column_named(header, r"(interaction|link) type( name)?|interaction")) is not None:
        kinds = [kind for kind in dict.fromkeys(sheet.column(column, top)) if kind[:1].isalpha()]
        if len(kinds) > 1:
            notes.append(f"Every kind of link was taken as feeding: {listed(kinds)}.")
    one, other = f'"{header[first]}"', f'"{header[second]}"'
    meanings = f"{one} eats {other}", f"{other} eats {one}"
    return Network(names, flows, "An edge list", meanings, notes=notes + link_notes)


def _weights(sheet: Sheet, top: int) -> tuple[list[float], list[str]]:
    header = sheet.rows[top]
    for pattern in (_WEIGHT, _PRESENCE):
        if (column := column_named(header, pattern)) is not None:
            cells = sheet.column(column, top)
            values = numbers(cells)
            if values and (pattern == _WEIGHT or set(values.values()) <= {0, 1}):
                note = f'The weights of the links are those of the column "{header[column]}".'
                return [values.get(cell, math.nan) for cell in cells], [note]
    return [math.nan] * len(sheet.rows[top + 1 :]), []


def _refuse_several_webs(sheet: Sheet, top: int) -> None:
    column = column_named(sheet.rows[top], r"(food ?web|web|network|fw)( name| id)?")
    if column is not None:
        heading = sheet.rows[top][column]
        webs = {key(web): web for web in sheet.column(column, top) if web not in ("", heading)}
        if len(webs) > 1:
            raise InputError(
                f'the column "{heading}" names {len(webs)} webs ({listed(webs.values(), 4)}); '
                "keep the rows of one"
            )
