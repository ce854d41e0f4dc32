"""Who the ends of an edge list are, when ids or life stages stand beside their names."""

import re
from collections import defaultdict
from dataclasses import replace

from ecostab._checks import listed
from ecostab.readers.headings import ROLES, best_column, column_named, terms
from ecostab.readers.limits import MOST_CHARACTERS, refuse_more
from ecostab.readers.names import key, signature
from ecostab.readers.numbers import is_missing
from ecostab.readers.sheets import Sheet

STAGE = (
    r"(life ?|developmental |ontogenetic )?(history )?stage( name| id)?|life history|ontogeny"
    r"|(size|age|length) ?(class|group|category)|instar"
)
# These may as well head measurements or taxa, so their cells must name stages.
_PERHAPS_STAGE, _STAGE_WORD = "age|size|class|maturity", "adult|juv|larv|immature|small|large"
_ID = r"((node|species|taxon|group) )?(id|code|no|number)"
_ANY_STAGE = {"all", "any", "unknown", "unspecified"}
Ends = tuple[int, int]
Cells = list[list[str]]  # the column of each end


def told_apart(
    sheet: Sheet, top: int, ends: Ends, notes: list[str]
) -> tuple[Sheet, dict[str, str]]:
    """The sheet with a name of its own for each stage or id, and other names for those nodes."""
    given = [sheet.column(end, top) for end in ends]
    names, aliases = given, dict[str, str]()
    stages = _beside(sheet, top, ends, STAGE) or [
        cells
        for cells in _beside(sheet, top, ends, _PERHAPS_STAGE)
        if any(re.match(_STAGE_WORD, key(cell)) for cell in set(cells))
    ]
    if len(stages) == 2:
        names = _by_stage(names, stages, aliases, notes)
    elif any(len(set(map(stem, cells)) - {""}) > 1 for cells in stages):
        notes.append(
            "Stages or size classes are given for only one end of the links, so those of each "
            "species were merged."
        )
    if len(ids := _beside(sheet, top, ends, _ID)) == 2:
        names = _by_id(names, ids, aliases, notes)
    names[1] = _without_numbers(sheet, top, ends, names[0], names[1], notes)
    names[0] = _without_numbers(sheet, top, ends, names[1], names[0], notes)
    if names == [sheet.column(end, top) for end in ends]:
        return sheet, aliases
    rows = [row + [""] * (max(ends) + 1 - len(row)) for row in sheet.rows[top + 1 :]]
    for row, *pair in zip(rows, *names, strict=True):
        row[ends[0]], row[ends[1]] = pair
    return replace(sheet, rows=[*sheet.rows[: top + 1], *rows]), aliases


def stem(stage: str) -> str:
    """Equal for "larva" and "larvae"; empty if no stage is named."""
    if is_missing(stage) or key(stage) in _ANY_STAGE:
        return ""
    return re.sub(r"(?<=\w{4})(s|(?<=a)e)$", "", signature(stage))


def staged(name: str, stage: str) -> str:
    return f"{name} ({stage})"


def _beside(sheet: Sheet, top: int, ends: Ends, pattern: str) -> Cells:
    """The columns that say this of the two ends: "prey stage" by its role, "stage 2" by its end."""
    header = ["" if i in ends else heading for i, heading in enumerate(sheet.rows[top])]

    def rank(found: list[str]) -> int | None:
        return 0 if re.fullmatch(pattern, " ".join(found)) else None

    by_role = [best_column(header, rank, role) for role in ROLES]
    own = [set(terms(sheet.rows[top][end])) for end in ends]
    found = []
    for column, end, mine, others in zip(by_role, ends, own, own[::-1], strict=True):
        marks = "|".join(mine - others) or "$^"
        plain = [heading * (i == end + 1) for i, heading in enumerate(header)]
        for option in (
            column_named(header, rf"({marks}) ({pattern})|({pattern}) ?({marks})"),
            column,
            column_named(plain, pattern) if pattern == STAGE else None,
        ):
            if option is not None:
                found.append(sheet.column(option, top))
                break
    return found


def _by_stage(names: Cells, stages: Cells, aliases: dict[str, str], notes: list[str]) -> Cells:
    pairs = dict.fromkeys(
        p for end in zip(names, stages, strict=True) for p in zip(*end, strict=True)
    )
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for name, stage in pairs:
        if stem(stage) and not is_missing(name):
            spellings[key(name)].setdefault(stem(stage), stage)
    renamed, split = {}, {}
    for name, stage in pairs:
        known = spellings.get(key(name), {})
        if len(known) > 1:
            renamed[name, stage] = staged(name, known.get(stem(stage), "stage not given"))
            split[key(name)] = name
        if known and stem(stage):
            aliases[staged(name, stem(stage))] = renamed.get((name, stage), name)
            if stem(stage) == "adult":
                aliases[name] = renamed.get((name, stage), name)
    if split:
        notes.append(f"Each stage of these species is a node of its own: {listed(split.values())}.")
    return [
        [renamed.get(pair, pair[0]) for pair in zip(*end, strict=True)]
        for end in zip(names, stages, strict=True)
    ]


def _by_id(names: Cells, ids: Cells, aliases: dict[str, str], notes: list[str]) -> Cells:
    """Ids number the nodes, and not stomachs or rows, if each has one name, at either end."""
    pairs = {p for end in zip(ids, names, strict=True) for p in zip(*end, strict=True)}
    pairs = {(code, name) for code, name in pairs if not is_missing(code) and name}
    bearers, codes = defaultdict(set), defaultdict(set)
    for code, name in pairs:
        bearers[code].add(key(name))
        codes[key(name)].add(code)
    if not set(ids[0]) & set(ids[1]) & set(bearers) or any(len(b) > 1 for b in bearers.values()):
        return names
    own = {(c, name): staged(name, c) if len(codes[key(name)]) > 1 else name for c, name in pairs}
    aliases |= {code: name for (code, _), name in sorted(own.items())}
    if shared := sorted({name for (_, name), new in own.items() if new != name}):
        notes.append(f"Nodes with one name and several ids were kept apart: {listed(shared)}.")
    return [
        [own.get(pair, pair[1]) for pair in zip(*end, strict=True)]
        for end in zip(ids, names, strict=True)
    ]


def _without_numbers(
    sheet: Sheet, top: int, ends: Ends, species: list[str], partners: list[str], notes: list[str]
) -> list[str]:
    """Names in place of "3;7", in a table that has a numbered row for each species."""
    numbering = numbered_column(sheet, top, ends, partners)
    if numbering is None or not any(name[:1].isalpha() for name in species):
        return partners
    name_of = dict(zip(sheet.column(numbering, top), species, strict=True))
    if lacking := sorted({n for cell in partners for n in _numbers(cell)} - name_of.keys()):
        notes.append(f"Links to numbers that have no row were left out: {listed(lacking)}.")
    spelt = sum(len(name_of.get(n, "")) for cell in partners for n in _numbers(cell))
    refuse_more(spelt, MOST_CHARACTERS, "characters in the lists of species")
    return [";".join(name_of[n] for n in _numbers(cell) if n in name_of) for cell in partners]


def numbered_column(sheet: Sheet, top: int, ends: Ends, partners: list[str]) -> int | None:
    """The column of distinct numbers to which lists of numbers in `partners` refer."""
    cells = {cell for cell in partners if not is_missing(cell)}
    if not all(map(_numbers, cells)) or not any(len(_numbers(cell)) > 1 for cell in cells):
        return None
    wanted = {number for cell in cells for number in _numbers(cell)}
    for column in set(range(len(sheet.rows[top]))) - set(ends):
        held = [cell for cell in sheet.column(column, top) if cell]
        if len(set(held)) == len(held) and len(wanted & set(held)) > len(wanted) / 2:
            return column
    return None


def _numbers(cell: str) -> list[str]:
    return re.findall(r"\d+", cell) if re.fullmatch(r"\d[\d;,| ]*", cell) else []
