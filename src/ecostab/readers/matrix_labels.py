"""Which species each row and column of a matrix stands for."""

import re
from collections import Counter
from difflib import SequenceMatcher

from ecostab._checks import Floats, listed
from ecostab.errors import InputError
from ecostab.readers.matrix_layout import Layout
from ecostab.readers.names import as_in_r, key, matched, signature, words

_NUMBERED = re.compile(r"[VX]?([0-9]{1,9})")
_NUMBER_AND_NAME = re.compile(r"([0-9]{1,9})[.):]? (.+)")


def loose(name: str) -> str:
    """Enough to find which labels go with which headings, but equal for "<20" and ">20"."""
    return words(re.sub(r"^X(?=\d)", "", name))


def row_and_column_names(layout: Layout) -> tuple[list[str] | None, list[str] | None]:
    """The names on each side, from the labels and headings that agree best."""
    sides = [list(labels) for labels in layout.labels.T], [list(row) for row in layout.headings]
    rows, columns = (max(side, key=_naming, default=None) for side in sides)
    if rows is None or columns is None:
        return rows, columns
    if not _wordiness(columns) and len(sides[0]) == 1:
        parts = [_NUMBER_AND_NAME.fullmatch(name) for name in rows]
        if 2 * sum(map(bool, parts)) > _wordiness(rows):
            rows = [part[2] if part else name for part, name in zip(parts, rows, strict=True)]
            sides[0][:] = rows, [part[1] if part else "" for part in parts]
    pairs = [(labels, headings) for labels in sides[0] for headings in sides[1]]
    labels, headings = max(pairs, key=lambda pair: (_shared(*pair), _wordiness(pair[0])))
    # Of a species and its stage, either of which repeats, the species comes first.
    if any(0 < _wordiness(side) < sum(map(bool, side)) for side in (labels, headings)):
        labels, headings = next(
            (p for p in pairs if _wordiness(p[0]) and _shared(*p)), (labels, headings)
        )
    if _shared(labels, headings):
        if (
            _wordiness(labels)
            and _wordiness(headings)
            and _are_best(labels, rows, headings, columns)
        ):
            return _with_stages(labels, headings, pairs)
        # Numbers or codes join the two sides, and the names stand beside them.
        if labels == headings and _wordiness(rows):
            same = [name or code for name, code in zip(rows, labels, strict=True)]
            return same, same
        named = dict(zip(headings, columns, strict=True))
        if _wordiness(rows):
            named |= {number: name for number, name in zip(labels, rows, strict=True) if number}
        renamed = [named.get(n, n) or name for n, name in zip(labels, rows, strict=True)]
        return renamed, [named.get(loose(number)) or named[number] for number in headings]
    if not _wordiness(rows):
        return None, columns
    listed_rows = [name for name in rows if name]
    places = [int(found[1]) for name in columns if (found := _NUMBERED.fullmatch(name))]
    if len(places) == len(columns) and max(places) <= len(listed_rows):
        return rows, [listed_rows[place - (0 not in places)] for place in places]
    return rows, columns


def _are_best(labels: list[str], rows: list[str], headings: list[str], columns: list[str]) -> bool:
    """False for short codes that join the sides, if full names stand beside them."""
    codes = all(re.fullmatch(r"[A-Z\d_.]{0,8}", name) for name in labels)
    return not codes or (labels is rows and headings is columns)


def _with_stages(
    labels: list[str], headings: list[str], pairs: list[tuple[list[str], list[str]]]
) -> tuple[list[str], list[str]]:
    """Repeated names, each with the stage or size that a second label gives it on both sides."""
    counts = Counter(map(key, labels)) | Counter(map(key, headings))
    for second in pairs:
        if second[0] is not labels and second[1] is not headings and _shared(*second):
            rows, columns = (
                [
                    f"{n} ({s})" if n and s and counts[key(n)] > 1 else n
                    for n, s in zip(*side, strict=True)
                ]
                for side in zip((labels, headings), second, strict=True)
            )
            return rows, columns
    return labels, headings


def as_rows_spell(rows: list[str], columns: list[str]) -> list[str]:
    """The columns' names, with that of the row wherever one clearly has the same species."""
    if (
        len(rows) == len(columns)
        and all(
            as_in_r(row) in (column.casefold(), re.sub(r"\.\d+$", "", column.casefold()))
            for row, column in zip(rows, columns, strict=True)
        )
        and not any(
            column in rows and column != row for row, column in zip(rows, columns, strict=True)
        )
    ):
        return rows
    places = matched(columns, rows)
    return [rows[places[name]] if name and name in places else name for name in columns]


def in_same_order(rows: list[str], columns: list[str], values: Floats, notes: list[str]) -> bool:
    """Whether the columns are the rows' species, perhaps abbreviated, annotated or misspelt."""
    if len(rows) != len(columns):
        return False
    unlike = [(r, c) for r, c in zip(rows, columns, strict=True) if key(r) != key(c)]
    if not unlike:
        return True
    # A matrix that leaves out basal columns and top rows may be square by chance, but unlike a
    # whole one it then has no empty row or column.
    whole = not values.any(axis=0).all() and not values.any(axis=1).all()
    moved = {key(r) for r, _ in unlike} & {key(c) for _, c in unlike}
    if not whole or any(_are_classes(*pair) for pair in unlike) or 4 * len(moved) > len(unlike):
        return False
    pairs = listed((f"{row} = {column}" for row, column in unlike), 4)
    strange = sum(not _resemble(*pair) for pair in unlike)
    if moved or strange > max(len(unlike) / 4, len(rows) / 10):
        if 2 * len(unlike) < len(rows) and moved:
            return False
        raise InputError(
            f"the matrix is square, but its rows and columns are named differently ({pairs}); "
            "give both the same names, or delete the empty rows and columns if the species differ"
        )
    notes.append(f"Rows and columns that are named differently were matched by position: {pairs}.")
    return True


def _are_classes(*names: str) -> bool:
    """True for "Cod <20" and "Cod >20", and for "Cod 1+" and "Cod 2+"."""
    one, other = (re.split(r" (?=[^a-z])", signature(name), maxsplit=1) for name in names)
    return len(one) == len(other) == 2 and one[0] == other[0] and one[1] != other[1]


def _resemble(*names: str) -> bool:
    short, long = sorted((loose(name).replace(" ", "") for name in names), key=len)
    letters = iter(long)
    abbreviated = short[:1] == long[:1] and all(letter in letters for letter in short)
    return abbreviated or SequenceMatcher(None, short[:200], long[:200]).ratio() > 0.7


def _naming(names: list[str]) -> tuple[float, bool]:
    """The most distinct labels name the species; of about as many, those that are not codes."""
    coded = all(re.fullmatch(r"[A-Z\d_.]{0,8}", name) for name in names)
    return _wordiness(names) * (0.9 if coded else 1), not coded


def _wordiness(names: list[str]) -> int:
    return len({name for name in names if name and not _NUMBERED.fullmatch(name)})


def _shared(rows: list[str], columns: list[str]) -> int:
    return len(set(map(loose, rows)) & set(map(loose, columns)) - {""})
