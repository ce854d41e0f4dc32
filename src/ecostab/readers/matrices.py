"""Matrices: a row and a column for each species, or only for those that need one."""

import math
import re

import numpy as np

from ecostab._checks import Floats
from ecostab.errors import InputError
from ecostab.readers.headings import mass_rank, role_of, terms
from ecostab.readers.mass_tables import column_masses
from ecostab.readers.matrix_layout import MARKS, Cells, Layout, find_layout, is_value
from ecostab.readers.names import key, listed, numbered_repeats, words
from ecostab.readers.network import Clue, Network, Side, link_matrix, refuse_too_many
from ecostab.readers.numbers import is_missing, numbers
from ecostab.readers.sheets import Sheet

MEANINGS = "each row eats the columns that it marks", "each column eats the rows that it marks"
_MARGIN = re.compile(
    r"(1 )?(row |col |column |grand )?(sums?|totals?)|is ?alive|tl|trophic ?level"
    r"|(biomass|abundance|density)( [gmkt]\w{0,2})*|(group|node|species) (id|no|number)|id"
)
_NUMBERED = re.compile(r"[VX]?([0-9]{1,9})")


def matrix_network(sheet: Sheet) -> Network | None:
    """The matrix of a sheet, or None if it has no block of numbers."""
    layout = find_layout(sheet)
    if layout is None or min(layout.body.shape) < 1 or not _is_numeric(layout.body):
        return None
    rows, columns = _labels(layout)
    if rows is None or columns is None:
        return _by_position(layout, rows or columns)
    used_rows = _species(rows, columns, layout.body)
    used_columns = _species(columns, rows, layout.body.T)
    if not used_rows or not used_columns:
        return None
    row_names, column_names = [rows[i] for i in used_rows], [columns[i] for i in used_columns]
    values = _values(layout.body[np.ix_(used_rows, used_columns)], row_names, column_names)
    network = _by_name(values, row_names, column_names)
    network.clues = _label_clues(layout)
    others = [name for i, name in enumerate(rows) if i not in used_rows and name]
    for position, heading in enumerate(columns):
        if position not in used_columns and heading:
            others.append(heading)
            if mass_rank(terms(heading)) is not None:
                table = [[rows[i], layout.body[i, position]] for i in used_rows]
                network.masses += column_masses(Sheet([["", heading], *table]), 0, 0, 1)
    if others:
        network.notes.append(f"These rows and columns are not species: {listed(others)}.")
    cited = any(re.search(r"\b(19|20)\d\d\b", title) for title in layout.titles)
    if cited and layout.corner and len(network.names) > min(values.shape):
        network.custom = Clue("columns", "it has the layout of GlobalWeb")
    return network


def square_network(values: Floats, names: list[str] | None = None) -> Network:
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise InputError(
            "a matrix needs names on both its rows and its columns unless it is square, but this "
            f"one is {' × '.join(map(str, values.shape))}"
        )
    distinct, notes = numbered_repeats(names or [f"species {i + 1}" for i in range(len(values))])
    links = [(row, column, values[row, column]) for row, column in np.argwhere(values)]
    flows, _ = link_matrix(distinct, links)
    return Network(distinct, flows, "A matrix", MEANINGS, notes=notes)


def _is_numeric(body: Cells) -> bool:
    given = body[body != ""][:2000]
    return 2 * sum(map(is_value, given)) > len(given)


def _labels(layout: Layout) -> tuple[list[str] | None, list[str] | None]:
    """The names of the rows and of the columns, from the labels and headings that agree best."""
    sides = [list(labels) for labels in layout.labels.T], [list(row) for row in layout.headings]
    rows, columns = (max(side, key=_wordiness, default=None) for side in sides)
    if rows is None or columns is None:
        return rows, columns
    pairs = [(labels, headings) for labels in sides[0] for headings in sides[1]]
    labels, headings = max(pairs, key=lambda pair: (_shared(*pair), _wordiness(pair[0])))
    if _shared(labels, headings):
        if _wordiness(labels):
            return labels, headings
        # Numbers join the two sides, and the names stand beside them.
        named = dict(zip(headings, columns, strict=True))
        if _wordiness(rows):
            named |= {number: name for number, name in zip(labels, rows, strict=True) if number}
        renamed = [named.get(n, n) or name for n, name in zip(labels, rows, strict=True)]
        return renamed, [named[number] for number in headings]
    if not _wordiness(rows):
        return None, columns
    listed_rows = [name for name in rows if name]
    places = [int(found[1]) for name in columns if (found := _NUMBERED.fullmatch(name))]
    if len(places) == len(columns) and max(places) <= len(listed_rows):
        return rows, [listed_rows[place - (0 not in places)] for place in places]
    return rows, columns


def _wordiness(names: list[str]) -> int:
    return len({name for name in names if name and not _NUMBERED.fullmatch(name)})


def _loose(name: str) -> str:
    """Equal for a name and what R makes of it in a heading."""
    return words(re.sub(r"^X(?=\d)", "", name))


def _shared(rows: list[str], columns: list[str]) -> int:
    return len(set(map(_loose, rows)) & set(map(_loose, columns)) - {""})


def _species(names: list[str], opposite: list[str], body: Cells) -> list[int]:
    """The positions that are species, and not sums, attributes, footnotes or blank."""
    known = set(map(_loose, opposite))
    has_zeros = bool((body == "0").any())
    kept = []
    for position, (name, cells) in enumerate(zip(names, body, strict=True)):
        if not any(cells) and _loose(name) not in known - {""}:
            if has_zeros or not name or ":" in name or len(name.split()) > 4:
                continue
        elif not name:
            raise InputError(
                f"a row or column of the matrix has no name, after {names[position - 1]!r}"
            )
        attribute = mass_rank(terms(name)) in (0, 1) and _loose(name) not in known
        if not attribute and not _MARGIN.fullmatch(" ".join(terms(name))):
            kept.append(position)
    return kept


def _by_position(layout: Layout, names: list[str] | None) -> Network:
    body = layout.body
    size = body.shape[1]
    filled = np.flatnonzero((body != "").any(axis=1) | (layout.labels != "").any(axis=1))
    # Where a blank stands for zero, an empty row may be a species.
    rows = filled if len(filled) >= size or filled[-1] >= size else np.arange(min(size, len(body)))
    if names is not None and not len(layout.headings):
        names = [names[i] for i in rows]
    row_numbers, column_numbers = ([str(i + 1) for i in range(n)] for n in (len(rows), size))
    network = square_network(_values(body[rows], row_numbers, column_numbers), names)
    network.clues = _label_clues(layout)
    return network


def _values(body: Cells, rows: list[str], columns: list[str]) -> Floats:
    refuse_too_many(max(body.shape))
    cells = set(body.flat)
    known = {cell: 0.0 if is_missing(cell) else MARKS.get(cell.lower(), math.nan) for cell in cells}
    values = np.vectorize((known | numbers(sorted(cells))).get, [float])(body)
    for row, column in np.argwhere(~np.isfinite(values) | (values < 0))[:1]:
        raise InputError(
            f"the cell in row {rows[row]!r} and column {columns[column]!r} holds "
            f"{body[row, column]!r}, but must be blank, zero or a positive number"
        )
    return values


def _by_name(values: Floats, rows: list[str], columns: list[str]) -> Network:
    if list(map(_loose, rows)) == list(map(_loose, columns)):
        return square_network(values, rows)
    exact = {key(name): key(name) for name in rows}
    loose = {_loose(name): key(name) for name in rows}
    row_keys = [key(name) for name in rows]
    column_keys = [exact.get(key(name)) or loose.get(_loose(name), key(name)) for name in columns]
    spellings = dict(zip(row_keys + column_keys, rows + columns, strict=True))
    spellings |= dict(zip(row_keys, rows, strict=True))
    place = {name: position for position, name in enumerate(spellings)}
    names = list(spellings.values())
    links = [
        (place[row_keys[i]], place[column_keys[j]], values[i, j]) for i, j in np.argwhere(values)
    ]
    network = Network(names, link_matrix(names, links)[0], "A matrix", MEANINGS)
    repeated = {k for keys in (row_keys, column_keys) for k in keys if keys.count(k) > 1}
    if repeated:
        merged = listed(spellings[name] for name in sorted(repeated))
        network.notes.append(f"Rows or columns with the same name were merged: {merged}.")
    only_rows = [spellings[name] for name in spellings if name not in column_keys]
    only_columns = [spellings[name] for name in spellings if name not in row_keys]
    if only_rows and only_columns:
        network.notes.append(
            f"Some names have only a row ({listed(only_rows, 4)}) and some only a column "
            f"({listed(only_columns, 4)}); each is a species of its own, so check their spelling."
        )
    if len(only_rows) > len(only_columns):
        because = f"names that have only a row ({listed(only_rows, 3)}) are then basal"
        network.custom = Clue("columns", because)
    elif only_columns and not only_rows:
        because = f"names that have only a column ({listed(only_columns, 3)}) are then basal"
        network.custom = Clue("rows", because)
    return network


def _label_clues(layout: Layout) -> list[Clue]:
    """What "Prey \\ predator" in the corner, or "consumers in columns" in a title, says."""
    sides: dict[tuple[str | None, str], Side] = {
        ("consumer", "row"): "rows",
        ("resource", "col"): "rows",
        ("consumer", "col"): "columns",
        ("resource", "row"): "columns",
    }
    for text in (*layout.corner, *layout.titles):
        role, rest = role_of(re.split(r"[\\/|]", text)[0])
        side = None
        if set(rest) <= {"name", "species", "group", "taxon"}:
            side = sides.get((role, "row" if text in layout.corner or "\\" in text else "col"))
        stated = re.search(
            r"(?P<who>predator|consumer|prey|resource)s? (?:are )?(?:in |as )?(?:the )?(?P<where>row|col)"
            r"|(?P<place>row|col)(?:umn)?s? (?:are )?(?:the )?(?P<role>predator|consumer|prey|resource)",
            words(text),
        )
        if stated:
            role = role_of(stated["who"] or stated["role"])[0]
            side = sides[role, stated["where"] or stated["place"]]
        if side:
            return [Clue(side, f'it is labelled "{text}"')]
    return []
