"""The call of calamine, which runs in isolation. Few imports let that process start quickly."""

from pathlib import Path
from typing import Any

from ecostab.readers.limits import Tally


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
