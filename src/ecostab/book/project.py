"""The files of a book project, as _quarto.yml lists them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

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
        except yaml.YAMLError as error:
            raise InputError(f"_quarto.yml is not valid YAML: {error}") from None
        book = settings.get("book") if isinstance(settings, dict) else None
        if not isinstance(book, dict) or not book.get("chapters"):
            raise InputError("_quarto.yml lists no chapters under 'book'")
        return settings

    @cached_property
    def pages(self) -> list[Page]:
        book, pages = self.settings["book"], []
        for entry in book["chapters"]:
            if isinstance(entry, str):
                pages.append(Page(entry))
            else:
                first, *rest = entry["chapters"]
                pages += [Page(first, entry["part"]), *map(Page, rest)]
        return pages + [Page(path, appendix=True) for path in book.get("appendices", [])]

    @property
    def chapters(self) -> list[str]:
        """The names of the pages that have a notebook, in the order of the book."""
        names = [Path(page.path).stem for page in self.pages]
        return [name for name in names if self.notebook(name).is_file()]

    def page_of(self, chapter: str) -> Page:
        if chapter not in self.chapters:
            raise InputError(f"unknown chapter {chapter!r}; choose from {', '.join(self.chapters)}")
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
        try:
            return (self.root / path).read_text(encoding="utf-8-sig")
        except FileNotFoundError:
            raise InputError(f"the book needs {path}, which is not in {self.root}") from None
        except UnicodeDecodeError:
            raise InputError(f"{path} is not UTF-8 text; save it as UTF-8") from None
