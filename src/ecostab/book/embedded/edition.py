"""The two things that the embedded edition makes: the book, and one chapter alone."""

import re
import shutil
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

from ecostab._files import replacing, write_text
from ecostab.book import markup
from ecostab.book.embedded.html import single_page, write_site
from ecostab.book.embedded.manuscript import assemble, stated_findings
from ecostab.book.embedded.pdf import write_pdf
from ecostab.book.findings import Finding
from ecostab.book.prepare import Notebooks
from ecostab.book.project import Page, Project
from ecostab.book.variant import Variant

_REFERENCES = "\n\n## References {.unnumbered}\n\n::: {#refs}\n:::\n"


def build_edition(
    project: Project, notebooks: Notebooks, variant: Variant, formats: Collection[str]
) -> None:
    """Build aside and copy in at the end, so that a failure leaves the last book whole."""
    sources = {page: project.read(page.path) for page in project.pages}
    manuscript = assemble(project, sources, notebooks, variant)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch) / "book"
        folder.mkdir()
        for address, drawing in manuscript.figures.items():
            write_text(folder / address, drawing)
        if "pdf" in formats:
            write_pdf(project, manuscript, folder)
        if "html" in formats:
            write_site(project, manuscript, folder, with_pdf="pdf" in formats)
        for file in filter(Path.is_file, folder.rglob("*")):
            with replacing(project.output / file.relative_to(folder)) as temporary:
                shutil.copyfile(file, temporary)


class StandalonePage:
    """One chapter, with its figures inside."""

    def __init__(self, project: Project, page: Page, notebooks: Notebooks) -> None:
        elsewhere: dict[str, str] = {}
        for other in project.pages:
            source = project.read(other.path)
            title = re.sub(r"^#\s*|\s*\{.*", "", source.partition("\n")[0])
            elsewhere |= dict.fromkeys(markup.labels(source), f"the book’s chapter “{title}”")
        sources = {page: project.read(page.path) + _REFERENCES}
        self._project = project
        self._manuscript = assemble(project, sources, notebooks, {}, elsewhere)

    def findings(self) -> list[Finding]:
        return stated_findings(self._manuscript)

    def html(self, **context: Any) -> str:
        return single_page(self._project, self._manuscript, **context)
