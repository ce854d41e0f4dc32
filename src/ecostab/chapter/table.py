"""Tables that Jupyter, Quarto and the embedded edition all show."""

import re
from collections.abc import Iterable, Mapping

from ecostab._text import MISSING, as_markdown

_NUMERIC = re.compile(rf"[+−>-]?\d[^a-zA-Z]*(e-?\d+)?|{MISSING}|yes|no|never|")
_LINE_WIDTH = 90  # characters that fit across a page


class Table:
    """Rows of cells, keyed by heading. Headings are Markdown; cells are text unless Markup."""

    def __init__(self, rows: Iterable[Mapping[str, object]]) -> None:
        self.rows = list(rows)

    def _repr_markdown_(self) -> str:
        if not self.rows:
            return Table([{"Result": "This run has no such case."}])._repr_markdown_()
        headings = list(self.rows[0])
        columns = [[str(row[heading]) for row in self.rows] for heading in headings]
        rule = [
            "-" * width + ":" if all(map(_NUMERIC.fullmatch, cells)) else ":" + "-" * width
            for cells, width in zip(columns, _widths(headings, columns), strict=True)
        ]
        body = [[as_markdown(row[heading]) for heading in headings] for row in self.rows]
        return "\n".join(f"| {' | '.join(line)} |" for line in [headings, rule, *body])

    def __repr__(self) -> str:
        return self._repr_markdown_()


def _widths(headings: list[str], columns: list[list[str]]) -> list[int]:
    """Pandoc sizes columns by their rules. Each gets its longest word, then a share of the rest."""
    least, wanted = [], []
    for heading, cells in zip(headings, columns, strict=True):
        texts = [_visible(cell) for cell in cells]
        words = " ".join([_visible(heading), *texts]).split(" ")
        least.append(max(map(len, words)) + 3)
        wanted.append(max(0, max(map(len, texts)) + 3 - least[-1]) + 1)
    spare = max(0, _LINE_WIDTH - sum(least))
    return [
        low + round(spare * more / sum(wanted)) for low, more in zip(least, wanted, strict=True)
    ]


def _visible(markdown: str) -> str:
    return re.sub(r"\\[a-zA-Z]+|[$*`{}_^]", "", markdown)
