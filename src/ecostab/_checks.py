"""Validation shared by the public functions."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pydantic
from numpy.typing import ArrayLike, NDArray

from ecostab.errors import InputError

Floats = NDArray[np.float64]
Booleans = NDArray[np.bool_]


def finite_array(name: str, values: ArrayLike, shape: tuple[int, ...] | None = None) -> Floats:
    """A read-only copy as finite floats. With `shape`, one number stands for a whole array."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, in rows of equal length") from None
    if shape is not None and array.ndim == 0:
        array = np.full(shape, array)
    if shape is not None and array.shape != shape:
        raise InputError(f"{name} must be one number or have shape {shape}, not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but holds a missing or infinite value")
    array.flags.writeable = False
    return array


def positive_array(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = finite_array(name, values, shape)
    if (array <= 0).any():
        raise InputError(f"{name} must be positive, but holds {array.min():g}")
    return array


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


class Checked(pydantic.BaseModel):
    """An immutable record that refuses unknown fields and raises InputError."""

    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except pydantic.ValidationError as error:
            raise InputError(describe_problems(error)) from None
