"""What the kind of a link, such as "preyedUponBy" or "commensalism", says about feeding."""

import re
from collections.abc import Container
from typing import Literal

from ecostab._checks import listed
from ecostab.readers.headings import role_of, terms
from ecostab.readers.sheets import Sheet

# What the first name of a row does to the second. "none" is not feeding, and "" is not stated.
Direction = Literal["eats", "eaten", "none", ""]

_HEADING = (
    r"(interaction|link|edge|relation(ship)?)( (types?|kind|category))?( name)?"
    r"|(type|kind)( of \w+)?|verb"
)
_REMARKS = r"method|evidence|source|ref|cit|note|comment|remark"
_CODES = r"(interaction|link|edge) (type (id|code|no)|code)"
_MOST_KINDS = 30
_EATER = r"predator|consumer|\w{0,30}parasit\w+|pathogen|grazer|herbivore"
_DONE = (
    r"eaten|consumed|(preyed|fed)( ?(up)?on)?|(de)?predated|grazed|browsed|scavenged|ingested"
    r"|filtered|parasiti[sz]ed|infected|hunted|killed|attacked"
)
_VERBS: dict[Direction, str] = {
    "eaten": rf"((is|are|was|were|gets) )?(({_DONE}) ?by|(a )?(prey|food|host|resource) (of|for|to)"
    rf"|in (the )?diet of)|has ({_EATER})s?",
    "eats": r"eats?|ate|consumes?|kills|hunts|infects|parasiti[sz]es|predates|grazes|browses"
    r"|scavenges|ingests|attacks|(preys?|feeds?|grazes?|browses?|predates?) ?(up)?on"
    rf"|(is )?(a )?({_EATER}) of|has (host|prey|food)",
}
_DENIED = re.compile(
    r"(non|not|no|does not) ?(trophic|feeding|consumptive|predatory|interaction|link|eat(en)?)"
    r"(?! stage)( \w+)?|none|absent|compet\w+ for .*"
)
_FEEDING = re.compile(
    r"preda|prey|parasit|pathogen|vor[yeo]|graz|scaveng|cannibal|feed|consum|\btroph|^ti$"
)
_OTHER = re.compile(
    r"pollinat|mutualis|compet|facilitat|dispers|visit|commensal|amensal|symbio|neutral|phore[st]"
    r"|interacts|occurs|adjacent|habitat|lives|roost|nest|epiphyt|epibio|refuge|shelter|vector"
    r"|mycorrhiz|allelopath|interference|engineer|lays eggs|related|^nti|recruit|matur|growth"
    r"|occurrence$|(grows|develops) into|metamorpho|fouling|inquilin|mimic"
)
_PARASITIC = re.compile(r"^(?!.*preda).*(parasit|pathogen|infect|host)")


def is_kind_heading(heading: str) -> bool:
    return bool(re.fullmatch(f"{_HEADING}|{_CODES}", " ".join(terms(heading))))


def are_kinds(cells: list[str]) -> bool:
    """Whether a column says how species interact, whatever its heading."""
    given = set(cells) - {""}
    if len(given) > _MOST_KINDS:
        return False
    known = [direction(cell) for cell in given if _is_known(cell)]
    return 2 * len(known) > len(given) and any(known) and set(known) != {"none"}


def link_kinds(sheet: Sheet, top: int, notes: list[str], ends: Container[int] = ()) -> list[str]:
    """The kind of each row's link; empty where the table gives none. `ends` hold the names."""
    spelt = [" ".join(terms(heading)) for heading in sheet.rows[top]]
    columns = [sheet.column(i, top) for i, text in enumerate(spelt) if re.fullmatch(_HEADING, text)]
    columns += [sheet.column(i, top) for i, text in enumerate(spelt) if re.fullmatch(_CODES, text)]
    if not columns:
        # "Prey habitat" is about a species, and "evidence" about how a link is known.
        others = (
            sheet.column(i, top)
            for i, text in enumerate(spelt)
            if i not in ends and role_of(text)[0] is None and not re.search(_REMARKS, text)
        )
        columns = list(filter(are_kinds, others))
    if not columns:
        return [""] * len(sheet.rows[top + 1 :])
    cells = max(columns, key=lambda column: any(map(_is_known, set(column))))
    kinds = {cell: direction(cell) for cell in dict.fromkeys(cells) if cell}
    if left := [kind for kind in kinds if kinds[kind] == "none"]:
        notes.append(f"Links that are not feeding were left out: {listed(left, 20)}.")
    plain = [kind for kind in kinds if not kinds[kind]]
    marks = {kind.lower() for kind in plain} <= {"0", "1", "yes", "no", "true", "false"}
    if len(kinds) > 1 and not marks and (len(plain) > 1 or not _is_known(plain[0])):
        notes.append(
            f"These kinds of link were all taken as feeding: {listed(plain, 20)}. "
            "To keep only some, use --where."
        )
    return cells


def direction(kind: str) -> Direction:
    spelt = " ".join(terms(kind))
    if _DENIED.fullmatch(spelt) or (_OTHER.search(spelt) and not _FEEDING.search(spelt)):
        return "none"
    return next((way for way, verbs in _VERBS.items() if re.fullmatch(verbs, spelt)), "")


def is_parasitic(kind: str) -> bool:
    return bool(_PARASITIC.match(kind.lower()))


def _is_known(kind: str) -> bool:
    return bool(direction(kind) or _FEEDING.search(kind.lower()))
