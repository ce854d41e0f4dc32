"""Edge lists: a row for each link."""

import math
import re
from collections.abc import Iterable

import numpy as np

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers import edge_columns
from ecostab.readers.headings import ROLES, best_column, column_named, name_rank, role_of, terms
from ecostab.readers.names import key
from ecostab.readers.network import Clue, Network, link_matrix, refuse_too_many
from ecostab.readers.numbers import is_missing, is_number, numbers
from ecostab.readers.sheets import HEADER_ROWS, Sheet

_ARROWS = (("source", "target"), ("from", "to"), ("source taxon name", "target taxon name"))
# Beside a plain column of species, one of these is enough.
_PARTNERS = {
    "consumer": "eaten by|(predator|consumer)s?",
    "resource": "eats|feeds on|preys on|diet|prey|resources?|food",
}


def headed_edges(sheet: Sheet, nodes: Iterable[str] = ()) -> Network | None:
    """The edge list of a sheet whose headings name the two ends of a link, if it is one."""
    sheet = sheet.with_row_numbers_headed()
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        if ends := _consumer_and_resource(sheet, top):
            network = _edges(sheet, top, *ends, nodes, by_role=True)
            network.fixed = Clue("rows", "the headings say so")
            network.masses = edge_columns.masses(sheet, top, ends)
            return network
        for arrow in _ARROWS:
            first, second = (column_named(header, end) for end in arrow)
            if first is not None and second is not None:
                return _edges(sheet, top, first, second, nodes)
    return None


def bare_edges(sheet: Sheet) -> Network | None:
    """The edge list of two columns of names, and perhaps one of weights, without known headings."""
    rows = [row for row in sheet.rows if sum(map(bool, row)) > 1]
    if len(rows) < 2 or any(not all(row[:2]) or any(row[3:]) for row in rows):
        return None
    first, second = ({key(row[end]) for row in rows[1:]} for end in (0, 1))
    if not first & second or first | second <= {"0", "1"}:
        return None
    weighted = [len(row) > 2 and is_number(row[2]) for row in rows]
    alone = not {key(cell) for cell in rows[0][:2]} & (first | second)
    headed = alone and (weighted[0] != weighted[1] or _look_like_headings(*rows[0][:2]))
    header = rows[0][:2] if headed else ["column 1", "column 2"]
    header += ["weight" if all(weighted[1:]) else "type"]
    network = _edges(Sheet([header, *rows[headed:]]), 0, 0, 1, ())
    if alone:
        taken = "headings" if headed else "a link; if it holds headings, delete it"
        network.notes.append(f"The first row ({listed(rows[0][:2])}) was taken as {taken}.")
    return network


def _look_like_headings(*cells: str) -> bool:
    """True for "V1, V2", "Species A, Species B" or "i, j"."""
    stems = {re.sub(r"[\W_]*(\d+|\b\w)$", "", key(cell)) for cell in cells}
    return len(stems) == 1 and not any(map(is_number, cells))


def _consumer_and_resource(sheet: Sheet, top: int) -> tuple[int, int] | None:
    header = sheet.rows[top]
    first, second = (best_column(header, name_rank, role) for role in ROLES)
    if first is not None and second is not None:
        return (first, second) if _hold_names(sheet, top, first, second) else None
    plain = best_column(
        [h if role_of(h)[0] is None and terms(h) else "" for h in header], name_rank
    )
    for role, pattern in _PARTNERS.items():
        if plain is not None and (partner := column_named(header, pattern)) is not None:
            own, others = (set(map(key, sheet.column(i, top))) for i in (plain, partner))
            if any(not is_missing(name) and not is_number(name) for name in own & others):
                return (partner, plain) if role == "consumer" else (plain, partner)
    return None


def _hold_names(sheet: Sheet, top: int, *columns: int) -> bool:
    """False for a matrix whose species are called "plant" and "predator", or "R" and "C"."""
    cells = {cell for column in columns for cell in sheet.column(column, top)}
    labels = {key(cell) for row in sheet.rows[top + 1 :] for cell in row[:2]}
    labelled = all(key(sheet.rows[top][column]) in labels for column in columns)
    values = numbers(cells)
    if not values or not all(cell in values or is_missing(cell) for cell in cells):
        return True
    return not labelled and max(values.values()) > 1


def _edges(
    sheet: Sheet, top: int, first: int, second: int, nodes: Iterable[str], by_role: bool = False
) -> Network:
    """With `by_role`, the headings say who eats whom, and the verbs of the rows do not."""
    header = sheet.rows[top]
    sheet.refuse_spilt_rows(top, first, second)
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
    notes = edge_columns.pooling(sheet, top)
    ones, others = sheet.column(first, top), sheet.column(second, top)
    refuse_too_many(len({key(name) for name in set(ones) if not is_missing(name)}) - 1)
    weights = edge_columns.weights(sheet, top, (first, second), notes)
    directions = edge_columns.directions(sheet, top, notes)
    if by_role:
        directions = ["none" if direction == "none" else "" for direction in directions]
    _refuse_merged_cells(ones, others, header[first])
    _refuse_merged_cells(others, ones, header[second])
    lists = _lists(ones, others, notes) or _lists(others, ones, notes)
    rows, lone = [], []
    for one, other, weight, direction in zip(ones, others, weights, directions, strict=True):
        ends = [name for name in (one, other) if not is_missing(name)]
        if len(ends) == 1:
            lone += ends
        elif ends and ends != [header[first], header[second]] and direction != "none":
            pairs = ((a, b) for a in lists.get(one, [one]) for b in lists.get(other, [other]))
            rows += [(position(a), position(b), weight, direction) for a, b in pairs]
    told = {direction for *_, direction in rows}
    if len(told) > 1 and {"", "eaten"} <= told:
        raise InputError('some links say "eaten by" and others no direction; give each a verb')
    links = [(b, a, w) if direction == "eaten" else (a, b, w) for a, b, w, direction in rows]
    flows, link_notes = link_matrix(names, links)
    if all(math.isnan(weight) for *_, weight in links):
        _refuse_all_pairs(flows > 0)
    if strays := [name for name in dict.fromkeys(lone) if key(name) not in positions]:
        notes.append(f"Rows with one name and no link were passed over: {listed(strays)}.")
    one, other = f'"{header[first]}"', f'"{header[second]}"'
    network = Network(
        names,
        flows,
        "An edge list",
        (f"{one} eats {other}", f"{other} eats {one}"),
        notes=notes + link_notes,
    )
    if told and "" not in told:
        network.meanings = ("each row says who eats whom",) * 2
        network.fixed = Clue("rows", "it has a verb")
    return network


def _refuse_merged_cells(groups: list[str], members: list[str], heading: str) -> None:
    """Refuse a name that is written once for several rows, since its links would be lost."""
    named = [cell for cell in groups if cell]
    linked = {member for group, member in zip(groups, members, strict=True) if group}
    start = groups.index(named[0]) if named else len(groups)
    lost = [m for g, m in zip(groups[start:], members[start:], strict=True) if m and not g]
    if len(set(named)) == len(named) and (len(lost) > 1 or linked & set(lost)):
        raise InputError(
            f'the column "{heading}" is blank beside {listed(lost, 4)}; fill it in on every row, '
            "or write NA where there is no link"
        )


def _lists(species: list[str], partners: list[str], notes: list[str]) -> dict[str, list[str]]:
    """The cells that list several names, in a table with one row for each species."""
    named = [key(cell) for cell in species if cell]
    if len(set(named)) < len(named):
        return {}
    parts = {cell: [p for p in re.split(r" ?[,;|] ?", cell) if p] for cell in partners}
    lists = {
        cell: names for cell, names in parts.items() if len(names) > 1 and key(cell) not in named
    }
    if not {key(name) for names in lists.values() for name in names} & set(named):
        return {}
    notes.append(f"Cells such as {next(iter(lists))!r} were taken as lists of species.")
    return lists


def _refuse_all_pairs(linked: np.ndarray) -> None:
    rows, columns = linked.any(axis=1), linked.any(axis=0)
    paired = linked | np.eye(len(linked), dtype=bool)
    if (
        (rows & columns).sum() > 2
        and paired[np.ix_(rows, columns)].all()
        and (linked & linked.T).any()
    ):
        raise InputError(
            'every pair of species is listed; if a column says which are links, head it "weight"'
        )
