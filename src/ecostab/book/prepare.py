"""Bring the executed notebooks and _variables.yml up to date. This is Quarto's pre-render step."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from ecostab._files import write_text
from ecostab._locations import PACKAGE, data_folder
from ecostab._notices import notify
from ecostab._text import MISSING, as_markdown, percent
from ecostab.book import findings, markup, quarto
from ecostab.book.cells import cell_code, embedded, recast_explorables, tables_alone
from ecostab.book.fonts import report_missing_fonts
from ecostab.book.notebook import read_notebook, recorded, save_notebook
from ecostab.book.project import Page, Project
from ecostab.book.variant import Variant, read_variant, refuse_quarto_parameters
from ecostab.chapter.claims import CLOSE_SHARE, STANDARD_ERRORS, VERDICTS, published_claims
from ecostab.chapter.parameters import spelt
from ecostab.errors import InputError

Notebooks = Mapping[str, NotebookNode]
FILTER_DATA = "findings.json"
_LIBRARIES = ("matplotlib", "numba", "numpy", "pandas", "scipy", "seaborn")


def prerender() -> None:
    """Prepare the pages that Quarto is about to render."""
    refuse_quarto_parameters()
    project = Project.find()
    quarto.refuse_what_it_cannot_render(project)
    listed = os.environ.get("QUARTO_PROJECT_INPUT_FILES", "").splitlines()
    named = {(project.root / name).resolve() for name in listed}
    pages = [page for page in project.pages if (project.root / page.path).resolve() in named]
    everything = os.environ.get("QUARTO_PROJECT_RENDER_ALL") == "1" or not pages
    notebooks = prepare(project, project.pages if everything else pages)
    report_missing_fonts(printed_text(project, notebooks))


def printed_text(project: Project, notebooks: Notebooks) -> str:
    """All that may reach the PDF, in no order."""
    outputs = [cell.get("outputs") for notebook in notebooks.values() for cell in notebook.cells]
    pages = [project.read(page.path) for page in project.pages]
    return json.dumps([outputs, pages], ensure_ascii=False) + project.read("_quarto.yml")


def prepare(project: Project, pages: Sequence[Page], workers: int | None = None) -> Notebooks:
    """Run the stale notebooks that these pages draw on, and check that the pages resolve."""
    markup.check_references(project)
    project.check_style()
    sources, variant = {page.path: project.read(page.path) for page in pages}, read_variant(project)
    notebooks = current_notebooks(project, _needed(project, sources.values()), variant, workers)
    _check_records(notebooks)
    values, found = variables(notebooks), findings.outcomes(records(notebooks))
    for path, source in sources.items():
        for argument in markup.arguments(source, "embed"):
            source += "\n" + embedded(notebooks, *markup.Embed.parse(argument), path).caption
        for name in markup.arguments(source, "var"):
            markup.variable(name, values, path)
        findings.check_findings(path, source, found, variant)
    # All in quotes, since Quarto takes for numbers some words that PyYAML does not, such as 1e5.
    quoted = yaml.safe_dump(values, allow_unicode=True, default_style="'")
    _update(project.root / "_variables.yml", quoted)
    _prepare_web_pages(project, notebooks)
    _update(project.executed / FILTER_DATA, filter_data(notebooks, variant))
    return notebooks


def _prepare_web_pages(project: Project, notebooks: Notebooks) -> None:
    """Write what style/pages.lua reads, and the notebooks that the scorecard embeds."""
    code = {name: cell_code(notebook) for name, notebook in notebooks.items()}
    pages = {"code": code, "chapters": markup.numbered_chapters(project)}
    _update(project.executed / "pages.json", json.dumps(pages))
    for name, notebook in notebooks.items():
        _update(
            project.executed / "tables" / f"{name}.ipynb", nbformat.writes(tables_alone(notebook))
        )


def _update(file: Path, text: str) -> None:
    """A needless write would send `quarto preview` round again."""
    if not file.is_file() or file.read_bytes() != text.encode("utf-8", "replace"):
        write_text(file, text)


def _check_records(notebooks: Notebooks) -> None:
    for name, record in records(notebooks).items():
        if "page" in record["values"]:
            raise InputError(f"these parameters of {name} need another text; use `ecostab run`")
        scored = {claim["id"] for claim in record["claims"]}
        if missing := [key for key in published_claims(name) if key not in scored]:
            raise InputError(f"{name}.ipynb has not recorded {', '.join(missing)}")


def filter_data(notebooks: Notebooks, variant: Variant) -> str:
    """What style/findings.lua reads: the findings that hold or fail, and a variant's notice."""
    changes = "; ".join(f"{chapter} with {spelt(given)}" for chapter, given in variant.items())
    notice = (
        f"This is a variant of the book, which runs {changes}. A sentence that these runs "
        "contradict or leave undecided is marked and struck out."
    )
    found = findings.outcomes(records(notebooks))
    decided = {key: holds for key, holds in sorted(found.items()) if holds is not None}
    return json.dumps({"holds": decided, "missing": MISSING, "notice": notice if variant else ""})


def current_notebooks(
    project: Project, chapters: Sequence[str], variant: Variant, workers: int | None = None
) -> Notebooks:
    """The executed notebooks, each run again only if something that it depends on has changed."""
    for chapter, given in variant.items():
        notify(f"this is a variant: {chapter} has {spelt(given)}")
    stamps = fingerprints(project, chapters, variant)
    notebooks = {name: executed_notebook(project, name, stamps[name]) for name in chapters}
    stale = [name for name in chapters if not notebooks[name]]
    if jobs := {name: (project.notebook(name), variant.get(name, {})) for name in stale}:
        from ecostab.book.execution import execute_all  # papermill is slow to import

        with closing(execute_all(jobs, workers)) as finished:
            for name, notebook in finished:
                notebook.metadata["ecostab"] = {"fingerprint": stamps[name]}
                recast_explorables(notebook)
                save_notebook(notebook, project.executed / f"{name}.ipynb")
                notebooks[name] = notebook
    return {name: notebook for name, notebook in notebooks.items() if notebook}


def executed_notebook(project: Project, chapter: str, fingerprint: str) -> NotebookNode | None:
    with suppress(InputError):  # one that is missing or damaged is run again
        notebook = read_notebook(project.executed / f"{chapter}.ipynb")
        if notebook.metadata.get("ecostab") == {"fingerprint": fingerprint}:
            recorded(notebook, chapter)
            return notebook
    return None


def records(notebooks: Notebooks) -> findings.Records:
    return {name: recorded(notebook, name) for name, notebook in notebooks.items()}


def claims(notebooks: Notebooks) -> list[dict[str, Any]]:
    return [claim for name, run in notebooks.items() for claim in recorded(run, name)["claims"]]


def variables(notebooks: Notebooks) -> dict[str, dict[str, str]]:
    """As Markdown: each chapter's values, published ones (also in percent), the scorecard's."""
    values = {name: dict(recorded(run, name)["values"]) for name, run in notebooks.items()}
    values["published"] = {}
    for claim in published_claims().values():
        if claim.published is not None:
            key = claim.id.replace(".", "_")
            digits = max(0, len(claim.printed.partition(".")[2]) - 2)
            values["published"][key] = as_markdown(claim.as_printed)
            values["published"][f"{key}_percent"] = str(percent(claim.published, digits))
    verdicts = Counter(claim["verdict"] for claim in claims(notebooks))
    values["library"] = {"version": version("ecostab")}
    values["scorecard"] = {
        **{verdict.replace(" ", "_"): str(verdicts[verdict]) for verdict in VERDICTS},
        "claims": str(verdicts.total()),
        "standard_errors": str(STANDARD_ERRORS),
        "close_share": str(percent(CLOSE_SHARE)),
    }
    return values


def _needed(project: Project, sources: Iterable[str]) -> list[str]:
    text = "\n".join(sources)
    used = {name.partition(".")[0] for name in markup.arguments(text, "var")}
    used |= {key.partition(".")[0] for key in findings.marked(text)}
    used |= {markup.Embed.parse(embed).chapter for embed in markup.arguments(text, "embed")}
    return [name for name in project.chapters if name in used or "scorecard" in used]


def fingerprints(project: Project, chapters: Sequence[str], variant: Variant) -> dict[str, str]:
    """A hash of each notebook's cells and parameters, the library and the data."""
    shared = hashlib.sha256(repr([*map(version, _LIBRARIES)]).encode())
    # The registry stands for the ensembles, whose hashes it holds.
    library = [path for kind in ("py", "html") for path in PACKAGE.rglob(f"*.{kind}")]
    data = [*data_folder().rglob("*.csv"), data_folder() / "registry.txt"]
    for path in filter(Path.is_file, sorted(data) + sorted(library)):  # a reader reports the rest
        shared.update(hashlib.sha256(path.read_bytes()).digest())
    hashes = {}
    for name in chapters:
        cells = [cell.source for cell in read_notebook(project.notebook(name)).cells]
        given = variant.get(name, {})
        own = repr([cells, given, [*map(_times_changed, given.values())]])
        hashes[name] = hashlib.sha256(shared.digest() + own.encode()).hexdigest()
    return hashes


def _times_changed(parameter: object) -> list[int]:
    """A parameter may name a reader's file or folder, and an edit to that must count."""
    if isinstance(parameter, str) and parameter:
        with suppress(OSError, ValueError):
            return [
                p.stat().st_mtime_ns for p in (Path(parameter), *sorted(Path(parameter).glob("*")))
            ]
    return []
