"""Species' names, and when two are the same."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from ecostab._checks import listed

_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]"
)
# What tells size classes, ages and sexes apart, beside letters and numbers.
_TOKEN = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+|[<>≤≥=♀♂]|(?<=\d)[+-](?! ?\w)|(?<=\d)\+|\+(?=\d|$)")


def tidy(text: object) -> str:
    """Text without stray spaces or invisible characters."""
    given = str(text)
    if not (given.isascii() and given.isprintable()):
        given = _INVISIBLE.sub("", unicodedata.normalize("NFC", given))
    return " ".join(given.split())


def printable(text: str) -> str:
    """With a space for each character that could steer a terminal or break a drawing."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def key(name: str) -> str:
    """Equal for names that differ only in letter case or spacing, and for the ids 7 and 7.0."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name).replace("’", "'")
    plain = tidy(plain.replace("_", " "))
    return plain[:-2] if plain.endswith(".0") and plain[:-2].isdecimal() else plain.casefold()


def words(text: str) -> str:
    """The lower-case words of a name or heading, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def signature(name: str) -> str:
    """Equal for names that differ only in punctuation, but not for "Cod <20" and "Cod >20"."""
    return " ".join(_TOKEN.findall(key(name).replace("<=", "≤").replace(">=", "≥")))


def as_in_r(name: str) -> str:
    """What R makes of a name when it is a heading."""
    return re.sub(r"[^\w.]", ".", "X" * (not name[:1].isalpha()) + name).casefold()


def matched(given: Iterable[str], names: Sequence[str]) -> dict[str, int]:
    """The position in `names` of each given name that stands for one of them, beyond doubt."""
    if not names:
        return {}
    exact = {key(name): position for position, name in enumerate(names)}
    open_names = list(dict.fromkeys(given))
    found = {name: place for name in open_names if (place := exact.get(key(name))) is not None}

    def match(form: Callable[[str], str], fits: Callable[[str, str], bool]) -> None:
        taken = set(found.values())
        if len(taken) == len(exact) or len(found) == len(open_names):
            return
        left = {name: form(name) for name in open_names if name not in found}
        forms = {position: form(names[position]) for position in exact.values()}
        own, others = Counter(left.values()), Counter(forms.values())
        places = {spelt: position for position, spelt in forms.items()}
        for name, spelt in left.items():
            if spelt and own[spelt] == others[spelt] == 1:
                position = places[spelt]
                if position not in taken and fits(name, names[position]):
                    found[name] = position

    match(signature, lambda *_: True)
    match(as_in_r, lambda *pair: any(name.casefold() == as_in_r(name) for name in pair))
    return found


def similar_names(names: Iterable[str]) -> list[str]:
    """A note on names that differ only in punctuation, and so may be one species."""
    given = list(names)
    counts = Counter(map(signature, given))
    similar = sorted((name for name in given if counts[signature(name)] > 1), key=signature)
    note = f"Names that differ only in punctuation were kept apart: {listed(similar)}."
    return [note] * bool(similar)


def numbered_repeats(names: Iterable[str]) -> tuple[list[str], list[str]]:
    """Distinct names for nodes that the source keeps apart, and a note if any had to change."""
    seen: Counter[str] = Counter()
    distinct, changed, blank = [], [], []
    for place, spelt in enumerate(names, 1):
        name = given = spelt or f"species {place}"
        while seen[key(name)]:
            seen[key(given)] += 1
            name = f"{given} ({seen[key(given)]})"
        seen[key(name)] += 1
        distinct.append(name)
        changed += [name] * (name != given)
        blank += [name] * (not spelt)
    note = f"Nodes that share a name were kept apart and numbered: {listed(changed)}."
    unnamed = f"Nodes without a name were called by their place: {listed(blank)}."
    return distinct, [note] * bool(changed) + [unnamed] * bool(blank)
