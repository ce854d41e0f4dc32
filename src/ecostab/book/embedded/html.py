"""Linked HTML pages that need no network."""

import base64
import posixpath
import shutil
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ecostab._files import read_text, write_text
from ecostab.book.embedded.manuscript import Manuscript
from ecostab.book.embedded.pandoc import Node, attributes, node, nodes, plain_text, replace, write
from ecostab.book.findings import WORDS
from ecostab.book.project import Page, Project

_HERE = Path(__file__).parent


def write_site(project: Project, manuscript: Manuscript, folder: Path, with_pdf: bool) -> None:
    homes = {
        element["c"][1 if element["t"] == "Header" else 0][0]: _address(page)
        for page, blocks in manuscript.pages.items()
        for element in nodes(blocks)
        if element["t"] in ("Header", "Figure", "Table", "Span", "Div")
    }
    contents = [
        {"address": _address(page), "title": plain_text(blocks[0]["c"][2]), "part": page.opens_part}
        for page, blocks in manuscript.pages.items()
    ]
    for position, (page, blocks) in enumerate(manuscript.pages.items()):
        root = "../" * page.path.count("/")
        for element in nodes(blocks):
            if element["t"] == "Image":
                element["c"][2][0] = root + element["c"][2][0]
            elif element["t"] == "Link" and (target := element["c"][2][0])[1:] in homes:
                element["c"][2][0] = root + homes[target[1:]] + target
        file = folder / _address(page)
        file.parent.mkdir(parents=True, exist_ok=True)
        place = {"root": root, "contents": contents, "position": position, "pdf": with_pdf}
        if (source := project.notebook(file.stem)).is_file():
            shutil.copyfile(source, file.with_name(source.name))
            place["notebook"] = source.name
        write_text(file, _render(project, manuscript, page, **place))


def single_page(project: Project, manuscript: Manuscript, **context: Any) -> str:
    """The manuscript's only page, with its figures inside."""
    ((page, blocks),) = manuscript.pages.items()
    for element in nodes(blocks):
        if element["t"] == "Image":
            encoded = base64.b64encode(manuscript.figures[element["c"][2][0]].encode()).decode()
            element["c"][2][0] = f"data:image/svg+xml;base64,{encoded}"
    return _render(project, manuscript, page, **context)


def fill_template(template: str, project: Project, /, **context: Any) -> str:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_HERE), autoescape=True)
    shared = project.root / "style" / "shared.css"
    context["shared_style"] = read_text(shared) if shared.exists() else ""
    return environment.get_template(template).render(
        book=project.settings["book"], version=version("ecostab"), words=WORDS, **context
    )


def _address(page: Page) -> str:
    return posixpath.splitext(page.path)[0] + ".html"


def _render(project: Project, manuscript: Manuscript, page: Page, **context: Any) -> str:
    blocks = manuscript.pages[page]
    sections: list[dict[str, str]] = []
    for heading in (
        block["c"] for block in blocks if block["t"] == "Header" and block["c"][0] == 2
    ):
        heading[1][0] = heading[1][0] or f"section-{len(sections) + 1}"
        sections.append({"label": heading[1][0], "title": plain_text(heading[2])})

    def with_cell(element: Node) -> list[Node] | None:
        if element["t"] not in ("Figure", "Table"):
            return None
        shown = manuscript.exhibits.get(element["c"][0][0])
        if element["t"] == "Table":  # a wide one scrolls by itself on a phone
            element = node("Div", attributes("", "scroll"), [element])
        elif shown and shown.explorable:
            element["c"][2] = [node("RawBlock", "html", shown.explorable)]
        return [element, *(_folded(shown.code) if shown else [])]

    body = write(manuscript.document, replace(blocks, with_cell), "--to=html", "--mathml")
    title = plain_text(blocks[0]["c"][2])
    return fill_template("page.html", project, title=title, sections=sections, body=body, **context)


def _folded(code: str) -> list[Node]:
    return [
        node("RawBlock", "html", '<details class="code-fold"><summary>Code</summary>'),
        node("CodeBlock", attributes("", "python"), code),
        node("RawBlock", "html", "</details>"),
    ]
