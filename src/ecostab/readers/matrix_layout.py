"""Where a matrix lies in its sheet: which cells are titles, labels and values."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecostab.errors import InputError
from ecostab.readers.headings import name_rank, role_of
from ecostab.readers.limits import MOST_SPECIES, WIDEST, refuse_too_many
from ecostab.readers.matrix_values import is_value
from ecostab.readers.sheets import HEADER_ROWS, Sheet

Cells = NDArray[np.object_]
# Three zeros may be a thousand.
_WHOLE = re.compile(r"^(0(?=[.,]000$)|\d+(?![.,]000$))[.,]0+(?:[eE]\+0+)?$")


@dataclass(frozen=True)
class Layout:
    """The parts of a sheet. There may be any number of rows of headings and columns of labels.

    `corner` holds the headings of the label columns.
    """

    titles: list[str]
    corner: list[str]
    headings: Cells
    labels: Cells
    body: Cells


def find_layout(sheet: Sheet) -> Layout | None:
    filled = [row for row in sheet.rows if any(row)]
    if not filled:
        return None
    if len(filled) > MOST_SPECIES + 2 * HEADER_ROWS:
        refuse_too_many(max(map(len, filled)))
        return None
    if (cells := _rectangle(sheet.rows)) is None:
        return None
    distinct = set(cells.ravel().tolist())
    texts = {cell for cell in distinct if not is_value(cell)}
    text, written = np.vectorize(texts.__contains__, [bool])(cells), cells != ""
    width = written.any(axis=0).sum()
    numeric = not texts and written[0, 0] and cells.shape[0] == cells.shape[1]
    rows = range(min(HEADER_ROWS, len(cells)))
    top = None if numeric else next((i for i in rows if _is_header(cells[i], text[i], width)), None)
    if top is None:
        top = end = next((i for i in rows if not _is_title(text[i], written[i])), 0)
    else:
        end = top + 1
        while end < len(cells) and (
            _is_second_header(cells[end], text[end], width) or _numbers_names(cells, top, end)
        ):
            end += 1
    _refuse_broken_rows(sheet, top, end)
    used = written[top:].any(axis=0)
    if end == top and not (cells == "0").any():  # an empty column may be a species
        used[np.argmax(used) if texts else 0 :] = True
    titles = [*sheet.comments, *cells[:top][written[:top]]]
    cells, text, written = (part[top:, used] for part in (cells, text, written))
    headers = end - top
    # A note under the table does not make its column one of labels.
    body = written[headers:].sum(axis=1) > 1
    words, entries = (part[headers:][body].sum(axis=0) for part in (text, written))
    labels = 2 * words > entries
    if labels.any():  # numbers before the first names are labels too, unless they are a species'
        first = int(np.argmax(labels))
        species = set(cells[headers:, first]) - {""}
        for column in range(first):
            heading, values = cells[:headers, column], list(cells[headers:, column])
            has_zeros = values.count("0") > 1 and any(heading) and set(values) != {"0"}
            labels[column] = species.isdisjoint(heading) and not has_zeros
    if headers and len(labels) and _is_index(cells[headers - 1, 0]):
        labels[0] = True
    for column in range(1, min(len(labels), 4) if headers else 0):  # ids after the names
        heading = [cell for cell in cells[:headers, column] if cell]
        ids = [cell for cell in cells[headers:, column] if cell]
        numbered = any(set(ids) & set(row) for row in cells[:headers]) and len(set(ids)) == len(ids)
        if labels[column - 1] and numbered and all(map(_is_index, heading)):
            labels[column] = True
    corner = cells[:headers, labels]
    return Layout(
        titles,
        list(corner[corner != ""]),
        cells[:headers, ~labels],
        cells[headers:, labels],
        cells[headers:, ~labels],
    )


def _refuse_broken_rows(sheet: Sheet, top: int, end: int) -> None:
    """Refuse a second matrix under the first, and a row whose cells have slipped."""
    rows = [row for row in sheet.rows[end:] if sum(map(bool, row)) > 1]
    if end > top and sheet.rows[top] in rows:
        raise InputError("the table holds more than one matrix; keep one")
    lengths = Counter(map(len, rows))
    if rows and not sheet.name and 2 * max(lengths.values()) > len(rows):
        usual = lengths.most_common(1)[0][0]
        for row in rows:
            if (len(row) < usual and "0" in row) or (any(row[usual:]) and is_value(row[-1])):
                raise InputError(
                    f"the row that begins {row[0]!r} has {'fewer' if len(row) < usual else 'more'} "
                    "cells than the others, so that they may be in the wrong columns"
                )


def _rectangle(rows: list[list[str]]) -> Cells | None:
    """None if its rows lie too far apart for a matrix."""
    while not any(rows[-1]) and len(rows) > max(map(len, rows[:HEADER_ROWS])) + HEADER_ROWS:
        rows = rows[: max(i for i, row in enumerate(rows) if any(row)) + 1]
    if len(rows) * (width := max(map(len, rows))) > 4 * WIDEST**2:
        return None
    plain = {cell: _WHOLE.sub(r"\1", cell) for cell in set().union(*rows)}
    rows = [[plain[cell] for cell in row] for row in rows]
    cells = np.full((len(rows), width), "", dtype=object)
    for position, row in enumerate(rows):
        cells[position, : len(row)] = row
    # R's write.table leaves out the corner.
    top = next((i for i, row in enumerate(rows) if len(row) > 1), 0)
    short = len(rows[top]) == width - 1 and rows[top][0]
    below = [row for row in rows[top + 1 :] if any(row)]
    if short and all(len(row) == width for row in below):
        square = len(below) == width - 1 and not any(is_value(row[0]) for row in below)
        if square or any(row[-1] for row in below):
            cells[top] = ["", *rows[top]]
    return cells


def _is_title(text: NDArray[np.bool_], written: NDArray[np.bool_]) -> bool:
    return bool(text.any() and written.sum() == 1)


def _is_header(row: Cells, text: NDArray[np.bool_], width: int) -> bool:
    if len(set(row) - {""}) < max(2, width / 2):
        return False
    return _counts_up(row[~text]) or text.sum() > max(1, np.count_nonzero(row != "") / 2)


def _is_second_header(row: Cells, text: NDArray[np.bool_], width: int) -> bool:
    written = row != ""
    if not row[0] and written.sum() > 1 and text[written].all():  # such as stages, which repeat
        return bool(written[-1])
    return (
        _is_header(row, text, width) and (not row[0] or text[written].all()) and bool(written[-1])
    )


def _numbers_names(cells: Cells, top: int, row: int) -> bool:
    """Whether a row gives ids to the names above it, as a column does to those beside it."""
    named = cells[top] != ""
    ids = set(cells[row, named]) - {""}
    if named[0] or len(ids) < max(3, named.sum()) or not all(map(str.isdecimal, ids)):
        return False
    return any(2 * len(ids & set(column)) > len(ids) for column in cells[row + 1 :, ~named].T)


def _counts_up(row: Cells) -> bool:
    given = [cell for cell in row if cell]
    if len(given) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in given):
        return False
    return max(map(int, given)) > 1 and bool((np.diff([int(cell) for cell in given]) > 0).all())


def _is_index(heading: str) -> bool:
    """Whether the first column holds labels even if they are numbers."""
    role, found = role_of(heading)
    return "\\" in heading or (role is None and name_rank(found) is not None)
