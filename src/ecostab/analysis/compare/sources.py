"""From what the user gave to a list of webs, each with a name of its own."""

import glob
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

from ecostab._checks import listed
from ecostab.analysis.folder import written_files
from ecostab.errors import InputError
from ecostab.readers.choices import Choices
from ecostab.readers.folders import LINKS, WebFile, is_document, natural_order, web_files
from ecostab.readers.names import numbered_repeats, printable
from ecostab.readers.several import sheet_parts, split_by
from ecostab.readers.sources import blaming


@dataclass(frozen=True)
class Entry:
    """A web to read with `options`, or the `error` that finding it met.

    `names` are ever longer, and the first that no other web has is used. One that was `found` in
    a folder may turn out to be a table of species.
    """

    names: tuple[str, ...]
    source: Any
    path: Path | None = None
    options: dict[str, Any] = field(default_factory=dict)
    found: bool = False
    error: str | None = None


class Finder:
    """`notices` names all that was passed over."""

    def __init__(self, by: str | None, choices: Choices, tables: Mapping[str, Any]) -> None:
        self._by, self._choices = by, choices
        self._given = [role for role, table in tables.items() if table is not None]
        each = [t for given in tables.values() for t in (given if _is_list(given) else [given])]
        self.tables = {_real(table) for table in each if isinstance(table, str | PathLike)}
        self.notices: list[str] = []

    def entries(self, webs: Any) -> list[Entry]:
        if isinstance(webs, Mapping):
            named = [(str(name), source) for name, source in webs.items()]
            whole = [entry for name, source in named for entry in self._named(name, source)]
        else:
            whole = self._listed(list(webs) if _is_several(webs) else [webs])
        return [part for entry in whole for part in self._parts(entry)]

    def _named(self, name: str, source: Any) -> list[Entry]:
        if not isinstance(source, str | PathLike):
            return [Entry((name,), source)]
        inside = self._listed([source])
        if len(inside) == 1:
            return [replace(inside[0], names=(name,))]
        return [replace(e, names=tuple(f"{name}: {own}" for own in e.names)) for e in inside]

    def _listed(self, sources: list[Any]) -> list[Entry]:
        sources = [match for source in sources for match in _matches(source)]
        paths = [Path(source) for source in sources if isinstance(source, str | PathLike)]
        files = {web.path: web for web in self._sorted_out(paths)}
        entries = []
        for number, source in enumerate(sources, 1):
            if not isinstance(source, str | PathLike):
                entries.append(Entry((f"web {number}",), source))
            elif web := files.get(path := Path(source)):
                entries += self._at(web, False, ())
            elif path.name == LINKS and path.parent in files:
                entries += self._at(files[path.parent], False, ())
        return entries

    def _sorted_out(self, paths: list[Path]) -> list[WebFile]:
        # A web with its masses in the margin may well be named as both.
        tables = [path for path in paths if _real(path) in self.tables and len(paths) > 1]
        self.notices += [f"{path} is used as a table of species, not as a web." for path in tables]
        webs, notices = web_files((path for path in paths if path not in tables), self._given)
        self.notices += notices
        return webs

    def _at(self, web: WebFile, found: bool, above: tuple[Path, ...]) -> list[Entry]:
        path = web.path
        entry = Entry(_names(path), path, path, web.beside, found)
        try:
            if not path.is_dir() or (path / LINKS).exists():
                return [entry]
            if (path / "communities").is_dir() and any(path.glob(f"communities/*/{LINKS}")):
                return [entry] if self._choices.sheet else self._communities(path / "communities")
            inside = self._folder(path, (*above, _real(path)))
        except OSError as error:
            return [replace(entry, error=f"{path}: cannot be read: {error.strerror}")]
        return inside if inside or found else [replace(entry, error=f"{path}: it holds no web")]

    def _communities(self, folder: Path) -> list[Entry]:
        homes = sorted(filter(Path.is_dir, folder.iterdir()), key=natural_order)
        return [Entry(_names(home), home, home) for home in homes]

    def _folder(self, folder: Path, above: tuple[Path, ...]) -> list[Entry]:
        inside, ours = sorted(folder.iterdir(), key=natural_order), written_files(folder)
        passed = [
            path
            for path in inside
            if is_document(path)
            or path.name in ours
            or _real(path) in above
            or (path.exists() and not (path.is_file() or path.is_dir()))
        ]
        if passed:
            names = listed((path.name for path in passed), len(passed))
            self.notices.append(f"In {folder}, these were passed over as not webs: {names}.")
        webs = self._sorted_out([path for path in inside if path not in passed])
        return [entry for web in webs for entry in self._at(web, True, above)]

    def _parts(self, entry: Entry) -> list[Entry]:
        if entry.error or not (self._by or (entry.path and os.path.isfile(entry.path))):  # noqa: PTH113
            return [entry]
        try:
            with blaming(entry.source):
                parts, notices = (
                    split_by(entry.source, self._by, self._choices)
                    if self._by
                    else sheet_parts(entry.source, self._choices)
                )
        except (InputError, OSError) as error:  # without --by, reading it will say what is wrong
            return [replace(entry, error=str(error)) if self._by else entry]
        self.notices += [f"{entry.names[0]}: " * bool(self._by) + notice for notice in notices]
        return [
            Entry(
                (part.name, *(f"{name}: {part.name}" for name in entry.names)),
                part.source,
                entry.path,
                entry.options | part.options,
            )
            for part in parts
        ] or [entry]


def distinct_names(entries: list[Entry]) -> list[str]:
    """The shortest that tell the webs apart. One that is given twice is numbered."""
    depths = [0] * len(entries)
    while True:
        names = [entry.names[depth] for entry, depth in zip(entries, depths, strict=True)]
        rivals = {(name.casefold(), e.names) for name, e in zip(names, entries, strict=True)}
        counts = Counter(name for name, _ in rivals)
        longer = [
            i
            for i, entry in enumerate(entries)
            if counts[names[i].casefold()] > 1 and depths[i] + 1 < len(entry.names)
        ]
        if not longer:
            return _numbered([printable(name) for name in names])
        for position in longer:
            depths[position] += 1


def _numbered(names: list[str]) -> list[str]:
    """Only names that are exactly alike, so that site_1 stays as it is beside "site 1"."""
    return names if len(set(names)) == len(names) else numbered_repeats(names)[0]


def _matches(source: Any) -> list[Any]:
    """The files for a name with * or ?, which the shells of Windows pass on as it was typed."""
    if not isinstance(source, str | PathLike) or os.path.lexists(source):
        return [source]
    spelt = os.fspath(source)
    if "*" not in spelt and "?" not in spelt:
        return [source]
    found = map(Path, glob.glob(spelt.replace("[", "[[]")))  # noqa: PTH207, for a whole path
    return sorted(found, key=lambda path: (path.parent, natural_order(path))) or [source]


def _names(path: Path) -> tuple[str, ...]:
    parts = Path(os.path.abspath(path)).parts  # noqa: PTH100, since a link keeps its own name
    short = parts[-1] if os.path.isdir(path) else Path(parts[-1]).stem  # noqa: PTH112
    return (short, *("/".join(parts[-count:]) for count in range(1, len(parts))))


def _real(path: str | PathLike) -> Path:
    return Path(os.path.realpath(path))


def _is_list(given: Any) -> bool:
    return isinstance(given, list | tuple)


def _is_several(webs: Any) -> bool:
    single = str | PathLike | pd.DataFrame | pd.Series | nx.Graph
    flat = getattr(webs, "ndim", None) == 2
    return isinstance(webs, Iterable) and not isinstance(webs, single) and not flat
