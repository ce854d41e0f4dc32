"""From the arguments of a reader to the network of its source, with the tables that go with it."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse import issparse

from ecostab._labels import as_pandas
from ecostab.errors import InputError
from ecostab.readers.choices import COLUMNS, Choices, checked_where
from ecostab.readers.files import file_network
from ecostab.readers.flow_objects import flow_network
from ecostab.readers.formats import sheets_of
from ecostab.readers.frames import array_network, axes_clue, frame_network, pairs_frame
from ecostab.readers.graphs import graph_network
from ecostab.readers.limits import refuse_too_many
from ecostab.readers.matrices import MEANINGS
from ecostab.readers.names import tidy
from ecostab.readers.network import Clue, Mass, Network, Side
from ecostab.readers.node_files import NodeFile
from ecostab.readers.numbers import within_range
from ecostab.readers.orientation import SIDES
from ecostab.readers.sheets import (
    HEADER_ROWS,
    Sheet,
    frame_sheet,
    parameter_row,
)
from ecostab.readers.text import naming
from ecostab.webs.flow_reading import FlowReading
from ecostab.webs.flows import FlowWeb
from ecostab.webs.foodweb import FoodWeb

Table: TypeAlias = str | PathLike | pd.DataFrame
_SMALL = 1_000_000  # bytes; no table of groups is larger, and a large web is not parsed twice


def checked_choices(
    consumers: object,
    consumer_column: str | None,
    resource_column: str | None,
    weight_column: str | None,
    weights: object,
    where: object,
    sheet: str | None,
) -> Choices:
    if consumers not in (None, *SIDES):
        raise InputError(f"consumers must be 'rows' or 'columns', not {consumers!r}")
    if not (weights is None or isinstance(weights, bool | np.bool_)):
        raise InputError("weights must be True or False; name their column with weight_column")
    if weight_column and weights is not None and not weights:
        raise InputError("--weight-column and --no-weights contradict each other")
    return Choices(
        consumer_column=_heading(consumer_column),
        resource_column=_heading(resource_column),
        weight_column=_heading(weight_column),
        weights=None if weights is None else bool(weights),
        where=checked_where(where),
        sheet=_heading(sheet),
    )


def in_order(source: Any, groups: Any) -> tuple[Any, list[Table]]:
    """The web and its tables of groups. Ecopath's diets and groups may come either way round."""
    source = as_pandas(source)
    several = isinstance(groups, list | tuple) and all(isinstance(g, Table) for g in groups)
    if not (groups is None or several or isinstance(groups, Table)):
        raise InputError(f"groups must be a path or a DataFrame, not {type(groups).__name__}")
    tables = [] if groups is None else list(groups) if several else [groups]
    if tables and holds_parameters(source) and not holds_parameters(tables[0]):
        return tables[0], [source, *tables[1:]]
    return source, tables


def source_network(
    source: Any,
    groups: list[Table],
    masses: Any,
    unit: float | None,
    consumers: Side | None,
    choices: Choices,
) -> Network:
    """`masses` counts only if it is a table."""
    tables = [NodeFile(given, False, choices.where) for given in groups]
    weighed = [NodeFile(masses, True, choices.where)] if isinstance(masses, Table) else []
    shared = frozenset(column for table in tables + weighed for column in table.filtered)
    with blaming(source):
        network = _network(source, unit or 1.0, replace(choices, node_columns=shared))
    for column, values in choices.where.items():
        network.notes.append(f'Only rows with {" or ".join(values)} in "{column}" were read.')
    if isinstance(source, pd.DataFrame) and not consumers:
        network.fixed = network.fixed or axes_clue(source)
    for table in tables + weighed:
        if table in tables[:1] + weighed or not table.is_side_table:
            table.add_to(network)
    network.evidence.sheets[:0] = [sheet for table in tables + weighed for sheet in table.sheets]
    return network


def blaming(source: Any) -> AbstractContextManager[None]:
    return naming(Path(source)) if isinstance(source, str | PathLike) else nullcontext()


def _heading(name: object) -> str | None:
    return None if name is None else tidy(name)


def holds_parameters(source: Any) -> bool:
    """Whether it has Ecopath's table of groups, and no diets beside it."""
    try:
        if isinstance(source, pd.DataFrame):
            sheets = [frame_sheet(source.head(HEADER_ROWS))]
        elif isinstance(source, str | PathLike) and Path(source).stat().st_size < _SMALL:
            sheets, _ = sheets_of(Path(source))
        else:
            return False
    except (ValueError, OSError):  # reading it in earnest will say what is wrong
        return False
    tops = [(sheet, parameter_row(sheet)) for sheet in sheets]
    own = [sheet for sheet, top in tops if top is not None and not _names_its_rows(sheet, top)]
    return bool(own) and not any("diet" in sheet.name.lower() for sheet in sheets)


def _names_its_rows(sheet: Sheet, top: int) -> bool:
    """True for diets with parameters in their margin."""
    labels = {cell for row in sheet.rows[top + 1 :] for cell in row[:2] if cell}
    return 2 * len(labels & set(sheet.rows[top])) > len(sheet.rows[top + 1 :])


@within_range()
def _network(source: Any, unit: float, choices: Choices) -> Network:
    if isinstance(source, str | PathLike):
        return file_network(Path(source), choices)
    choices.refuse("anything but a file", "sheet")
    if isinstance(source, pd.Series) and source.index.nlevels > 1:
        source = pairs_frame(source)
    if isinstance(source, pd.DataFrame):
        return frame_network(source, choices)
    if isinstance(source, nx.Graph):
        return graph_network(source, "A NetworkX graph", unit, choices)
    choices.refuse("an array or a FoodWeb", *COLUMNS, "where")
    if isinstance(source, FoodWeb):
        refuse_too_many(source.size)
        network = Network(list(source.names), source.weights, "A FoodWeb", MEANINGS, amounts=True)
        network.fixed = Clue("rows", "that is how it is defined")
        if source.masses is not None:
            weighed = zip(source.names, source.masses, strict=True)
            network.masses = [Mass(name, mass, 1, "the FoodWeb") for name, mass in weighed]
        return network
    if isinstance(source, FlowWeb | FlowReading):
        return flow_network(source)
    if isinstance(source, np.ndarray | list | tuple) or issparse(source):
        return array_network(source)
    raise InputError(
        "a web must be a path, DataFrame, array, NetworkX graph, FoodWeb or FlowWeb, "
        f"not {type(source).__name__}"
        + "; pass its .web"
        * isinstance(getattr(source, "web", None), FoodWeb | FlowWeb)
    )
