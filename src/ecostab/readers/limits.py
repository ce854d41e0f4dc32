"""The most that is read. docs/input-formats.md lists these limits."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ecostab.errors import InputError

MOST_SPECIES = 1000
MOST_BYTES = 50_000_000
MOST_ROWS = 5_000_000
MOST_CELLS = 50_000_000
MOST_CHARACTERS = 200_000_000
MOST_TABLES = 10_000
MOST_WEBS = 50_000  # that one column may tell apart
MOST_LINKS = 2 * MOST_SPECIES**2  # of a graph, in which each may be listed twice
LONGEST_CELL = 131_072  # as in Python's csv
LONGEST_LINE = 1_000_000
SPARE_COLUMNS = 50
WIDEST = MOST_SPECIES + SPARE_COLUMNS
# Too many for a matrix, so the species of these first rows are species of the whole table.
FIRST_ROWS = 5000
# Imports, exports and respiration are nodes of some files, but not species.
_SPARE_NODES = 3


class TooManySpeciesError(InputError):
    """A refusal that no further rows could undo."""


def refuse_too_many(species: int, spare: int = _SPARE_NODES) -> None:
    if species > MOST_SPECIES + spare:
        raise TooManySpeciesError(f"there are more species than the limit of {MOST_SPECIES:,}")


def refuse_too_many_names(names: Iterable[str], spare: int = _SPARE_NODES) -> None:
    """It stops at the first name that is one too many."""
    seen = set()
    for name in names:
        if name not in seen:
            seen.add(name)
            refuse_too_many(len(seen), spare)


def refuse_more(count: float, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"there are more {what} than the limit of {most:,}")


def refuse_too_large(size: int, packed: bool = False) -> None:
    if size > MOST_BYTES:
        verb = "unpacks to" if packed else "holds"
        raise InputError(f"the file {verb} more than the limit of {MOST_BYTES // 10**6} MB")


@contextmanager
def only_counting() -> Iterator[None]:
    """For reading the first rows of a table, where any other fault may be for want of the rest."""
    try:
        yield
    except TooManySpeciesError:
        raise
    except InputError:
        return


class Tally:
    """What the tables of one file hold so far. A small file can stand for vast ones."""

    def __init__(self) -> None:
        self._tables = self._rows = self._cells = self._characters = 0

    def add(self, *, tables: int = 0, rows: int = 0, cells: int = 0, characters: int = 0) -> None:
        self._tables += tables
        self._rows += rows
        self._cells += cells
        self._characters += characters
        refuse_more(self._tables, MOST_TABLES, "tables")
        refuse_more(self._rows, MOST_ROWS, "rows")
        refuse_more(self._cells, MOST_CELLS, "cells")
        refuse_more(self._characters, MOST_CHARACTERS, "characters in the cells")
