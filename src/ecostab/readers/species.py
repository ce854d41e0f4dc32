"""Reading a pool of species: names, masses, and perhaps habitats and foraging traits."""

import re
from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ecostab._checks import listed
from ecostab._notices import notify
from ecostab.errors import InputError
from ecostab.readers.choices import checked_where, chosen_part, heading_at, rows_where
from ecostab.readers.foraging import foraging_traits
from ecostab.readers.formats import sheets_of
from ecostab.readers.habitats import habitat_columns, habitats
from ecostab.readers.headings import (
    chosen_column,
    mass_rank,
    no_such_column,
    shown_headings,
    terms,
)
from ecostab.readers.limits import MOST_SPECIES, TooManySpeciesError
from ecostab.readers.mass_tables import column_masses, find_masses, with_headings
from ecostab.readers.masses import basis_factors
from ecostab.readers.name_columns import (
    has_taxonomy,
    is_worded,
    latin_column,
    name_columns,
    with_binomials,
)
from ecostab.readers.names import key
from ecostab.readers.numbers import is_missing, is_number
from ecostab.readers.sheets import Sheet, frame_sheet
from ecostab.readers.text import naming
from ecostab.readers.units import DEFAULT_UNIT, named_unit
from ecostab.webs.species import Foraging, Species

_NO_HABITATS = "none"
_TOTALS = {"total", "totals", "sum", "mean", "average"}


class SpeciesTable(NamedTuple):
    pool: tuple[Species, ...]
    notes: list[str]
    unit_assumed: bool


class Selection(NamedTuple):
    """The user's choice of columns, rows and sheet, as for `read_species`."""

    name_column: str | None = None
    mass_column: str | None = None
    habitat_column: str | None = None
    where: Any = None
    sheet: str | None = None


def read_species(
    source: Any,
    *,
    mass_unit: str | None = None,
    name_column: str | None = None,
    mass_column: str | None = None,
    habitat_column: str | None = None,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
) -> tuple[Species, ...]:
    """Read a pool for `WebEnsemble`; docs/input-formats.md describes the table.

    The columns that were used, and whatever had to be assumed, are reported on standard error.

    Parameters
    ----------
    source : path or DataFrame
        Delimited text, a workbook or R data, with a row for each species: its name, its mass, and
        optionally its habitats and the constants of its `Foraging`.
    mass_unit : str, optional
        The unit of masses that state none, such as "kg". By default it is grams.
    name_column, mass_column, habitat_column : str, optional
        Their headings, in place of those that would be recognised. "none" leaves habitats out.
    where : mapping, optional
        Keep only the rows with this value, or one of these values, in each of these columns.
    sheet : str, optional
        The sheet of a workbook, or the object of an R file.
    """
    chosen = Selection(name_column, mass_column, habitat_column, where, sheet)
    table = species_table(source, mass_unit, chosen)
    for note in table.notes:
        notify(note)
    return table.pool


def species_table(
    source: Any, mass_unit: str | None = None, chosen: Selection | None = None
) -> SpeciesTable:
    unit, chosen = None if mass_unit is None else named_unit(mass_unit), chosen or Selection()
    if isinstance(source, pd.DataFrame):
        return _read([frame_sheet(source)], unit, chosen, [])
    if not isinstance(source, str | PathLike):
        raise InputError(f"species must be a path or a DataFrame, not {type(source).__name__}")
    with naming(Path(source)):
        sheets, notes = sheets_of(Path(source), partial(_glance, chosen=chosen))
        return _read(sheets, unit, chosen, notes)


def _glance(first_rows: list[Sheet], chosen: Selection) -> None:
    try:
        _read(first_rows, None, chosen, [])
    except TooManySpeciesError as error:
        raise TooManySpeciesError(
            str(error).replace("there are", "there are at least", 1)
        ) from None


def _read(
    sheets: list[Sheet], unit: float | None, chosen: Selection, notes: list[str]
) -> SpeciesTable:
    sheet, top, mass_column = _locate(sheets, chosen, notes)
    sheet.refuse_spilt_rows(top)
    sheet = rows_where(with_binomials(sheet, top), checked_where(chosen.where))
    header = sheet.rows[top]
    homes = _habitat_columns(Sheet(sheet.rows[top:]), chosen.habitat_column)
    name_column, latin = _name_columns(sheet, top, {mass_column, *homes}, chosen.name_column)
    notes.append(
        f'The names are from the column "{header[name_column]}", the masses from '
        f'"{header[mass_column]}"'
        + "".join(f', and habitats from "{header[column]}"' for column in homes[:1])
        + f" and {len(homes) - 1} more" * (len(homes) > 1)
        + "."
    )
    sheet = _without_unknown_masses(sheet, top, name_column, mass_column, notes)
    _refuse_too_many(sheet, top, name_column)
    masses = column_masses(sheet, top, name_column, mass_column)
    sheet = _species_rows(sheet, top, name_column, mass_column)
    names = sheet.column(name_column, 0)
    if assumed := unit is None and any(mass.unit is None for mass in masses):
        notes.append("The masses have no stated unit and were taken as grams.")
    factors, basis_notes = basis_factors(masses)
    notes += [note.partition("; one factor")[0].rstrip(".") + "." for note in basis_notes]
    kilograms = {
        m.name: m.value * (m.unit or unit or DEFAULT_UNIT) * factors[m.basis] for m in masses
    }
    if lacking := [name for name in names if not kilograms.get(name, 0) > 0]:
        raise InputError(f"give a positive mass for {listed(lacking)}, or delete the row")
    used = {name_column, latin, mass_column, *homes}
    places, traits = habitats(sheet, homes, notes), foraging_traits(sheet, names, used, notes)
    latin_names = [""] * len(names) if latin is None else sheet.column(latin, 0)
    pool = []
    for name, own, foraging, binomial in zip(names, places, traits, latin_names, strict=True):
        fields = {
            "mass": kilograms[name],
            "habitats": own,
            "latin_name": binomial * (not is_missing(binomial)),
        }
        try:
            pool.append(Species(name=name, foraging=Foraging(**foraging), **fields))
        except InputError as error:
            raise InputError(f"the row of {name}: {error}") from None
    unused = [h for i, h in enumerate(header) if h and i not in used and "unit" not in h.lower()]
    if rivals := [heading for heading in unused if mass_rank(terms(heading)) is not None]:
        notes.append(f"Masses also stand in {listed(rivals)}; choose with --mass-column.")
    if unused:
        notes.append(f"These columns were not used: {listed(unused)}.")
    return SpeciesTable(tuple(pool), notes, assumed)


def _locate(sheets: list[Sheet], chosen: Selection, notes: list[str]) -> tuple[Sheet, int, int]:
    """The first sheet with masses, and the row and column of their heading."""
    if chosen.sheet is not None:
        sheets = [sheets[i] for i in chosen_part([s.name for s in sheets], str(chosen.sheet))]
    name = None if chosen.mass_column is None else str(chosen.mass_column)
    if name and re.search(r"\b(log\d*|ln)\b", " ".join(terms(name))):
        raise InputError(
            f"the column {name!r} seems to hold logarithms; give the masses themselves"
        )
    for prepared in (Sheet.with_row_numbers_headed, with_headings):
        located = (
            (s, heading_at(s, name) if name else find_masses(s)) for s in map(prepared, sheets)
        )
        found = [(sheet, *at) for sheet, at in located if at]
        if len(found) > 1:
            passed = listed(sheet.name for sheet, *_ in found[1:])
            notes.append(f'The sheet "{found[0][0].name}" was read, and not {passed}; see --sheet.')
        if found:
            return found[0]
    largest = max(sheets, key=lambda sheet: len(sheet.rows), default=Sheet([]))
    header = largest.headings()
    if name:
        raise no_such_column(name, header)
    numeric = [h for i, h in enumerate(header) if not is_worded(largest, largest.top(), i)]
    raise InputError(
        'a table of species needs a column of names and one such as "mass (g)"; or choose the '
        f"masses with --mass-column, from {shown_headings(numeric)}"
    )


def _habitat_columns(sheet: Sheet, chosen: str | None) -> list[int]:
    if chosen is None:
        return habitat_columns(sheet)
    if (column := chosen_column(sheet.rows[0], str(chosen))) is not None:
        return [column]
    if key(str(chosen)) != _NO_HABITATS:
        raise no_such_column(chosen, sheet.rows[0])
    return []


def _name_columns(
    sheet: Sheet, top: int, taken: set[int], chosen: str | None
) -> tuple[int, int | None]:
    if chosen is None:
        return name_columns(sheet, top, taken)
    if (column := chosen_column(sheet.rows[top], str(chosen))) is None:
        raise no_such_column(chosen, sheet.rows[top])
    latin = latin_column(sheet.rows[top])
    return column, None if latin == column else latin


def _without_unknown_masses(
    sheet: Sheet, top: int, names: int, masses: int, notes: list[str]
) -> Sheet:
    """A database, which is known by its taxonomy or by −999, has species without a mass."""
    cells = sheet.column(masses, top)
    coded = {cell for cell in cells if re.fullmatch(r"-99+([.,]0*)?", cell)}
    if not (coded or has_taxonomy(sheet.rows[top])):
        return sheet
    rows = list(zip(sheet.rows[top + 1 :], sheet.column(names, top), cells, strict=True))
    if lacking := [name for _, name, cell in rows if name and (cell in coded or is_missing(cell))]:
        notes.append(f"Species without a mass ({len(lacking):,}) were left out: {listed(lacking)}.")
    kept = [row for row, _, cell in rows if cell not in coded and not is_missing(cell)]
    if not kept:
        raise InputError(f'none of these species has a mass in "{sheet.rows[top][masses]}"')
    return Sheet([*sheet.rows[: top + 1], *kept], sheet.name, sheet.comments)


def _worded_headings(sheet: Sheet, top: int) -> str:
    return shown_headings([h for i, h in enumerate(sheet.rows[top]) if is_worded(sheet, top, i)])


def _refuse_too_many(sheet: Sheet, top: int, names: int) -> None:
    if (count := len(set(sheet.column(names, top)) - {""})) > MOST_SPECIES:
        raise TooManySpeciesError(
            f"there are {count:,} species, more than the limit of {MOST_SPECIES:,}; choose rows "
            f"with --where, by one of {_worded_headings(sheet, top)}"
        )


def _species_rows(sheet: Sheet, top: int, names: int, masses: int) -> Sheet:
    """The headings and a row for each species, without units, totals or footnotes."""
    header, rows = sheet.rows[top], dict[str, list[str]]()
    cells = zip(sheet.column(names, top), sheet.column(masses, top), strict=True)
    for row, (name, mass) in zip(sheet.rows[top + 1 :], cells, strict=True):
        if not name and _TOTALS & {key(cell).rstrip(":") for cell in row}:
            continue
        if not name and is_number(mass):
            raise InputError(f'the mass {mass} has no name beside it, in "{header[names]}"')
        footnote = sum(map(bool, row)) == 1 and (":" in name or len(name.split()) > 4)
        footnote |= key(name).rstrip(":") in _TOTALS
        if name and row != header and not footnote and rows.setdefault(key(name), row) != row:
            raise InputError(
                f'{name} has several rows in "{header[names]}"; keep one, with all its habitats in '
                "a cell, or use --where or --name-column with one of "
                + _worded_headings(sheet, top)
            )
    return Sheet([header, *rows.values()])
