"""Matrices: a row and a column for each species, or only for those that need one."""

import re
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np

from ecostab._checks import Floats, listed
from ecostab.errors import InputError
from ecostab.readers.choices import Choices
from ecostab.readers.headings import is_ecopath_table, is_plain_mass, terms
from ecostab.readers.limits import WIDEST
from ecostab.readers.margins import find_margins
from ecostab.readers.mass_tables import column_masses
from ecostab.readers.matrix_clues import is_globalweb, label_clues
from ecostab.readers.matrix_labels import as_rows_spell, in_same_order, loose, row_and_column_names
from ecostab.readers.matrix_layout import Cells, Layout, find_layout
from ecostab.readers.matrix_values import cell_values, is_value, without_footnotes
from ecostab.readers.names import key, numbered_repeats
from ecostab.readers.network import Clue, Network, link_matrix
from ecostab.readers.numbers import MARKS, numbers
from ecostab.readers.sheets import Sheet

MEANINGS = "each row eats the columns that it marks", "each column eats the rows that it marks"
_MARGIN = re.compile(
    r"(1 )?(row ?|col ?|column |grand )?(sums?|totals?)|is ?alive|tl|trophic ?(level|position)"
    r"|(biomass(es)?|abundance|density)( [gmkt]\w{0,2})*|(group|node|species) (id|no|number)|id"
    r"|(number|no|n|total)( of)? (prey|predators|links|diet)|generality|vulnerability|[pq] b"
    r"|year|month|date|haul|station|site|sample|depth|lat(itude)?|lon(g|gitude)?"
    r"|((total|fork|standard|body|fish|predator|mean) )?length( [cm]m)?|[tsf]l [cm]m|age|sex"
    r"|(n|no|number)( of)? (stomachs|guts|empty)|sample size|((stomach|gut) )?fullness"
    r"|(fish|stomach|sample|specimen) (id|no|number)"
)


def matrix_network(sheet: Sheet, choices: Choices) -> Network | None:
    """The matrix of a sheet, or None if it has no block of numbers."""
    layout = find_layout(sheet)
    if layout is None or min(layout.body.shape) < 1 or not _is_numeric(layout.body):
        return None
    if layout.labels.shape[1] * len(layout.headings) > WIDEST:  # each pair would be compared
        return None
    if choices.weights is False:
        layout = replace(layout, body=without_footnotes(layout.body))
    rows, columns = row_and_column_names(layout)
    if rows is None or columns is None:
        network = _by_position(layout, rows or columns)
    elif (found := _by_name(layout, rows, columns)) is None:
        return None
    else:
        network = found
    network.clues = label_clues(layout)
    if rows and len(rows) == len(layout.labels):
        places = network.positions(rows)
        for labels in layout.labels.T:
            counts, both = Counter(labels), zip(labels, rows, strict=True)
            network.aliases |= {
                a: places[n] for a, n in both if counts[a] == 1 and a != n and n in places
            }
    return network


def numbered_network(layout: Layout) -> Network:
    """The matrix of a table that is known to have ids for its labels and headings."""
    rows, columns = list(layout.labels[:, 0]), list(layout.headings[0])
    network = _by_name(layout, rows, columns, ids=True)
    if network is None:
        raise InputError("there is no feeding link between two species")
    network.clues = label_clues(layout)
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


def _by_position(layout: Layout, names: list[str] | None) -> Network:
    body = layout.body
    size = body.shape[1]
    filled = np.flatnonzero((body != "").any(axis=1) | (layout.labels != "").any(axis=1))
    # Where a blank stands for zero, an empty row may be a species.
    spaced = len(filled) >= size or filled[-1] >= size or (body == "0").any()
    rows = filled if spaced else np.arange(min(size, len(body)))
    if names is not None and not len(layout.headings):
        names = [names[i] for i in rows]
    row_numbers, column_numbers = ([str(i + 1) for i in range(n)] for n in (len(rows), size))
    values, notes = cell_values(body[rows], row_numbers, column_numbers)
    network = square_network(values, names)
    network.notes += notes
    return network


def _by_name(
    layout: Layout, rows: list[str], columns: list[str], ids: bool = False
) -> Network | None:
    """With `ids`, names that differ are never one species, however alike they look."""
    if not (layout.body != "").any():
        return None
    # Its column "Detritus" is where a group's waste goes. Diets beside it would name most groups.
    if is_ecopath_table(columns) and 2 * len(set(rows) & set(columns)) < len(rows):
        return None
    columns = as_rows_spell(rows, columns)
    used_rows = _species(rows, columns, layout.body)
    used_columns = _species(columns, rows, layout.body.T)
    if not used_rows or not used_columns:
        return None
    row_names, column_names = [rows[i] for i in used_rows], [columns[i] for i in used_columns]
    weighed = any(is_plain_mass(name) for name in columns if len(name) > 2)
    cells = layout.body[np.ix_(used_rows, used_columns)]
    unlike = set(map(loose, row_names)).isdisjoint(map(loose, column_names))
    if unlike and (weighed or _are_records(layout, row_names, cells)):
        return None  # a table of attributes, or of observations
    globalweb = is_globalweb(layout)
    values, notes = cell_values(cells, row_names, column_names, negative_links=globalweb)
    pivoted = bool(layout.corner and (layout.titles or len(layout.headings) > 1))
    margins = find_margins(row_names, column_names, values, pivoted)
    height, width = len(row_names) - margins.row, len(column_names) - margins.column
    used_rows, row_names, values = used_rows[:height], row_names[:height], values[:height, :width]
    used_columns, column_names = used_columns[:width], column_names[:width]
    notes += [margins.doubt] * bool(margins.doubt)
    if not ids and in_same_order(row_names, column_names, values, notes):
        network = square_network(values, row_names)
    else:
        network = _joined(values, row_names, column_names)
        if globalweb and len(network.names) > min(values.shape):
            network.custom = Clue("columns", "it has the layout of GlobalWeb")
    network.notes += notes
    _read_margins(network, rows, used_rows, column_names, layout.body[:, used_columns])
    _read_margins(network, columns, used_columns, row_names, layout.body[used_rows].T)
    network.notes = list(dict.fromkeys(network.notes))  # a margin may be on both sides
    return network


def _are_records(layout: Layout, rows: list[str], cells: Cells) -> bool:
    """Whether rows are observations, such as of stomachs, and the numbers are not links.

    Then two columns of labels share names, or names repeat beside numbers that are seldom zero.
    """
    named = [{key(c) for c in labels if not is_value(c)} for labels in layout.labels.T]
    repeats = [2 * len(set(labels)) < len(labels) + 3 for labels in layout.labels.T]
    for (one, repeated), (other, _) in permutations(zip(named, repeats, strict=True), 2):
        if repeated and one & other and one != other:
            return True
    return len(set(rows)) < len(rows) and np.isin(cells, ("", "0")).mean() < 0.2


def _species(names: list[str], opposite: list[str], body: Cells) -> list[int]:
    """The positions that are species, and not sums, attributes, footnotes or blank."""
    known = set(map(loose, opposite)) - {""}
    has_zeros = bool((body == "0").any())
    last = np.flatnonzero((body != "").any(axis=1))[-1]
    kept: list[int] = []
    for position, (name, cells) in enumerate(zip(names, body, strict=True)):
        if not any(cells) and loose(name) not in known:
            if has_zeros or position > last or not loose(name) or ":" in name:
                continue
        elif not name:
            if position == last and len(kept) > 1 and _sums(cells, body[kept]):
                continue
            raise InputError(
                f"a row or column of the matrix has no name, after {names[position - 1]!r}; "
                "name it or delete it"
            )
        attribute = is_plain_mass(name) and loose(name) not in known and len(name) > 2
        total = position == last and key(name) == "all" and _sums(cells, body[kept])
        if not (attribute or total or _MARGIN.fullmatch(" ".join(terms(name)))):
            kept.append(position)
    return kept


def _sums(cells: Cells, above: Cells) -> bool:
    values = numbers([*cells, *above.flat])
    total, *parts = ([values.get(cell, 0) for cell in row] for row in (cells, *above))
    return len(parts) > 0 and bool(np.allclose(total, np.sum(parts, axis=0), rtol=0.02))


def _read_margins(
    network: Network, headings: list[str], used: list[int], species: list[str], body: Cells
) -> None:
    """Take what the rows of `body` that are not species say of the `species` of its columns."""
    margins = [i for i, heading in enumerate(headings) if loose(heading) and i not in used]
    for position in margins:
        heading, cells = headings[position], list(zip(species, body[position], strict=True))
        if is_plain_mass(heading):
            network.masses += column_masses(Sheet([["", heading], *map(list, cells)]), 0, 0, 1)
        elif "".join(terms(heading)) == "isalive":
            values = numbers(body[position])
            dead = [name for name, c in cells if values.get(c, MARKS.get(c.lower())) == 0]
            network.kinds = dict.fromkeys(network.positions(dead).values(), "dead")
            network.marks_dead = bool(dead)
    if margins:
        passed = listed(headings[i] for i in margins)
        network.notes.append(f"These rows or columns of the matrix are not species: {passed}.")


def _joined(values: Floats, rows: list[str], columns: list[str]) -> Network:
    """The network of a matrix whose rows and columns are matched by name."""
    row_keys, column_keys = ([key(name) for name in names] for names in (rows, columns))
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
        network.amounts = True
    only_rows = [spellings[name] for name in spellings if name not in column_keys]
    only_columns = [spellings[name] for name in spellings if name not in row_keys]
    if only_rows and only_columns:
        network.notes.append(
            f"Some names have only a row ({listed(only_rows, 4)}) and some only a column "
            f"({listed(only_columns, 4)}); each is a species of its own, so check their spelling."
        )
    return network
