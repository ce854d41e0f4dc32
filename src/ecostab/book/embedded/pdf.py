"""The PDF, through Typst, in the style that the Quarto edition also uses."""

import json
import shutil
from importlib.metadata import version
from pathlib import Path

import typst

from ecostab._files import replacing, write_text
from ecostab.book.embedded.manuscript import Manuscript
from ecostab.book.embedded.pandoc import Node, lua_filter, node, replace, write
from ecostab.book.fonts import report_missing_fonts
from ecostab.book.project import Project
from ecostab.errors import EcostabError
from ecostab.plots.letters import figure_font

_FILTER, _STYLE = "style/print.lua", "style/typst-show.typ"
_METADATA = ("title", "subtitle", "author", "release")
# The numbers are already in the text.
_PREAMBLE = """
#set heading(numbering: none)
#set figure(numbering: none)
#show figure.where(kind: table): set figure.caption(position: top)
"""


def write_pdf(project: Project, manuscript: Manuscript, folder: Path) -> None:
    """`folder` has the figures, and lies in a scratch folder."""
    blocks = [node("RawBlock", "typst", _PREAMBLE)]
    for page, content in manuscript.pages.items():
        if page.opens_part:
            title = json.dumps(page.opens_part, ensure_ascii=False)
            blocks.append(node("RawBlock", "typst", f"#part({title})"))
        blocks += replace(content, _numbered_equation)
    book = project.settings["book"] | {"release": version("ecostab")}
    # In the document, since a command line cannot carry every letter on every system.
    meta = {key: node("MetaString", str(book[key])) for key in _METADATA if key in book}
    text = write(
        manuscript.document | {"meta": meta},
        blocks,
        "--to=typst-citations",
        f"--lua-filter={_FILTER}",
        f"--template={_STYLE}",
        files={**lua_filter(project, _FILTER), _STYLE: project.read(_STYLE) + "\n$body$\n"},
    )
    # The system's fonts only where ours fall short, so that the book is the same everywhere.
    needs_more = report_missing_fonts("".join([text, *manuscript.figures.values()]))
    source, fonts = folder / "book.typ", folder.with_name("fonts")
    write_text(source, text)
    fonts.mkdir()
    for font in figure_font().parent.glob("DejaVuSans[.-]*"):
        shutil.copyfile(font, fonts / font.name)  # it has more scripts than Typst's own
    try:
        pdf = typst.compile(source, font_paths=[fonts], ignore_system_fonts=not needs_more)
    except typst.TypstError as error:
        raise EcostabError(f"Typst failed on {_STYLE} or on the text: {error}") from None
    with replacing(folder / project.pdf_name) as temporary:
        temporary.write_bytes(pdf)
    source.unlink()


def _numbered_equation(element: Node) -> list[Node] | None:
    if element["t"] != "Span" or element["c"][0][1] != ["equation"]:
        return None
    (label, _, settings), formula = element["c"]
    opening = f'#math.equation(block: true, numbering: _ => "({dict(settings)["number"]})", ['
    return [
        node("RawInline", "typst", opening),
        *formula,
        node("RawInline", "typst", f"]) <{label}>"),
    ]
