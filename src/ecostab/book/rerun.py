"""`ecostab run`: one chapter with new parameters, outside the book."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ecostab._files import check_writable, write_text
from ecostab.book.embedded.edition import standalone_page
from ecostab.book.execution import execute
from ecostab.book.notebook import check_parameters, recorded, save_notebook
from ecostab.book.project import Page, Project
from ecostab.errors import InputError


def rerun_chapter(
    project: Project, chapter: str, parameters: Mapping[str, Any], folder: Path
) -> list[Path]:
    """Write the executed notebook and a self-contained page into `folder`."""
    page, source = project.page_of(chapter), project.notebook(chapter)
    checked = check_parameters(source, parameters)
    for reserved in (source.parent, project.executed, project.output):
        if folder.resolve().is_relative_to(reserved.resolve()):
            raise InputError(f"{folder} belongs to the book; choose another folder for --out")
    check_writable(folder)
    notebook = execute(source, checked)
    # A run that the book's wording would misdescribe names a page of its own, with no notice.
    if other := recorded(notebook, chapter)["values"].get("page"):
        page, checked = Page(other), {}
    files = [folder / f"{chapter}.ipynb", folder / f"{chapter}.html"]
    save_notebook(notebook, files[0])
    write_text(files[1], standalone_page(project, page, {chapter: notebook}, checked))
    return files
