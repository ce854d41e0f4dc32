"""Validation shared by the public functions."""

import math
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Annotated, Any

import numpy as np
import pydantic
from numpy.typing import ArrayLike, NDArray

from ecostab._memory import require_memory
from ecostab.errors import InputError

Floats = NDArray[np.float64]
Booleans = NDArray[np.bool_]

_MOST_DIGITS = 4300  # as for int()
_LONGEST_RANGE = 1_000_000  # in a record, which lists its values
_LISTED_BYTES = 56  # for a number on its way from a range to an array


def real_array(name: str, values: Any) -> Floats:
    """A dense copy as floats, with NaN for whatever is missing or masked."""
    _require_room(name, values)
    try:
        plain = _plain(values)
        if np.iscomplexobj(plain):
            raise TypeError
        return np.array(plain, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, in rows of equal length") from None


def _require_room(name: str, values: Any) -> None:
    """A range, a sparse array or a broadcast one can stand for more numbers than would fit."""
    if isinstance(values, range):
        count = (values[-1] - values[0]) // values.step + 1 if values else 0  # len() overflows
        require_memory(count, f"values of {name}", _LISTED_BYTES)
    elif isinstance(values, np.ndarray) or hasattr(values, "toarray"):
        copies = 1 if isinstance(values, np.ndarray) else 2
        require_memory(math.prod(values.shape), f"values of {name}", 8 * copies + 1)


def _plain(values: Any) -> Any:
    """Without the wrappers that NumPy would drop silently, or cannot open."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, values.data)
    if isinstance(values, list | tuple):
        return [value if isinstance(value, float | int) else _plain(value) for value in values]
    if hasattr(values, "isna") and np.any(missing := np.asarray(values.isna())):  # pandas' NA
        return np.where(missing, np.nan, np.asarray(values, dtype=object))
    return values.toarray() if hasattr(values, "toarray") else values  # SciPy's sparse arrays


def finite_array(name: str, values: ArrayLike, shape: tuple[int, ...] | None = None) -> Floats:
    """A read-only copy as finite floats. With `shape`, one number stands for a whole array."""
    array = real_array(name, values)
    if shape is not None and array.ndim == 0:
        array = np.full(shape, array)
    if shape is not None and array.shape != shape:
        raise InputError(f"{name} must be one number or have shape {shape}, not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but holds a masked, missing or infinite value")
    array.flags.writeable = False
    return array


def positive_array(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = finite_array(name, values, shape)
    if (array <= 0).any():
        raise InputError(f"{name} must be positive, but holds {array.min():g}")
    return array


def as_whole(text: str) -> int | None:
    """The whole number that "20", "20.0" or "2e1" stands for, if any."""
    try:
        number = Decimal(text)
        fits = number.is_finite() and number.adjusted() < _MOST_DIGITS
        return int(number) if fits and number == number.to_integral_value() else None
    except InvalidOperation:
        return None


def refuse_unknown(kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    choices = list(dict.fromkeys(known))
    for name in names:
        if name not in choices:
            raise InputError(f"unknown {kind} {name!r}; choose from {', '.join(choices)}")


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a message, cut short if there are many."""
    given = list(names)
    more = f" and {len(given) - most} more" if len(given) > most else ""
    return ", ".join(given[:most]) + more or "none"


def describe_problems(error: pydantic.ValidationError) -> str:
    problems = []
    for problem in error.errors():
        field = ".".join(str(part) for part in problem["loc"])
        if problem["type"] == "extra_forbidden":
            problems.append(f"unknown parameter {field!r}")
        elif problem["type"] == "value_error":
            problems.append(str(problem["ctx"]["error"]))
        elif problem["type"] == "missing":
            problems.append(f"{field} is required")
        else:
            reason = problem["msg"].removeprefix("Input ")
            problems.append(f"{field} {reason[0].lower()}{reason[1:]}, not {problem['input']!r}")
    return "; ".join(problems)


def _id_as_text(name: object) -> object:
    return str(name) if isinstance(name, Integral) and not isinstance(name, bool) else name


# A species' name, for which a numeric id will do.
Name = Annotated[str, pydantic.BeforeValidator(_id_as_text)]


class Checked(pydantic.BaseModel):
    """An immutable record that refuses unknown fields and raises InputError."""

    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **fields: Any) -> None:
        for name, value in fields.items():
            if isinstance(value, range) and value[_LONGEST_RANGE:]:
                raise InputError(f"{name} must have at most {_LONGEST_RANGE:,} values, not {value}")
        try:
            super().__init__(**fields)
        except pydantic.ValidationError as error:
            raise InputError(describe_problems(error)) from None
