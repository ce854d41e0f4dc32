"""Edge lists: which columns of a table hold the two ends of its links."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers import verbs
from ecostab.readers.choices import Choices, heading_at
from ecostab.readers.edge_names import numbered_column
from ecostab.readers.edge_rows import edge_network
from ecostab.readers.headings import (
    ROLES,
    best_column,
    chosen_column,
    column_named,
    name_rank,
    no_such_column,
    role_of,
    shown_headings,
    terms,
)
from ecostab.readers.limits import MOST_SPECIES
from ecostab.readers.name_columns import is_worded
from ecostab.readers.names import key
from ecostab.readers.network import Clue, Network
from ecostab.readers.numbers import is_missing, is_number, numbers
from ecostab.readers.sheets import HEADER_ROWS, Sheet

_NODE = r"(node|species|taxon|group|compartment)"
# The best first: names go before ids.
_ARROWS = [
    (shape.format(tail), shape.format(head))
    for shape in ("{}", rf"{{}} ({_NODE} )?name", rf"{{}} {_NODE}", rf"{{}} ({_NODE} )?id")
    for tail, head in (("source", "target"), ("from", "to"), ("donor", "recipient"))
]
_HOPELESS = 100 * MOST_SPECIES  # names that no difference in spelling would bring within the limit
_MANGAL = ("node from", "node to")
# Beside a plain column of species, one of these is enough.
_PARTNERS = {
    "consumer": "eaten by|(predator|consumer)s?",
    "resource": "eats|feeds on|preys on|diet|resources?|(stomach|gut) contents?"
    "|(prey|food)( items?| name| species| taxon)?",
}


def headed_edges(sheet: Sheet, choices: Choices, nodes: Iterable[str] = ()) -> Network | None:
    """The edge list of a sheet whose headings name the two ends of a link, if it is one."""
    sheet = sheet.with_row_numbers_headed()
    if choices.consumer_column or choices.resource_column:
        network = edge_network(sheet, *_chosen_ends(sheet, choices), choices, nodes, by_role=True)
        network.fixed = Clue("rows", "you named the columns")
        return network
    sheet = _with_ids_headed(sheet)
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        if ends := _consumer_and_resource(sheet, top):
            network = edge_network(sheet, top, ends, choices, nodes, by_role=True)
            network.fixed = Clue("rows", "the headings say so")
            return network
        for arrow in (*_ARROWS, _MANGAL):
            first, second = (column_named(header, end) for end in arrow)
            if first is not None and second is not None:
                network = edge_network(sheet, top, (first, second), choices, nodes)
                network.evidence.arrows = arrow != _MANGAL
                if arrow == _MANGAL:
                    network.custom = Clue("rows", "it has the headings of Mangal")
                elif "donor" in arrow[0]:
                    network.custom = Clue("columns", "a donor feeds its recipient")
                return network
    return None


def bare_edges(sheet: Sheet, choices: Choices) -> Network | None:
    """The edge list of two columns of names, and perhaps one of weights, without known headings."""
    rows = [row for row in sheet.rows if sum(map(bool, row)) > 1]
    if len(rows) < 2 or any(not all(row[:2]) for row in rows):
        return None
    if sentences := _sentences(rows, choices):
        return sentences
    first, second = ({row[end] for row in rows[1:]} for end in (0, 1))
    if len(first) + len(second) < _HOPELESS:
        first, second = set(map(key, first)), set(map(key, second))
    if not first & second or first | second <= {"0", "1"}:
        return None
    weighted = [len(row) > 2 and is_number(row[2]) for row in rows]
    alone = not {key(cell) for cell in rows[0][:2]} & (first | second)
    paired = alone and _look_like_headings(*rows[0][:2])
    if any(any(row[3:]) for row in rows) or choices.weight_column:
        named = paired and not all(map(is_number, second))
        return edge_network(Sheet(rows), 0, (0, 1), choices, ()) if named else None
    headed = paired or (alone and weighted[0] != weighted[1])
    header = rows[0][:2] if headed else ["column 1", "column 2"]
    coded = headed and any(map(verbs.is_kind_heading, rows[0][2:3]))
    header += ["value" if all(weighted[1:]) and not coded else "type"]
    network = edge_network(Sheet([header, *rows[headed:]]), 0, (0, 1), choices, ())
    network.notes = [
        note.replace('the column "value"', "the third column") for note in network.notes
    ]
    if alone:
        taken = "headings" if headed else "a link; if it holds headings, delete it"
        network.notes.append(f"The first row ({listed(rows[0][:2])}) was taken as {taken}.")
    return network


def _sentences(rows: list[list[str]], choices: Choices) -> Network | None:
    """The edge list of rows such as "Pike, eats, Roach", under any headings or none."""
    if any(len(row) != 3 for row in rows) or not verbs.are_kinds([row[1] for row in rows[1:]]):
        return None
    if not set(map(verbs.direction, {row[1] for row in rows[1:]})) & {"eats", "eaten"}:
        return None
    headed = not verbs.direction(rows[0][1])
    first, _, second = rows[0] if headed else ("column 1", "", "column 3")
    return edge_network(Sheet([[first, "verb", second], *rows[headed:]]), 0, (0, 2), choices, ())


def _with_ids_headed(sheet: Sheet) -> Sheet:
    """With "prey id" for a column "prey" of numbers, if "prey name" stands beside it."""
    top, header = sheet.top(), sheet.headings()
    headed = list(header)
    for column, heading in enumerate(header):
        end = " ".join(terms(heading))
        role, rest = role_of(heading)
        if (role and not rest) or end in ("from", "to", "source", "target"):
            names = column_named(header, rf"{end} (name|species|taxon)")
            if names is not None and is_worded(sheet, top, names):
                headed[column] += " id" * "".join(sheet.column(column, top)).isdecimal()
    if headed == header:
        return sheet
    return replace(sheet, rows=[*sheet.rows[:top], headed, *sheet.rows[top + 1 :]])


def _chosen_ends(sheet: Sheet, choices: Choices) -> tuple[int, tuple[int, int]]:
    """The row of the headings, and the two columns. Of those, the headings may give one."""
    named = choices.consumer_column, choices.resource_column
    anchor = named[0] or named[1] or ""
    if (found := heading_at(sheet, anchor)) is None:
        raise no_such_column(anchor, sheet.headings())
    header, ends = sheet.rows[found[0]], []
    for name, role in zip(named, ROLES, strict=True):
        column = chosen_column(header, name) if name else best_column(header, name_rank, role)
        if column is None and name:
            raise no_such_column(name, header)
        if column is None:
            raise InputError(f"give --{role}-column too, from {shown_headings(header)}")
        ends.append(column)
    if ends[0] == ends[1]:
        raise InputError(f'the consumers and their resources cannot both be in "{header[ends[0]]}"')
    return found[0], (ends[0], ends[1])


def _look_like_headings(*cells: str) -> bool:
    """True for "V1, V2", "Species A, Species B" or "i, j"."""
    stems = {re.sub(r"[\W_]*(\d+|\b\w)$", "", key(cell)[-100:]) for cell in cells}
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
            own, others = (set(map(key, set(sheet.column(i, top)))) for i in (plain, partner))
            lists = numbered_column(sheet, top, (plain, partner), sheet.column(partner, top))
            shared = (name for name in own & others if not is_missing(name))
            if lists is not None or not all(map(is_number, shared)):
                return (partner, plain) if role == "consumer" else (plain, partner)
    return None


def _hold_names(sheet: Sheet, top: int, *columns: int) -> bool:
    """False for a matrix whose species are called "plant" and "predator", or "R" and "C"."""
    cells = {cell for column in columns for cell in sheet.column(column, top)}
    if not all(is_missing(cell) or is_number(cell) for cell in cells):
        return True
    values = numbers(cells)
    if not values or not all(cell in values or is_missing(cell) for cell in cells):
        return True
    labels = set(map(key, {cell for row in sheet.rows[top + 1 :] for cell in row[:2]}))
    labelled = all(key(sheet.rows[top][column]) in labels for column in columns)
    return not labelled and max(values.values()) > 1
