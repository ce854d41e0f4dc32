"""From a chapter's Quarto source to Pandoc's tree, with variables and embeds filled in."""

import json
import re

from ecostab.book import markup
from ecostab.book.cells import Exhibit, embedded
from ecostab.book.embedded.pandoc import Node, nodes, pandoc
from ecostab.book.prepare import Notebooks, variables
from ecostab.errors import EcostabError, InputError

FIGURES = "figures"
_EQUATION = re.compile(r"(\$\$(?:(?!\$\$).)+\$\$)[ \t]*\{#(eq-[\w-]+)\}", re.DOTALL)
_PLAIN_ELEMENTS = """
    Para Plain Header BulletList OrderedList BlockQuote CodeBlock Table Figure Image Link Cite
    Str Space SoftBreak Emph Strong Superscript Subscript Code Quoted SingleQuote DoubleQuote
    Math InlineMath DisplayMath AuthorInText NormalCitation SuppressAuthor Decimal Period
    AlignLeft AlignRight AlignDefault ColWidth ColWidthDefault
"""


def parse_page(path: str, source: str, notebooks: Notebooks, exhibits: dict[str, Exhibit]) -> Node:
    """The page's tree. Its figures and tables are added to `exhibits`."""
    values = variables(notebooks)

    def expand(match: re.Match[str]) -> str:
        name, argument = match.groups()
        if name == "var":
            return markup.variable(argument, values, path)
        if name != "embed":
            raise InputError(f"{path}: the embedded edition does not know the shortcode {name}")
        chapter, label = markup.Embed.parse(argument)
        shown = exhibits[label] = embedded(notebooks, chapter, label, path)
        caption = markup.SHORTCODE.sub(expand, shown.caption)
        if label.startswith("tbl-"):
            return f"{shown.content}\n\n: {caption} {{#{label}}}"
        described = json.dumps(shown.alt, ensure_ascii=False)
        return f"![{caption}]({FIGURES}/{label}.svg){{#{label} alt={described}}}"

    text = _EQUATION.sub(r"[\1]{#\2 .equation}", markup.SHORTCODE.sub(expand, source))
    try:
        document = json.loads(pandoc(text, "--from=markdown-auto_identifiers", "--to=json"))
    except EcostabError as error:
        raise InputError(f"{path}: {error}") from None
    _refuse_unknown_markup(path, document)
    return document


def _refuse_unknown_markup(path: str, document: Node) -> None:
    blocks = document["blocks"]
    if document["meta"] or not blocks or blocks[0]["t"] != "Header" or blocks[0]["c"][0] != 1:
        raise InputError(f"{path} must begin with its title, as a heading of level 1")
    known = set(_PLAIN_ELEMENTS.split())
    for element in nodes(blocks):
        kind, content = element["t"], element.get("c", [])
        if kind in ("Div", "Span"):
            fine = content[0][0] == "refs" or content[0][1] == ["equation"]
            fine |= kind == "Span" and "finding" in dict(content[0][2])
        elif kind in ("Code", "CodeBlock"):
            fine = not re.match(r"\{\w+", content[1]) and "{" not in "".join(content[0][1])
        elif kind == "Header":
            fine = set(content[1][1]) <= {"unnumbered"}
        elif kind == "Image":
            fine = content[2][0].startswith(f"{FIGURES}/")
        else:
            fine = kind in known
        if not fine:
            sample = json.dumps(content, ensure_ascii=False)[:80]
            raise InputError(f"{path}: the embedded edition does not know this {kind}: {sample}")
