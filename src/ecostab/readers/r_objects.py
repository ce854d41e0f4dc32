"""The tables and graphs in R's .rds and .RData files, however deep in lists they lie."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from ecostab.errors import InputError
from ecostab.readers.isolation import isolated
from ecostab.readers.limits import MOST_LINKS, MOST_ROWS, MOST_SPECIES, WIDEST, Tally, refuse_more
from ecostab.readers.r_parsing import RObject, parsed, unreadable
from ecostab.readers.sheets import Sheet, cell_text, frame_sheet, tidied

ATTRIBUTES = " (attributes)"  # ends the name of the vectors that lie beside a matrix
_SMALL = 2_000_000  # bytes; the parser may need a hundred times as many
# What follows from an object that lacks the members which its class promises.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
_DEEPEST = 6
# rdata makes a list as long as a piece of byte code declares. This matches R's text format, and
# the type of byte code followed by a large count and another type, as some numbers do by chance.
_MAY_SWELL = re.compile(rb"(?s)^(RD)?A|\x15(?!\0\0[\0-\x0f])[\0-\x7f].{6}[\0-\x19\xee-\xff]")


class NamedGraph(NamedTuple):
    name: str
    graph: Any


def is_r_data(content: bytes) -> bool:
    return bool(re.match(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n", content))


@lru_cache(maxsize=1)  # a collection is slow to parse, and is read one web at a time
def r_parts(content: bytes) -> tuple[Sheet | NamedGraph, ...]:
    """Each is named by its path, such as "webs$lake$nodes"."""
    if len(content) < _SMALL and not _MAY_SWELL.search(content):
        return _all_parts(content)
    return isolated(_parts_of_file, content, "the R data cannot be read; save the web alone")


def _parts_of_file(path: Path) -> tuple[Sheet | NamedGraph, ...]:
    return _all_parts(path.read_bytes())


def _all_parts(content: bytes) -> tuple[Sheet | NamedGraph, ...]:
    whole = parsed(content)
    try:
        parts = tuple(_parts(whole, [], Tally()))
    except InputError:
        raise
    except _MALFORMED as error:
        raise unreadable(error) from None
    if not parts:
        raise InputError("the R data hold no matrix, data frame or graph")
    return parts


def _parts(found: RObject, path: list[str], tally: Tally) -> Iterator[Sheet | NamedGraph]:
    name, classes = "$".join(path), found.listed("class")
    if "igraph" in classes:
        yield NamedGraph(name, _igraph(found))
    elif "network" in classes:
        yield NamedGraph(name, _statnet(found))
    elif "data.frame" in classes:
        yield from _sheet(_frame(found), name, tally)
    elif "dgCMatrix" in classes or len(found.listed("dim")) == 2:
        yield from _sheet(_matrix(found), name, tally)
    elif found.type in ("VEC", "LIST"):
        if len(path) < _DEEPEST:
            yield from _members(found, path, tally)
    elif labels := found.listed("names"):
        rows = zip(labels, map(cell_text, found.values()), strict=False)
        yield Sheet(tidied([("name", path[-1] if path else "x"), *rows], tally), name)


def _members(found: RObject, path: list[str], tally: Tally) -> Iterator[Sheet | NamedGraph]:
    """Plain vectors beside a matrix are its species' names and attributes, or else properties."""
    # In lists, these names stand for biomass and growth, and not for body mass and grams.
    members = [
        (n, one)
        for n, one in found.items()
        if n not in ("BM", "G") or one.listed("dim") or one.type == "VEC"
    ]
    plain = [(name, one) for name, one in members if one.type in ("STR", "REAL", "INT", "LGL")]
    vectors = {name: one.values() for name, one in plain if not one.attribute("dim")}
    for name, member in members:
        shape = member.listed("dim")
        if len(shape) == 2 and shape[0] == shape[1]:
            matrix = _matrix(member)
            beside = pd.DataFrame({n: v for n, v in vectors.items() if len(v) == shape[0]})
            names = beside.filter(regex=r"(?i)^(species[._]?)?names?$|^species$|^taxa$")
            if isinstance(matrix.columns, pd.RangeIndex) and names.shape[1]:
                matrix.index = matrix.columns = list(names.iloc[:, 0])
            yield from _sheet(matrix, "$".join([*path, name]), tally)
            named = {n for n, one in plain if one.attribute("names")}
            if (beside := beside.drop(columns=list(named), errors="ignore")).shape[1]:
                labels = [f"species {i + 1}" for i in range(shape[0])]
                unlabelled = isinstance(matrix.columns, pd.RangeIndex)
                beside.insert(0, "node", labels if unlabelled else matrix.columns, True)
                yield from _sheet(beside, "$".join([*path, name + ATTRIBUTES]), tally)
        else:
            yield from _parts(member, [*path, name], tally)
    if (stocks := dict(found.items()).get("BM")) and stocks.type in ("REAL", "INT"):
        labelled = zip(stocks.listed("names"), map(cell_text, stocks.values()), strict=False)
        if rows := list(map(list, labelled)):
            yield Sheet([["name", "biomass"], *rows], "$".join([*path, "BM" + ATTRIBUTES]))
    if path[-1:] == ["properties"]:
        single = {name: values for name, values in vectors.items() if len(values) == 1}
        yield from _sheet(pd.DataFrame(single), "$".join(path), tally)


def _sheet(frame: pd.DataFrame, name: str, tally: Tally) -> Iterator[Sheet]:
    """A workspace may also hold tables that are too wide to be a web."""
    if frame.shape[1] <= MOST_SPECIES or frame.shape[0] == frame.shape[1] or not name:
        yield frame_sheet(frame, name, tally)
    else:
        tally.add(tables=1, cells=frame.size)


def _frame(found: RObject) -> pd.DataFrame:
    columns = [(name, one.values()) for name, one in found.items() if not one.attribute("dim")]
    frame = pd.DataFrame(dict(enumerate(values for _, values in columns)), dtype=object)
    frame.columns = [name for name, _ in columns]
    labels = found.listed("row.names")
    if labels and isinstance(labels[0], str) and not all(map(str.isdecimal, labels)):
        frame.index = labels
    return frame


def _matrix(found: RObject) -> pd.DataFrame:
    if shape := found.listed("Dim"):
        from scipy.sparse import csc_array

        if max(shape) > 2 * MOST_SPECIES:
            return pd.DataFrame()
        sparse = csc_array(tuple(found.listed(slot) for slot in "xip"), shape)
        sparse.check_format(full_check=True)  # or a wrong index would crash Python
        cells = sparse.toarray()
    else:
        refuse_more(max(found.listed("dim")), MOST_ROWS, "rows")
        cells = np.empty(len(values := found.values()), dtype=object)
        cells[:] = values
        cells = cells.reshape(found.listed("dim"), order="F")
    rows, columns = found.listed("dimnames") or found.listed("Dimnames") or ([], [])
    if cells.shape[0] == cells.shape[1] and rows and not columns:
        columns = rows
    frame = pd.DataFrame(cells, rows or None, columns or None)
    if (sides := found.attribute("dimnames")) and len(titles := sides.listed("names")) == 2:
        frame = frame.rename_axis(index=titles[0] or None, columns=titles[1] or None)
    return frame


def _igraph(found: RObject) -> Any:
    members = [member for _, member in found.items()]
    (size,), (directed,), tails, heads = (member.values() for member in members[:4])
    nodes, edges = (
        {name: column.values() for name, column in table.items()}
        for _, table in members[8].items()[2:4]
    )
    refuse_more(len(tails), MOST_LINKS, "links")
    refuse_more(max(len(nodes), len(edges)), WIDEST, "attributes")
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from((i + 1, _row(nodes, i)) for i in range(min(int(size), 2 * MOST_SPECIES)))
    for i, (tail, head) in enumerate(zip(tails, heads, strict=True)):
        graph.add_edges_from([(int(tail) + 1, int(head) + 1, _row(edges, i))])
    return graph


def _statnet(found: RObject) -> Any:
    members = dict(found.items())
    graph = nx.MultiDiGraph() if _scalars(members["gal"])["directed"] else nx.MultiGraph()
    for number, (_, node) in enumerate(members["val"].items(), 1):
        attributes = _scalars(node)
        graph.add_nodes_from([(number, attributes | {"name": attributes.get("vertex.names")})])
    for _, edge in members["mel"].items():
        if ends := dict(edge.items()):  # a deleted edge stays as NULL
            (tail,), (head,) = ends["outl"].values(), ends["inl"].values()
            graph.add_edges_from([(int(tail), int(head), _scalars(ends["atl"]))])
    return graph


def _row(columns: dict[str, list[Any]], position: int) -> dict[str, Any]:
    return {name: values[position] for name, values in columns.items() if values}


def _scalars(found: RObject) -> dict[str, Any]:
    return {name: values[0] for name, one in found.items() if len(values := one.values()) == 1}
