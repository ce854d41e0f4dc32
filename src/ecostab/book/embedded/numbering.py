"""Number headings, figures, tables and equations, and resolve the references to them."""

from collections import Counter
from collections.abc import Mapping

from ecostab.book.embedded.pandoc import Node, attributes, node, nodes, plain_text, replace
from ecostab.book.markup import KINDS
from ecostab.errors import InputError

_NAMES = {"Figure": "Figure", "Table": "Table", "Span": "Equation"}


def is_numbered(heading: Node) -> bool:
    return "unnumbered" not in heading["c"][1][1]


def number_page(blocks: list[Node], chapter: str, appendix: bool) -> dict[str, str]:
    """Write the numbers into a page; `chapter` is "" if it has none. Returns each label's name."""
    prefix = f"{chapter}." if chapter else ""
    names, counts = {}, Counter[str]()
    sections = [0] * 5
    for element in list(nodes(blocks)):
        kind, content = element["t"], element.get("c", [])
        if kind == "Header":
            level, (label, _, _), title = content
            if level > 1:
                sections[level - 2 :] = [sections[level - 2] + 1] + [0] * (6 - level)
            if chapter and is_numbered(element):
                number = ".".join([chapter, *map(str, sections[: level - 1])])
                name = "Section" if level > 1 else "Appendix" if appendix else "Chapter"
                names[label] = f"{name}\u00a0{number}"
                title.insert(0, node("Str", f"{number}\u2002"))
            else:
                names[label] = f"“{plain_text(title)}”"
        elif kind in _NAMES and content[0][0]:
            counts[kind] += 1
            number = f"{prefix}{counts[kind]}"
            name = names[content[0][0]] = f"{_NAMES[kind]}\u00a0{number}"
            if kind == "Span":
                content[0][2].append(["number", number])
            else:
                content[1][1][0]["c"].insert(0, node("Str", f"{name}: "))
    names.pop("", None)
    return names


def resolve_references(
    blocks: list[Node], names: Mapping[str, str], elsewhere: Mapping[str, str]
) -> list[Node]:
    """Turn @fig-x into a link. A label in `elsewhere` is outside the document and gets words."""

    def resolve(element: Node) -> list[Node] | None:
        if element["t"] != "Cite":
            return None
        keys = [citation["citationId"] for citation in element["c"][0]]
        if not any(key.partition("-")[0] in KINDS for key in keys):
            return None
        if len(keys) > 1:
            raise InputError(f"the embedded edition needs {', '.join(keys)} referred to one by one")
        (key,) = keys
        if key in names:
            return [node("Link", attributes(), [node("Str", names[key])], [f"#{key}", ""])]
        if key in elsewhere:
            return [node("Str", elsewhere[key])]
        raise InputError(f"@{key} refers to no label")

    return replace(blocks, resolve)
