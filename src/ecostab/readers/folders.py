"""Which files of a folder are webs, and which go with a web or are neither."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from ecostab.errors import InputError
from ecostab.readers.formats import sheets_of
from ecostab.readers.headings import ROLES, role_of
from ecostab.readers.limits import FIRST_ROWS
from ecostab.readers.mass_tables import find_masses
from ecostab.readers.node_files import SIDE_TABLE
from ecostab.readers.sheets import Sheet
from ecostab.readers.sources import holds_parameters

LINKS = "trophic.links.csv"
_CHEDDAR = (LINKS, "nodes.csv", "properties.csv")
_DOCUMENT = re.compile(
    r"(readme|licen[cs]e|citation|changelog|makefile)\b.*|thumbs\.db|desktop\.ini|~\$.*|\..*"
    r"|.*\.(md|[rq]md|rst|pdf|docx?|odt|rtf|pptx?|html?|bib|png|jpe?g|gif|svg|tiff?|r|rproj|py"
    r"|ipynb|jl|sh|log|ya?ml|toml)",
    re.IGNORECASE,
)
_ROLES = {
    "masses": re.compile(r"(body)?mass(es)?"),
    "groups": re.compile(r"nodes?|groups|species|taxa|traits|[a-z]*attributes"),
}
_FILLER = re.compile(r"links?|edges?|edgelist|matrix|(food)?web|flows?|diets?|composition|body")
_ECOPATH = re.compile(r"model|base|basic|input|estimates|param(eter)?s")


class WebFile(NamedTuple):
    """`beside` has arguments of `read_web`: the files that go with this one."""

    path: Path
    beside: dict[str, Any]


def is_document(path: Path) -> bool:
    """Whether its name shows that it holds no data, or it is hidden."""
    return bool(_DOCUMENT.fullmatch(path.name))


def natural_order(path: Path) -> list[tuple[int, str]]:
    """Plot 2 comes before plot 10."""
    pieces = re.findall(r"\d+|\D+", path.name.casefold())
    return [(int(p), "") if p.isdecimal() else (-1, p) for p in pieces] + [(-2, path.name)]


def web_files(files: Iterable[Path], given: Collection[str]) -> tuple[list[WebFile], list[str]]:
    """The webs among some files, each with those that are named for it, and notices.

    `given` has the roles, "masses" and "groups", for which the user has named a table.
    """
    paths, notices = _with_communities(list(files)), []
    roles = {path: _role(path) for path in paths}
    webs = [WebFile(path, {}) for path in paths if not roles[path]]
    used = set()
    for side in (path for path in roles if roles[path]):
        role = "masses" if roles[side] == "masses" else "groups"
        for web in _owners(side, roles, webs):
            if role in given:
                notices.append(f"{side} was not used, because --{role} was given.")
            elif role == "groups":
                tables = web.beside.setdefault(role, [])
                tables.insert(len(tables) if roles[side] == "fleets" else 0, side)
            elif web.beside.setdefault(role, side) != side:
                notices.append(f"{side} was not used, because {web.beside[role].name} was.")
            used.add(side)
    found = {web.path: web for web in webs}
    return [found.get(path, WebFile(path, {})) for path in paths if path not in used], notices


def _with_communities(paths: list[Path]) -> list[Path]:
    """A shell's *.csv lists a Cheddar community's tables one by one."""
    homes = {p.parent for p in paths if p.name == LINKS and p.with_name("nodes.csv") in paths}
    return [
        path.parent if path.parent in homes and path.name == LINKS else path
        for path in paths
        if not (path.parent in homes and path.name in _CHEDDAR[1:])
    ]


def _words(path: Path) -> list[str]:
    return re.findall(r"[^\W_]+", path.stem.casefold())


def _role(path: Path) -> str:
    if not path.is_file():
        return ""
    words = _words(path)
    hinted = any(_ECOPATH.fullmatch(word) or word == "groups" for word in words)
    if hinted and holds_parameters(path):
        return "parameters"
    if SIDE_TABLE.search(path.stem) and not re.search("catchment", path.stem, re.IGNORECASE):
        return "fleets"
    role = next((role for role, rule in _ROLES.items() if any(map(rule.fullmatch, words))), "")
    # lake_groups.csv may also be the lake's web with its species lumped.
    return "" if not role or any(map(_has_links, _tables(path))) else role


def lists_species(path: Path) -> bool:
    """Whether it is one table, with body masses and no links."""
    tables = _tables(path)
    if len(tables) != 1 or not find_masses(tables[0]) or _has_links(tables[0]):
        return False
    return not any(role_of(heading)[0] for heading in tables[0].headings())


def _tables(path: Path) -> list[Sheet]:
    try:
        return sheets_of(path, most=FIRST_ROWS)[0]
    except InputError:
        return []


def _has_links(sheet: Sheet) -> bool:
    """Whether it has headings for both ends of a link, or its rows' names as headings."""
    headings = set(filter(None, sheet.headings()))
    rows = {row[0] for row in sheet.rows[sheet.top() + 1 :] if row}
    return len(headings & rows) > 1 or set(ROLES) <= {role_of(name)[0] for name in headings}


def _subject(path: Path) -> list[str]:
    """The words of a name that say which web it is about."""
    rules = (*_ROLES.values(), _FILLER, _ECOPATH)
    return [word for word in _words(path) if not any(rule.fullmatch(word) for rule in rules)]


def _owners(side: Path, roles: dict[Path, str], webs: list[WebFile]) -> list[WebFile]:
    near = [web for web in webs if web.path.parent == side.parent and web.path.is_file()]
    if roles[side] in _ROLES:
        return [web for web in near if _subject(web.path) == _subject(side)]
    diets = [web for web in near if "diet" in web.path.stem.casefold()]
    models = [path for path in roles if roles[path] == "parameters" and path.parent == side.parent]
    if len(diets) == len(models) == 1:
        return diets
    if roles[side] == "parameters":
        return [web for web in diets if _subject(web.path) == _subject(side)]
    named = [(web, _subject(web.path)) for web in diets if models]
    return [web for web, words in named if words and _subject(side)[: len(words)] == words]
