"""The two things that the embedded edition makes: the book, and one chapter alone."""

import re
import shutil
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

from ecostab.book import markup
from ecostab.book.embedded.html import single_page, write_site
from ecostab.book.embedded.manuscript import assemble
from ecostab.book.embedded.pdf import write_pdf
from ecostab.book.prepare import Notebooks
from ecostab.book.project import Page, Project

_REFERENCES = "\n\n## References {.unnumbered}\n\n::: {#refs}\n:::\n"


def build_edition(project: Project, notebooks: Notebooks, formats: Collection[str]) -> None:
    """Build aside and copy in at the end, so that a failure leaves the last book whole."""
    sources = {page: project.read(page.path) for page in project.pages}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "book"
        folder.mkdir()
        manuscript = assemble(project, sources, notebooks, folder / "figures")
        if "pdf" in formats:
            write_pdf(project, manuscript, folder)
        if "html" in formats:
            write_site(project, manuscript, folder, with_pdf="pdf" in formats)
        shutil.copytree(folder, project.output, dirs_exist_ok=True)


def standalone_page(
    project: Project, page: Page, notebooks: Notebooks, parameters: dict[str, Any]
) -> str:
    elsewhere: dict[str, str] = {}
    for other in project.pages:
        source = project.read(other.path)
        title = re.sub(r"^#\s*|\s*\{.*", "", source.partition("\n")[0])
        elsewhere |= dict.fromkeys(markup.labels(source), f"the book’s chapter “{title}”")
    with tempfile.TemporaryDirectory() as scratch:
        sources = {page: project.read(page.path) + _REFERENCES}
        manuscript = assemble(project, sources, notebooks, Path(scratch) / "figures", elsewhere)
        return single_page(project, manuscript, Path(scratch), parameters)
