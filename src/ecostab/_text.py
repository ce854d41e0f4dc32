"""Numbers and plain text as Markdown."""

import math
import re

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# A dash, with an invisible joiner by which style/findings.lua tells it from any other.
MISSING = "—\u2060"


class Markup(str):
    """Markdown that we wrote. Any other string is shown as it is."""


def legible(text: str) -> str:
    """Python keeps undecoded those bytes of an argument that the locale cannot read."""
    return re.sub(
        "[\udc80-\udcff]+",
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("utf-8", "replace"),
        text,
    )


def as_markdown(value: object) -> str:
    if isinstance(value, Markup):
        return value
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return MISSING
    one_line = re.sub(r"[^\S\u00a0]+", " ", legible(str(value))).strip()
    # Pandoc lets the start of a list or heading through to Typst; a no-break space disarms it.
    one_line = re.sub(r"^([-+/]|=+|\d+\.) ", "\\1\u00a0", one_line)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", one_line)


def italic(text: str) -> Markup:
    return Markup(f"*{as_markdown(text)}*" if text else "")


def number(value: float, digits: int = 0, *, signed: bool = False, unit: str = "") -> Markup:
    if not math.isfinite(value):
        return Markup(MISSING)
    return Markup(f"{value:{'+' if signed else ''}z,.{digits}f}{unit}".replace("-", "−"))


def percent(share: float, digits: int = 0, *, signed: bool = False) -> Markup:
    return number(100 * share, digits, signed=signed, unit="%")


def scientific(value: float, digits: int = 2) -> Markup:
    """`digits` significant figures, with a power of ten outside 0.001 to 9999."""
    if value == 0 or not math.isfinite(value):
        return number(value)
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(exponent) <= 3:
        return Markup(f"{float(f'{mantissa}e{exponent}'):,g}".replace("-", "−"))
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}\u00a0×\u00a0".replace("-", "−")
    return Markup(f"{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}")


def with_error(
    estimate: tuple[float, float], *, as_percent: bool = False, signed: bool = False
) -> Markup:
    """value ± error, to the first digit of the error, or its second if the first is 1."""
    scale, unit = (100, "%") if as_percent else (1, "")
    value, error = (scale * part for part in estimate)
    if not (math.isfinite(error) and error > 1e-12 * abs(value)):  # less is only rounding
        digits = 3 - math.floor(math.log10(abs(value))) if math.isfinite(value) and value else 0
        exact = value == round(value, 0) and math.isfinite(value)
        return number(value, 0 if exact else max(digits, 0), signed=signed, unit=unit)
    digits = max(0, -math.floor(math.log10(error / 2)))
    shown = number(value, digits, signed=signed)
    return Markup(f"{shown}\u00a0±\u00a0{number(error, digits, unit=unit)}")


def listing(items: list[str], none: str = "none") -> str:
    """ "a, b and c"."""
    if len(items) < 2:
        return items[0] if items else none
    return f"{', '.join(items[:-1])} and {items[-1]}"
