"""Which column of a table of species holds their names."""

import re
from dataclasses import replace
from itertools import filterfalse, islice

from ecostab.errors import InputError
from ecostab.readers.headings import best_column, name_rank, shown_headings, terms
from ecostab.readers.names import key
from ecostab.readers.numbers import is_missing, is_number
from ecostab.readers.sheets import Sheet

_RANKS = re.compile(r"(?i)kingdom|phylum|class(?!ifi)|order|family|genus|subspecies")
_LATIN = re.compile(r"(\w+ )?((latin|scientific|sci)( names?)?|binomial|sciname|genus species)\d?")


def has_taxonomy(header: list[str]) -> bool:
    return any(map(_RANKS.search, header))


def with_binomials(sheet: Sheet, top: int) -> Sheet:
    """With one more column, if genus and epithet stand apart and nothing joins them."""
    header = sheet.rows[top]
    genus, epithet = _ending(header, "genus"), _epithets(sheet, top)
    if genus is None or epithet is None or latin_column(header) is not None:
        return sheet
    pairs = zip(sheet.column(genus, top), sheet.column(epithet, top), strict=True)
    names = ["" if any(map(is_missing, pair)) else " ".join(pair) for pair in pairs]
    cells = zip(sheet.rows[top:], [f"{header[genus]} + {header[epithet]}", *names], strict=True)
    rows = [[*row, *[""] * (len(header) - len(row)), cell] for row, cell in cells]
    return replace(sheet, rows=[*sheet.rows[:top], *rows])


def name_columns(sheet: Sheet, top: int, taken: set[int]) -> tuple[int, int | None]:
    """The columns of the names to go by and of the Latin names."""
    header, epithets = sheet.rows[top], _epithets(sheet, top)
    worded = [i for i in range(len(header)) if i not in taken and is_worded(sheet, top, i)]
    latin = latin_column(header)
    usable = [i for i in worded if i not in (latin, epithets) and not _RANKS.search(header[i])]
    headings = [heading.rstrip("0123456789") * (i in usable) for i, heading in enumerate(header)]
    named = best_column(headings, name_rank)
    if named is not None and latin is not None and not _are_distinct(sheet, top, named):
        named = None  # common names repeat, or are missing
    others = [i for i in [*usable, *worded] if _are_distinct(sheet, top, i)][:1]
    for column in (named, latin, *others, *usable[:1], best_column(header, name_rank)):
        if column is not None:
            return column, None if latin == column else latin
    raise InputError(
        'the species need a column of names, headed "name"; or choose one with --name-column, '
        f"from {shown_headings(header)}"
    )


def is_worded(sheet: Sheet, top: int, column: int) -> bool:
    cells = list(islice(filterfalse(is_missing, sheet.cells(column, top)), 200))
    return 2 * sum(not is_number(cell) for cell in cells) > len(cells)


def _are_distinct(sheet: Sheet, top: int, column: int) -> bool:
    rows = {tuple(row) for row in sheet.rows[top + 1 :] if sum(map(bool, row)) > 1}
    names = [row[column] if column < len(row) else "" for row in rows]
    return len(set(map(key, names))) == len(names) and not any(map(is_missing, names))


def latin_column(header: list[str]) -> int | None:
    spelt = [" ".join(terms(heading)) for heading in header]
    found = (i for i, text in enumerate(spelt) if _LATIN.fullmatch(text))
    return next(
        (i for i in found if "genus species" in spelt[i] or not _RANKS.search(spelt[i])), None
    )


def _epithets(sheet: Sheet, top: int) -> int | None:
    """A column "species" beside one of genera, whose cells are single words in lower case."""
    column = _ending(sheet.rows[top], "species|epithet")
    if column is None or _ending(sheet.rows[top], "genus") is None:
        return None
    cells = [cell for cell in sheet.column(column, top) if not is_missing(cell)]
    return column if 2 * sum(c.islower() and " " not in c for c in cells) > len(cells) else None


def _ending(header: list[str], word: str) -> int | None:
    """The first heading that is this word, perhaps after the name of a database."""
    fits = (re.fullmatch(rf"(\w+ )?({word})\d?", " ".join(terms(heading))) for heading in header)
    return next((column for column, fit in enumerate(fits) if fit), None)
