"""Findings, reruns and variants, on the tiny book. Its findings fail from 20 and 25 webs up."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest
from tiny_book import ecostab, words

FEW = "Awender (2023, sec. 2) drew more than our {} webs, at b = 0."


def plain(text):
    return " ".join(text.split())


def asserted(page):
    """The words of a page that are not struck out."""
    return words(re.sub(r"(?s)<del>.*?</del>", "", page))


def test_a_rerun_opens_with_what_changed_and_asserts_nothing_that_fails(book):
    run = ecostab(book, "run", "tiny", "-p", "webs", "30")
    assert run.stdout.split() == [
        str(Path("runs/tiny/tiny").with_suffix(s)) for s in (".ipynb", ".html")
    ]
    for line in ("webs = 30 (book: 17)", "Webs drawn: 30 (book: 17)", FEW.format(30)):
        assert line in plain(run.stderr)
    assert run.stderr.count("running") == 1  # the built book has the defaults' results
    page = (book / "runs/tiny/tiny.html").read_text(encoding="utf-8")
    opening, _, text = page.partition("<h1")
    assert "webs3017" in words(opening) and "Webs drawn3017" in words(opening)
    assert "upholds 1, contradicts 3 and leaves 0" in words(opening)
    assert words(text).count("Does not hold in this run:") == 3
    assert "The spare webs number 20." in asserted(text)
    for claim in ("drew more than", "Both hold", "It is not there", 'alt="It is empty'):
        assert claim not in asserted(page) and (claim in page) != claim.startswith("alt")


def test_a_missing_value_is_never_asserted_even_outside_a_finding(book):
    run = ecostab(book, "run", "tiny", "-p", "webs", "5", "--json")
    report = json.loads(run.stdout)
    assert report["parameters"] == {"webs": 5} and report["changed"] == ["webs"]
    assert [(f["id"], f["holds"], f["book"]) for f in report["findings"]] == [
        ("tiny.few", True, True),
        ("tiny.spare", None, True),
        ("tiny.few tiny.webs:reproduced", False, True),
        ("tiny.empty", True, True),
    ]
    assert plain(report["findings"][0]["statement"]) == FEW.format(5)
    (number,) = report["numbers"]
    assert (number["value"], number["book"]["value"]) == (5, 17)
    text = (book / "runs/tiny/tiny.html").read_text(encoding="utf-8").partition("<h1")[2]
    assert (
        words(text).count("Undecided in this run:") == 2
        and "spare" not in asserted(text).split("Code")[0]
    )


def test_without_a_built_book_the_defaults_are_run_once(book, cache):
    (book / "_executed/tiny.ipynb").unlink()
    for notebooks in (2, 1):
        run = ecostab(book, "run", "tiny", "-p", "webs", "12")
        assert run.stderr.count("running") == notebooks and "12 (book: 17)" in run.stderr
    assert not (book / "_executed/tiny.ipynb").exists()


def test_vary_shows_where_each_finding_stops(book):
    run = ecostab(book, "run", "tiny", "--vary", "webs", "30", "5", "22", "17", "--json")
    runs = json.loads(run.stdout)["runs"]
    assert [(each["parameters"]["webs"], each["findings"][0]["holds"]) for each in runs] == [
        (30, False),
        (5, True),
        (22, False),
        (17, True),
    ]
    page = (book / "runs/tiny/tiny.html").read_text(encoding="utf-8")
    assert "✓✓✗✗ Does not hold at 22, 30" in words(page) and "?✓✓✓ Undecided at 5" in words(page)
    assert "Webs drawn5172230" in words(page) and 'src="data:image/svg+xml' in page
    for link, webs in re.findall(r'<a href="(run-[^"]+)">(\d+)<', page)[:4]:
        assert f"We drew {webs} webs" in words((book / "runs/tiny" / link).read_text("utf-8"))


@pytest.mark.parametrize(
    "options",
    [["webs"], ["webs", "3", "many"], ["web", "3"], ["webs", "3", "-p", "webs", "4"]],
    ids=" ".join,
)
def test_a_bad_vary_is_refused_before_any_run(book, options):
    run = ecostab(book, "run", "tiny", "--vary", *options)
    assert run.returncode == 2 and "running" not in run.stderr and not (book / "runs").exists()


def test_with_the_defaults_a_finding_that_fails_stops_the_build(book):
    notebook = book / "notebooks/tiny.ipynb"
    notebook.write_text(notebook.read_text().replace("webs < 25", "webs < 15"))
    (book / "_parameters.yml").write_text("tiny:\n  webs: 17\n")  # still the default
    run = ecostab(book, "book")
    assert run.returncode == 2 and "tiny.empty: does not hold" in run.stderr


def check_variant(book):
    page = (book / "_book/chapters/tiny.html").read_text(encoding="utf-8")
    printed = plain(
        " ".join(p.extract_text() for p in pypdf.PdfReader(book / "_book/ecostab.pdf").pages)
    )
    for text in (words(page), printed):
        assert "We drew 30 webs" in text and text.count("Does not hold in this run:") == 3
        assert "variant of the book, which runs tiny with webs = 30." in text
    assert "drew more than" not in asserted(page) and "It is not there" not in asserted(page)
    assert "variant of the book" in (book / "_book/index.html").read_text(encoding="utf-8")


def test_a_file_of_parameters_makes_a_variant(book):
    (book / "other.yml").write_text("tiny: {webs: 30}", encoding="utf-16")
    assert ecostab(book, "book", "--parameters", "other.yml").returncode == 0
    check_variant(book)
    assert ecostab(book, "book", "--to", "html").returncode == 0
    assert "We drew 17" in words((book / "_book/chapters/tiny.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("webs: 30", "names and values under each chapter"),
        ("tiny: [", "not valid YAML"),
        ("tiny: {webs: 3}\ntiny: {webs: 4}", "'tiny' is given twice"),
        ("tinny: {webs: 30}", "unknown chapter 'tinny'"),
        ("tiny: {web: 30}", "under tiny: unknown parameter 'web'"),
    ],
)
def test_a_bad_file_of_parameters_is_named(book, text, message):
    (book / "_parameters.yml").write_text(text)
    run = ecostab(book, "book")
    assert run.returncode == 2 and "_parameters.yml" in run.stderr and message in run.stderr


def test_quarto_reads_that_file_and_refuses_its_own_parameters(book, quarto):
    def render(*options):
        environment = os.environ | {
            "PYTHONPATH": str(book / "src"),
            "QUARTO_PYTHON": sys.executable,
        }
        command = [quarto, "render", *options]
        return subprocess.run(
            command, cwd=book, env=environment, capture_output=True, errors="replace"
        )

    run = render("chapters/tiny.qmd", "-P", "webs:30")
    assert run.returncode and "_parameters.yml" in run.stdout + run.stderr
    (book / "_parameters.yml").write_text("tiny:\n  webs: 30\n")
    assert render().returncode == 0
    check_variant(book)
