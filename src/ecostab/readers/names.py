"""Species' names: when two are the same, and what a name says about its bearer."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from ecostab._checks import listed

_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]"
)
_PSEUDO = re.compile(r"(diet )?(imports?|inputs?)|exports?|outputs?|respiration")
_DEAD = re.compile(
    r"(.* )?((phyto|necro)?detritus|d[eé]tritus|detrito?s?|debris|carrion|carcass(es)?|necromass"
    r"|discards?|offal|litter|f(a?e)ces|sediments?|[cfs]?pom|poc|dom|doc|dic|nutrients?"
    r"|(organic|dead( \w+)?) (matter|material|carbon))"
)
_PRODUCER = re.compile(
    r"(.* )?((\w*phyto)(plankton|benthos)|\w*algae?|diatoms?|periphyton|macrophytes?|plants?"
    r"|sea ?grass(es)?|grass(es)?|seaweeds?|kelps?|autotrophs?|producers?|primprod|cyanobacteria"
    r"|vegetation|plant (material|matter|tissue)|leaves|seeds|roots|basic food)"
)
# "Bacteria in sediment" and "fish that eat algae" are named for their food, and do eat.
_ABOUT_FOOD = re.compile(
    r"\b(in|on|of|and|with|eats?|eating|feeding|\w*vor\w+|bacteri\w+|mixotroph\w*|pitcher)\b"
)


def tidy(text: object) -> str:
    """Text without stray spaces or invisible characters."""
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", str(text))).split())


def printable(text: str) -> str:
    """With a space for each character that could steer a terminal or break a drawing."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def key(name: str) -> str:
    """Equal for names that differ only in letter case or spacing."""
    return tidy(unicodedata.normalize("NFKC", name).replace("_", " ").replace("’", "'")).casefold()


def words(text: str) -> str:
    """The lower-case words of a name or heading, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def is_pseudo_node(name: str) -> bool:
    return bool(_PSEUDO.fullmatch(words(name)))


def is_non_living(name: str) -> bool:
    # "Zooplankton/detritus" is partly alive, and its feeding must not be set aside.
    return _is_a(_DEAD, name) and not re.search(r"[/+&,;]| - ", name)


def cannot_eat(name: str) -> bool:
    return _is_a(_DEAD, name) or _is_a(_PRODUCER, name)


def _is_a(kind: re.Pattern[str], name: str) -> bool:
    head = words(re.sub(r"\(.*|\d+", " ", name.replace("_", " ")))
    return bool(kind.fullmatch(head)) and not _ABOUT_FOOD.search(words(name))


def similar_names(names: Iterable[str]) -> list[str]:
    """A note on names that differ only in punctuation, and so may be one species."""
    given = list(names)
    counts = Counter(map(words, given))
    similar = sorted((name for name in given if counts[words(name)] > 1), key=words)
    note = f"Names that differ only in punctuation were kept apart: {listed(similar)}."
    return [note] * bool(similar)


def numbered_repeats(names: Iterable[str]) -> tuple[list[str], list[str]]:
    """Distinct names for nodes that the source keeps apart, and a note if any had to change."""
    seen: Counter[str] = Counter()
    distinct, changed = [], []
    for given in names:
        name = given
        while seen[key(name)]:
            seen[key(given)] += 1
            name = f"{given} ({seen[key(given)]})"
        seen[key(name)] += 1
        distinct.append(name)
        changed += [name] * (name != given)
    note = f"Nodes that share a name were kept apart and numbered: {listed(changed)}."
    return distinct, [note] * bool(changed)
