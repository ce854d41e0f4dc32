"""The parameters of a chapter, and the refusal of unknown or unusable ones."""

import ast
import re
from collections.abc import Mapping
from typing import Any, Self, get_args

import pydantic

from ecostab._checks import as_whole, describe_problems
from ecostab._text import legible
from ecostab.errors import InputError

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class ChapterParameters(pydantic.BaseModel):
    """The base of a notebook's `Parameters` class, which gives each one's type, range and meaning.

    The defaults stand in the notebook's cell tagged "parameters", where papermill looks for them.
    """

    # Papermill turns any value that looks like a number into one.
    model_config = pydantic.ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _count_in_any_notation(cls, value: Any, info: pydantic.ValidationInfo) -> Any:
        """Papermill takes "2e1" for 20, and pydantic alone would not."""
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, str) and kind in (int, int | None):
            return value if (number := as_whole(value)) is None else number
        return value

    @classmethod
    def check(cls, values: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(values)
        except pydantic.ValidationError as error:
            valid = "".join(f"\n  {name}: {cls.describe(name)}" for name in cls.model_fields)
            message = f"{describe_problems(error)}\nThe valid parameters are:{valid}"
            raise InputError(message) from None

    @classmethod
    def describe(cls, name: str) -> str:
        field = cls.model_fields[name]
        limits = [
            _plain_exponent(f"{words} {getattr(rule, bound):,.10g}")
            for bound, words in _BOUNDS.items()
            for rule in field.metadata
            if hasattr(rule, bound)
        ]
        choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
        detail = ", ".join(limits + choices)
        return f"{field.description} ({detail})" if detail else str(field.description)


def spelt(parameters: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {spelt_value(value)}" for name, value in parameters.items())


def spelt_value(value: object) -> str:
    """A parameter's value as one would type it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).lower() if isinstance(value, bool) else legible(str(value)) or '""'


def tabulated(value: object) -> object:
    """A parameter's value with no long run of zeros, in a form that `-p` reads back exactly."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if 1e6 <= abs(value) < 1e15 and float(short := f"{value:.2e}") == value:
        return _plain_exponent(re.sub(r"\.?0*e", "e", short))
    return _plain_exponent(str(value)) if "e" in str(value) else value


def _plain_exponent(text: str) -> str:
    return re.sub(r"(?<=\d)e\+?(-?)0*(?=\d)", r"e\1", text)


def injected_names(history: list[str]) -> list[str]:
    """The names that papermill or Quarto assigned, from the inputs that the kernel has run."""
    cells = (cell for cell in history if cell.startswith(("# Parameters\n", "# Injected Param")))
    return [
        node.id
        for cell in cells
        for node in ast.walk(ast.parse(cell))
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]
