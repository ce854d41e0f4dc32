"""NetworkX graphs, and GraphML and GML through NetworkX."""

import math
import re
import warnings
from dataclasses import replace
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from ecostab.errors import InputError
from ecostab.readers import edge_columns, verbs
from ecostab.readers.choices import ENDS, Choices
from ecostab.readers.headings import column_named
from ecostab.readers.kinds import Kind
from ecostab.readers.limits import (
    MOST_CELLS,
    MOST_LINKS,
    WIDEST,
    refuse_more,
    refuse_too_many,
    refuse_too_many_names,
)
from ecostab.readers.markup import checked_xml
from ecostab.readers.names import numbered_repeats, tidy
from ecostab.readers.network import Clue, Network, link_matrix
from ecostab.readers.node_tables import take_nodes
from ecostab.readers.numbers import numbers
from ecostab.readers.sheets import Sheet, label_text, tidied

UNDIRECTED = "the links have no direction, so they cannot say who eats whom"
# The codes of the attribute ECO, which Ulanowicz's collection of flow networks brought into use.
_ECO: dict[float, Kind] = {2: "dead", 3: "pseudo", 4: "pseudo", 5: "pseudo"}
_WEIGHT = "weight|flow|flux|(diet )?(proportion|fraction)"
_GML = re.compile(
    r'(?>\s*(#.*|\w+[ \t]+("[^"]*"|[\d.]+))[^\S\n]*\n)*+\s*(Creator "[^"]*" )?graph\s*\['
)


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
    network.kinds = {position: _ECO[code] for position, code in enumerate(kinds) if code in _ECO}
    network.marks_dead = "dead" in network.kinds.values()
    network.amounts = True
    network.evidence.flows = bool(network.kinds)  # only flow networks have such codes
    return network


def is_gml(text: str) -> bool:
    return bool(_GML.match(text[:5000]))


def gml_network(text: str, choices: Choices) -> Network:
    refuse_too_many(_count(r"\bnode\s*\[", text, WIDEST))
    refuse_more(text.count("["), MOST_LINKS, "links")
    # NetworkX insists on ASCII, and on being told of repeated arrows.
    plain = re.sub(r"\bmultigraph\s+[01]\b", "", text).encode("ascii", "xmlcharrefreplace").decode()
    plain = re.sub(
        r'(?m)^[^\S\n]*(Creator "[^"]*" )?graph\s*\[', "graph [ multigraph 1 ", plain, count=1
    )
    plain = re.sub(r"(?m)^([^\S\n]*+\w++\s++[-+]?\d++)([eE][-+]?\d+[^\S\n]*)$", r"\1.0\2", plain)
    plain = re.sub(r"(?m)^([^\S\n]*+\w++\s++)NaN[^\S\n]*$", r"\1NAN", plain)
    try:
        graph = nx.parse_gml(plain, label="id")
    except RecursionError:
        raise InputError("the GML is nested too deeply") from None
    except Exception as error:  # the parser passes on whatever goes wrong inside it
        raise InputError(f"the GML is damaged: {str(error)[:200]}") from None
    if not graph.is_directed():
        raise InputError(f'{UNDIRECTED}; if they do have one, add "directed 1" after "graph ["')
    attributes = list({name for *_, data in graph.edges(data=True) for name in data})
    if "value" in attributes and column_named(attributes, _WEIGHT) is None:  # as Gephi writes it
        choices = replace(choices, weight_column=choices.weight_column or "value")
    return graph_network(graph, "A GML network", None, choices)


def graphml_network(text: str, choices: Choices) -> Network:
    refuse_too_many(_count(r"<node\s", text, WIDEST))
    text = checked_xml(text)
    # An edge may name nodes that are not declared.
    for end in ("source", "target"):
        named = re.finditer(rf"""<edge\s[^<>]*?\b{end}=["']([^"'<]*)""", text)
        refuse_too_many_names(match[1] for match in named)
    refuse_more(text.count("<edge"), MOST_LINKS, "links")
    if _count(r"<graph[\s>]", text, 2) > 1:
        raise InputError("the GraphML holds several graphs, or groups of nodes; keep one graph")
    try:
        with warnings.catch_warnings(action="ignore"):  # about keys without a type
            graph = nx.parse_graphml(text)
    except Exception as error:  # the parser passes on whatever goes wrong inside it
        raise InputError(f"the GraphML is damaged: {str(error)[:200]}") from None
    return graph_network(graph, "A GraphML network", None, choices)


def _count(pattern: str, text: str, most: int) -> int:
    return sum(1 for _ in islice(re.finditer(pattern, text), most))


def graph_network(graph: Any, form: str, unit: float | None, choices: Choices) -> Network:
    """`unit` is that of a mass attribute whose name gives none."""
    choices.refuse("a graph", *ENDS)
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    refuse_too_many(len(graph))
    nodes = _table([data for _, data in graph.nodes(data=True)])
    named = _attribute(nodes, "name|label|species|taxon")
    labels = [label or label_text(node) for label, node in zip(named, graph, strict=True)]
    notes: list[str] = []
    arrows, senses, heading = _arrows(graph, choices, notes)
    network = arrow_network(form, labels, arrows, _numeric(_attribute(nodes, "eco")))
    network.notes += notes
    if senses and "" not in senses:
        network.meanings = ("each arrow says who eats whom",) * 2
        network.fixed = Clue("rows", "it has a verb")
    elif "eaten" in senses:
        raise InputError('some arrows say "eaten by" and others no direction; give each a verb')
    elif "eats" in senses:
        network.clues.append(Clue("rows", "the arrows that have a verb say so"))
    rows = zip(["", *network.names], nodes.rows, strict=True)
    table = Sheet([[name or "node", *row[1:]] for name, row in rows])
    take_nodes(network, table, "", override=True, column=0)
    network.evidence.sheets, network.evidence.heading = [table], heading
    network.masses = [
        mass._replace(unit=mass.unit or unit, source=mass.source.replace("column", "attribute", 1))
        for mass in network.masses
    ]
    return network


def _arrows(
    graph: Any, choices: Choices, notes: list[str]
) -> tuple[list[tuple[int, int, float]], set[verbs.Direction], str]:
    """The feeding arrows, turned if they say "eaten by", their directions and their weight."""
    place = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    records = [data for *_, data in edges]
    if graph.is_multigraph():  # whose keys may be the verbs
        keys = [name if isinstance(name, str) else "" for *_, name in graph.edges(keys=True)]
        records = [{"key": k} | data if k else data for k, data in zip(keys, records, strict=True)]
    table = choices.rows(_table(records))
    found = column_named(table.rows[0], _WEIGHT)
    name = choices.weight_column or (None if found is None else table.rows[0][found])
    if name and (choices.weight_column or numbers(table.column(found or 0, 0))):
        weights = edge_columns.chosen_weights(table, 0, name, []).values
        if choices.weights is not False:
            notes.append(f'The weights of the links are those of the attribute "{name}".')
    else:
        weights = edge_columns.zero_counts(table, notes)
    senses = list(map(verbs.direction, verbs.link_kinds(_with_verbs_headed(table), 0, notes)))
    arrows = []
    for row, weight, sense in zip(table.rows[1:], weights, senses, strict=True):
        tail, head = (place[end] for end in edges[int(row[0])][:2])
        if sense != "none":
            arrows.append((head, tail, weight) if sense == "eaten" else (tail, head, weight))
    return arrows, set(senses) - {"none"}, name or ""


def _with_verbs_headed(table: Sheet) -> Sheet:
    """An attribute of any name, such as "label", gives the kinds of link if it holds verbs."""
    if any(map(verbs.direction, set(verbs.link_kinds(table, 0, [])))):
        return table
    for position in range(1, len(table.rows[0])):
        cells = table.column(position, 0)
        senses = set(map(verbs.direction, set(cells))) - {""}
        # Elsewhere a word such as "nest" need not be a kind of link.
        if senses - {"none"} or (senses and table.rows[0][position] in ("label", "key")):
            return Sheet([["verb"], *([cell] for cell in cells)])
    return table


def _table(records: list[dict[Any, Any]]) -> Sheet:
    """Attributes as columns, after one that numbers the rows."""
    keys = list(dict.fromkeys(name for record in records for name in record))
    refuse_more(len(keys), WIDEST - 1, "attributes")
    refuse_more(len(keys) * len(records), MOST_CELLS, "values of attributes")
    rows = tidied([i, *map(one.get, keys)] for i, one in enumerate(records))
    return Sheet([["(position)", *map(tidy, keys)], *rows])


def _attribute(table: Sheet, pattern: str) -> list[str]:
    """The values of the attribute that fits; all are empty if none does."""
    position = column_named(table.rows[0], pattern)
    return [""] * len(table.rows[1:]) if position is None else table.column(position, 0)


def _numeric(cells: list[str]) -> list[float]:
    values = numbers(cells)
    return [values.get(cell, math.nan) for cell in cells]
