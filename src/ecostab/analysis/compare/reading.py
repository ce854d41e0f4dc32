"""Read each web, and keep the error of one that cannot be read."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from ecostab._checks import listed
from ecostab._notices import progress_bar
from ecostab.analysis.compare.sources import Entry, Finder, distinct_names
from ecostab.errors import InputError
from ecostab.readers.flows.origins import Options
from ecostab.readers.folders import lists_species
from ecostab.readers.names import key
from ecostab.readers.sheets import label_text
from ecostab.readers.sources import checked_choices
from ecostab.readers.units import named_unit
from ecostab.readers.web import read_web
from ecostab.webs.reading import WebReading

_CHOICES = (
    "consumers",
    "consumer_column",
    "resource_column",
    "weight_column",
    "weights",
    "where",
    "sheet",
)
_OF_FLOWS = {"close_unbalanced": "--close-unbalanced", "time_unit": "--time-unit"}


class Read(NamedTuple):
    """It has a `reading` or an `error`."""

    name: str
    file: str | None
    reading: WebReading | None
    error: str | None


def read_all(
    webs: Any, by: str | None, options: dict[str, Any], progress: bool
) -> tuple[list[Read], list[str]]:
    """The webs, and notices of what was passed over. A mistake in the options stops them all."""
    given: list[Any] = [options.get(name) for name in _CHOICES]
    choices = checked_choices(*given)
    if options.get("mass_unit") is not None:
        named_unit(options["mass_unit"])
    Options(time_unit=options.get("time_unit"))  # refuses an unknown one
    options = options | {"where": choices.where or None}
    shares = options.pop("production_share", None)
    if not isinstance(shares, Mapping | pd.Series | None):
        raise InputError("production_share must map the names of species to shares")
    shares = {} if shares is None else {label_text(name): x for name, x in shares.items()}
    finder = Finder(by, choices, {role: options.get(role) for role in ("masses", "groups")})
    for table in finder.tables:
        if not os.path.exists(table):  # noqa: PTH110, which raises for no name
            raise InputError(f"there is no file {table}")

    entries, kept, outcomes = finder.entries(webs), [], []
    with progress_bar("reading", len(entries), " webs", progress) as bar:
        for entry in entries:
            outcome = _outcome(entry, options, shares)
            if outcome[1] and entry.found and lists_species(entry.source):
                finder.notices.append(
                    f"{entry.path} is a table of species, and was not used. To use it for every "
                    "web, give it as --masses or --groups."
                )
            else:
                kept.append(entry)
                outcomes.append(outcome)
            bar.update()
    if not kept:
        raise InputError(" ".join(["there is no web to compare.", *finder.notices]).rstrip("."))
    readings = [reading for reading, _ in outcomes if reading]
    if readings and (lost := [n for n in shares if not any(_has(r, n) for r in readings)]):
        raise InputError(f"no web has a species {listed(map(repr, lost))} to give a share")
    flags = [flag for name, flag in _OF_FLOWS.items() if options.get(name)]
    if flags and len(readings) == len(kept) and not any(map(_has_flows, readings)):
        raise InputError(f"{flags[0]} does not apply, since no web has biomasses and flows")
    named = zip(distinct_names(kept), kept, outcomes, strict=True)
    found = [Read(name, str(e.path) if e.path else None, *outcome) for name, e, outcome in named]
    return found, list(dict.fromkeys(finder.notices))


def _outcome(
    entry: Entry, options: dict[str, Any], shares: dict[str, Any]
) -> tuple[WebReading | None, str | None]:
    if entry.error:
        return None, entry.error
    try:
        return _read(entry, options | entry.options, shares), None
    except (InputError, OSError) as error:
        return None, str(error)
    except Exception as error:  # one odd file must not cost the results of hundreds
        return None, f"reading it failed unexpectedly ({type(error).__name__}: {error})"


def _read(entry: Entry, options: dict[str, Any], shares: dict[str, Any]) -> WebReading:
    if isinstance(entry.source, WebReading):
        if shares or any(value is not None and value is not False for value in options.values()):
            raise InputError("this web is already read: give its masses and options to read_web")
        return entry.source
    # Some options apply only to some webs, and a first reading tells which.
    common = {name: value for name, value in options.items() if name not in _OF_FLOWS}
    reading = read_web(entry.source, **common)
    own = {name: options[name] for name in _OF_FLOWS if options.get(name) and _has_flows(reading)}
    if present := {name: share for name, share in shares.items() if _has(reading, name)}:
        own["production_share"] = present
    if own:
        reading = read_web(entry.source, **common, **own)
    beside = [("--groups", path) for path in entry.options.get("groups", [])]
    beside += [("--masses", entry.options["masses"])] if "masses" in entry.options else []
    notes = [f"{path.name} lies beside it, and was read as {flag}." for flag, path in beside]
    return replace(reading, notes=(*notes, *reading.notes))


def _has_flows(reading: WebReading) -> bool:
    return bool(reading.flows or reading.flow_fault)


def _has(reading: WebReading, name: str) -> bool:
    aside = (other for part in reading.set_aside for other in part.names)
    return key(name) in map(key, (*reading.web.names, *reading.aliases, *aside))
