"""`ecostab run`: one chapter with new parameters, outside the book."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from ecostab._files import check_writable, remove_older, write_text
from ecostab._locations import cache_folder
from ecostab.book import sweep
from ecostab.book.comparison import Comparison
from ecostab.book.embedded.edition import StandalonePage
from ecostab.book.execution import execute_all
from ecostab.book.notebook import (
    changed_parameters,
    check_parameters,
    is_record,
    recorded,
    save_notebook,
)
from ecostab.book.prepare import executed_notebook, fingerprints
from ecostab.book.project import Page, Project
from ecostab.errors import EcostabError, InputError

Record = Mapping[str, Any]
_BOOK = -1  # the job that runs the defaults


class Result(NamedTuple):
    """The files written, the JSON for programs, and the lines for the terminal."""

    files: list[Path]
    report: dict[str, Any]
    summary: str


def rerun_chapter(project: Project, chapter: str, given: Mapping[str, Any], folder: Path) -> Result:
    """Write the executed notebook and a self-contained page into `folder`."""
    ((run, files),) = _reruns(project, chapter, [given], [folder])
    return Result(files, _report(run, files), run.summary())


def vary_chapter(
    project: Project,
    chapter: str,
    given: Mapping[str, Any],
    name: str,
    values: Sequence[str],
    folder: Path,
) -> Result:
    """Rerun at each value, into numbered folders, and write one page that compares the runs."""
    project.page_of(chapter)
    settings = [check_parameters(project.notebook(chapter), {**given, name: v}) for v in values]
    settings = list({each[name]: each for each in settings}.values())
    folders = [folder / f"run-{number + 1}" for number in range(len(settings))]
    runs, files = zip(*_reruns(project, chapter, settings, folders), strict=True)
    page = folder / f"{chapter}.html"
    links = [written[-1].relative_to(folder).as_posix() for written in files]
    write_text(page, sweep.page(project, name, runs, links))
    reports = list(map(_report, runs, files))
    report = {"chapter": chapter, "vary": name, "files": [str(page)], "runs": reports}
    return Result([page], report, sweep.summary(name, runs))


def _report(run: Comparison, files: list[Path]) -> dict[str, Any]:
    return run.report() | {"files": list(map(str, files))}


def _reruns(
    project: Project, chapter: str, settings: Sequence[Mapping[str, Any]], folders: Sequence[Path]
) -> Iterator[tuple[Comparison, list[Path]]]:
    own_page, source = project.page_of(chapter), project.notebook(chapter)
    jobs = {n: (source, changed_parameters(source, given)) for n, given in enumerate(settings)}
    for path in (project.bibliography, *(page.path for page in project.pages)):
        project.read(path)  # now, and not after a long run
    for folder in folders:
        for reserved in (source.parent, project.executed, project.output):
            if folder.resolve().is_relative_to(reserved.resolve()):
                raise InputError(f"{folder} belongs to the book; choose another folder for --out")
        check_writable(folder)
    notebooks, book = _execute(project, chapter, jobs, folders)
    for number, folder in enumerate(folders):
        record = recorded(notebooks[number], chapter)
        # A run that the chapter's text would misdescribe names a page of its own.
        page = Page(record["values"]["page"]) if "page" in record["values"] else own_page
        standalone = StandalonePage(project, page, {chapter: notebooks[number]})
        run = Comparison(chapter, record, book, standalone.findings())
        files = [folder / f"{chapter}.ipynb", folder / f"{chapter}.html"]
        write_text(files[1], standalone.html(run=run, notebook=files[0].name))
        yield run, files


def _execute(
    project: Project,
    chapter: str,
    jobs: dict[int, tuple[Path, dict[str, Any]]],
    folders: Sequence[Path],
) -> tuple[dict[int, NotebookNode], Record]:
    """The runs, each saved as it ends, and the record of the book's own run."""
    fingerprint = fingerprints(project, [chapter], {})[chapter]
    book = stored_record(project, chapter, fingerprint)
    default = next((number for number, (_, changed) in jobs.items() if not changed), _BOOK)
    if book is None:
        jobs = jobs | {default: (project.notebook(chapter), {})}
    notebooks = {}
    with closing(execute_all(jobs)) as finished:
        for number, notebook in finished:
            notebooks[number] = notebook
            if number != _BOOK:
                save_notebook(notebook, folders[number] / f"{chapter}.ipynb")
    if book is None:
        book = recorded(notebooks[default], chapter)
        remove_older(_kept(fingerprint).parent, "*.json", days=30)
        with suppress(EcostabError):  # without a cache, the next rerun is only slower
            write_text(_kept(fingerprint), json.dumps(book))
    return notebooks, book


def stored_record(project: Project, chapter: str, fingerprint: str) -> Record | None:
    """That of the default run, from the built book or from an earlier rerun."""
    if notebook := executed_notebook(project, chapter, fingerprint):
        return recorded(notebook, chapter)
    with suppress(OSError, ValueError):
        if is_record(kept := json.loads(_kept(fingerprint).read_bytes())):
            return dict(kept)
    return None


def _kept(fingerprint: str) -> Path:
    return cache_folder() / "records" / f"{fingerprint}.json"
