"""The pages of the book as one tree, numbered and with citations resolved."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase

from ecostab.book.cells import Exhibit
from ecostab.book.embedded.numbering import is_numbered, number_page, resolve_references
from ecostab.book.embedded.pandoc import Node, attributes, lua_filter, node, nodes, replace, write
from ecostab.book.embedded.source import FIGURES, parse_page
from ecostab.book.findings import Finding
from ecostab.book.prepare import FILTER_DATA, Notebooks, filter_data
from ecostab.book.project import Page, Project
from ecostab.book.variant import Variant
from ecostab.errors import InputError

_FILTER = "style/findings.lua"


@dataclass(frozen=True)
class Manuscript:
    """`document` carries Pandoc's version and metadata, for writing any page's blocks.

    `exhibits` has the figures and tables, by label.
    """

    document: Node
    pages: dict[Page, list[Node]]
    exhibits: dict[str, Exhibit]

    @property
    def figures(self) -> dict[str, str]:
        """The SVG at each address that the pages use."""
        drawn = (label for label in self.exhibits if label.startswith("fig-"))
        return {f"{FIGURES}/{label}.svg": self.exhibits[label].content for label in drawn}


def assemble(
    project: Project,
    sources: Mapping[Page, str],
    notebooks: Notebooks,
    variant: Variant,
    elsewhere: Mapping[str, str] | None = None,
) -> Manuscript:
    """With `elsewhere`, the names of labels on other pages, the pages stand alone unnumbered."""
    names: dict[str, str] = {}
    counts = Counter[bool]()
    sections = []
    exhibits: dict[str, Exhibit] = {}
    for page, source in sources.items():
        document = parse_page(page.path, source, notebooks, exhibits)
        blocks, number = document["blocks"], ""
        if elsewhere is None and is_numbered(blocks[0]):
            counts[page.appendix] += 1
            position = counts[page.appendix]
            number = ascii_uppercase[position - 1] if page.appendix else str(position)
        names |= number_page(blocks, number, page.appendix)
        sections.append(node("Div", attributes(), blocks))
    # Its own name, for Pandoc's messages, unless that might be more than a name.
    name = Path(project.bibliography).name
    bibliography = name if re.fullmatch(r"\w[\w.-]*", name, re.ASCII) else "bibliography.bib"
    cited = json.loads(
        write(
            document,
            resolve_references(sections, names, elsewhere or {}),
            "--to=json",
            f"--lua-filter={_FILTER}",
            f"--metadata=findings:{FILTER_DATA}",
            "--citeproc",
            f"--bibliography={bibliography}",
            "--metadata=link-citations",
            files={
                **lua_filter(project, _FILTER),
                FILTER_DATA: filter_data(notebooks, variant),
                bibliography: project.read(project.bibliography),
            },
        )
    )
    for element in nodes(cited["blocks"]):
        marks = dict(element["c"][0][2]) if element["t"] == "Span" else {}
        if "finding" in marks and "holds" not in marks:
            raise InputError(f"{_FILTER} is missing or incomplete: it did not mark the findings")
    pages = {page: section["c"][1] for page, section in zip(sources, cited["blocks"], strict=False)}
    return Manuscript(cited | {"meta": {}}, pages, exhibits)


def stated_findings(manuscript: Manuscript) -> list[Finding]:
    """Each finding once, in the words of its first sentence, as the filter marked it."""
    spans: dict[str, tuple[str, list[Node]]] = {}
    for element in nodes(list(manuscript.pages.values())):
        if element["t"] == "Span" and "finding" in (settings := dict(element["c"][0][2])):
            holds, words = settings["holds"], element["c"][1]
            spans.setdefault(
                settings["finding"], (holds, words if holds == "true" else words[-1]["c"])
            )
    sentences = [
        node("Para", replace(words, _inline) or [node("Str", key)])
        for key, (_, words) in spans.items()
    ]
    text = write(manuscript.document, sentences, "--to=plain", strict=False).strip()
    return [
        Finding(key, statement, json.loads(holds))
        for (key, (holds, _)), statement in zip(
            spans.items(), filter(None, text.split("\n\n")), strict=True
        )
    ]


def _inline(element: Node) -> list[Node] | None:
    if element["t"] == "Math":  # a displayed formula would break the line
        return [node("Math", {"t": "InlineMath"}, " ".join(element["c"][1].split()))]
    return None
