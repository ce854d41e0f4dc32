"""Which format a file or folder has, whatever its name ends with."""

from collections.abc import Callable, Iterator
from pathlib import Path

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers.edges import bare_edges, headed_edges
from ecostab.readers.flow_networks import is_pajek, is_scor, pajek_network, scor_network
from ecostab.readers.graphs import graphml_network
from ecostab.readers.headings import column_named
from ecostab.readers.mass_tables import MassTable, find_masses, mass_table, with_headings
from ecostab.readers.matrices import matrix_network
from ecostab.readers.names import key
from ecostab.readers.network import Network
from ecostab.readers.sheets import Sheet, delimited, is_workbook, sheets_in
from ecostab.readers.text import decode, naming, read_bytes
from ecostab.readers.units import unit_in

_NODES, _LINKS, _PROPERTIES = "nodes.csv", "trophic.links.csv", "properties.csv"


def file_network(path: Path) -> Network:
    if path.is_dir():
        return _cheddar(path)
    if path.name == _NODES and path.with_name(_LINKS).exists():
        return _cheddar(path.parent)
    content = read_bytes(path)
    if is_workbook(content):
        return table_network(sheets_in(content)[0])
    text, notes = decode(content)
    if "<graphml" in text[:5000]:
        network = graphml_network(text)
    elif is_pajek(text):
        network = pajek_network(text)
    elif path.suffix.lower() == ".scor" or is_scor(text):
        network = scor_network(text)
    else:
        network = table_network([delimited(text)])
    network.notes += notes
    if path.name == _LINKS and path.with_name(_NODES).exists():
        network.notes.append(f"To read {_NODES} too, give the folder instead of this file.")
    return network


def table_network(sheets: list[Sheet]) -> Network:
    """The web on whichever sheet has one, with masses from another if it has none itself."""
    problems: list[InputError] = []
    found = list(_networks(sheets, headed_edges, problems))
    if not found and not problems:
        found = list(_networks(sheets, lambda s: bare_edges(s) or matrix_network(s), problems))
        # A table of attributes passes for a matrix in which nothing both eats and is eaten.
        chained = [pair for pair in found if (pair[1].flows.any(0) & pair[1].flows.any(1)).any()]
        doubtful = problems or any(map(find_masses, sheets))
        found = chained if chained or doubtful else found
    if not found and not problems and any(map(find_masses, sheets)):
        raise InputError("this is a table of species, with no links; give it as --masses")
    if not found:
        first = next((row for sheet in sheets for row in sheet.rows if any(row)), [])
        raise next(iter(problems), None) or InputError(
            "no food web was found: an edge list needs headings such as consumer and resource, and "
            f"a matrix needs numbers, but the table begins {listed(first, 5)[:200]!r}"
        )
    (sheet, network), *others = found
    if sheet.name:
        network.form += f' (sheet "{sheet.name}")'
    if others:
        passed = listed(other.name for other, _ in others)
        network.notes.append(f"Other sheets may hold webs too, and were not read: {passed}.")
    for other in sheets:
        if (
            other is not sheet
            and not network.masses
            and (table := mass_table(other, network.names))
        ):
            network.masses, network.producers = table
            network.notes.append(f'The masses are those of the sheet "{other.name}".')
    return network


def file_masses(path: Path, names: list[str]) -> tuple[MassTable, list[str]]:
    """The masses in a file, and notes on it. Cheddar keeps their unit in a file beside it."""
    with naming(path):
        sheets, notes = sheets_in(read_bytes(path))
        table = sheet_masses(sheets, names)
    return _in_cheddar_units(table, path.parent) if path.name == _NODES else table, notes


def sheet_masses(sheets: list[Sheet], names: list[str]) -> MassTable:
    for sheet in [*map(Sheet.with_row_numbers_headed, sheets), *map(with_headings, sheets)]:
        if table := mass_table(sheet, names):
            return table
    raise InputError('no body masses were found: they need a heading such as "mass (g)"')


def _networks(
    sheets: list[Sheet], reader: Callable[[Sheet], Network | None], problems: list[InputError]
) -> Iterator[tuple[Sheet, Network]]:
    for sheet in sheets:
        try:
            if network := reader(sheet):
                yield sheet, network
        except InputError as error:
            problems.append(InputError(f'sheet "{sheet.name}": {error}') if sheet.name else error)


def _cheddar(folder: Path) -> Network:
    if not (folder / _LINKS).exists():
        raise InputError(f"a folder must be a Cheddar community, with {_NODES} and {_LINKS}")
    with naming(Path(_NODES)):
        (nodes, *_), notes = sheets_in(read_bytes(folder / _NODES))
        names = [name for name in _column(nodes, "node") if name]
        if not names:
            raise InputError('there is no column "node"')
        table = mass_table(nodes, names)
    with naming(Path(_LINKS)):
        (links, *_), link_notes = sheets_in(read_bytes(folder / _LINKS))
        if (network := headed_edges(links, names)) is None:
            raise InputError('there are no columns "resource" and "consumer"')
    network.form = "A Cheddar community"
    network.notes += dict.fromkeys(notes + link_notes)
    if unlisted := network.names[len(set(map(key, names))) :]:
        network.notes.append(
            f"These species have links but are not in {_NODES}: {listed(unlisted)}."
        )
    if table:
        network.masses, network.producers = _in_cheddar_units(table, folder)
    return network


def _in_cheddar_units(table: MassTable, folder: Path) -> MassTable:
    if not (folder / _PROPERTIES).exists():
        return table
    with naming(Path(_PROPERTIES)):
        (properties, *_), _ = sheets_in(read_bytes(folder / _PROPERTIES))
    unit = unit_in(" ".join(_column(properties, "m units")))
    return table._replace(masses=[mass._replace(unit=mass.unit or unit) for mass in table.masses])


def _column(sheet: Sheet, heading: str) -> list[str]:
    for top, header in enumerate(sheet.rows):
        if (position := column_named(header, heading)) is not None:
            return sheet.column(position, top)
    return []
