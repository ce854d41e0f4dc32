"""Units of mass, as they are written in headings and cells."""

from ecostab.errors import InputError
from ecostab.readers.names import words

_SPELLINGS = {
    1e3: "t tonne tonnes",
    1.0: "kg kgs kilogram kilograms",
    1e-3: "g gr gram grams gramme grammes",
    1e-6: "mg milligram milligrams",
    1e-9: "ug μg microgram micrograms",
    1e-12: "ng nanogram nanograms",
    1e-15: "pg picogram picograms",
    0.45359237: "lb lbs pound pounds",
    0.028349523125: "oz ounce ounces",
}
KILOGRAMS = {name: size for size, names in _SPELLINGS.items() for name in names.split()}
DEFAULT_UNIT = KILOGRAMS["g"]  # of a table that states none


def unit_in(text: str) -> float | None:
    """The unit that a heading such as "mass (mg)" names, in kilograms."""
    return next((KILOGRAMS[word] for word in words(text).split() if word in KILOGRAMS), None)


def named_unit(name: str) -> float:
    if words(str(name)) not in KILOGRAMS:
        known = ", ".join(names.split()[0] for names in _SPELLINGS.values())
        raise InputError(f"the unit of mass must be one of {known}, not {name!r}")
    return KILOGRAMS[words(name)]
