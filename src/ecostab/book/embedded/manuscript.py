"""The pages of the book as one tree, numbered and with citations resolved."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase

from ecostab.book.embedded.numbering import is_numbered, number_page, resolve_references
from ecostab.book.embedded.pandoc import Node, attributes, node, write
from ecostab.book.embedded.source import parse_page
from ecostab.book.prepare import Notebooks
from ecostab.book.project import Page, Project


@dataclass(frozen=True)
class Manuscript:
    """`document` carries Pandoc's version and metadata, for writing any page's blocks.

    `explorables` holds the HTML that replaces some figures on a web page, by label.
    """

    document: Node
    pages: dict[Page, list[Node]]
    explorables: dict[str, str]


def assemble(
    project: Project,
    sources: Mapping[Page, str],
    notebooks: Notebooks,
    figures: Path,
    elsewhere: Mapping[str, str] | None = None,
) -> Manuscript:
    """With `elsewhere`, the names of labels on other pages, the pages stand alone unnumbered."""
    names: dict[str, str] = {}
    counts = Counter[bool]()
    sections = []
    explorables: dict[str, str] = {}
    for page, source in sources.items():
        document = parse_page(page.path, source, notebooks, figures, explorables)
        blocks, number = document["blocks"], ""
        if elsewhere is None and is_numbered(blocks[0]):
            counts[page.appendix] += 1
            position = counts[page.appendix]
            number = ascii_uppercase[position - 1] if page.appendix else str(position)
        names |= number_page(blocks, number, page.appendix)
        sections.append(node("Div", attributes(), blocks))
    cited = json.loads(
        write(
            document,
            resolve_references(sections, names, elsewhere or {}),
            "--to=json",
            "--citeproc",
            f"--bibliography={project.root / project.settings['bibliography']}",
            "--metadata=link-citations",
        )
    )
    pages = {page: section["c"][1] for page, section in zip(sources, cited["blocks"], strict=False)}
    return Manuscript(cited | {"meta": {}}, pages, explorables)
