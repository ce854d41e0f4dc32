"""The links in the rows of an edge list, once its two ends are known."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ecostab._checks import listed
from ecostab.errors import InputError
from ecostab.readers import edge_columns, verbs
from ecostab.readers.choices import Choices
from ecostab.readers.edge_names import told_apart
from ecostab.readers.kinds import named_kind
from ecostab.readers.limits import refuse_too_many, refuse_too_many_names
from ecostab.readers.names import key
from ecostab.readers.network import Clue, Network, link_matrix
from ecostab.readers.numbers import is_missing
from ecostab.readers.sheets import Sheet


def edge_network(
    sheet: Sheet,
    top: int,
    ends: tuple[int, int],
    choices: Choices,
    nodes: Iterable[str],
    by_role: bool = False,
) -> Network:
    """With `by_role`, the first of `ends` holds the consumers."""
    header, (first, second) = sheet.rows[top], ends
    if len(sheet.rows) > top + 2 and "".join(sheet.rows[-1][:1]).lower() in ("total", "sum"):
        sheet = replace(sheet, rows=sheet.rows[:-1])
    sheet.refuse_spilt_rows(top, first, second)
    positions: dict[str, int] = {}
    spellings: dict[str, int] = {}
    names: list[str] = []

    def position(name: str) -> int:
        if name not in spellings:
            spellings[name] = positions.setdefault(key(name), len(names))
            if spellings[name] == len(names):
                names.append(name)
                refuse_too_many(len(names))
        return spellings[name]

    for name in nodes:
        position(name)
    notes = edge_columns.pooling(sheet, top, choices)
    spelt = dict.fromkeys(sheet.column(first, top))
    refuse_too_many_names((key(name) for name in spelt if not is_missing(name)), spare=4)
    sheet, aliases = told_apart(sheet, top, ends, notes)
    ones, others = sheet.column(first, top), sheet.column(second, top)
    weights = edge_columns.weights(sheet, top, ends, choices, notes)
    kinds = verbs.link_kinds(sheet, top, notes, ends)
    directions = _directions(set(kinds), by_role, first < second, notes)
    _refuse_merged_cells(ones, others, header[first])
    _refuse_merged_cells(others, ones, header[second])
    lists = _lists(ones, others, notes) or _lists(others, ones, notes)
    rows, lone = [], []
    for one, other, weight, kind in zip(ones, others, weights.values, kinds, strict=True):
        given = [name for name in (one, other) if not is_missing(name)]
        if len(given) == 1:
            lone += given
        elif given and given != [header[first], header[second]] and directions[kind] != "none":
            pairs = ((a, b) for a in lists.get(one, [one]) for b in lists.get(other, [other]))
            rows += [(position(a), position(b), weight, kind) for a, b in pairs]
    told = {directions[kind] for *_, kind in rows}
    if {"", "eaten"} <= told:
        vague = listed({kind or "no verb": 0 for *_, kind in rows if not directions[kind]}, 4)
        raise InputError(
            f'some links say "eaten by" and others no direction ({vague}); give each a verb, or '
            "leave those out with --where"
        )
    links = [(b, a, w) if directions[kind] == "eaten" else (a, b, w) for a, b, w, kind in rows]
    if not all(math.isnan(weight) for *_, weight in links):  # an empty stomach has no weight
        idle = {i for i, name in enumerate(names) if named_kind(name) in ("not food", "unnamed")}
        links = [(a, b, 0 if math.isnan(w) and {a, b} & idle else w) for a, b, w in links]
    flows, link_notes = link_matrix(names, links)
    if all(math.isnan(weight) for *_, weight in links):
        _refuse_all_pairs(flows > 0)
    if strays := [name for name in dict.fromkeys(lone) if key(name) not in positions]:
        notes.append(f"Rows with one name and no link were passed over: {listed(strays)}.")
    one, other = f'"{header[first]}"', f'"{header[second]}"'
    meanings = f"{one} eats {other}", f"{other} eats {one}"
    network = Network(names, flows, "An edge list", meanings, notes=notes + link_notes, pooled=True)
    network.amounts, network.evidence.heading = weights.amounts, weights.heading
    network.evidence.typed_links = [(a, b[3]) for a, b in zip(links, rows, strict=True) if b[3]]
    liked = zip(ones, others, edge_columns.preferences(sheet, top), kinds, strict=False)
    for one, other, cell, kind in liked if not choices.weight_column else ():
        if one in spellings and other in spellings and directions[kind] != "none":
            a, b = (other, one) if directions[kind] == "eaten" else (one, other)
            network.evidence.preferences.append((spellings[a], spellings[b], cell))
    network.aliases = {a: positions[key(n)] for a, n in aliases.items() if key(n) in positions}
    if by_role:
        network.masses = edge_columns.masses(sheet, top, ends, choices, network.notes)
    elif told and "" not in told:
        network.meanings = ("each row says who eats whom",) * 2
        network.fixed = Clue("rows", "it has a verb")
    if by_role or network.fixed:
        eaters = [(link[0], row[3] or header[first]) for link, row in zip(links, rows, strict=True)]
        network.kinds = dict.fromkeys(_parasites(eaters), "parasite")
    return network


def _directions(
    kinds: set[str], by_role: bool, consumer_first: bool, notes: list[str]
) -> dict[str, verbs.Direction]:
    """The direction of each kind of link. A verb reads from left to right.

    Under headings that name the roles, it turns a row only if others have the opposite sense.
    """
    found = {kind: verbs.direction(kind) for kind in kinds}
    if not by_role:
        return found
    against = "eaten" if consumer_first else "eats"
    senses = set(found.values()) - {"none"}
    mixed = {"eats", "eaten"} <= senses or (consumer_first and len(senses) > 1)
    turned = sorted(kind for kind in kinds if mixed and found[kind] == against)
    if turned:
        notes.append(
            f"Against the headings, rows with these verbs were reversed: {listed(turned)}."
        )
    elif consumer_first and senses == {"eaten"}:
        notes.append("Check who eats whom: the verbs say the opposite of the headings.")
    return {
        kind: "none" if found[kind] == "none" else "eaten" if kind in turned else "eats"
        for kind in kinds
    }


def _parasites(eaters: list[tuple[int, str]]) -> list[int]:
    """The consumers most of whose links are of a parasitic kind."""
    balance: Counter[int] = Counter()
    for (eater, kind), count in Counter(eaters).items():
        balance[eater] += count if verbs.is_parasitic(kind) else -count
    return [eater for eater, lead in balance.items() if lead > 0]


def _refuse_merged_cells(groups: list[str], members: list[str], heading: str) -> None:
    """Refuse a name that is written once for several rows, since its links would be lost."""
    named = [cell for cell in groups if cell]
    linked = {member for group, member in zip(groups, members, strict=True) if group}
    start = groups.index(named[0]) if named else len(groups)
    lost = [m for g, m in zip(groups[start:], members[start:], strict=True) if m and not g]
    if len(set(named)) == len(named) and (len(lost) > 1 or linked & set(lost)):
        raise InputError(
            f'the column "{heading}" is blank beside {listed(lost, 4)}; fill it in on every row, '
            "or write NA where there is no link"
        )


def _lists(species: list[str], partners: list[str], notes: list[str]) -> dict[str, list[str]]:
    """The cells that list several names, in a table with one row for each species."""
    given = list(filter(None, species))
    if len(set(given)) < len(given) or len(named := set(map(key, given))) < len(given):
        return {}
    parts = {cell: [p for p in re.split(r" ?[,;|] ?", cell) if p] for cell in partners}
    lists = {
        cell: names for cell, names in parts.items() if len(names) > 1 and key(cell) not in named
    }
    if not {key(name) for names in lists.values() for name in names} & named:
        return {}
    notes.append(f"Cells such as {min(lists, key=len)!r} were taken as lists of species.")
    return lists


def _refuse_all_pairs(linked: np.ndarray) -> None:
    rows, columns = linked.any(axis=1), linked.any(axis=0)
    paired = linked | np.eye(len(linked), dtype=bool)
    if (
        (rows & columns).sum() > 2
        and paired[np.ix_(rows, columns)].all()
        and (linked & linked.T).any()
    ):
        raise InputError(
            'every pair of species is listed; if a column says which are links, head it "weight" '
            "or name it with --weight-column"
        )
