"""The several webs of one source: a table with a column that tells them apart, or many sheets."""

from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers import cheddar
from ecostab.readers.choices import Choices, cell_key, chosen_part, heading_at, rows_where
from ecostab.readers.files import webs_among
from ecostab.readers.formats import contents, sheets_of
from ecostab.readers.headings import no_such_column
from ecostab.readers.limits import MOST_CELLS, MOST_WEBS, refuse_more
from ecostab.readers.names import key
from ecostab.readers.r_objects import ATTRIBUTES
from ecostab.readers.sheets import Sheet, frame_sheet, parameter_row


class Part(NamedTuple):
    """One web, which `read_web(source, **options)` reads."""

    name: str
    source: Any
    options: dict[str, Any]


def sheet_parts(path: Path, choices: Choices) -> tuple[list[Part], list[str]]:
    """The webs of a workbook or of R data, and notices. None if the file is simply one web."""
    parts = contents(path).parts
    sheets = [part for part in parts if isinstance(part, Sheet)]
    if choices.sheet or len(parts) < 2 or any(parameter_row(s) is not None for s in sheets):
        return [], []
    # A community that is broken, or has no links, must still get its row.
    homes = [s.name.removesuffix("$nodes") for s in sheets if s.name.endswith("$nodes")]
    if any(cheddar.community(sheet.name, sheets) for sheet in sheets):
        if len(homes) < 2:  # the reading itself names any other web
            return [], []
        found = {home: f"{home}$trophic.links" for home in homes}
        rest = [p.name for p in parts if p.name.rpartition("$")[0] not in homes]
    else:
        found = {part.name: part.name for part, _ in webs_among(parts, sheets, choices)}
        rest = [p.name for p in parts if p.name not in found and not p.name.endswith(ATTRIBUTES)]
    notices = [f"In {path}, these were not read as webs: {listed(rest, 30)}."] * bool(rest)
    if len(found) < 2:
        return [], notices
    names = _without_common_parts(list(found))
    chosen = zip(names, found.values(), strict=True)
    return [Part(name, path, {"sheet": sheet}) for name, sheet in chosen], notices


def _without_common_parts(names: list[str]) -> list[str]:
    """ "lake" and "pond", from "webs$lake$links" and "webs$pond$links"."""
    paths = [name.split("$") for name in names]
    for end in (0, -1):
        while min(map(len, paths)) > 1 and len({path[end] for path in paths}) == 1:
            for path in paths:
                path.pop(end)
    return ["$".join(path) for path in paths]


def split_by(source: Any, column: str, choices: Choices) -> tuple[list[Part], list[str]]:
    """A web for each value in a column, as `where` would choose it, and notices."""
    sheet, alone = _table_with(source, column, choices)
    sheet = rows_where(sheet, choices.where, optional=choices.where)
    top, position = heading_at(sheet, column) or (0, 0)
    groups, names = defaultdict(list), dict[str, str]()
    cells, keys = sheet.column(position, top), {}
    for cell in dict.fromkeys(cells):
        keys[cell] = cell_key(cell)
        names.setdefault(keys[cell], cell)
        refuse_more(len(names), MOST_WEBS, f'webs in the column "{column}"')
    for row, cell in zip(sheet.rows[top + 1 :], cells, strict=True):
        groups[keys[cell]].append(row)
    blank = sum(any(row) for row in groups.pop("", []))
    if not groups:
        raise InputError(f'no row has a value in the column "{column}"')
    others = {name: kept for name, kept in choices.where.items() if key(name) != key(column)}

    def part(value: str) -> Part:
        # Parsing a long file again for each of its webs would take most of the run.
        own = _frame([*sheet.rows[: top + 1], *groups[value]]) if alone else source
        present = _present(sheet, top, groups[value], others) if alone else others
        return Part(names[value], own, {"where": {**present, column: names[value]}})

    notice = f'Rows with nothing in the column "{column}" ({blank}) are in no web.'
    return [part(value) for value in groups], [notice] * bool(blank)


def _frame(rows: list[list[str]]) -> pd.DataFrame:
    width = max(map(len, rows))
    refuse_more(len(rows) * width, MOST_CELLS, "cells")
    return pd.DataFrame([row + [""] * (width - len(row)) for row in rows], dtype=object)


def _present(sheet: Sheet, top: int, rows: list[list[str]], where: Any) -> dict[str, Any]:
    """`where` without the values that these rows lack, which it would refuse."""
    own, kept = Sheet([*sheet.rows[: top + 1], *rows]), dict(where)
    for name, wanted in where.items():
        if found := heading_at(own, name):
            held = set(map(cell_key, own.column(found[1], found[0])))
            kept[name] = [value for value in wanted if cell_key(value) in held]
    return kept


def _table_with(source: Any, column: str, choices: Choices) -> tuple[Sheet, bool]:
    """The longest table that has the column, and whether the source has nothing else."""
    if isinstance(source, pd.DataFrame):
        sheets, alone = [frame_sheet(source)], True
    elif isinstance(source, Path):
        sheets = cheddar.folder_sheets(source)[0] if source.is_dir() else sheets_of(source)[0]
        alone = source.is_file() and len(sheets) == 1 and not sheets[0].name and not choices.sheet
    else:
        raise InputError("--by needs a table with a row for each link")
    if choices.sheet:
        sheets = [sheets[i] for i in chosen_part([s.name for s in sheets], choices.sheet)]
    sheets = sorted(map(Sheet.with_row_numbers_headed, sheets), key=lambda s: -len(s.rows))
    for sheet in sheets:
        if heading_at(sheet, column):
            return sheet, alone
    raise no_such_column(column, sheets[0].headings() if sheets else [])
