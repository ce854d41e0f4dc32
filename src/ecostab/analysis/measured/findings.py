"""A measured web's analysis in sentences, which the command, the report and the book share."""

import numpy as np

from ecostab._checks import listed
from ecostab._text import number, percent, scientific
from ecostab.analysis.measured import winners
from ecostab.analysis.measured.result import Measured
from ecostab.webs.budgets import GUESSED_POOLS, SERIOUS, WIDE_SPREAD
from ecostab.webs.ecopath import FORCED
from ecostab.webs.flow_reading import FlowReading
from ecostab.webs.flows import FlowWeb

MEANING = (
    "The biomasses and flows fix how fast everything turns over, but not how each flow would "
    "change if a biomass did. P is the share of such possibilities in which the web recovers from "
    "a small disturbance, over elasticities of production (S) from −1 to 1 and of feeding (F) from "
    "0.5 to 2. It is not the chance that the ecosystem survives."
)
MORTALITY = (
    "M says how deaths other than by predators or fishing rise with a group’s biomass: at 1 in "
    "proportion, and at 2 as its square, as under crowding or disease. A budget cannot tell M."
)
CHOICES = {
    "without_recycling": "without recycling",
    "respiration_by_intake": "if respiration follows intake",
    "even_split": "if waste is half egestion, half carcasses",
}
_ANY = 1e-4  # a self-limitation that only tips a neutral web


def summary(measured: Measured, most: int = 5) -> list[str]:
    """For a terminal, after `as_read`. `most` names are given from each list."""
    return [
        *stability(measured, most),
        *choices(measured),
        *self_limitation(measured),
        *cycling(measured),
        *winners.presses(measured, most, most_fished=1),
        *winners.certainty(measured),
    ]


def as_read(measured: Measured) -> list[str]:
    return source_as_read(measured.reading or measured.web)


def source_as_read(source: FlowReading | FlowWeb) -> list[str]:
    reading, web = (source, source.web) if isinstance(source, FlowReading) else (None, source)
    counts = (
        f"Groups: {web.living.sum()} living and {(~web.living).sum()} dead. Flows: "
        f"{np.count_nonzero(web.eaten)} of feeding and {np.count_nonzero(web.recycled)} into dead "
        f"matter, per {web.time_unit}."
    )
    closed = not (reading and reading.largest_imbalance)
    lines = [*([reading.reading] if reading else []), counts, *source.notes]
    return lines + ["Every group’s gains equal its losses."] * closed


def stability(measured: Measured, most: int = 20) -> list[str]:
    stable, reading = measured.measured_profile["stable"], measured.reading
    flows = "estimated" if reading and reading.origin == "estimated" else "measured"
    lines = [
        f"With the {flows} flows, P = {measured.stability:.3f}: the web recovers from a small "
        f"disturbance at {stable.sum()} of {len(stable)} points, with M = {measured.mortality:g}."
    ]
    lines += _cautions(reading) if reading else []
    if measured.singular_species:
        groups = listed(measured.singular_species, most).removesuffix(".")
        consequence = (
            "Its stable points rest on later digits of the flows, so do not rely on this P."
            if stable.any()
            else "The assumptions therefore force P = 0."
        )
        lines.append(
            "The web is singular: at every S and F some change of biomasses is never undone, as "
            f"far as ten digits can tell. {consequence} The groups responsible: {groups}."
        )
    curve = measured.by_mortality.set_index("mortality")["stability"]
    if not measured.web.death.any():
        return [*lines, "M has no effect, since the web has no deaths for it to act on."]
    return [
        *lines,
        f"P is {curve[1.0]:.3f} if deaths are in proportion to biomass (M = 1), and "
        f"{curve[2.0]:.3f} if they rise as its square (M = 2).",
    ]


def _cautions(reading: FlowReading) -> list[str]:
    """What must not be parted from P. The notes have the details."""
    gaps = reading.budget["imbalance"].abs()
    cautions = {
        "The biomasses look like placeholders, so these results may mean nothing.": (
            reading.placeholder_biomasses
        ),
        "No flow was measured: all follow from the biomasses, by assumed losses, efficiencies and "
        "diets.": reading.origin == "estimated",
        f"The budget did not close: {reading.budget['species'][gaps.idxmax()]} was "
        f"{percent(gaps.max())} out. P is that of the web after closing, which the source does not "
        "describe.": gaps.max() > SERIOUS,
        "The biomass of some dead matter is a convention, and was not measured.": any(
            note.startswith(GUESSED_POOLS) for note in reading.notes
        ),
    }
    grave = [note for note in reading.notes if note.startswith((*FORCED, WIDE_SPREAD))]
    return [sentence for sentence, applies in cautions.items() if applies] + grave


def choices(measured: Measured) -> list[str]:
    row = measured.compared
    others = [f"{row[name]:.3f} {how}" for name, how in CHOICES.items() if not np.isnan(row[name])]
    lines = [f"Under other assumptions P is {'; '.join(others)}."] * bool(others)
    budget = measured.budget
    spent = budget["species"][(budget["turnover"] == 0) & (budget["respiration"] > 0)]
    if len(spent):
        lines.append(
            "If respiration follows intake, P must be 0, since these groups respire all that they "
            f"assimilate and could never change: {listed(spent).removesuffix('.')}."
        )
    if row["points"] < len(measured.measured_profile):
        lines.append(
            f"To save time, P at other M and under other assumptions is from {row['points']} "
            f"points, at which the web as it is has P = {row['stability']:.3f}."
        )
    return lines


def self_limitation(measured: Measured) -> list[str]:
    least, model = measured.self_limitation, "a Lotka–Volterra model of these flows"
    if np.isnan(least):
        return [f"No self-limitation stabilises {model}: {measured.self_limitation_reason}."]
    if least == 0:
        line = f"Self-limitation: none is needed, since {model} is stable without it."
    elif least < _ANY:
        line = f"Self-limitation: a trace ({scientific(least)}) is enough to stabilise {model}."
    elif least <= 1:
        line = (
            f"Self-limitation: {model} becomes stable once {percent(least, 1 + (least < 0.01))} of "
            "the deaths other than by predators or fishing depend on density."
        )
    else:
        line = (
            f"Self-limitation: {model} needs {number(least, 2)} to be stable. That is above 1, so "
            "it would not be stable even if all deaths other than by predators or fishing "
            "depended on density."
        )
    if not np.isnan(lost := measured.self_limitation_lost):
        line += f" More is not always safer: at {scientific(lost)} it is not stable."
    return [line]


def cycling(measured: Measured) -> list[str]:
    if np.isnan(measured.cycling_index):
        return []
    return [
        f"Finn’s cycling index is {measured.cycling_index:.3f}: of the flow through all groups, "
        f"{percent(measured.cycling_index, 1)} has passed through the same group before."
    ]


def assumptions(measured: Measured) -> list[str]:
    """Those of the model. The reading's own are in `as_read`."""
    web = measured.web
    turnover = measured.budget["turnover"][measured.budget["turnover"] > 0]
    lines = [
        "The biomasses and flows are a steady state, and are exact: their errors are not carried "
        "into any result.",
        "A consumer’s intake is in proportion to its own biomass, and rises with its total food. "
        "It eats each food in proportion to its abundance: it neither switches prey nor "
        "interferes with its own kind.",
        "Egestion is a fixed share of intake. Respiration, catch and export are in proportion to "
        "biomass, so fishing effort is constant.",
        "Each group stands alone: juveniles do not grow into adults, and producers share no "
        "nutrient or light.",
        "Self-limitation alone is found in another model, as is usual: with S = 1, F = 1, and "
        "respiration following intake.",
    ]
    if web.recycled.any():
        lines.append("What reaches dead matter rises and falls with its source.")
    if web.imports.any():
        lines.append(
            "Food and dead matter from outside the web are always on offer as they are now."
        )
    if len(turnover):
        lines.append(
            f"Stable means that every disturbance shrinks at a rate above "
            f"{scientific(measured.tolerance)} per {web.time_unit}. The groups turn over from "
            f"{scientific(turnover.min())} to {scientific(turnover.max())} times per "
            f"{web.time_unit}."
        )
    return lines
