"""The book's machinery, on a tiny project with its own copy of the library."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from support import ROOT
from tiny_book import CHAPTER, check_both_formats, ecostab, words

from ecostab import InputError
from ecostab.book.embedded.edition import build_edition
from ecostab.book.prepare import prepare
from ecostab.book.project import Project
from ecostab.book.quarto import OLDEST


def test_the_book_has_numbers_references_and_literal_names(built):
    check_both_formats(built)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")
@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("echo 1.8.27", "Quarto 1.8.27 at .* is too old: the book needs 1.9 or later"),
        ("echo 'no share/version' >&2; exit 1", r"cannot start \(no share/version\).* activate"),
        ('[ "$1" = --version ] && echo 1.10.2', r"cannot start \(exit status 1\)"),
    ],
    ids=["old", "not activated", "launcher alone"],
)
def test_an_unusable_quarto_is_named_and_the_other_edition_is_built(book, tmp_path, script, reason):
    (tmp_path / "quarto").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "quarto").chmod(0o755)
    shutil.rmtree(book / "_book")
    run = ecostab(book, "book", path=str(tmp_path))
    assert run.returncode == 0 and re.search(reason, run.stderr)
    check_both_formats(book)


def test_every_file_asks_for_the_same_quarto():
    oldest = ".".join(map(str, OLDEST))
    for name in (
        "_quarto.yml",
        "environment.yml",
        "pyproject.toml",
        "README.md",
        "docs/command.md",
    ):
        named = re.findall(r"(?i)quarto[-a-z:\" >=]*(\d+\.\d+)", (ROOT / name).read_text("utf-8"))
        assert set(named) == {oldest}, name


def test_quarto_renders_the_same_book_from_a_clean_folder(book, quarto):
    for made in ("_book", "_executed"):
        shutil.rmtree(book / made)
    (book / "_variables.yml").unlink()
    for path in [*book.glob("**/*.qmd"), *book.glob("style/*"), book / "_quarto.yml"]:
        path.write_text(path.read_text("utf-8"), "utf-8", newline="\r\n")  # as git's autocrlf does
    (book / ".venv/package/notebooks").mkdir(parents=True)
    shutil.copy(book / "notebooks/tiny.ipynb", book / ".venv/package/notebooks")
    environment = os.environ | {"PYTHONPATH": str(book / "src"), "QUARTO_PYTHON": sys.executable}
    subprocess.run([quarto, "render"], cwd=book, env=environment, check=True)
    check_both_formats(book)
    assert not (book / "_book/.venv").exists()
    for file in filter(Path.is_file, (book / "_book").rglob("*")):
        assert book.parent.name.encode() not in file.read_bytes(), file

    run = ecostab(book, "book", "--to", "html", path=os.environ["PATH"])
    assert run.returncode == 0 and "rendering with Quarto" in run.stderr
    check_both_formats(book)

    (book / "chapters/extra.qmd").write_text("# Extra {#sec-extra}\n\nSee @fig-nowhere.\n")
    assert subprocess.run([quarto, "render"], cwd=book, env=environment).returncode


@pytest.mark.parametrize("edition", ["embedded", "quarto"])
def test_a_published_bound_keeps_its_sign(book, request, edition):
    path = os.environ["PATH"] if edition == "quarto" and request.getfixturevalue("quarto") else ""
    (book / "data/published.csv").write_text("id,source,quantity,published\ntiny.webs,p 1,n,>9.5\n")
    (book / "chapters/extra.qmd").write_text(
        "# E {#sec-extra}\n\nAt {{< var published.tiny_webs >}}."
    )
    assert ecostab(book, "book", "--to", "html", path=path).returncode == 0
    assert "At >9.5." in words((book / "_book/chapters/extra.html").read_text("utf-8"))


def test_an_unchanged_notebook_is_not_run_again(book):
    (book / "chapters/tiny.qmd").write_text(CHAPTER + "\nMore prose.\n")
    run = ecostab(book, "claims", "--json")
    assert "running" not in run.stderr
    (claim,) = json.loads(run.stdout)
    assert {
        "id": "tiny.webs",
        "published": 17,
        "computed": 17,
        "verdict": "reproduced",
    }.items() <= claim.items()


@pytest.mark.parametrize(
    ("name", "old", "new", "result"),
    [
        (
            "src/ecostab/chapter/claims.py",
            'return "reproduced" if',
            'return "close" if',
            "17 close",
        ),
        ("notebooks/tiny.ipynb", "webs = 17", "webs = 30", "17 30 differs"),
        ("data/published.csv", ",17", ",18", "18 17 close"),
    ],
    ids=["library", "parameter", "data"],
)
def test_an_edit_reruns_the_notebook(book, name, old, new, result):
    (book / name).write_bytes((book / name).read_bytes().replace(old.encode(), new.encode()))
    run = ecostab(book, "claims")
    assert "running tiny.ipynb" in run.stderr and result in words(run.stdout)


def test_a_claim_that_no_notebook_records_fails_the_build(book):
    with (book / "data/published.csv").open("a") as file:
        file.write("tiny.more,Sec 2,more,1\n")
    run = ecostab(book, "book")
    assert run.returncode == 2 and "has not recorded tiny.more" in run.stderr


def test_recompute_uses_no_stored_ensemble(book):
    run = ecostab(book, "book", "--to", "html", "--recompute")
    assert run.returncode == 0 and "running tiny.ipynb" in run.stderr
    assert len(list(book.glob("_executed/ensembles/*.parquet"))) == 1


def test_a_failing_notebook_is_one_line_and_keeps_the_last_book(book):
    notebook = book / "notebooks/tiny.ipynb"
    working = notebook.read_text()
    notebook.write_text(working.replace("import panels", "import panels; 1 / 0"))
    run = ecostab(book, "book")
    notebook.write_text(working)
    assert run.returncode == 1 and "ZeroDivisionError" in run.stderr
    assert "Traceback" not in run.stderr
    check_both_formats(book)


def test_a_rerun_may_not_overwrite_the_sources(book):
    run = ecostab(book, "run", "tiny", "--out", "notebooks")
    assert run.returncode == 2 and "belongs to the book" in run.stderr


@pytest.mark.parametrize(
    ("markup", "message"),
    [
        ("See @fig-nowhere.", "@fig-nowhere is neither"),
        ("As @nobody2020 says.", "@nobody2020 is neither"),
        ("## Again {#sec-tiny}", "more than once"),
        ("{{< var tiny.nothing >}}", "no notebook computes"),
        ("{{< embed /_executed/tiny.ipynb#fig-none >}}", "labelled fig-none"),
        ("[It is so.]{finding=tiny.nothing}", "no notebook computes the finding tiny.nothing"),
        ("[It is so.]{finding=tiny.webs:differs}", "tiny.webs:differs: does not hold"),
        ("{{< video clip.mp4 >}}", "shortcode video"),
        ("::: {.callout-note}\nHello\n:::", "this Div"),
        ("```{python}\n1 + 1\n```", "this Code"),
        ("<b>raw</b>", "this RawInline"),
    ],
)
def test_markup_that_cannot_be_resolved_fails_the_build(book, markup, message, monkeypatch):
    notebook = nbformat.read(book / "_executed/tiny.ipynb", 4)
    monkeypatch.setattr("ecostab.book.prepare.current_notebooks", lambda *_: {"tiny": notebook})
    (book / "chapters/tiny.qmd").write_text(f"{CHAPTER}\n{markup}\n")
    project = Project(book)
    with pytest.raises(InputError, match=message):
        build_edition(project, prepare(project, project.pages), {}, ["html"])
