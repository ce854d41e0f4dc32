"""Tables with a row for each species and a column of body masses."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ecostab.errors import InputError
from ecostab.readers.headings import best_column, column_named, mass_rank, terms
from ecostab.readers.names import words
from ecostab.readers.network import Mass
from ecostab.readers.numbers import is_missing, is_number, numbers
from ecostab.readers.sheets import HEADER_ROWS, Sheet
from ecostab.readers.units import KILOGRAMS, unit_in

_WITH_UNIT = re.compile(r"(.*[\d⁰¹²³⁴⁵⁶⁷⁸⁹]) ?([^\W\d_]+)\.?")
_UNIT_HEADING = r"((body ?)?(mass|weight|size|m) )?units?( of mass)?"
_CANNOT_EAT = {"producer", "primary producer", "plant", "autotroph", "detritus"}


class MassTable(NamedTuple):
    masses: list[Mass]
    producers: set[str]


def find_masses(sheet: Sheet) -> tuple[int, int] | None:
    """The row and column of the heading of the body masses."""
    found = []
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        column = best_column(header, mass_rank)
        if column is not None and sum(map(bool, header)) > 1:
            cells = [cell for cell in sheet.column(column, top) if not is_missing(cell)]
            if any(is_number(_split(cell)[0]) for cell in cells[:3]):
                found.append((top, column))
    # A title may speak of masses too, but a row of units has no name beside it.
    return max(found, key=lambda at: (sum(map(bool, sheet.rows[at[0]])), at[0]), default=None)


def with_headings(sheet: Sheet) -> Sheet:
    """A bare list of names and masses, under headings; any other sheet as it is."""
    rows = [[cell for cell in row if cell] for row in sheet.rows if any(row)]
    if rows and all(len(row) <= 2 for row in rows) and is_number(_split(rows[0][-1])[0]):
        return Sheet([["name", "mass"], *rows], sheet.name)
    if rows and rows[0] == ["x"]:  # R's heading for a named vector
        return Sheet([["name", "mass"], *rows[1:]], sheet.name)
    return sheet


def mass_table(sheet: Sheet, names: Sequence[str]) -> MassTable | None:
    """The masses of a sheet, under whichever of its columns holds the most of `names`."""
    if (found := find_masses(sheet)) is None:
        return None
    top, column = found
    sheet.refuse_spilt_rows(top)
    wanted = set(map(words, names))
    others = {i: sheet.column(i, top) for i in range(len(sheet.rows[top])) if i != column}
    best = max(others, key=lambda i: len(wanted & set(map(words, set(others[i])))))
    kind = column_named(sheet.rows[top], "category|(metabolic|met|species|org|organism) types?")
    kinds = zip(others[best], others[kind], strict=True) if kind in others else ()
    producers = {name for name, cell in kinds if words(cell) in _CANNOT_EAT}
    return MassTable(column_masses(sheet, top, best, column), producers)


def column_masses(sheet: Sheet, top: int, names: int, masses: int) -> list[Mass]:
    header, cells = sheet.rows[top], sheet.column(masses, top)
    units = [unit_in(header[masses]) or _unit_of_title(sheet, top)] * len(cells)
    if units and units[0] is None and (column := _unit_column(header, masses)) is not None:
        units = [_unit_of_row(cell) for cell in sheet.column(column, top)]
    labels = sheet.column(names, top)
    if cells and not labels[0] and not is_number(_split(cells[0])[0]):  # a row of units
        units = [unit or unit_in(cells[0]) for unit in units]
    cells = ["" if cell == header[masses] else cell for cell in cells]
    return cell_masses(labels, cells, units)


def cell_masses(
    names: Sequence[str], cells: Sequence[str], units: Sequence[float | None]
) -> list[Mass]:
    """The masses that are given. A cell such as "3 mg" overrides the unit of its column."""
    parts = {cell: _split(cell) for cell in dict.fromkeys(cells)}
    values = numbers(number for number, _ in parts.values())
    masses = []
    for name, cell, unit in dict.fromkeys(zip(names, cells, units, strict=True)):
        if name and not is_missing(cell):
            number, own_unit = parts[cell]
            if number not in values:
                raise InputError(f"the mass of {name} is {cell!r}, not a number with a known unit")
            masses.append(Mass(name, values[number], own_unit or unit))
    return masses


def _unit_of_title(sheet: Sheet, top: int) -> float | None:
    """The unit in a line above the headings, such as "Body masses are in kg"."""
    above = words(" ".join([*sheet.comments, *(cell for row in sheet.rows[:top] for cell in row)]))
    stated = re.findall(r"\b(?:mass(?:es)?|weights?) (?:(?:are|is|given|in) )*(\w+)", above)
    return unit_in(" ".join(stated))


def _unit_column(header: list[str], masses: int) -> int | None:
    own = column_named(header, " ".join([*terms(header[masses]), "units?"]))
    return column_named(header, _UNIT_HEADING) if own is None else own


def _split(cell: str) -> tuple[str, float | None]:
    match = _WITH_UNIT.fullmatch(cell)
    if match and words(match[2]) in KILOGRAMS:
        return match[1], KILOGRAMS[words(match[2])]
    return cell, None


def _unit_of_row(cell: str) -> float | None:
    if re.search(r"/|m-?[23²³]", cell):  # of a biomass
        return None
    if unit_in(cell) is None and not is_missing(cell) and "unit" not in cell.lower():
        raise InputError(f"{cell!r} is not a known unit of mass")
    return unit_in(cell)
