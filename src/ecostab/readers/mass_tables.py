"""Columns of body masses, and their units."""

import re
from collections.abc import Sequence
from itertools import filterfalse, islice

from ecostab.errors import InputError
from ecostab.readers.headings import best_column, column_named, mass_rank, terms
from ecostab.readers.names import words
from ecostab.readers.network import Mass
from ecostab.readers.numbers import is_missing, is_number, numbers
from ecostab.readers.sheets import HEADER_ROWS, Sheet
from ecostab.readers.units import BASIS_OF, KILOGRAMS, basis_in, unit_in, with_units_apart

_WITH_UNIT = re.compile(r"(.*[\d⁰¹²³⁴⁵⁶⁷⁸⁹]) ?([^\W\d_]+(?: [^\W\d_]+)?)\.?")
_RANGE = re.compile(r"[\d.,]+ ?(-|–|to) ?[\d.,]+")
_UNIT_HEADING = r"((body ?)?(mass|weight|size|m) )?units?( of mass)?"
_BASIS_HEADING = r"(body ?)?(mass|weight) (type|basis|kind)|basis|(wet|dry) (or )?(wet|dry)"


def find_masses(sheet: Sheet) -> tuple[int, int] | None:
    """The row and column of the heading of the body masses."""
    found = []
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        column = best_column(header, mass_rank)
        if column is not None and sum(map(bool, header)) > 1:
            cells = islice(filterfalse(is_missing, sheet.cells(column, top)), 3)
            if any(is_number(_split(cell)[0]) or _RANGE.match(cell) for cell in cells):
                found.append((top, column))
    # A title may speak of masses too, but a row of units has no name beside it.
    return max(found, key=lambda at: (sum(map(bool, sheet.rows[at[0]])), at[0]), default=None)


def with_headings(sheet: Sheet) -> Sheet:
    """A bare list of names and masses, under headings; any other sheet as it is."""
    first = [cell for cell in next(filter(any, sheet.rows), ()) if cell]
    if first != ["x"] and not (len(first) in (1, 2) and is_number(_split(first[-1])[0])):
        return sheet
    rows = [[cell for cell in row if cell] for row in sheet.rows if any(row)]
    if first == ["x"]:  # R's heading for a named vector
        return Sheet([["name", "mass"], *rows[1:]], sheet.name)
    bare = all(len(row) <= 2 for row in rows)
    return Sheet([["name", "mass"], *rows], sheet.name) if bare else sheet


def column_masses(sheet: Sheet, top: int, names: int, masses: int) -> list[Mass]:
    """The unit and the basis may stand in the heading, a title, a column or a row of units."""
    header, cells, labels = sheet.rows[top], sheet.column(masses, top), sheet.column(names, top)
    common = f"{header[masses]} {_title_on_masses(sheet, top)}"
    units, bases = [unit_in(common)] * len(cells), [basis_in(common)] * len(cells)
    if (column := _unit_column(header, masses)) is not None:
        stated = sheet.column(column, top)
        bases = [basis_in(cell) or basis for cell, basis in zip(stated, bases, strict=True)]
        units = units if unit_in(common) else [_unit_of_row(cell) for cell in stated]
    if (column := column_named(header, _BASIS_HEADING)) is not None:
        stated = sheet.column(column, top)
        bases = [basis_in(cell) or basis for cell, basis in zip(stated, bases, strict=True)]
    if cells and not labels[0] and not is_number(_split(cells[0])[0]):  # a row of units
        units = [unit or unit_in(cells[0]) for unit in units]
        bases = [basis or basis_in(cells[0]) for basis in bases]
    cells = ["" if cell == header[masses] else cell for cell in cells]
    return cell_masses(labels, cells, units, bases, f'the column "{header[masses]}"')


def cell_masses(
    names: Sequence[str],
    cells: Sequence[str],
    units: Sequence[float | None],
    bases: Sequence[str],
    source: str,
) -> list[Mass]:
    """The masses that are given. A cell such as "3 mg" overrides the unit of its column."""
    parts = {cell: _split(cell) for cell in dict.fromkeys(cells)}
    values = numbers(number for number, _ in parts.values())
    stated = {own: (unit_in(own), basis_in(own)) for own in {own for _, own in parts.values()}}
    masses = []
    for name, cell, unit, basis in dict.fromkeys(zip(names, cells, units, bases, strict=True)):
        if name and not is_missing(cell):
            number, own = parts[cell]
            if number not in values:
                fault = (
                    "a range; give one mass"
                    if _RANGE.match(cell)
                    else "not a number with a known unit"
                )
                raise InputError(f"the mass of {name} is {cell!r}, {fault}")
            own_unit, own_basis = stated[own]
            masses.append(Mass(name, values[number], own_unit or unit, source, own_basis or basis))
    return masses


def _title_on_masses(sheet: Sheet, top: int) -> str:
    """The words of a line above the headings that are such as "Dry masses are in kg"."""
    above = words(" ".join([*sheet.comments, *(cell for row in sheet.rows[:top] for cell in row)]))
    stated = r"((?:dry|wet|fresh|carbon) (?:body )?)?\b(?:mass(?:es)?|weights?)\b"
    stated += r"(?: (?:are|is|given|in))* ?(\w*(?: (?:c|dw|dry|carbon|ww|wet)\b)?)"
    return " ".join(" ".join(found) for found in re.findall(stated, above))


def _unit_column(header: list[str], masses: int) -> int | None:
    own = column_named(header, " ".join([*terms(header[masses]), "units?"]))
    return column_named(header, _UNIT_HEADING) if own is None else own


def _split(cell: str) -> tuple[str, str]:
    """The number of a cell, and its unit if it has one."""
    match = _WITH_UNIT.fullmatch(cell)
    if match and (spelt := with_units_apart(match[2]).split())[0] in KILOGRAMS:
        return (match[1], match[2]) if set(spelt[1:]) <= BASIS_OF.keys() else (cell, "")
    return cell, ""


def _unit_of_row(cell: str) -> float | None:
    if re.search(r"/|m-?[23²³]", cell):  # of a biomass
        return None
    if unit_in(cell) is None and not is_missing(cell) and "unit" not in cell.lower():
        raise InputError(f"{cell!r} is not a known unit of mass")
    return unit_in(cell)
