"""Pajek and SCOR, the text formats of flow networks.

NetworkX's Pajek reader stops at the partitions of a project file and merges nodes whose
shortened names are equal, so the sections are read here.
"""

import math
import re
from collections.abc import Iterator
from itertools import islice

from ecostab.errors import InputError
from ecostab.readers.graphs import UNDIRECTED, arrow_network
from ecostab.readers.limits import LONGEST_LINE, MOST_LINKS, refuse_more, refuse_too_many
from ecostab.readers.names import tidy
from ecostab.readers.network import Clue, Network
from ecostab.readers.numbers import is_missing, numbers
from ecostab.readers.sheets import Sheet

_VERTEX = re.compile(r'(\d{1,9})(?:\s+(?:"([^"]*)"|(\S+)).*)?')
_VERTICES = re.compile(r"^[ \t]*\*vertices\s(?:[ \t]*(\d{1,9}))?", re.IGNORECASE | re.MULTILINE)
_SCOR_SIZES = re.compile(
    r"(\d{1,4})(?:\.0*)?[\s,;]+(\d{1,4})(?:\.0*)?(?:[\s,;]*$|\s*[^\d\s,;.-].*)"
)
_SCOR_END = re.compile(r'^[ \t"]*-1(?!\d).*$', re.MULTILINE)
_SCOR_TITLE_LINES = 10


def is_pajek(text: str) -> bool:
    return "*" in text and bool(_VERTICES.search(text))


def is_scor(text: str) -> bool:
    return _scor_sizes(_lines(text[:100_000])) is not None and bool(_SCOR_END.search(text))


def pajek_network(text: str) -> Network:
    if (declared := _VERTICES.search(text)) and declared[1]:
        refuse_too_many(int(declared[1]))
    refuse_more(text.count("\n"), MOST_LINKS, "lines")
    labels: list[str] = []
    kinds: list[float] = []
    arcs: list[list[str]] = []
    biomasses: list[str] = []
    part = "network"
    for section in re.split(r"^[ \t]*\*", text, flags=re.MULTILINE)[1:]:
        heading, *lines = [
            tidy(x) for x in section.split("\n") if x.strip()[:1] not in ("", "%")
        ] or [""]
        keyword, _, rest = heading.lower().partition(" ")
        if keyword in ("network", "partition", "vector", "permutation", "cluster", "hierarchy"):
            part = "eco" if keyword == "partition" and re.match(r"eco\b", rest) else keyword
            part = "biomass" if keyword == "vector" and re.match(r"bio.?mass", rest) else part
        elif part == "biomass":
            biomasses = lines
        elif part == "eco":
            kinds = [float(line) if line.isdecimal() else math.nan for line in lines]
        elif part != "network":
            continue
        elif keyword == "vertices":
            if labels:
                raise InputError("the Pajek project holds several networks; keep one")
            labels = _vertices(rest, lines)
        elif keyword in ("arcs", "arcslist", "matrix"):
            arcs += islice(_arcs(keyword, lines), MOST_LINKS + 1 - len(arcs))
            refuse_more(len(arcs), MOST_LINKS, "links")
        elif keyword.startswith("edges") and lines:
            raise InputError(UNDIRECTED)
    if len(kinds) not in (0, len(labels)):
        raise InputError(f"the ECO partition has {len(kinds)} entries for {len(labels)} vertices")
    network = arrow_network("A Pajek network", labels, _arrows(arcs, len(labels)), kinds)
    if len(biomasses) == len(labels):
        rows = map(list, zip(network.names, biomasses, strict=True))
        network.evidence.sheets = [Sheet([["name", "biomass"], *rows])]
    elif biomasses:
        network.evidence.fault = f"there are {len(biomasses)} biomasses for {len(labels)} vertices"
    return network


def _arcs(keyword: str, lines: list[str]) -> Iterator[list[str]]:
    for row, line in enumerate(lines, 1):
        refuse_more(len(line), LONGEST_LINE, "characters in a line")
        cells = line.split()
        if keyword == "arcs":
            yield cells
        elif keyword == "arcslist":
            yield from ([cells[0], head] for head in cells[1:])
        else:
            filled = ((j, cell) for j, cell in enumerate(cells, 1) if cell.strip("0.,"))
            yield from ([str(row), str(j), cell] for j, cell in filled)


def scor_network(text: str) -> Network:
    """A title, the counts of all and of living nodes, their names, and five blocks ended by −1."""
    refuse_more(text.count("\n"), MOST_LINKS, "lines")
    lines = _lines(text)
    if (found := _scor_sizes(lines)) is None:
        for line in lines[:_SCOR_TITLE_LINES]:
            if sizes := re.fullmatch(r" *(\d{5,18})[\s,;]+\d+", line):
                refuse_too_many(int(sizes[1]))
        raise InputError(
            "a SCOR file needs a line with its numbers of nodes and of living nodes, and then as "
            "many names"
        )
    start, size, living = found
    refuse_too_many(size)
    names, rest = lines[start : start + size], "\n".join(lines[start + size :])
    blocks = [list(map(_scor_cells, _lines(block))) for block in _SCOR_END.split(rest)]
    # Networks of nutrients have no respiration, and may leave its block out.
    last = 3 if len(blocks) > 3 and not any(blocks[4:5]) and _are_flows(blocks[3]) else 4
    if len(blocks) <= last:
        raise InputError(
            f"a SCOR file needs {size} names, then biomasses, imports, exports, respiration and "
            "flows, each ended by -1"
        )
    kinds = [1.0] * living + [2.0] * (size - living)
    network = arrow_network(
        "A SCOR network", _scor_names(names), _arrows(blocks[last], size), kinds
    )
    network.fixed = Clue("columns", "the format lists each flow from donor to recipient")
    amounts = numbers(cells[1] for cells in blocks[1] if len(cells) > 1)
    for node, *amount in blocks[1]:
        if _is_node(node, size) and amount and amount[0] in amounts:
            network.imports[int(node) - 1] = amounts[amount[0]]
    _keep_budget(network, blocks[:last], living)
    if len(blocks) == last + 1:
        network.notes.append("The flows do not end with -1, so the file may have been cut short.")
    return network


def _keep_budget(network: Network, blocks: list[list[list[str]]], living: int) -> None:
    """The blocks before the flows, as a table of nodes. A node that one leaves out has zero."""
    headings = ["biomass", "import", "export", "respiration"]
    rows = [[name, "0", "0", "0", "0", str(i < living)] for i, name in enumerate(network.names)]
    for column, block in enumerate(blocks, 1):
        seen = set()
        for node, *amount in (cells for cells in block if any(cells)):
            if _is_node(node, len(rows)) and amount and node not in seen:
                rows[int(node) - 1][column] = amount[0]
                seen.add(node)
            else:
                network.evidence.fault = (
                    f"the line {' '.join([node, *amount])!r} under {headings[column - 1]} must "
                    f"have a node from 1 to {len(rows)}, listed once, and a number"
                )
    network.evidence.sheets = [Sheet([["name", *headings, "living"], *rows])]
    network.evidence.flows = True


def _lines(text: str) -> list[str]:
    """Without the empty cells with which a spreadsheet pads them."""
    return [kept for line in text.split("\n") if (kept := line.rstrip(" \t,;"))]


def _scor_sizes(lines: list[str]) -> tuple[int, int, int] | None:
    """The line of the first name, and the counts. A title may begin with numbers too."""
    found = []
    for start, line in enumerate(lines[:_SCOR_TITLE_LINES], 1):
        if (sizes := _SCOR_SIZES.fullmatch(line.strip(' \t"'))) and lines[start : start + 1]:
            size, living = int(sizes[1]), int(sizes[2])
            following = "".join(lines[start + size :][:1])
            if living <= size > 0 and re.search(r"[^\W\d_]", lines[start]):
                found.append((bool(re.match(r'[\s"]*-?\d', following)), start, size, living))
    return max(found)[1:] if found else None


def _scor_names(lines: list[str]) -> list[str]:
    """Without the quotation marks or the numbers that some files give them."""
    names = [tidy(line).strip('"') for line in lines]
    parts = [re.fullmatch(rf"{i}[\s,;.):]+(.+)", name) for i, name in enumerate(names, 1)]
    return [part[1].strip('"') for part in parts if part] if all(parts) else names


def _scor_cells(line: str) -> list[str]:
    """A line's numbers, without its comment."""
    refuse_more(len(line), LONGEST_LINE, "characters in a line")
    line = re.split(r"[\\!#]", line)[0].replace('"', "")
    line = re.sub(r"(?<=[eEdD]) (?=\d)", "+", line)  # old Fortran prints 0.1E 03
    cells = re.split(r"[\s;]+" if re.search(r"\d[\s;]+[\d.]", line) else r"[\s,]+", line.strip())
    if len(cells) == 2 and re.match(r"(  | \d|\d\d)\d{4}\D", line):  # fixed columns, which touch
        return [line[:3].strip(), line[3:6], cells[1]]
    cells = [cell.rstrip(",") for cell in cells]
    cells[:-1] = [re.sub(r"\.0*$", "", cell) for cell in cells[:-1]]
    return cells[:3]


def _is_node(cell: str, size: int) -> bool:
    return cell.isdecimal() and len(cell) < 20 and 1 <= int(cell) <= size


def _are_flows(block: list[list[str]]) -> bool:
    return bool(block) and all(len(cells) == 3 and cells[1].isdecimal() for cells in block)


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
        if len(arc) < 2 or not all(_is_node(end, size) for end in arc[:2]):
            raise InputError(f"the flow {' '.join(arc)!r} must join two of the nodes 1 to {size}")
        weight = weights.get(arc[2], math.nan) if len(arc) > 2 else math.nan
        if len(arc) == 3 and math.isnan(weight) and not is_missing(arc[2]):
            raise InputError(f"the flow {' '.join(arc)!r} must end with a number")
        arrows.append((int(arc[0]) - 1, int(arc[1]) - 1, weight))
    return arrows
