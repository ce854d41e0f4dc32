"""Reading a food web from a file or a Python object."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import networkx as nx
import numpy as np
import pandas as pd

from ecostab._checks import finite_array, listed
from ecostab.errors import InputError
from ecostab.readers.files import file_masses, file_network, sheet_masses, table_network
from ecostab.readers.graphs import graph_network
from ecostab.readers.mass_tables import MassTable, cell_masses
from ecostab.readers.matrices import MEANINGS, square_network
from ecostab.readers.names import tidy, words
from ecostab.readers.network import Clue, Mass, Network, refuse_too_many
from ecostab.readers.orientation import SIDES
from ecostab.readers.setting_aside import prepare
from ecostab.readers.sheets import frame_sheet
from ecostab.readers.text import naming
from ecostab.readers.units import named_unit, unit_in
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.reading import WebReading


def read_web(
    source: Any,
    *,
    masses: Any = None,
    consumers: Literal["rows", "columns"] | None = None,
    mass_unit: str | None = None,
    self_links: bool = False,
) -> WebReading:
    """Read a food web of up to 1000 species; docs/input-formats.md describes the formats.

    Parameters
    ----------
    source : path, DataFrame, array, NetworkX graph or FoodWeb
        A path names an edge list or matrix (delimited text or .xlsx), a GraphML, Pajek or SCOR
        file, or a Cheddar folder.
    masses : path, DataFrame, Series, mapping or sequence, optional
        Body masses, joined by name (a sequence, by position). They replace those of `source`.
        Any that are still missing are estimated from trophic level.
    consumers : "rows" or "columns", optional
        Where the consumers are, if the source does not settle it. The first column of an edge
        list and the tail of an arrow count as rows.
    mass_unit : str, optional
        The unit of masses that state none, such as "mg". By default it is grams in files and
        DataFrames, and kilograms in other Python objects.
    self_links : bool
        Keep cannibalism, which is otherwise set aside.
    """
    if consumers not in (None, *SIDES):
        raise InputError(f"consumers must be 'rows' or 'columns', not {consumers!r}")
    unit = None if mass_unit is None else named_unit(mass_unit)
    with _blaming(source):
        network = _network(source, unit or 1.0)
    if masses is not None:
        _add_masses(network, masses, unit or 1.0)
    with _blaming(source):
        return prepare(network, consumers, unit, self_links)


def _blaming(source: Any) -> AbstractContextManager[None]:
    return naming(Path(source)) if isinstance(source, str | PathLike) else nullcontext()


def _network(source: Any, unit: float) -> Network:
    if isinstance(source, str | PathLike):
        return file_network(Path(source))
    if isinstance(source, pd.DataFrame):
        return table_network([frame_sheet(source)])
    if isinstance(source, nx.Graph):
        return graph_network(source, "A NetworkX graph", unit)
    if isinstance(source, FoodWeb):
        refuse_too_many(source.size)
        network = Network(list(source.names), source.weights, "A FoodWeb", MEANINGS)
        network.fixed = Clue("rows", "that is how it is defined")
        if source.masses is not None:
            network.masses = [
                Mass(name, m, 1) for name, m in zip(source.names, source.masses, strict=True)
            ]
        return network
    if isinstance(source, np.ndarray | list | tuple):
        refuse_too_many(len(source) if getattr(source, "ndim", 1) else 0)
        return square_network(finite_array("the matrix", source))
    raise InputError(
        "a web must be a path, DataFrame, array, NetworkX graph or FoodWeb, "
        f"not {type(source).__name__}"
    )


def _add_masses(network: Network, masses: Any, unit: float) -> None:
    if isinstance(masses, str | PathLike):
        table, notes = file_masses(Path(masses), network.names)
        network.notes += notes
    elif isinstance(masses, pd.DataFrame):
        table = sheet_masses([frame_sheet(masses.reset_index())], network.names)
    else:
        if isinstance(masses, Mapping | pd.Series):
            names, values = (
                [tidy(name) for name, _ in masses.items()],
                [v for _, v in masses.items()],
            )
        elif np.shape(masses) == (len(network.names),):
            names, values = network.names, list(masses)
        else:
            raise InputError("masses must be a path, a table, a mapping, or one number per species")
        units = [unit_in(str(getattr(masses, "name", ""))) or unit] * len(names)
        table = MassTable(
            cell_masses(names, ["" if pd.isna(v) else tidy(v) for v in values], units), set()
        )
    named = {words(mass.name) for mass in table.masses}
    if not named & set(map(words, network.names)):
        raise InputError(
            f"none of the names with a mass ({listed((m.name for m in table.masses), 3)}) "
            f"is in the web ({listed(network.names, 3)})"
        )
    network.masses = [m for m in network.masses if words(m.name) not in named] + table.masses
    network.producers |= table.producers
