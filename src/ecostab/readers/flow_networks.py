"""Pajek and SCOR, the text formats of flow networks.

NetworkX's Pajek reader stops at the partitions of a project file and merges nodes whose
shortened names are equal, so the sections are read here.
"""

import math
import re

from ecostab.errors import InputError
from ecostab.readers.graphs import UNDIRECTED, arrow_network
from ecostab.readers.names import tidy
from ecostab.readers.network import Clue, Network, refuse_too_many
from ecostab.readers.numbers import is_missing, numbers

_VERTEX = re.compile(r'(\d+)(?:\s+(?:"([^"]*)"|(\S+)).*)?')
_SCOR_SIZES = re.compile(r"^[ \t]*(\d{1,9})[ \t]+(\d{1,9})[ \t]*\n\s*[^\n]*[^\W\d_]", re.MULTILINE)
_SCOR_END = re.compile(r"^[ \t]*-1\b.*$", re.MULTILINE)


def is_pajek(text: str) -> bool:
    return bool(re.search(r"^[ \t]*\*vertices\s", text, re.IGNORECASE | re.MULTILINE))


def is_scor(text: str) -> bool:
    return bool(_SCOR_SIZES.search(text[:5000]) and _SCOR_END.search(text))


def pajek_network(text: str) -> Network:
    labels: list[str] = []
    kinds: list[float] = []
    arcs: list[list[str]] = []
    part = "network"
    for section in re.split(r"^[ \t]*\*", text, flags=re.MULTILINE)[1:]:
        heading, *lines = [
            tidy(x) for x in section.split("\n") if x.strip()[:1] not in ("", "%")
        ] or [""]
        keyword, _, rest = heading.lower().partition(" ")
        if keyword in ("network", "partition", "vector", "permutation", "cluster", "hierarchy"):
            part = "eco" if keyword == "partition" and re.match(r"eco\b", rest) else keyword
        elif part == "eco":
            kinds = [float(line) if line.isdecimal() else math.nan for line in lines]
        elif part != "network":
            continue
        elif keyword == "vertices":
            if labels:
                raise InputError("the Pajek project holds several networks; keep one")
            labels = _vertices(rest, lines)
        elif keyword == "arcs":
            arcs += [line.split() for line in lines]
        elif keyword == "arcslist":
            arcs += [[line.split()[0], head] for line in lines for head in line.split()[1:]]
        elif keyword == "matrix":
            for i, line in enumerate(lines, 1):
                cells = enumerate(line.split(), 1)
                arcs += [[str(i), str(j), cell] for j, cell in cells if cell.strip("0.,")]
        elif keyword.startswith("edges") and lines:
            raise InputError(UNDIRECTED)
    if len(kinds) not in (0, len(labels)):
        raise InputError(f"the ECO partition has {len(kinds)} entries for {len(labels)} vertices")
    return arrow_network("A Pajek network", labels, _arrows(arcs, len(labels)), kinds)


def scor_network(text: str) -> Network:
    """A title, the counts of all and of living nodes, their names, and five blocks ended by −1."""
    sizes = _SCOR_SIZES.search(text)
    if sizes is None:
        raise InputError("a SCOR file needs a line with its numbers of nodes and of living nodes")
    size, living = int(sizes[1]), int(sizes[2])
    refuse_too_many(size)
    lines = [line for line in text[sizes.end(2) :].split("\n") if line.strip()]
    blocks = _SCOR_END.split("\n".join(lines[size:]))
    if len(blocks) < 5 or living > size:
        raise InputError(
            f"a SCOR file needs {size} names, then biomasses, imports, exports, respiration and "
            "flows, each ended by -1"
        )
    # In the original fixed columns, numbers of three digits touch.
    arcs = [
        line.split()
        if len(line.split()) > 2
        else [line[:3].strip(), line[3:6].strip(), line[6:].strip()]
        for line in blocks[4].split("\n")
        if line.strip()
    ]
    kinds = [1.0] * living + [2.0] * (size - living)
    labels = [tidy(line) for line in lines[:size]]
    network = arrow_network("A SCOR network", labels, _arrows(arcs, size), kinds)
    network.fixed = Clue("columns", "the format lists each flow from donor to recipient")
    network.notes.append("The file's biomasses, imports, exports and respiration were not used.")
    if len(blocks) == 5:
        network.notes.append("The flows do not end with -1, so the file may have been cut short.")
    return network


def _vertices(count: str, lines: list[str]) -> list[str]:
    if not (size := re.match(r"\d{1,9}\b", count)):
        raise InputError("*vertices must be followed by their number")
    refuse_too_many(int(size[0]))
    labels = [str(i + 1) for i in range(int(size[0]))]
    for line in lines:
        vertex = _VERTEX.fullmatch(line)
        if not vertex or not 1 <= int(vertex[1]) <= len(labels):
            raise InputError(f"{line!r} is not one of the {len(labels)} vertices")
        labels[int(vertex[1]) - 1] = tidy(vertex[2] or vertex[3] or "") or vertex[1]
    return labels


def _arrows(arcs: list[list[str]], size: int) -> list[tuple[int, int, float]]:
    weights = numbers(arc[2] for arc in arcs if len(arc) > 2)
    arrows = []
    for arc in arcs:
        if len(arc) < 2 or not all(end.isdecimal() and 1 <= int(end) <= size for end in arc[:2]):
            raise InputError(f"the flow {' '.join(arc)!r} must join two of the nodes 1 to {size}")
        weight = weights.get(arc[2], math.nan) if len(arc) > 2 else math.nan
        if len(arc) == 3 and math.isnan(weight) and not is_missing(arc[2]):
            raise InputError(f"the flow {' '.join(arc)!r} must end with a number")
        arrows.append((int(arc[0]) - 1, int(arc[1]) - 1, weight))
    return arrows
