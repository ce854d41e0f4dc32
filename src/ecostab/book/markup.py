"""The shortcodes, labels and references in the book's sources."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import count
from pathlib import PurePosixPath
from string import ascii_uppercase
from typing import NamedTuple

from ecostab.book.project import Project
from ecostab.errors import InputError

SHORTCODE = re.compile(r"\{\{<\s*(\S+)\s*(.*?)\s*>\}\}")
KINDS = ("fig", "tbl", "eq", "sec")
_LABEL = re.compile(rf"#((?:{'|'.join(KINDS)})-[\w-]+)(?=[\s}}>])")
_REFERENCE = re.compile(r"(?<![\w\\])@(\w[\w-]*\w)")
_CODE = re.compile(r"^```.*?^```|`[^`\n]*`", re.DOTALL | re.MULTILINE)


class Embed(NamedTuple):
    chapter: str
    label: str

    @classmethod
    def parse(cls, argument: str) -> "Embed":
        path, _, label = argument.partition("#")
        return cls(PurePosixPath(path).stem, label)


def arguments(source: str, shortcode: str) -> list[str]:
    return [argument for name, argument in SHORTCODE.findall(source) if name == shortcode]


def labels(source: str) -> list[str]:
    return _LABEL.findall(_CODE.sub("", source))


def numbered_chapters(project: Project) -> dict[str, dict[str, str]]:
    """By the label of its title, each numbered page's `name`, such as "Appendix B", and `path`."""
    numbers = {False: map(str, count(1)), True: iter(ascii_uppercase)}
    found = {}
    for page in project.pages:
        title = project.read(page.path).partition("\n")[0]
        if ".unnumbered" not in title:
            kind, number = "Appendix" if page.appendix else "Chapter", next(numbers[page.appendix])
            for label in labels(title):
                found[label] = {"name": f"{kind}\u00a0{number}", "path": page.path}
    return found


def check_references(project: Project) -> None:
    """Refuse what Quarto only warns of: a cross-reference or citation that leads nowhere."""
    sources = {page.path: project.read(page.path) for page in project.pages}
    defined = Counter(label for source in sources.values() for label in labels(source))
    if repeated := [label for label, times in defined.items() if times > 1]:
        places = ", ".join(path for path, text in sources.items() if repeated[0] in labels(text))
        raise InputError(f"the label {repeated[0]} is defined more than once, in {places}")
    cited = re.findall(r"@\w+\{([^,\s]+),", project.read(project.bibliography))
    for path, source in sources.items():
        for key in _REFERENCE.findall(_CODE.sub("", source)):
            if key not in defined and key not in cited:
                raise InputError(f"{path}: @{key} is neither a label nor in {project.bibliography}")


def variable(name: str, variables: Mapping[str, Mapping[str, str]], path: str) -> str:
    group, _, key = name.partition(".")
    if key not in variables.get(group, {}):
        raise InputError(f"{path}: no notebook computes the variable {name}")
    return variables[group][key]
