"""A comparison in sentences and rows of text, which the command and the report share."""

from collections.abc import Sequence

from ecostab._checks import listed
from ecostab._text import number, percent, scientific
from ecostab.analysis.compare.attribution import Attribution
from ecostab.analysis.compare.row import Row
from ecostab.analysis.standing import TIE

PLACE = (
    "Place is how far up a web stands among published webs of like size: at 80% it is more stable "
    "than four in five of them. Size alone can change mean stability, so compare webs "
    "of different sizes by place."
)
MEASURED = (
    "P with flows comes from another model, of the biomasses and flows themselves. "
    "Self-limitation is how much of the deaths must depend on density for stability, and cycling "
    "is Finn’s index."
)
_NAMED = 3


def summary(rows: Sequence[Row]) -> list[str]:
    done = [(row, row.standing) for row in rows if row.standing]
    if len(done) <= 2:
        lines = [f"{row.name}: {standing.sentences()[0]}" for row, standing in done]
    else:
        lines = [_extreme(rows, "highest", 1), _extreme(rows, "lowest", -1)]
    readings = [row.reading for row, _ in done if row.reading]
    if guessed := sum(bool(reading.estimated_masses) for reading in readings):
        lines.append(
            f"Body masses were estimated from trophic level in {guessed} of the {len(done)} webs. "
            "A small difference may rest on that; ecostab analyze shows how much for one web."
        )
    if len({reading.diet is None for reading in readings}) > 1:
        lines.append(
            "Some webs have diet fractions and others have even link weights, which alone can "
            "make them differ; --no-weights treats all alike."
        )
    if flat := [r.name for r, _ in done if r.reading and not r.reading.web.intermediate.any()]:
        lines.append(
            "No species both eats and is eaten in these, so check that they are food webs and not "
            f"other tables: {listed(flat)}."
        )
    if rough := [row.name for row, standing in done if standing.peers.unlike]:
        lines.append(
            f"Few published webs are near in size, so the place is rough: {listed(rough)}."
        )
    if fake := [r.name for r in rows if r.measured and r.measured["placeholder_biomasses"]]:
        lines.append(
            "The biomasses look like placeholders, so the results with flows may mean nothing: "
            f"{listed(fake)}."
        )
    if failed := [row.name for row in rows if row.error]:
        lines.append(f"No result for {len(failed)} of the {len(rows)} webs: {listed(failed)}.")
    return lines


def _extreme(rows: Sequence[Row], word: str, sign: int) -> str:
    done = {row.name: row.standing for row in rows if row.standing}
    name, *others = sorted(done, key=lambda name: (-sign * done[name].mean_stability, name))
    value = done[name].mean_stability
    level = [other for other in others if abs(done[other].mean_stability - value) < TIE]
    return (
        f"Mean stability is {word} in {name}: {value:.3f}, which is {percent(done[name].place)} of "
        "the way up the published webs of like size."
    ) + f" Level with it: {listed(level, _NAMED)}." * bool(level)


def table(rows: Sequence[Row], share: float) -> list[dict[str, str]]:
    """A row for each web that has a result."""
    flows, lines = any(row.measured for row in rows), []
    for row in rows:
        if not (row.standing and row.reading):
            continue
        web, measured = row.reading.web, row.measured or {}
        line = {
            "Web": row.name,
            "Species": _count(web.size, row.reading.counts["species"]),
            "Links": _count(web.links, row.reading.counts["links"]),
            "Mean stability": number(row.standing.mean_stability, 3),
            "Place": "~" * row.standing.peers.unlike + percent(row.standing.place),
            f"P at {share:g}": number(row.stability, 3),
            "Masses estimated": str(len(row.reading.estimated_masses)),
        }
        for heading, key in {
            "P with flows": "stability",
            "Self-limitation": "self_limitation",
            "Cycling": "cycling_index",
        }.items():
            value = measured.get(key)
            shown = scientific if key == "self_limitation" else lambda x: number(x, 3)
            doubt = "?" * bool(measured.get("placeholder_biomasses"))
            cell = "" if not measured else "none" if value is None else shown(value) + doubt
            line |= {heading: cell} if flows else {}
        lines.append(line)
    return lines


def _count(analysed: int, read: int) -> str:
    return str(read) if analysed == read else f"{analysed} of {read}"


def effect(value: float, error: float) -> str:
    return number(value, 3, signed=bool(round(value, 3))) + f" ± {error:.3f}" * bool(error)


def difference(found: Attribution) -> list[str]:
    parts = found.parts
    change = effect(found.difference, 0) if round(found.difference, 3) else "less than 0.001"
    lines = [
        f"From {found.first} to {found.second}, mean stability "
        f"{f'changes by {change}' if found.difference else 'does not change'}. "
        f"They share {found.shared_species} species."
    ]
    if found.skipped:
        return [
            *lines,
            "The difference was not traced to changes, to save time on webs of this size (a "
            "higher effort includes it).",
        ]
    if parts.empty:
        return [*lines, "They have the same species, links, masses and weights."]
    clear = parts[parts["effect"].abs() >= (2 * parts["error"]).clip(lower=0.0005)][:_NAMED]
    named = [f"{p.change} ({effect(p.effect, p.error)})" for p in clear.itertuples()]
    lines.append(
        f"What matters most: {'; '.join(named)}." if named else "No change has a clear effect."
    )
    if len(parts) > 1:
        orders = (
            f"{found.orders} sampled orders of making them; ± is one standard error"
            if found.orders
            else "every order of making them"
        )
        lines.append(
            "What a change does depends on which others have been made, so each effect is an "
            f"average over {orders}. The effects sum to the difference."
        )
    if parts["kind"].str.startswith("species").any():
        lines.append("A species that is lost or gained takes its links with it.")
    if (parts["count"] > 1).any():
        lines.append(
            f"There are {parts['count'].sum()} changes, so some are grouped by kind. Effects "
            "within a group may cancel; a higher effort names more."
        )
    if (parts["kind"] == "estimated masses").any():
        lines.append(
            "Estimated masses follow trophic level, so their shift is a side effect of the other "
            "changes, and nothing that was measured."
        )
    if found.starved:
        lines.append(
            f"In {percent(found.starved)} of the webs on the way, a consumer had no food chain "
            "down to a producer. It was left out there, which counts towards the change that "
            "starved it."
        )
    return lines
