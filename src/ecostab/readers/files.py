"""The web in a file, a folder or a set of tables, and the tables of nodes that go with it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers import cheddar
from ecostab.readers.choices import COLUMNS, Choices, chosen_part, heading_at, rows_where
from ecostab.readers.ecopath_files import model_network
from ecostab.readers.edges import bare_edges, headed_edges
from ecostab.readers.flow_networks import is_pajek, is_scor, pajek_network, scor_network
from ecostab.readers.formats import contents, sheets_of, text_sheet
from ecostab.readers.graphs import gml_network, graph_network, graphml_network, is_gml
from ecostab.readers.headings import role_of, shown_headings
from ecostab.readers.limits import MOST_SPECIES
from ecostab.readers.mass_tables import find_masses
from ecostab.readers.matrices import matrix_network
from ecostab.readers.names import words
from ecostab.readers.network import Network
from ecostab.readers.node_tables import take_nodes
from ecostab.readers.r_objects import ATTRIBUTES, NamedGraph
from ecostab.readers.sheets import Sheet, parameter_row
from ecostab.readers.text import naming

Part = Sheet | NamedGraph
_DIET = re.compile("diet", re.IGNORECASE)


def file_network(path: Path, choices: Choices) -> Network:
    glance = partial(parts_network, choices=choices)
    if path.is_dir() and (exported := _exported_tables(path)):
        sheets, notes = exported
        network = parts_network(sheets, choices, "file")
    elif folder := cheddar.folder_of(path):
        sheets, notes = cheddar.folder_sheets(folder)
        network = parts_network(sheets, choices, "folder")
    else:
        parts, noun, text, notes, database = contents(path, glance)
        if database is not None:
            choices.refuse("an Ecopath file", *COLUMNS, "where", "sheet")
            network = model_network(database)
            network.notes += notes
            return network
        if text:
            choices.refuse("a file that has no sheets", "sheet")
        network = (
            _text_network(text, path, choices) if text else parts_network(parts, choices, noun)
        )
        notes += cheddar.advice(path)
    network.notes += notes
    return network


def _exported_tables(folder: Path) -> tuple[list[Sheet], list[str]] | None:
    """The tables of a folder and notes on them, if it holds those of one Ecopath model."""
    files = [
        file
        for file in sorted(folder.iterdir(), key=str)
        # macOS leaves a hidden twin of each file on other systems' disks.
        if file.suffix.lower() in (".csv", ".tsv", ".txt") and not file.name.startswith("._")
    ]
    diets = [file.name for file in files if _DIET.search(file.stem)]
    if not diets or any(folder.glob("trophic.links.csv")):
        return None
    if len(diets) > 1:
        raise InputError(f"the folder holds several diet tables ({listed(diets)}); name one")
    sheets, notes = [], []
    for file in files:
        with naming(Path(file.name)):
            found, decoding = sheets_of(file)
        sheets += [replace(sheet, name=file.stem.replace("$", " ")) for sheet in found]
        notes += decoding
    return sheets, list(dict.fromkeys(notes))


def _text_network(text: str, path: Path, choices: Choices) -> Network:
    if "<graphml" in text[:5000]:
        return graphml_network(text, choices)
    if is_gml(text):
        return gml_network(text, choices)
    if is_pajek(text) or path.suffix.lower() == ".scor" or is_scor(text):
        choices.refuse("a Pajek or SCOR file", *COLUMNS, "where")
        return pajek_network(text) if is_pajek(text) else scor_network(text)
    return parts_network([text_sheet(text, partial(parts_network, choices=choices))], choices)


def parts_network(parts: Sequence[Part], choices: Choices, noun: str = "sheet") -> Network:
    """The web in the chosen part, or else the first that has one. Tables beside it add to it."""
    names = [part.name for part in parts]
    wanted = [parts[i] for i in chosen_part(names, choices.sheet)] if choices.sheet else parts
    sheets = [part for part in parts if isinstance(part, Sheet)]
    if not choices.sheet and any(parameter_row(sheet) is not None for sheet in sheets):
        wanted = [sheet for sheet in sheets if _DIET.search(sheet.name)] or wanted
    (part, network), *others = webs_among(wanted, sheets, choices)
    if name := cheddar.community(part.name, sheets, default=part.name):
        network.form += f' ({noun} "{name}")'
    if others:
        passed = listed(cheddar.community(o.name, sheets, default=o.name) or "" for o, _ in others)
        network.notes.append(
            f"Other {noun}s may hold webs too, and were not read: {passed}. Choose with --sheet."
        )
    if isinstance(part, Sheet) and (idle := [c for c in choices.where if not heading_at(part, c)]):
        network.notes.append(f"Only nodes, and no links, were chosen by {listed(idle)}.")
    if cheddar.community(part.name, sheets) is None:
        for sheet in _beside(part, sheets, [other for other, _ in others]):
            try:
                table = rows_where(sheet, choices.where, optional=choices.where)
            except InputError:  # it is about other webs
                continue
            take_nodes(network, table, f' of the {noun} "{sheet.name}"', override=False)
            network.evidence.sheets.append(table)
        if isinstance(part, Sheet) and not network.pooled:  # a matrix may have margins
            network.evidence.sheets.append(part)
    return network


def _beside(part: Part, sheets: list[Sheet], webs: list[Part]) -> list[Sheet]:
    """The other sheets of a workbook, or members of an R list. One named like the web is first."""
    parent, own = part.name.rpartition("$")[0], set(words(part.name).split())
    siblings = [
        sheet
        for sheet in sheets
        if sheet.name.rpartition("$")[0] == parent and all(sheet is not w for w in (part, *webs))
    ]
    return sorted(siblings, key=lambda sheet: -len(own.intersection(words(sheet.name).split())))


def webs_among(
    parts: Sequence[Part], sheets: list[Sheet], choices: Choices
) -> list[tuple[Part, Network]]:
    def by_headings(part: Part) -> Network | None:
        if isinstance(part, NamedGraph):
            return graph_network(part.graph, "An R graph", None, choices)
        links = choices.rows(part)
        if cheddar.community(part.name, sheets) is not None:
            return cheddar.community_network(links, sheets, choices)
        return headed_edges(links, choices)

    def by_shape(part: Part) -> Network | None:
        assert isinstance(part, Sheet)
        sheet = choices.rows(part)
        if not (network := bare_edges(sheet, choices)):
            network = matrix_network(sheet, choices)
            if network:
                choices.refuse("a matrix", "weight_column")
        return network

    def has_columns(part: Part) -> bool:
        return not isinstance(part, Sheet) or all(
            heading_at(part, c) for c in set(choices.where) - choices.node_columns
        )

    parts = [part for part in parts if has_columns(part)] or parts
    tables = [p for p in parts if isinstance(p, Sheet) and not p.name.endswith(ATTRIBUTES)]
    problems: list[InputError] = []
    found = list(_networks(parts, by_headings, problems))
    weighed = False
    if not found and not problems:
        weighed = any(find_masses(part) for part in parts if isinstance(part, Sheet))
        found = list(_networks(tables, by_shape, problems))
        # A table of attributes passes for a matrix in which nothing both eats and is eaten.
        chained = [pair for pair in found if (pair[1].flows.any(0) & pair[1].flows.any(1)).any()]
        found = chained if chained or problems or weighed else found
    if found:
        return found
    largest = max(tables, key=lambda sheet: len(sheet.rows), default=Sheet([]))
    raise next(iter(problems), None) or _no_web(largest, weighed)


def _no_web(sheet: Sheet, weighed: bool) -> InputError:
    remedy = "If each row is a link, name its ends with --consumer-column and --resource-column"
    headings = f"the table begins {shown_headings(sheet.headings())[:600]!r}"
    if len(sheet.rows) > MOST_SPECIES:
        headings += f" and has {len(sheet.rows):,} rows, too many for a matrix"
    if parameter_row(sheet) is not None:
        return InputError(
            "no food web was found, only Ecopath's table of groups; give the diet table too, with "
            "this one as --groups (Python: groups=)"
        )
    if weighed and not any(role_of(heading)[0] for heading in sheet.headings()):
        return InputError(
            f"this is a table of species, with no links; give it as --masses. {remedy}; {headings}"
        )
    return InputError(
        "no food web was found: an edge list needs headings such as consumer and resource, and a "
        f"matrix needs numbers, with a row for each species, but {headings}. {remedy}"
    )


def _networks(
    parts: Sequence[Part], reader: Callable[[Part], Network | None], problems: list[InputError]
) -> Iterator[tuple[Part, Network]]:
    for part in parts:
        try:
            if network := reader(part):
                yield part, network
        except InputError as error:
            problems.append(type(error)(f'sheet "{part.name}": {error}') if part.name else error)
