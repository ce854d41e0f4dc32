"""Where a matrix lies in its sheet: which cells are titles, labels and values."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecostab.readers.headings import name_rank, role_of
from ecostab.readers.network import refuse_too_many
from ecostab.readers.numbers import is_missing, is_number
from ecostab.readers.sheets import HEADER_ROWS, Sheet

Cells = NDArray[np.object_]
MARKS = dict.fromkeys(["x", "+", "yes", "true", "✓"], 1.0) | dict.fromkeys(["no", "false"], 0.0)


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
    refuse_too_many(len(filled) - 2 * HEADER_ROWS)
    cells = _rectangle(sheet.rows)
    distinct = set(cells.flat)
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
        while end < len(cells) and _is_second_header(cells[end], text[end], width):
            end += 1
    used = written[top:].any(axis=0) if end > top or texts else np.ones(cells.shape[1], dtype=bool)
    titles = list(cells[:top][written[:top]])
    cells, text, written = (part[top:, used] for part in (cells, text, written))
    headers = end - top
    # A note under the table does not make its column one of labels.
    body = written[headers:].sum(axis=1) > 1
    words, entries = (part[headers:][body].sum(axis=0) for part in (text, written))
    labels = 2 * words > entries
    labels[: np.argmax(labels)] = True
    if headers and len(labels) and _is_index(cells[headers - 1, 0]):
        labels[0] = True
    corner = cells[:headers, labels]
    return Layout(
        titles,
        list(corner[corner != ""]),
        cells[:headers, ~labels],
        cells[headers:, labels],
        cells[headers:, ~labels],
    )


def is_value(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.casefold() in MARKS


def _rectangle(rows: list[list[str]]) -> Cells:
    while not any(rows[-1]) and len(rows) > max(map(len, rows[:HEADER_ROWS])) + HEADER_ROWS:
        rows = rows[: max(i for i, row in enumerate(rows) if any(row)) + 1]
    width = max(map(len, rows))
    cells = np.full((len(rows), width), "", dtype=object)
    for position, row in enumerate(rows):
        cells[position, : len(row)] = row
    # R's write.table leaves out the corner.
    top = next((i for i, row in enumerate(rows) if len(row) > 1), 0)
    short = len(rows[top]) == width - 1 and rows[top][0]
    if short and all(len(row) == width and row[-1] for row in rows[top + 1 :] if any(row)):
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
    return (
        _is_header(row, text, width) and (not row[0] or text[written].all()) and bool(written[-1])
    )


def _counts_up(row: Cells) -> bool:
    given = [cell for cell in row if cell]
    if len(given) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in given):
        return False
    return max(map(int, given)) > 1 and bool((np.diff([int(cell) for cell in given]) > 0).all())


def _is_index(heading: str) -> bool:
    """Whether the first column holds labels even if they are numbers."""
    role, found = role_of(heading)
    return "\\" in heading or (role is None and name_rank(found) is not None)
