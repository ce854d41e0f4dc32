"""The appendices that list things stay in step with what they list."""

import pkgutil
import re
from collections import defaultdict

import nbformat
from support import ROOT

import ecostab
from ecostab.cli import commands

FIGURES_BY_CHAPTER = {1: 9, 2: 19, 3: 11, 4: 11}
TABLES_BY_CHAPTER = {2: 3, 3: 1, 4: 3}


def test_the_concordance_agrees_with_the_captions_and_misses_nothing():
    captioned = defaultdict(list)
    for path in ROOT.glob("notebooks/*.ipynb"):
        for cell in nbformat.read(path, 4).cells:
            if found := re.search(
                r"(Figure|Table) (\d\.\d+)[^.]* of the dissertation", cell.source
            ):
                captioned[found.groups()] += re.findall(r"#\| label: (\S+)", cell.source)
    text = (ROOT / "chapters/concordance.qmd").read_text(encoding="utf-8")
    parts = zip(("Figure", "Table"), text.split("| Their table"), strict=True)
    listed = {
        (kind, number): re.findall(r"@([\w-]+)", rest)
        for kind, part in parts
        for number, rest in re.findall(r"^\| (\d\.\d+) \|(.*)", part, re.MULTILINE)
    }
    assert listed == captioned
    assert list(listed) == [
        (kind, f"{chapter}.{number + 1}")
        for kind, counts in (("Figure", FIGURES_BY_CHAPTER), ("Table", TABLES_BY_CHAPTER))
        for chapter, count in counts.items()
        for number in range(count)
    ]


def test_the_reference_has_every_public_name_and_command():
    text = (ROOT / "chapters/reference.qmd").read_text(encoding="utf-8")
    assert set(re.findall(r"`(\w+)`", text)) >= set(ecostab.__all__)
    names = {module.name for module in pkgutil.iter_modules(commands.__path__)}
    assert set(re.findall(r"`ecostab (\w+)", text)) == names


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(ecostab, name).__doc__ for name in ecostab.__all__)
