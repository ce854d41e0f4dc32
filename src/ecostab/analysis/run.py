"""One call that answers an ecologist's questions about a food web."""

from collections.abc import Iterable
from dataclasses import replace
from inspect import signature
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ecostab._checks import Checked, Name, refuse_unknown
from ecostab._parallel import worker_count
from ecostab.analysis import changes, layout, region
from ecostab.analysis.correlations import stability_correlations
from ecostab.analysis.file_names import encodable
from ecostab.analysis.masses import mass_doubt
from ecostab.analysis.measured.asked import find_presses
from ecostab.analysis.measured.run import analyze_flows
from ecostab.analysis.niche import niche_comparison
from ecostab.analysis.race import Course
from ecostab.analysis.resolution import Resolution, plan
from ecostab.analysis.responses import response_table
from ecostab.analysis.result import Analysis
from ecostab.analysis.shares import curve_table, measured, share_curve, telling_share
from ecostab.analysis.standing import standing_of
from ecostab.analysis.trials import Runner, family_of, model_of, singular_species, stable_points
from ecostab.errors import InputError
from ecostab.generalized.parameters import allometric_turnover
from ecostab.readers.web import read_web
from ecostab.webs.foodweb import FoodWeb
from ecostab.webs.reading import WebReading


class _Options(Checked):
    mortality_share: float = Field(ge=0, le=1)
    detail_share: float | None = Field(ge=0, le=1)
    add_links: list[tuple[Name, Name]]
    press: list[Name]
    effort: float = Field(ge=0.01, le=1000)
    quick: bool
    seed: int = Field(ge=0)


def analyze(
    source: Any,
    *,
    masses: Any = None,
    consumers: Literal["rows", "columns"] | None = None,
    mass_unit: str | None = None,
    self_links: bool = False,
    mortality_share: float = 0.0,
    detail_share: float | None = None,
    add_links: Iterable[tuple[str, str]] = (),
    press: str | Iterable[str] = (),
    effort: float = 1.0,
    quick: bool = False,
    seed: int = 1,
    workers: int | None = None,
    progress: bool = True,
    **reading: Any,
) -> Analysis:
    """How stable a web is, why, and which of its species and links matter most.

    If the source, or a table given as `groups`, has biomasses and flows, the result also has
    `measured`: the stability that follows from those, and who gains and loses under a press.

    Parameters
    ----------
    source, masses, consumers, mass_unit, self_links, and any other keyword : as for `read_web`.
        `source` may also be what `read_web` returned.
    mortality_share : the part of each eaten species' loss that is not predation.
    detail_share : the share for everything but P and its curve. By default that is
        `mortality_share` or, if no point is stable there, the share whose P is nearest one half.
    add_links : (consumer, resource) pairs of names. Each is tried alone.
    press : groups of a measured web. The report then leads its responses with more fishing of
        each, or less of its production or supply. `measured.responses` always has every press.
    effort : multiplies the work allowed. Large webs get samples and smaller counts without it.
    quick : skip the removals, the correlations, the niche webs and the redrawn masses.
    seed : of the correlations, the niche webs, redrawn masses and the points of sampled removals.
    workers : the number of threads; one per core by default. Results do not depend on it.
    progress : show progress bars on standard error.
    """
    given = _Options(
        mortality_share=mortality_share,
        detail_share=detail_share,
        add_links=add_links,
        press=[press] if isinstance(press, str) else press,
        effort=effort,
        quick=quick,
        seed=seed,
    )
    runner = Runner(worker_count(workers), progress)
    refuse_unknown("option", reading, list(signature(read_web).parameters)[1:])
    if not isinstance(source, WebReading):
        reading |= {"masses": masses, "consumers": consumers, "mass_unit": mass_unit}
        source = read_web(source, self_links=self_links, **reading)
    elif (
        consumers
        or mass_unit
        or self_links
        or any(v is not None and v is not False for v in (masses, *reading.values()))
    ):
        raise InputError("this web is already read: give its masses and other options to read_web")
    pressed = _pressed(source, given.press)
    analysis = _answer(source, given, runner)
    if source.flows is None:
        return analysis
    try:
        flows = analyze_flows(source.flows, effort=given.effort, seed=given.seed, pressed=pressed)
    except (ArithmeticError, ValueError) as error:  # the answers from the links still stand
        fault = f"Only the links were used, since the flows could not be analysed: {error}."
        source = replace(source, flow_fault=fault, notes=(*source.notes, fault))
        return replace(analysis, reading=source)
    return replace(analysis, measured=flows)


def _pressed(reading: WebReading, names: list[str]) -> list[str]:
    """Checked before the long wait."""
    if not names:
        return []
    if reading.flows is None:
        why = reading.flow_fault or "Give a table of the groups as --groups (Python: groups=)."
        raise InputError(f"a press needs biomasses and flows. {why}")
    named = [reading.aliases.get(name, name) for name in names]
    return [group for _, group in find_presses(reading.flows.web, named)]


def _answer(reading: WebReading, given: _Options, runner: Runner) -> Analysis:
    web, asked = reading.web, given.mortality_share
    named = [[reading.aliases.get(name, name) for name in pair] for pair in given.add_links]
    new_links = changes.find_links(web, named)
    species = _species_table(reading)
    fine = plan(web.size, web.links, given.effort, given.quick)

    standing = standing_of(web, runner)
    doubt = mass_doubt(reading, standing, 0 if given.quick else given.effort, given.seed, runner)

    family = family_of(web, asked)
    stable = stable_points(web, asked, runner)
    species["singular"] = singular_species(web, asked)
    marginal = np.nan if stable.any() else region.marginal_share(family, fine.marginal, runner)
    curve = share_curve(web, {asked: measured(stable)}, standing.curve, fine.shares, runner)

    share = telling_share(curve, asked) if given.detail_share is None else given.detail_share
    if share != asked:
        family = family_of(web, share)
        stable = stable_points(web, share, runner)
        curve[share] = measured(stable)
    shares = {at: curve[at][0] for at in (asked, share)}
    point = region.reference_point(stable)
    response = response_table(family.at(0, *point), allometric_turnover(np.asarray(web.masses)))
    course = Course(share, stable, given.seed, runner)
    removals = changes.species_removals(web, fine, course)
    species = species.join([response, removals]).assign(
        kind=reading.kinds,
        production_share=web.production_share,
        mass_source=list(map(encodable, reading.mass_sources)) or "",
    )

    skipped, niche = _skipped(fine, given.quick), pd.DataFrame()
    if fine.niche.webs:
        try:
            niche = niche_comparison(web, share, fine.niche, given.seed, runner)
        except InputError as error:
            skipped.append(f"There is no comparison with niche webs: {error}.")
    correlations, random_stability = _correlations(web, share, fine.samples, given.seed, runner)
    return Analysis(
        reading=reading,
        stability=curve[asked][0],
        mortality_share=asked,
        singular_species=tuple(species["species"][species["singular"]]),
        marginal=marginal,
        by_share=curve_table(curve),
        components=layout.component_table(web, shares, runner),
        detail_share=share,
        profile=region.profile_table(family, stable, fine.recovery, runner),
        edge=region.edge_table(family, stable, fine.edge, runner),
        species=species,
        links=changes.link_removals(web, species, fine, course),
        reference_point=point,
        additions=changes.link_additions(web, new_links, shares, runner),
        correlations=correlations,
        random_stability=random_stability,
        niche=niche,
        skipped=tuple(skipped),
        resolution=fine,
        standing=standing,
        mass_doubt=doubt,
    )


def _species_table(reading: WebReading) -> pd.DataFrame:
    web = reading.web
    return pd.DataFrame(
        {
            "species": web.names,
            "role": web.roles,
            "trophic_level": 1 + web.niche_values,
            "component": layout.components(web),
            "in_loop": layout.in_loops(web),
            "mass_kg": web.masses,
            "mass_estimated": [name in reading.estimated_masses for name in web.names],
        }
    )


def _skipped(fine: Resolution, quick: bool) -> list[str]:
    counts = {
        "species removals": fine.species.webs,
        "link removals": fine.links.webs,
        "correlations": fine.samples,
        "niche webs": fine.niche.webs,
    }
    left_out = ", ".join(part for part, count in counts.items() if not count)
    reason = (
        "as asked"
        if quick
        else "to save time on a web of this size (a higher effort includes them)"
    )
    return [f"Skipped {reason}: {left_out}."] if left_out else []


def _correlations(
    web: FoodWeb, share: float, samples: int, seed: int, runner: Runner
) -> tuple[pd.DataFrame, float]:
    if not samples:
        return pd.DataFrame(), np.nan
    found = stability_correlations(
        model_of(web, share),
        samples=samples,
        seed=seed,
        workers=runner.workers,
        progress=runner.progress,
    )
    # An empty name cannot be a species' own.
    table = pd.concat([found.overall.assign(species=""), found.table], ignore_index=True)
    return table[list(found.table)], found.proportion
