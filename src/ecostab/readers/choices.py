"""What the user says about a source: which of its sheets, rows and columns to read."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers.headings import chosen_column, no_such_column
from ecostab.readers.names import key
from ecostab.readers.sheets import HEADER_ROWS, Sheet, cell_text

Where = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Choices:
    """As for `read_web`. `where` has the values that are kept in each column.

    Its `node_columns` stand in a second table, of the nodes, so the web's own need not have them.
    """

    consumer_column: str | None = None
    resource_column: str | None = None
    weight_column: str | None = None
    weights: bool | None = None
    where: Where = field(default_factory=dict)
    sheet: str | None = None
    node_columns: frozenset[str] = frozenset()

    def rows(self, sheet: Sheet) -> Sheet:
        return rows_where(sheet, self.where, optional=self.node_columns)

    def refuse(self, form: str, *names: str) -> None:
        """An option that could have no effect is a misunderstanding, so it is not passed over."""
        for name in names:
            if getattr(self, name):
                raise InputError(f"--{name.replace('_', '-')} does not apply to {form}")


ENDS = ("consumer_column", "resource_column")
COLUMNS = (*ENDS, "weight_column")


def checked_where(given: Any) -> Where:
    """From a mapping or pairs, of a column and one value or several."""
    where: dict[str, tuple[str, ...]] = {}
    try:
        for column, wanted in given.items() if isinstance(given, Mapping) else given or ():
            several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
            values = map(cell_text, wanted if several else [wanted])
            name = next((known for known in where if key(known) == key(str(column))), str(column))
            where[name] = (*where.get(name, ()), *values)
    except (TypeError, ValueError):
        raise InputError(f"where must map columns to values, not {given!r}") from None
    return where


def spelt_pairs(text: str, name: str) -> list[tuple[str, str]]:
    """From "site = lower; year = 2019", as a chapter's parameter `name` gives them."""
    pairs = [part.rpartition("=") for part in text.split(";") if part.strip()]
    if not all(first.strip() for first, _, _ in pairs):
        raise InputError(f'{name} must be written as "NAME = VALUE; NAME = VALUE", not {text!r}')
    return [(first.strip(), value.strip()) for first, _, value in pairs]


def heading_at(sheet: Sheet, name: str) -> tuple[int, int] | None:
    """The row and column of a heading that the user named."""
    for top, header in enumerate(sheet.rows[:HEADER_ROWS]):
        if sum(map(bool, header)) > 1 and (column := chosen_column(header, name)) is not None:
            return top, column
    return None


def rows_where(sheet: Sheet, where: Where, optional: Container[str] = ()) -> Sheet:
    """The rows with one of the wanted values in each column. Titles and headings stay.

    An `optional` column is passed over where it is absent.
    """
    for name, wanted in where.items():
        sheet = sheet.with_row_numbers_headed()
        if (found := heading_at(sheet, name)) is None:
            if name not in optional:
                raise no_such_column(name, sheet.headings())
            continue
        top, column = found
        cells = sheet.column(column, top)
        values = {cell: cell_key(cell) for cell in dict.fromkeys(cells)}
        for value in wanted:
            if cell_key(value) not in values.values():
                held = listed((cell for cell in values if cell), 20)
                raise InputError(f'no row has {value!r} in the column "{name}", only {held}')
        kept = set(map(cell_key, wanted))
        rows = (
            row for row, c in zip(sheet.rows[top + 1 :], cells, strict=True) if values[c] in kept
        )
        sheet = Sheet([*sheet.rows[: top + 1], *rows], sheet.name, sheet.comments)
    return sheet


def cell_key(cell: str) -> str:
    """Equal for "Lake" and "lake.", but not for the plots A-1 and A+1."""
    return key(cell).rstrip(".,;")


def chosen_part(names: list[str], wanted: str) -> list[int]:
    """The sheets or R objects that a name, the end or start of a path, or a number stands for."""
    paths = [[key(part) for part in name.split("$")] for name in names]
    sought = [key(part) for part in wanted.split("$")]
    inside = [
        i
        for i, path in enumerate(paths)
        if any(path[start : start + len(sought)] == sought for start in range(len(path)))
    ]
    if found := [i for i, path in enumerate(paths) if path == sought] or inside:
        return found
    if wanted.isdecimal() and len(wanted) < 20 and 1 <= int(wanted) <= len(names):
        return [int(wanted) - 1]
    raise InputError(f"there is no sheet or object {wanted!r}; choose from {listed(names, 30)}")
