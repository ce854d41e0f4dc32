"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from ecostab.errors import InputError

MARKS = dict.fromkeys(["x", "+", "y", "yes", "true", "✓"], 1.0)
MARKS |= dict.fromkeys(["n", "no", "false"], 0.0)
TRUTH = MARKS | {"1": 1.0, "0": 0.0, "t": 1.0, "f": 0.0}
_MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "-", "–", "—", "?", "."}
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?%?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_SIGNS = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


@contextmanager
def within_range() -> Iterator[None]:
    """Refuse numbers whose sums or ratios no float can hold, which would go on as inf or NaN."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            yield
    except FloatingPointError:
        raise InputError(
            "some weights, masses or flows are too large or too small to compute with; check their "
            "exponents and units"
        ) from None


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING or not cell.strip("-:")


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_plain(cell)))


def numbers(cells: Iterable[str]) -> dict[str, float]:
    """The value of each cell that is a number. Together they show which mark is the decimal."""
    plain = {cell: _plain(cell) for cell in dict.fromkeys(cells) if is_number(cell)}
    marks = {_decimal_mark(text) for text in plain.values()} - {None}
    values, undecided = {}, not marks and not any("." in text for text in plain.values())
    for cell, text in plain.items():
        mark = _decimal_mark(text) or ("," if marks == {","} else ".")
        if "," in text and undecided:
            raise InputError(
                f"the comma in {cell} may mark decimals or thousands; "
                f"write {cell.replace(',', '.')} or {cell.replace(',', '')}"
            )
        whole, _, rest = text.rstrip("%").partition(mark)
        grouping = "." if mark == "," else ","
        if _GROUPED[grouping].fullmatch(whole):
            whole = whole.replace(grouping, "")
        try:
            value = float(f"{whole}.{rest}" if rest else whole)
        except ValueError:
            continue
        values[cell] = value / 100 if text.endswith("%") else value
    return values


def _plain(cell: str) -> str:
    if not cell.strip("0123456789.,"):
        return cell
    text = re.sub(
        r" ?[x×*·] ?10\^?(?=[-+\d])",
        "e",
        unicodedata.normalize("NFKC", cell.translate(_SIGNS)).lower(),
    )
    text = re.sub(r"(?<=[\d.])d(?=[-+]\d)", "e", text)  # Fortran
    return re.sub(r"(?<=\d)[ '’](?=\d{3}\b|%)", "", text)


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that one number implies, if any: 1,234 and 1.234 imply none."""
    found = re.findall("[.,]", text)
    if found and _GROUPED[found[0]].fullmatch(text):
        return None if len(found) == 1 else {",": ".", ".": ","}[found[0]]
    return found[-1] if found else None
