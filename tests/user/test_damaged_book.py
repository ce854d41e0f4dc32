"""Each file of the book, damaged or saved in another way, works or is named in a message."""

import codecs
import copy
import json
import re
import shutil

import nbformat
import pytest
from support import ROOT
from tiny_book import check_both_formats

from ecostab import InputError
from ecostab.book import execution, quarto
from ecostab.book.notebook import changed_parameters
from ecostab.chapter.claims import published_claims
from ecostab.cli import main
from ecostab.studies.atlas.collection import files as atlas
from ecostab.studies.measured import sources as measured
from ecostab.webs import species


def saved(change):
    return lambda path: path.write_bytes(change(path.read_text(encoding="utf-8")))


def folder_instead(path):
    path.unlink()
    path.mkdir()


# Each with the words that give the cause, where those are the same for every file.
DAMAGE = {
    "UTF-16": (saved(lambda text: text.encode("utf-16")), "UTF-8"),
    "UTF-16 without a mark": (saved(lambda text: text.encode("utf-16-le")), "UTF-8"),
    "Latin-1": (saved(lambda text: f"{text}\n# é\n".encode("latin-1", "replace")), "UTF-8"),
    "empty": (saved(lambda _: b""), ""),
    "truncated": (saved(lambda text: text.encode()[: len(text) // 2 + 3]), ""),
    "a list": (saved(lambda _: b"[1, 2]"), ""),
    "missing": (lambda path: path.unlink(), ""),
    "a folder": (folder_instead, ""),
}
SOURCES = [
    "_quarto.yml",
    "_parameters.yml",
    "index.qmd",
    "chapters/tiny.qmd",
    "references.bib",
    "notebooks/tiny.ipynb",
    "data/published.csv",
    *(f"style/{name}" for name in ("findings.lua", "print.lua", "typst-show.typ", "shared.css")),
]
HARMLESS = {
    "_quarto.yml": {"truncated"},  # it loses only what Quarto alone reads
    "index.qmd": {"truncated"},
    "_parameters.yml": {"UTF-16", "empty", "missing"},
    "style/print.lua": {"missing"},  # the first release had none
    "style/shared.css": {"empty", "truncated", "a list", "missing"},
}


@pytest.fixture
def book(built, tmp_path, monkeypatch, cache):
    """Without Quarto or a library of its own, and with a notebook that runs in no time."""
    root = shutil.copytree(built, tmp_path / "book", ignore=shutil.ignore_patterns("src", "_book"))
    (root / "_parameters.yml").write_text("tiny: {webs: 17}\n", encoding="utf-8")
    executed = nbformat.read(root / "_executed/tiny.ipynb", 4)

    def execute(path, parameters, _):
        changed_parameters(path, parameters)
        return copy.deepcopy(executed)

    def no_quarto():
        raise quarto.NoQuartoError("Quarto is not installed")

    monkeypatch.setattr(execution, "_execute", execute)
    monkeypatch.setattr(quarto, "find_quarto", no_quarto)
    monkeypatch.chdir(root)
    return root


def refusal(capsys, *command):
    assert main(command) in (1, 2)
    return capsys.readouterr().err.partition("ecostab: error: ")[2].replace("\\", "/")


@pytest.mark.parametrize("kind", DAMAGE)
@pytest.mark.parametrize("name", SOURCES)
def test_a_damaged_source_is_named(book, name, kind, capsys):
    damage, cause = DAMAGE[kind]
    damage(book / name)
    if kind in HARMLESS.get(name, ()):
        assert main(["book", "--to", "pdf" if name.endswith(".lua") else "html"]) == 0
    elif (name, kind) == ("chapters/tiny.qmd", "a list"):
        assert "@sec-tiny is neither a label" in refusal(capsys, "book")
    else:
        message = refusal(capsys, "book")
        assert name in message and cause in message


@pytest.mark.parametrize("kind", ["UTF-16", "empty", "missing", "a folder"])
@pytest.mark.parametrize("name", ["_quarto.yml", "notebooks/tiny.ipynb", "style/findings.lua"])
def test_a_rerun_names_it_too(book, name, kind, capsys):
    DAMAGE[kind][0](book / name)
    assert name in refusal(capsys, "run", "tiny")


def test_files_saved_on_windows_give_the_same_book(book, built):
    for path in {*(book / name for name in SOURCES), *book.glob("data/*.csv")}:
        lines = path.read_text(encoding="utf-8").replace("\n", "\r\n")
        path.write_bytes(codecs.BOM_UTF8 + lines.encode())
    assert main(["book"]) == 0
    check_both_formats(book)
    for page in ("index.html", "chapters/tiny.html", "chapters/references.html"):
        assert (book / "_book" / page).read_bytes() == (built / "_book" / page).read_bytes()


@pytest.mark.parametrize("kind", DAMAGE)
def test_what_the_build_made_is_made_again(book, built, kind, capsys):
    made = [book / "_variables.yml", *filter(lambda p: p.is_file(), book.glob("_executed/**/*"))]
    for path in made:
        DAMAGE[kind][0](path)
    if kind == "a folder":
        assert "cannot write" in (message := refusal(capsys, "book")) and "tiny.ipynb" in message
    else:
        assert main(["book", "--to", "html"]) == 0
        for name in ("_variables.yml", "_executed/findings.json", "_book/chapters/extra.html"):
            remade, first = ((root / name).read_text("utf-8") for root in (book, built))
            assert remade == re.sub(r'<p><a href="[^"]+pdf">.*</p>', "", first)
        assert nbformat.read(book / "_executed/tiny.ipynb", 4).cells


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("_quarto.yml", "  - index.qmd", "  - 7", "has 7 where"),
        ("_quarto.yml", "  - index.qmd", "  - ../index.qmd", "inside the book's folder"),
        ("_quarto.yml", "part: Small things", "text: Small things", "where it needs a file"),
        ("_quarto.yml", "appendices:\n  - ", "appendices: ", "a list under 'appendices'"),
        ("_quarto.yml", "bibliography: references.bib", "", "'bibliography'"),
        ("_quarto.yml", "output-file: ecostab", "", "'output-file'"),
        ("_quarto.yml", "output-file: ecostab", "date: 2024-13-45", "not valid YAML"),
        ("_parameters.yml", "17", "[" * 3000, "not valid YAML"),
        ("notebooks/tiny.ipynb", '"cells": [', '"cells": [3,', "not a readable notebook"),
        ("notebooks/tiny.ipynb", '"nbformat": 4', '"nbformat": 9', "not a readable notebook"),
        ("notebooks/tiny.ipynb", '"source"', '"sauce"', "not a readable notebook"),
        ("notebooks/tiny.ipynb", "(ecostab.ChapterParameters)", "", "needs a class Parameters"),
        ("references.bib", "year = {2023},\n}", "year = {{2023,", "Pandoc failed"),
        ("data/published.csv", ",17", ",seventeen", "must be a number"),
        ("data/published.csv", ",17", ",nan", "must be a number"),
        ("data/published.csv", ",17", ",17\ntiny.webs,Sec 2,webs,18", "two rows"),
    ],
    ids=lambda value: value[:24],
)
def test_a_wrong_shape_is_explained(book, name, old, new, cause, capsys):
    text = (book / name).read_text(encoding="utf-8")
    assert old in text
    (book / name).write_text(text.replace(old, new), encoding="utf-8")
    message = refusal(capsys, "book")
    assert name in message and cause in message


@pytest.mark.parametrize("kind", ["UTF-16", "Latin-1", "missing", "a folder", "BOM"])
@pytest.mark.parametrize("name", ["style/book.scss", "chapters/tiny.qmd"])
def test_what_quarto_would_misread_is_named(book, name, kind, monkeypatch, capsys):
    monkeypatch.setattr(quarto, "find_quarto", lambda: "never called")
    damage, _ = DAMAGE.get(kind, (saved(lambda text: text.encode("utf-8-sig")), ""))
    damage(book / name)
    assert name in refusal(capsys, "book")


def test_a_style_sheet_is_no_template(book):
    (book / "style/shared.css").write_text("@media print{#a{color:red}}", encoding="utf-8")
    assert main(["book", "--to", "html"]) == 0
    assert "@media print{#a{color:red}}" in (book / "_book/index.html").read_text("utf-8")


def test_a_damaged_record_in_the_cache_is_made_again(book, cache, capsys):
    (book / "_executed/tiny.ipynb").unlink()
    assert main(["run", "tiny"]) == 0
    (record,) = cache.glob("records/*.json")
    record.write_text('{"findings": 3}', encoding="utf-8")
    capsys.readouterr()
    assert main(["run", "tiny", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["numbers"][0]["book"]["value"] == 17


TABLES = {
    "beaufort_species.csv": lambda: species._read_table.__wrapped__("beaufort_species.csv"),
    "beaufort_newcomers.csv": lambda: species._read_table.__wrapped__("beaufort_newcomers.csv"),
    "published.csv": published_claims,
    "atlas_webs.csv": lambda: atlas.collected_webs(atlas.catalogue()),
    "measured_webs.csv": lambda: measured.published_webs(measured.catalogue()),
    "measured_files.csv": lambda: measured.published_webs(measured.catalogue()),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_of_data_is_read_from_windows_and_named_if_damaged(book, name):
    path, text = book / "data" / name, (ROOT / "data" / name).read_text(encoding="utf-8")
    path.write_bytes(text.encode())
    whole = TABLES[name]()
    path.write_bytes(codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode())
    assert TABLES[name]() == whole
    mid_row = saved(lambda text: text[: text.rindex("\n", 0, -1) + 5].encode()), ""
    for damage, cause in (DAMAGE | {"truncated": mid_row}).values():
        path.write_bytes(text.encode())
        damage(path)
        with pytest.raises(InputError, match=f"{name}.*{cause}"):
            TABLES[name]()
