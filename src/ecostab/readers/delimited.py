"""The table in a text whose cells are parted by commas, semicolons, tabs, bars or spaces.

Titles, ragged rows and repeated headings must survive until the layout is known, which is why
the rows come from `csv` and not from pandas.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ecostab.errors import InputError
from ecostab.readers.limits import LONGEST_CELL, LONGEST_LINE, MOST_SPECIES
from ecostab.readers.names import tidy
from ecostab.readers.sheets import HEADER_ROWS, Sheet, tidied
from ecostab.readers.text import lines_of

_COMMENT = re.compile(r'[ "]*#+(?:\s|$)')


def delimited(text: str, most: int | None = None) -> Sheet:
    """With `most`, only so many rows are read."""
    text = re.sub(r'\A"?sep=.*\n', "", text)
    top, data = list(islice(lines_of(text), HEADER_ROWS)), _data(text)
    first = list(islice(data, 100))
    data = chain(first, data)
    if first and re.fullmatch(r"'[^\"]*'", first[0].strip()):
        first, data = list(map(_requoted, first)), map(_requoted, data)
    try:
        separator = _separator(first)
        if separator == " ":
            data = (" ".join(line.split()) for line in data)
        rows = tidied(islice(_split(data, separator, strict=True), most))
        # NumPy and others write the header as a comment.
        comments = [line for line in top if line.strip()][:1]
        if rows and rows[0] and comments and (mark := _COMMENT.match(comments[0])):
            header = tidied(_split([comments[0][mark.end() :].strip()], separator))
            labels = {cell for row in rows[1:] for cell in row[:1]}
            headed = rows[0][0] == "" or len(set(rows[0]) & labels) > 2
            rows = [row for row in header if len(row) == len(rows[0]) and not headed] + rows
    except csv.Error as error:
        if "field limit" in str(error):
            raise InputError(
                f"a cell has more characters than the limit of {LONGEST_CELL:,}, or the table has "
                "a quotation mark out of place"
            ) from None
        raise InputError(f"the table has a quotation mark out of place ({error})") from None
    return Sheet(rows, comments=tuple(tidy(line) for line in top if _COMMENT.match(line)))


def _data(text: str) -> Iterator[str]:
    for line in lines_of(text):
        if len(line) > LONGEST_LINE:
            raise InputError(
                f"a line has {len(line):,} characters: either this is no table, or it is a matrix "
                f"with more species than the limit of {MOST_SPECIES:,}"
            )
        if line.strip() and not ("#" in line and _COMMENT.match(line)) and line[:3] != "```":
            yield line


def _requoted(line: str) -> str:
    return re.sub(r"(?<![^\s,;])'|'(?![^\s,;])", '"', line)


def _split(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    ended = False

    def fed() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            yield line + "\n"
        ended = True

    for row in csv.reader(fed(), delimiter=separator, skipinitialspace=True):
        # An unclosed quotation mark would swallow the rest of the file without a word.
        if ended and strict and row[-1].strip():
            raise csv.Error(f"it opens at {row[-1].splitlines()[0][:40]!r}")
        yield row


def _separator(lines: list[str]) -> str:
    """The one that splits the most rows, and splits them alike. Commas lose a tie."""

    def score(separator: str) -> int:
        sample = _split([line[:20_000] for line in lines], separator)
        widths = Counter(len(row) for row in sample if len(row) > 1)
        return widths.total() + max(widths.values(), default=0)

    best = max("\t;|,", key=score)
    return best if score(best) >= min(len(lines), score(" ") / 2 + 1) else " "
