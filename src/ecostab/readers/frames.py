"""Webs in arrays and DataFrames, of which more is known than of the same table in a file."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ecostab._checks import listed, real_array
from ecostab._labels import is_numbering
from ecostab.errors import InputError
from ecostab.readers.choices import Choices
from ecostab.readers.files import parts_network
from ecostab.readers.headings import ROLES, name_rank, role_of
from ecostab.readers.limits import FIRST_ROWS, only_counting, refuse_too_many
from ecostab.readers.matrices import numbered_network, square_network
from ecostab.readers.matrix_layout import Layout
from ecostab.readers.network import Clue, Network
from ecostab.readers.sheets import cell_text, frame_sheet, tidied


def array_network(source: Any) -> Network:
    """From nested lists or an array, which may be sparse or masked."""
    refuse_too_many(max(source.shape, default=0) if hasattr(source, "shape") else len(source))
    values = real_array("the matrix", source)
    missing = np.isnan(values)
    if missing.size and missing.all():
        raise InputError("the matrix has no finite number, only missing or masked ones")
    network = square_network(np.where(missing, 0, values))
    if missing.any():
        network.notes.append(
            f"The missing or masked cells ({missing.sum()}) were taken as no link."
        )
    return network


def frame_network(frame: pd.DataFrame, choices: Choices) -> Network:
    frame, notes = _without_stacked_margins(_with_ids_as_index(frame))
    if frame.size and all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        frame = _with_plain_columns(frame)
        chosen = choices.consumer_column or choices.resource_column
        if not chosen and (layout := _layout_of_ids(frame)):
            choices.refuse("a matrix", "weight_column", "where")
            return numbered_network(layout)
    if not choices.weight_column and not choices.where:
        frame = _with_counts_headed(frame)
    if len(frame) > 4 * FIRST_ROWS:
        with only_counting():
            parts_network([frame_sheet(frame.head(FIRST_ROWS))], choices)
    network = parts_network([frame_sheet(frame)], choices)
    network.notes += notes
    if network.pooled:
        network.notes += _unread_zeros(frame, network.notes)
    return network


def pairs_frame(values: pd.Series) -> pd.DataFrame:
    """The edge list of a value for each pair, as `value_counts` and `stack` give it."""
    present = values[values.notna() & (values.fillna(0) != 0)]
    return present.reset_index(allow_duplicates=True)


def axes_clue(frame: pd.DataFrame) -> Clue | None:
    """Where the consumers are, if the axes are called such as "predator" and "prey"."""
    names = [str(axis.names[-1]) for axis in frame.axes]
    rows, columns = (role_of(name) for name in names)
    plain = all(name_rank(rest) is not None for _, rest in (rows, columns))
    if not plain or {rows[0], columns[0]} != set(ROLES):
        return None
    because = 'its rows are named "{}" and its columns "{}"'.format(*names)
    return Clue("rows" if rows[0] == "consumer" else "columns", because)


def _with_ids_as_index(frame: pd.DataFrame) -> pd.DataFrame:
    """For a matrix that was read without `index_col`, so that its first column has the ids."""
    headings = [cell_text(label) for label in frame.columns[1:]]
    if len(headings) == len(frame) > 2 and _are_ids(headings) and not is_numbering(frame.columns):
        ids = frame.iloc[:, 0]
        if set(map(cell_text, ids)) == set(headings) and frame.columns.is_unique:
            return frame.set_index(ids.name)
    return frame


def _without_stacked_margins(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A crosstab that was stacked or melted has its grand total in a row from "All" to "All"."""
    margins = frame.iloc[:, :2].isin(["All"])
    if frame.shape[1] != 3 or not margins.all(axis=1).any():
        return frame, []
    return frame[~margins.any(axis=1)], ['The rows with "All" were left out as margins.']


def _with_counts_headed(frame: pd.DataFrame) -> pd.DataFrame:
    """pandas heads the sizes of groups with "size", or with 0."""
    if frame.shape[1] != 3 or not pd.api.types.is_integer_dtype(frame.dtypes.iloc[-1]):
        return frame
    *ends, last = frame.columns
    counted = last in (0, "size") and all(role_of(str(end))[0] for end in ends)
    return frame.rename(columns={last: "count"}) if counted else frame


def _unread_zeros(frame: pd.DataFrame, notes: list[str]) -> list[str]:
    """A note on an edge list whose one column of numbers has zeros and an unknown heading."""
    numbers = frame.select_dtypes(["number", "bool"])
    if numbers.shape[1] != 1 or frame.shape[1] < 3 or not (numbers == 0).any(axis=None):
        return []
    heading = f'"{cell_text(numbers.columns[0])}"'
    note = f"Rows with 0 in {heading} were kept as links; if it counts them, use --weight-column."
    return [note] * (not any(heading in other or "third column" in other for other in notes))


def _with_plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Without the levels in which a pivot table names its values and its function."""
    while frame.columns.nlevels > 1 and frame.columns.names[0] is None:
        found = frame.columns.unique(0)
        if len(found) == 1:
            frame = frame.droplevel(0, axis=1)
        elif frame.columns.names[-1] and frame.columns.droplevel(0).has_duplicates:
            raise InputError(
                f"the table holds a matrix for each of {listed(map(str, found))}; choose one, "
                f"as in table[{found[0]!r}]"
            )
        else:
            break
    return frame


def _layout_of_ids(frame: pd.DataFrame) -> Layout | None:
    """That of a matrix with numbers for labels, which as text would pass for its cells."""
    refuse_too_many(frame.shape[1])
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        return None
    rows, columns = ([cell_text(label) for label in axis] for axis in frame.axes)
    if not (_are_ids(rows) and _are_ids(columns)):
        return None
    no_rows, no_columns = map(is_numbering, frame.axes)
    if no_columns and (no_rows or set(rows) != set(columns)):
        return None
    if no_rows and isinstance(frame.index, pd.RangeIndex) and set(rows) != set(columns):
        if len(rows) != len(columns):
            return None
        rows = columns
    titles, corner = ([str(axis.name)] * bool(axis.name) for axis in frame.axes[::-1])
    refuse_too_many(len(rows))
    body = np.array(tidied(frame.astype(float).to_numpy().tolist()), dtype=object)
    return Layout(titles, corner, np.array([columns], object), np.array([rows], object).T, body)


def _are_ids(labels: list[str]) -> bool:
    """The last may be the name of a margin."""
    return all(re.fullmatch(r"-?\d+", label) for label in labels[:-1] or labels)
