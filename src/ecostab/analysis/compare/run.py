"""One call that sets several food webs side by side."""

from inspect import signature
from typing import Any

from pydantic import Field

from ecostab._checks import Checked, Name, listed, refuse_unknown
from ecostab._notices import notify
from ecostab.analysis.compare.attribution import Attribution, attribute
from ecostab.analysis.compare.judging import WebJob
from ecostab.analysis.compare.reading import read_all
from ecostab.analysis.compare.result import Comparison
from ecostab.analysis.compare.row import Row, row_of
from ecostab.analysis.compare.transition import Transition
from ecostab.analysis.file_names import encodable
from ecostab.analysis.standing import published_webs
from ecostab.ensembles.jobs import JobRunner
from ecostab.errors import InputError
from ecostab.readers.names import printable
from ecostab.readers.web import read_web


class _Options(Checked):
    by: Name | None
    pair: tuple[Name, Name] | None
    mortality_share: float = Field(ge=0, le=1)
    effort: float = Field(ge=0.01, le=1000)
    seed: int = Field(ge=0)


def compare(
    webs: Any,
    *,
    by: str | None = None,
    pair: tuple[str, str] | None = None,
    mortality_share: float = 0.0,
    effort: float = 1.0,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **reading: Any,
) -> Comparison:
    """The stability of several webs, and for two of them what accounts for the difference.

    A web that cannot be read gets its error in its row. A run that was killed resumes.

    Parameters
    ----------
    webs : a source, a list of them, or a mapping of names to them. A source is what `read_web`
        takes or returns, a folder of webs, a Cheddar collection, or a file with several.
    by : the column of a table whose values tell its webs apart.
    pair : the names of two webs whose difference to account for. With only two, it is those.
    mortality_share : for `stability`, as in `analyze`. It does not affect `mean_stability`.
    effort, seed : the work allowed in accounting for a difference, and the seed of its sample.
    workers, scheduler : as for `run_ensemble`. Results depend on neither.
    progress : show progress bars and notices on standard error.
    any other keyword : as for `read_web`, for every web.
    """
    given = _Options(by=by, pair=pair, mortality_share=mortality_share, effort=effort, seed=seed)
    refuse_unknown("option", reading, list(signature(read_web).parameters)[1:])
    runner, published = JobRunner(workers, scheduler, progress), published_webs()
    read, notices = read_all(webs, given.by, reading, progress)
    names = [one.name for one in read]
    for name in given.pair or ():
        if name not in names:
            raise InputError(f"there is no web {name!r} for the pair, only {listed(names, 30)}")

    jobs = {
        name: WebJob(r.web, r.flows.web if r.flows else None, given.mortality_share)
        for name, _, r, _ in read
        if r
    }
    keys = {name: job.key for name, job in jobs.items()}
    found = runner.run("webs", {keys[name]: job for name, job in jobs.items()})
    rows = {one.name: row_of(one, found.get(keys.get(one.name, "")), published) for one in read}
    attribution = None
    if chosen := given.pair or (names if len(names) == 2 else None):
        attribution, more = _account(rows[chosen[0]], rows[chosen[1]], given, runner)
        notices += more
    runner.finish()
    said = tuple(map(encodable, notices))
    for notice in said if progress else ():
        notify(printable(notice))
    return Comparison(tuple(rows.values()), said, given.mortality_share, attribution)


def _account(
    first: Row, second: Row, given: _Options, runner: JobRunner
) -> tuple[Attribution | None, list[str]]:
    if not (first.reading and first.standing and second.reading and second.standing):
        return None, []
    transition, names = Transition(first.reading, second.reading), (first.name, second.name)
    if not transition.shared.any():
        return None, [
            f"{first.name} and {second.name} have no species’ name in common, so their difference "
            "is not traced to changes."
        ]
    unnamed = all(name.removeprefix("species ").isdecimal() for name in transition.names)
    notice = "The species have only numbers, and those with one number were taken to be the same."
    ends = first.standing.mean_stability, second.standing.mean_stability
    return attribute(transition, names, ends, given.effort, given.seed, runner), [notice] * unnamed
