"""R's serialized objects, parsed by rdata and converted only as far as they are asked for.

Only rdata's parser is used. Its converter stops at the first object that it does not know, and a
saved workspace has many. Nothing in the file is run.
"""

import warnings
from typing import Any

import numpy as np

from ecostab.errors import InputError
from ecostab.readers.limits import MOST_ROWS

_LATIN_1 = 4  # a flag of R's strings
_LONGEST_NAME = 256
_STRING = 20  # the numbers that take as much memory as one parsed string


def unreadable(error: Exception) -> InputError:
    return InputError(
        f"the R data cannot be read ({type(error).__name__}); save the web alone, as a matrix or a "
        "data frame"
    )


def parsed(content: bytes) -> "RObject":
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data  # slow to import

    compact = _Compact(DEFAULT_ALTREP_MAP, MOST_ROWS + 5 * len(content))
    try:
        with warnings.catch_warnings(action="ignore"):  # about the file's extension
            return RObject(parse_data(content, altrep_constructor_dict=compact.makers()).object)
    except InputError:
        raise
    except Exception as error:  # the parser passes on whatever goes wrong inside it
        raise unreadable(error) from None


class _Compact:
    """Vectors such as 1:1e9, which R saves in a few bytes. Only `allowed` values are spelt out."""

    def __init__(self, defaults: Any, allowed: int) -> None:
        self._defaults, self._left = defaults, allowed

    def makers(self) -> dict[bytes, Any]:
        return {
            **self._defaults,
            b"compact_intseq": lambda state: self._sequence(state, b"compact_intseq", int),
            b"compact_realseq": lambda state: self._sequence(state, b"compact_realseq", float),
            b"deferred_string": self._strings,
        }

    def _sequence(self, state: Any, name: bytes, number: type) -> tuple[Any, Any]:
        """rdata cuts a falling one, such as 5:1, short."""
        count, (start, step) = int(state.value[0]), map(number, state.value[1:])
        if not 0 <= count <= MOST_ROWS:  # it is no column of a table that could be read
            count = 0
        self._spend(count)
        state.value = np.ones(3)
        return self._defaults[name](state)[0], start + step * np.arange(count)

    def _strings(self, state: Any) -> tuple[Any, Any]:
        self._spend(_STRING * len(state.value[0].value))
        return self._defaults[b"deferred_string"](state)

    def _spend(self, count: int) -> None:
        self._left -= count
        if self._left < 0:
            raise InputError("the R data hold sequences that expand hugely; save the web alone")


class RObject:
    """`type` is rdata's name for its type, such as "VEC" for a list."""

    def __init__(self, parsed: Any) -> None:
        self._parsed = parsed.referenced_object if parsed.info.type.name == "REF" else parsed
        self.type: str = self._parsed.info.type.name

    def attribute(self, name: str) -> "RObject | None":
        attributes = self._parsed.attributes
        return None if attributes is None else dict(RObject(attributes).items()).get(name)

    def listed(self, name: str) -> list[Any]:
        """The values of an attribute; none if it is absent."""
        return found.values() if (found := self.attribute(name)) else []

    def items(self) -> list[tuple[str, "RObject"]]:
        """The members of a list. One without a name gets its number."""
        if self.type == "VEC":
            names = self.listed("names") or [""] * len(self._parsed.value)
            members = enumerate(zip(names, self._parsed.value, strict=True), 1)
            return [(name or str(number), RObject(member)) for number, (name, member) in members]
        pairs, link = [], self._parsed
        while link.info.type.name == "LIST":
            first, rest = link.value
            name = _text(RObject(link.tag)._parsed.value, _LONGEST_NAME) if link.tag else ""
            pairs.append((name, RObject(first)))
            link = rest
        return pairs

    def values(self) -> list[Any]:
        """The values of a vector, with None where one is missing."""
        if self.type == "STR":
            return [_text(string) for string in self._parsed.value]
        if self.type == "VEC":
            return [member.values() for _, member in self.items()]
        values = self._parsed.value.tolist() if self.type in ("LGL", "INT", "REAL") else []
        if levels := self.listed("levels"):
            return [code and levels[code - 1] for code in values]
        return list(values)


def _text(string: Any, longest: int | None = None) -> str:
    raw = (string.value or b"")[:longest]
    try:
        return raw.decode("cp1252" if string.info.gp & _LATIN_1 else "utf-8")
    except UnicodeDecodeError:  # the native encoding of an older Windows
        return raw.decode("cp1252", "replace")
