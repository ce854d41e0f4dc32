"""The calls of the parsers that run in isolation. Few imports let that process start quickly."""

import logging
from pathlib import Path
from typing import Any

from ecostab.readers.limits import Tally

ECOPATH_TABLES = (
    "EcopathGroup",
    "EcopathDietComp",
    "EcopathCatch",
    "EcopathDiscardFate",
    "EcopathModel",
    "StanzaLifeStage",
)


def calamine_sheets(path: Path) -> list[tuple[str, list[list[Any]]]]:
    """The name and rows of each sheet of an .xls, .xlsb or .ods file."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets, tally = [], Tally()
    for page in book.sheets_metadata:
        if page.typ == SheetTypeEnum.WorkSheet:
            rows = book.get_sheet_by_name(page.name).to_python(skip_empty_area=False)
            tally.add(tables=1, rows=len(rows), cells=sum(map(len, rows)))
            blank = [""] * len(rows[0]) if rows else []  # handed over only once
            sheets.append((page.name, [blank if row == blank else row for row in rows]))
    return sheets


def access_tables(path: Path) -> dict[str, list[Any]]:
    """The rows of Ecopath's tables in an Access database."""
    from access_parser import AccessParser

    logging.disable()
    database = AccessParser(str(path))
    present = (name for name in ECOPATH_TABLES if name in database.catalog)
    return {name: _records(database.get_table(name)) for name in present}


def _records(table: Any) -> list[dict[str, Any]]:
    columns = table.parse()
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if len(rows) < table.table_header.number_of_rows:  # the parser passes over a lost page
        raise ValueError("rows are missing")
    return rows
