"""What the further columns of an edge list say: weights, masses and sites."""

import math
import re
from typing import NamedTuple

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers.choices import Choices
from ecostab.readers.headings import (
    ROLES,
    best_column,
    chosen_column,
    column_named,
    mass_rank,
    no_such_column,
    role_of,
    terms,
)
from ecostab.readers.mass_tables import column_masses
from ecostab.readers.names import key
from ecostab.readers.network import Mass
from ecostab.readers.numbers import MARKS, is_missing, numbers
from ecostab.readers.sheets import Sheet

_SHARE = r"fraction|prop(ortion)?|percent(age)?|pct|share|composition|contribution"
_WEIGHT = (
    r"((link|edge|interaction|diet|energy|carbon|biomass) ?)?"
    rf"((weights?|strength|{_SHARE})( (of|in) diet)?|(flows?|flux(es)?)( (?!id|type|ref).*)?)"
    rf"|prey ({_SHARE})|diet|value"
)
_PRESENCE = r"link|interaction|presence|present|eats|observed|(is )?trophic"
_COUNT = r"((prey|total) )?(n|counts?|freq(uency)?|number|occurrences?|observations)( (of )?\w+)?"


class Weights(NamedTuple):
    """The weight of each row, or NaN; `amounts` if the heading or the user says they are such."""

    values: list[float]
    amounts: bool = False
    heading: str = ""


def masses(
    sheet: Sheet, top: int, ends: tuple[int, int], choices: Choices, notes: list[str]
) -> list[Mass]:
    """`ends` are the columns of the consumers and of their resources."""
    header = sheet.rows[top]
    weighing = chosen_column(header, choices.weight_column) if choices.weight_column else None
    columns = {end: c for end, c in _mass_columns(header, ends).items() if c != weighing}
    if ends[1] in columns and _are_stomachs(sheet, top, ends[1]):
        heading = header[columns[ends[1]]]
        if not re.search(r"\b(body\w*|ind|individual|mean)\b", " ".join(terms(heading))):
            del columns[ends[1]]
            notes.append(
                f'In a table of stomachs "{heading}" may be the amount eaten, so it was not used. '
                'Name it with --weight-column, or head it "prey body mass".'
            )
    return [mass for end in columns for mass in column_masses(sheet, top, end, columns[end])]


def _are_stomachs(sheet: Sheet, top: int, prey: int) -> bool:
    headed = column_named(sheet.rows[top], r"(stomach|gut|fish)( (id|no|number))?|.*fullness")
    return headed is not None or any(
        "empty" in key(c).split() for c in set(sheet.column(prey, top))
    )


def weights(
    sheet: Sheet, top: int, ends: tuple[int, int], choices: Choices, notes: list[str]
) -> Weights:
    if choices.weight_column:
        return chosen_weights(sheet, top, choices.weight_column, notes)
    taken = {*ends, *_mass_columns(sheet.rows[top], ends).values()}
    header = ["" if i in taken else heading for i, heading in enumerate(sheet.rows[top])]
    for pattern in (_WEIGHT, _PRESENCE):
        if (column := column_named(header, pattern)) is not None:
            cells = sheet.column(column, top)
            values = _values(cells)
            if values and (pattern == _WEIGHT or set(values.values()) <= {0, 1}):
                if choices.weights is not False:
                    notes.append(_weighed_by(header[column]))
                vague = terms(header[column]) == ["value"]
                return Weights(
                    [values.get(cell, math.nan) for cell in cells], not vague, header[column]
                )
    return Weights(zero_counts(Sheet([header, *sheet.rows[top + 1 :]]), notes))


def preferences(sheet: Sheet, top: int) -> list[str]:
    """The cells of a column of preferences, which are no amounts of food; none if it is absent."""
    column = column_named(sheet.rows[top], r"((diet|prey|food|feeding) )?pref(erence)?s?")
    return [] if column is None else sheet.column(column, top)


def chosen_weights(sheet: Sheet, top: int, name: str, notes: list[str]) -> Weights:
    if (column := chosen_column(sheet.rows[top], name)) is None:
        raise no_such_column(name, sheet.rows[top])
    heading, cells = sheet.rows[top][column], sheet.column(column, top)
    values = _values(cells)
    wrong = [c for c in cells if c not in values and not is_missing(c) and c != heading]
    if not values or 2 * len(wrong) > len(cells):
        raise InputError(f'the weights in "{heading}" must be numbers, not {listed(wrong, 3)}')
    notes.append(_weighed_by(heading))
    return Weights([values.get(cell, math.nan) for cell in cells], True, heading)


def zero_counts(sheet: Sheet, notes: list[str]) -> list[float]:
    """0 for each row that a column of counts says was never seen, and NaN for the others."""
    column = column_named(sheet.rows[0], _COUNT)
    about = set() if column is None else set(terms(sheet.rows[0][column]))
    if column is not None and not about & {"empty", "id", "refs", "references", "predators"}:
        cells = sheet.column(column, 0)
        if any((values := _values(cells)).values()):
            heading = sheet.rows[0][column]
            notes.append(
                f'The counts in "{heading}" were not used as weights; see --weight-column.'
            )
            return [0 if values.get(cell) == 0 else math.nan for cell in cells]
    return [math.nan] * len(sheet.rows[1:])


def _values(cells: list[str]) -> dict[str, float]:
    return numbers(cells) or {c: MARKS[c.lower()] for c in cells if c.lower() in MARKS}


def _weighed_by(heading: str) -> str:
    return f'The weights of the links are those of the column "{heading}".'


def pooling(sheet: Sheet, top: int, choices: Choices) -> list[str]:
    """Refuse a table of several webs, and note one of several places or times."""
    notes = []
    webs = r"(food ?web|web|network|fw)( name| id| no| number)?"
    places = (
        r"(study |sampling )?(site|location|locality|lake|river|stream|pond|estuary|bay|island"
        r"|reach|catchment|plot|transect|station|region|area|zone|country|habitat|community"
        r"|(eco)?system|treatment|dataset|year|season|month|period)( name| id| code| no| number)?"
    )
    header = sheet.rows[top]
    chosen = {chosen_column(header, name) for name in choices.where}
    for column, heading in enumerate(header):
        if column_named([heading], f"{webs}|{places}") is None:
            continue
        cells = sheet.column(column, top)
        keys = {cell: key(cell) for cell in set(cells) - {"", heading}}
        found = {keys[cell]: cell for cell in cells if cell in keys}
        if len(found) < 2:
            continue
        shown, first = listed(found.values(), 4), next(iter(found.values()))
        remedy = f'keep the rows of one with --where "{heading}" "{first}"'
        if column_named([heading], webs) is not None and column not in chosen:
            raise InputError(f'the column "{heading}" names {len(found)} webs ({shown}); {remedy}')
        notes.append(
            f'Rows that differ in "{heading}" ({shown}) were pooled into one web'
            + ("." if column in chosen else f"; {remedy}.")
        )
    return notes


def _mass_columns(header: list[str], ends: tuple[int, int]) -> dict[int, int]:
    """The column of masses for each column of names: by its heading, or the next after each."""
    found = zip(ends, (best_column(header, mass_rank, role) for role in ROLES), strict=True)
    if columns := {end: column for end, column in found if column is not None}:
        return columns
    beside = [role_of(header[end + 1]) for end in ends if end + 1 < len(header)]
    if [role is None and mass_rank(found) is not None for role, found in beside] == [True, True]:
        return {end: end + 1 for end in ends}
    return {}
