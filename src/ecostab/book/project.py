"""The files of a book project, as _quarto.yml lists them."""

import posixpath
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from ecostab._files import read_text
from ecostab._locations import PACKAGE, bundled_project, cache_folder, enclosing_project
from ecostab.errors import InputError


@dataclass(frozen=True)
class Page:
    """A source file of the book, by its path from the root, and the part that it opens."""

    path: str
    opens_part: str = ""
    appendix: bool = False


@dataclass(frozen=True)
class Project:
    root: Path

    @classmethod
    def find(cls, *, or_bundled: bool = False) -> "Project":
        """The project that holds the working folder."""
        if root := enclosing_project() or (bundled_project() if or_bundled else None):
            return cls(root)
        raise InputError(
            f"{Path.cwd()} is not inside the book's folder, which holds _quarto.yml; "
            "`ecostab init DIR` makes one"
        )

    @cached_property
    def settings(self) -> dict[str, Any]:
        try:
            settings = yaml.safe_load(self.read("_quarto.yml"))
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            raise InputError(f"_quarto.yml is not valid YAML: {error}") from None
        book = settings.get("book") if isinstance(settings, dict) else None
        if not isinstance(book, dict) or not book.get("chapters"):
            raise InputError("_quarto.yml lists no chapters under 'book'")
        return settings

    @cached_property
    def pages(self) -> list[Page]:
        book, pages = self.settings["book"], []
        for entry in _listed(book, "chapters"):
            if isinstance(entry, dict) and entry.get("part") and entry.get("chapters"):
                first, *rest = map(_inside, _listed(entry, "chapters"))
                pages += [Page(first, str(entry["part"])), *map(Page, rest)]
            else:
                pages.append(Page(_inside(entry)))
        return pages + [Page(_inside(path), appendix=True) for path in _listed(book, "appendices")]

    @property
    def bibliography(self) -> str:
        if not isinstance(name := self.settings.get("bibliography"), str):
            raise InputError("_quarto.yml must name one file as its 'bibliography'")
        return name

    @property
    def pdf_name(self) -> str:
        if not isinstance(name := self.settings["book"].get("output-file"), str):
            raise InputError("_quarto.yml must name the PDF, as 'output-file' under 'book'")
        return f"{_inside(name)}.pdf"

    @property
    def chapters(self) -> list[str]:
        """The names of the pages that have a notebook, in the order of the book."""
        names = [Path(page.path).stem for page in self.pages]
        return [name for name in names if self.notebook(name).is_file()]

    def page_of(self, chapter: str) -> Page:
        if chapter not in self.chapters:
            choices = ", ".join(self.chapters) or "none"
            if any(Path(page.path).stem == chapter for page in self.pages):
                raise InputError(
                    f"there is no file notebooks/{chapter}.ipynb; choose from {choices}"
                )
            raise InputError(f"unknown chapter {chapter!r}; choose from {choices}")
        return next(page for page in self.pages if Path(page.path).stem == chapter)

    def notebook(self, chapter: str) -> Path:
        return self.root / "notebooks" / f"{chapter}.ipynb"

    @property
    def executed(self) -> Path:
        installed = self.root.is_relative_to(PACKAGE)  # and so perhaps read-only
        return cache_folder() / "executed" if installed else self.root / "_executed"

    @property
    def output(self) -> Path:
        return self.root / "_book"

    def read(self, path: str) -> str:
        if not (text := read_text(self.root / path)).strip():
            raise InputError(f"{self.root / path} is empty")
        return text

    def check_style(self) -> None:
        """Pandoc, Sass and Typst do not say which file is in another encoding, or is empty."""
        for file in sorted((self.root / "style").glob("[!.]*")):
            if file.suffix in (".lua", ".typ"):
                self.read(f"style/{file.name}")
            elif file.suffix in (".css", ".scss"):
                read_text(file)


def _listed(settings: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(entries := settings.get(key) or [], list):
        raise InputError(f"_quarto.yml must have a list under {key!r}, not {entries!r}")
    return entries


def _inside(path: object) -> str:
    """The same path on every system, which leads nowhere outside the book."""
    if not isinstance(path, str) or re.search(r"^/|^\w:|[\\\0]|(^|/)\.\./", path):
        raise InputError(
            f"_quarto.yml has {path!r} where it needs a file inside the book's folder, "
            "such as chapters/intro.qmd"
        )
    return posixpath.normpath(path)
