"""`ecostab book`: the whole book, by Quarto where it works."""

import os
import shutil
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from ecostab._files import write_text
from ecostab._notices import notify
from ecostab.book import quarto
from ecostab.book.embedded.edition import build_edition
from ecostab.book.prepare import Notebooks, fingerprints, prepare
from ecostab.book.project import Project
from ecostab.book.variant import FILE_VARIABLE, read_variant
from ecostab.ensembles.cache import RECOMPUTE_VARIABLE
from ecostab.errors import InputError

FORMATS = {"html": "html", "pdf": "typst"}  # ours, and Quarto's


def build_book(
    project: Project, to: str | None = None, recompute: bool = False, parameters: Path | None = None
) -> list[Path]:
    """Build one format or both, and return the files to open."""
    # Files that parameters name are found from the book's folder, as under `quarto render`.
    with (
        _variable(FILE_VARIABLE, str(parameters.resolve()) if parameters else ""),
        chdir(project.root),
    ):
        return _build(project, to, recompute)


def _build(project: Project, to: str | None, recompute: bool) -> list[Path]:
    files = {"html": "index.html", "pdf": project.pdf_name}
    notebooks = recompute_notebooks(project) if recompute else prepare(project, project.pages)
    formats = [to] if to else list(FORMATS)
    try:
        program = quarto.find_quarto()
        quarto.check_folder(project.root)
    except quarto.NoQuartoError as reason:
        notify(f"{reason}. Building the embedded edition, with Pandoc and Typst")
        build_edition(project, notebooks, read_variant(project), formats)
    else:
        quarto.check_sources(project)
        notify("rendering with Quarto")
        quarto.render(program, project.root, to and FORMATS[to])
        for name in (files[name] for name in formats):
            if not (project.output / name).is_file():
                raise InputError(
                    f"Quarto wrote no _book/{name}; check 'project' and 'format' in _quarto.yml"
                )
    return [project.output / files[name] for name in formats]


def recompute_notebooks(project: Project) -> Notebooks:
    """Run every notebook with no ensemble at hand. The new ones stay in _executed/ensembles.

    After an interruption those are kept, unless a notebook, the library or the data has changed.
    """
    unfinished = project.executed / "recomputing"
    state = " ".join(fingerprints(project, project.chapters, read_variant(project)).values())
    if unfinished.is_file() and unfinished.read_bytes() == state.encode():
        notify("resuming an unfinished recomputation")
        for notebook in project.executed.glob("*.ipynb"):  # a plain build may have made them since
            notebook.unlink()
    else:
        shutil.rmtree(project.executed, ignore_errors=True)
        write_text(unfinished, state)
    with _variable(RECOMPUTE_VARIABLE, str(project.executed / "ensembles")):
        notebooks = prepare(project, project.pages, workers=1)  # an ensemble takes every core
    unfinished.unlink()
    return notebooks


@contextmanager
def _variable(name: str, value: str) -> Iterator[None]:
    os.environ[name] = value
    try:
        yield
    finally:
        del os.environ[name]
