"""What the further columns of an edge list say: weights, masses, kinds of link and sites."""

import math
import re
from typing import Literal

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers.headings import ROLES, best_column, column_named, mass_rank, role_of, terms
from ecostab.readers.mass_tables import column_masses
from ecostab.readers.names import key
from ecostab.readers.network import Mass
from ecostab.readers.numbers import MARKS, numbers
from ecostab.readers.sheets import Sheet

# What the first name of a row does to the second. "none" is not feeding, and "" is not stated.
Direction = Literal["eats", "eaten", "none", ""]

_SHARE = r"fraction|prop(ortion)?|percent(age)?|pct|share|composition|contribution"
_WEIGHT = (
    r"((link|edge|interaction|diet|energy|carbon|biomass) ?)?"
    rf"((weights?|strength|{_SHARE})( (of|in) diet)?|(flows?|flux(es)?)( (?!id|type|ref).*)?)"
    rf"|prey ({_SHARE})|diet|value"
)
_PRESENCE = r"link|interaction|presence|present|eats|observed"
_VERBS: dict[Direction, str] = {
    "eaten": r"(is )?((eaten|consumed|preyed (up)?on) by|(prey|food|host) of)|has parasit\w+",
    "eats": r"eats|consumes|(preys|feeds|grazes) (up)?on|(predator|parasit\w+) of|has host",
    "none": r".*(pollinat|mutualis|compet|facilitat|non ?trophic|dispers|visits).*",
}


def masses(sheet: Sheet, top: int, ends: tuple[int, int]) -> list[Mass]:
    columns = _mass_columns(sheet.rows[top], ends)
    return [mass for end in columns for mass in column_masses(sheet, top, end, columns[end])]


def weights(sheet: Sheet, top: int, ends: tuple[int, int], notes: list[str]) -> list[float]:
    """The weight of each row, or NaN."""
    taken = {*ends, *_mass_columns(sheet.rows[top], ends).values()}
    header = ["" if i in taken else heading for i, heading in enumerate(sheet.rows[top])]
    for pattern in (_WEIGHT, _PRESENCE):
        if (column := column_named(header, pattern)) is not None:
            cells = sheet.column(column, top)
            values = numbers(cells) or {c: MARKS[c.lower()] for c in cells if c.lower() in MARKS}
            if values and (pattern == _WEIGHT or set(values.values()) <= {0, 1}):
                notes.append(
                    f'The weights of the links are those of the column "{header[column]}".'
                )
                return [values.get(cell, math.nan) for cell in cells]
    return [math.nan] * len(sheet.rows[top + 1 :])


def directions(sheet: Sheet, top: int, notes: list[str]) -> list[Direction]:
    header = sheet.rows[top]
    column = column_named(header, r"(interaction|link) type( name)?|interaction|relation|type")
    if column is None:
        return [""] * len(sheet.rows[top + 1 :])
    cells = sheet.column(column, top)
    kinds = {cell: _direction(cell) for cell in dict.fromkeys(cells)}
    if others := [kind for kind in kinds if kinds[kind] == "none"]:
        notes.append(f"Links that are not feeding were left out: {listed(others)}.")
    plain = [kind for kind in kinds if not kinds[kind] and kind[:1].isalpha()]
    if len(plain) > 1:
        notes.append(f"These kinds of link were all taken as feeding: {listed(plain)}.")
    return [kinds[cell] for cell in cells]


def pooling(sheet: Sheet, top: int) -> list[str]:
    """Refuse a table of several webs, and note one of several places or times."""
    notes = []
    webs = r"(food ?web|web|network|fw)( name| id)?"
    for pattern in (webs, r"(study )?(site|location|lake)( name| id)?", "year", "season"):
        if (column := column_named(sheet.rows[top], pattern)) is None:
            continue
        heading = sheet.rows[top][column]
        found = {key(cell): cell for cell in sheet.column(column, top) if cell not in ("", heading)}
        shown = listed(found.values(), 4)
        if len(found) > 1 and pattern == webs:
            raise InputError(
                f'the column "{heading}" names {len(found)} webs ({shown}); keep the rows of one'
            )
        if len(found) > 1:
            notes.append(f'Rows that differ in "{heading}" ({shown}) were pooled into one web.')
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


def _direction(kind: str) -> Direction:
    spelt = " ".join(terms(kind))
    return next(
        (direction for direction, verbs in _VERBS.items() if re.fullmatch(verbs, spelt)), ""
    )
