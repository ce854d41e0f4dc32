"""What the titles and the corner of a matrix say about who eats whom."""

import re

from ecostab.readers.headings import name_rank, role_of
from ecostab.readers.matrix_layout import Layout
from ecostab.readers.names import words
from ecostab.readers.network import Clue, Side

_WHO, _WHERE = "(?P<who>predator|consumer|prey|resource)s?", "(?P<where>row|col)(umn)?s?"
_STATEMENTS = (
    rf"{_WHO} (species )?(are )?(in |as |on )?(the )?{_WHERE}\b",
    rf"\b{_WHERE} (are |represent )?(the )?{_WHO}",
    rf"\b{_WHERE} (species )?(?P<who>eat|consume|feed)s?\b",
)


def label_clues(layout: Layout) -> list[Clue]:
    """From "Prey \\ predator" in the corner, "Predators" above, or "consumers in columns"."""
    above = [cells[0] for row in layout.headings[:-1] if len(cells := row[row != ""]) == 1]
    for text in (*layout.corner, *layout.titles, *above):
        if side := _stated(text) or _implied(text, text in layout.corner):
            return [Clue(side, f'it is labelled "{text}"')]
    return []


def is_globalweb(layout: Layout) -> bool:
    """Whether a citation stands above the matrix, and a place in its corner."""
    cited = any(
        re.search(r"\b(19|20)\d\d\b|\bpp\b", title) and re.search(r"\b[A-Z]\.", title)
        for title in layout.titles
    )
    return cited and any(name_rank(role_of(text)[1]) is None for text in layout.corner)


def _stated(text: str) -> Side | None:
    spelt = words(text.replace("→", " columns ").replace("↓", " rows "))
    # "Rows: prey, columns: predators" also holds "prey columns", so the first match counts.
    found = [match for pattern in _STATEMENTS if (match := re.search(pattern, spelt))]
    if not found:
        return None
    first = min(found, key=re.Match.start)
    return _side(first["who"] not in ("prey", "resource"), first["where"] == "row")


def _implied(text: str, in_corner: bool) -> Side | None:
    parts = [role_of(part) for part in re.split(r"[\\/|]", text)]
    if any(
        role is None or set(rest) - {"name", "species", "group", "taxon"} for role, rest in parts
    ):
        return None
    eats = parts[0][0] == "consumer"
    if len(parts) > 1 and "\\" not in text and (eats or not in_corner):
        return None  # "predator/prey" is a stock phrase
    return _side(eats, in_corner or len(parts) > 1)


def _side(consumers: bool, in_rows: bool) -> Side:
    return "rows" if consumers == in_rows else "columns"
