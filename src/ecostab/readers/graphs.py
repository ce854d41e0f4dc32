"""NetworkX graphs, and GraphML through NetworkX."""

import math
import re
import warnings
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np

from ecostab.errors import InputError
from ecostab.readers.headings import best_column, column_named, mass_rank
from ecostab.readers.mass_tables import cell_masses
from ecostab.readers.names import numbered_repeats, tidy
from ecostab.readers.network import Clue, Network, link_matrix, refuse_too_many
from ecostab.readers.numbers import numbers
from ecostab.readers.units import unit_in

UNDIRECTED = "the links have no direction, so they cannot say who eats whom"
# The codes of the attribute ECO, which Ulanowicz's collection of flow networks brought into use.
_NON_LIVING, _PSEUDO_NODES = 2, (3, 4, 5)


def arrow_network(
    form: str, labels: list[str], arrows: list[tuple[int, int, float]], kinds: list[float]
) -> Network:
    """A network of arrows (tail, head, weight). `kinds` has each node's ECO code, or is empty."""
    names, notes = numbered_repeats(labels)
    flows, link_notes = link_matrix(names, [arrow for arrow in arrows if arrow[2] != 0])
    meanings = "arrows run from consumer to resource", "arrows run from resource to consumer"
    network = Network(names, flows, form, meanings, notes=notes + link_notes)
    network.idle = np.zeros(flows.shape, dtype=bool)
    for tail, head, _ in arrows:
        network.idle[tail, head] = not flows[tail, head]
    network.custom = Clue("columns", "arrows follow the flow of energy by convention")
    if kinds:
        coded = list(zip(names, kinds, strict=True))
        network.non_living = {name for name, kind in coded if kind == _NON_LIVING}
        network.pseudo_nodes = {name for name, kind in coded if kind in _PSEUDO_NODES}
    return network


def graphml_network(text: str) -> Network:
    refuse_too_many(len(re.findall(r"<node\s", text)))
    if "<!ENTITY" in text:
        raise InputError("GraphML that declares entities is not read")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError("the GraphML holds several graphs, or groups of nodes; keep one graph")
    try:
        with warnings.catch_warnings(action="ignore"):  # about keys without a type
            graph = nx.parse_graphml(re.sub(r"\A\s*<\?xml.*?\?>", "", text))
    except (ParseError, nx.NetworkXError, ValueError, KeyError) as error:
        raise InputError(f"the GraphML is damaged: {error}") from None
    return graph_network(graph, "A GraphML network", None)


def graph_network(graph: Any, form: str, unit: float | None) -> Network:
    """`unit` is that of a mass attribute whose name gives none."""
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    refuse_too_many(len(graph))
    nodes = [data for _, data in graph.nodes(data=True)]
    _, labels = _attribute(nodes, "name|label|species|taxon")
    labels = [label or tidy(node) for label, node in zip(labels, graph, strict=True)]
    place = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    weight, weights = _attribute(
        [e[2] for e in edges], "weight|flow|flux|(diet )?(proportion|fraction)"
    )
    arrows = [(place[e[0]], place[e[1]], w) for e, w in zip(edges, _numeric(weights), strict=True)]
    eco, kinds = _attribute(nodes, "eco")
    network = arrow_network(form, labels, arrows, _numeric(kinds) if eco else [])
    if weight:
        network.notes.append(f'The weights of the links are those of the attribute "{weight}".')
    keys = _keys(nodes)
    if (position := best_column(list(map(str, keys)), mass_rank)) is not None:
        cells = [tidy(data.get(keys[position], "")) for data in nodes]
        units = [unit_in(str(keys[position])) or unit] * len(cells)
        network.masses = cell_masses(network.names, cells, units)
    return network


def _keys(records: list[dict[Any, Any]]) -> list[Any]:
    return list(dict.fromkeys(name for record in records for name in record))


def _attribute(records: list[dict[Any, Any]], pattern: str) -> tuple[str, list[str]]:
    """The name of the attribute that fits, and its values; all are empty if none does."""
    keys = _keys(records)
    position = column_named(list(map(str, keys)), pattern)
    if position is None:
        return "", [""] * len(records)
    return str(keys[position]), [tidy(record.get(keys[position], "")) for record in records]


def _numeric(cells: list[str]) -> list[float]:
    values = numbers(cells)
    return [values.get(cell, math.nan) for cell in cells]
