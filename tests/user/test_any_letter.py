"""Any character in a path, a parameter or a name, under any encoding of the console."""

import json
import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import nbformat
import pypdf
import pytest
from support import visible_text
from tiny_book import check_both_formats, ecostab

from ecostab import _files
from ecostab._text import as_markdown
from ecostab.book import fonts
from ecostab.book.cells import exhibit
from ecostab.chapter.parameters import spelt_value
from ecostab.cli import main, report_errors
from ecostab.errors import EcostabError
from ecostab.plots.letters import as_svg
from ecostab.plots.theme import literal, panels

ODD = "-{a} {0 'b' 5%20 %s $HOME ${x} #c [d] & 海é"
ODDER = ODD if sys.platform == "win32" else f'{ODD} "e" *'  # Windows forbids these in a path
SEAL = "アザラシ"


def odd_folders(parent):
    folders = {name: parent / name / ODDER for name in ("TMPDIR", "HOME", "ECOSTAB_CACHE")}
    for folder in folders.values():
        folder.mkdir(parents=True)
    # Or matplotlib would list the fonts again, and on a slow machine say so.
    fonts_listed = {"MPLCONFIGDIR": matplotlib.get_cachedir()}
    return {name: str(folder) for name, folder in folders.items()} | fonts_listed


def add_a_name(book):
    """Give the tiny chapter a parameter that is text, and show it in a figure and a sentence."""
    path = book / "notebooks/tiny.ipynb"
    notebook = nbformat.read(path, 4)
    defaults, rules, setup, figure, *_ = notebook.cells
    defaults.source += '\nseal = "seal"'
    rules.source += "\n    seal: str"
    setup.source += "\nchapter.values(seal=seal)\nfrom ecostab.plots.theme import literal"
    drawing = "figure, (axes,) = panels()\naxes.set_title(literal(seal))\nfigure"
    figure.source = figure.source.replace("panels()[0]", f"{drawing}  # panels()[0]")
    nbformat.write(notebook, path)
    with (book / "chapters/tiny.qmd").open("a", encoding="utf-8") as page:
        page.write("\nIt is called {{< var tiny.seal >}}.\n")


def labels(drawing):
    return ["".join(text.itertext()) for text in ElementTree.XML(drawing).findall(".//{*}text")]


def test_a_variant_with_a_japanese_name_is_built_where_every_path_is_odd(book, tmp_path):
    book = book.rename(tmp_path / ODDER)
    add_a_name(book)
    (book / f"{ODDER}.yml").write_text(f"tiny: {{seal: {SEAL}}}", encoding="utf-8")
    run = ecostab(book, "book", f"--parameters={ODDER}.yml", **odd_folders(tmp_path))
    assert run.returncode == 0, run.stderr
    # A progress bar appears too, if the kernels are slow to compile.
    said = [line for line in run.stderr.splitlines() if line and not line.startswith("webs-base:")]
    assert all(line.startswith("ecostab: ") for line in said), run.stderr
    assert SEAL in labels((book / "_book/figures/fig-line.svg").read_bytes())
    page = (book / "_book/chapters/tiny.html").read_text(encoding="utf-8")
    assert f"It is called {SEAL}." in visible_text(page)
    # Either a font has the name, in the sentence and the figure, or one notice says that none has.
    sheets = pypdf.PdfReader(book / "_book/ecostab.pdf").pages
    if (notices := run.stderr.count("no installed font has")) != 1:
        assert not notices and f"called{SEAL}" in "".join(
            "".join(sheet.extract_text() for sheet in sheets).split()
        )


def test_a_rerun_keeps_odd_values_and_prints_on_a_narrow_console(book):
    add_a_name(book)
    values = [f"{ODDER} \\N <b>", "-seal"]
    arguments = ["run", "tiny", "--vary", "seal", *values, f"--out={ODDER}"]
    run = ecostab(book, *arguments, PYTHONIOENCODING="cp1252", PYTHONWARNDEFAULTENCODING="1")
    assert run.returncode == 0 and "\\u6d77" in run.stdout, run.stderr
    assert "Glyph" not in run.stderr and str(book / "src") not in run.stderr
    for number, value in enumerate(values, 1):
        page = (book / ODDER / f"run-{number}/tiny.html").read_text(encoding="utf-8")
        assert f"It is called {value}." in visible_text(page)
    drawn = exhibit(nbformat.read(book / ODDER / "run-1/tiny.ipynb", 4), "fig-line").content
    assert values[0] in labels(drawn)


def test_quarto_builds_in_an_odd_folder_or_says_why_not(book, tmp_path, quarto):
    def refusal(**variables):
        variables |= {"PYTHONPATH": str(book / "src"), "QUARTO_PYTHON": sys.executable}
        command, pipes = (
            [quarto, "render"],
            {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT},
        )
        run = subprocess.run(command, cwd=book, env=os.environ | variables, **pipes)
        assert run.returncode
        return run.stdout.decode(errors="replace")

    book, folders = book.rename(tmp_path / ODD), odd_folders(tmp_path)
    shutil.rmtree(book / "_book")
    run = ecostab(book, "book", path=os.environ["PATH"], **folders)
    assert run.returncode == 0 and "rendering with Quarto" in run.stderr, run.stderr
    check_both_formats(book)
    assert "Set TMPDIR to another" in refusal(TMPDIR=folders["TMPDIR"])
    if '"' in ODDER:
        book = book.rename(tmp_path / ODDER)
        assert "Rename it, or use `ecostab book`" in refusal()
        run = ecostab(book, "book", "--to", "html", path=os.environ["PATH"])
        assert run.returncode == 0 and "Building the embedded edition" in run.stderr


def test_init_and_ensemble_take_odd_paths(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        main(["init", "-book"])
    assert "write ./-book" in capsys.readouterr().err
    assert main(["init", f"./{ODDER}"]) == 0
    monkeypatch.chdir(tmp_path / ODDER)
    monkeypatch.setenv("ECOSTAB_CACHE", f"~{ODDER}")
    capsys.readouterr()
    options = ["--webs", "2", "--sizes", "3", "--json", f"--out={ODDER}.parquet"]
    assert main(["ensemble", *options]) == 0
    assert json.loads(capsys.readouterr().out)["webs"] == 2
    assert (tmp_path / ODDER / f"{ODDER}.parquet").is_file()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "as_text"), [("Phoque annelé", False), (SEAL, True)])
def test_a_figure_keeps_as_text_only_what_its_font_lacks(name, as_text):
    figure, (axes,) = panels()
    axes.barh([name], [1])
    drawing = as_svg(figure)
    assert name in labels(drawing) if as_text else not labels(drawing)


def test_a_name_that_the_locale_could_not_decode_is_shown():
    undecoded = SEAL.encode().decode("ascii", "surrogateescape")
    assert as_markdown(undecoded) == literal(undecoded) == spelt_value(undecoded) == SEAL


def test_one_notice_names_the_letters_that_no_font_has(monkeypatch, capsys):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: [__file__])
    assert not fonts.report_missing_fonts("é − σ \u2060\n") and not capsys.readouterr().err
    assert fonts.report_missing_fonts(f"A {SEAL}, and another {SEAL}")
    (notice,) = capsys.readouterr().err.splitlines()
    assert "no installed font has ア ザ シ ラ," in notice


def test_lack_of_memory_is_a_message(capsys):
    assert report_errors(lambda: bytes(2**62)) == 1
    assert "out of memory" in capsys.readouterr().err


@pytest.mark.parametrize("refusals", [2, 3])
def test_a_file_that_is_held_open_as_on_windows_is_tried_again(tmp_path, monkeypatch, refusals):
    path, replace, left = tmp_path / ("x" * 99), type(tmp_path).replace, [None] * refusals

    def held(source, target):
        if left:
            raise PermissionError(13, left.pop())
        return replace(source, target)

    monkeypatch.setattr(_files, "_PAUSES", (0, 0))
    monkeypatch.setattr(type(path), "replace", held)
    if refusals == 2:
        _files.write_text(path, "a\nb")
        assert path.read_bytes() == b"a\nb"
    else:
        with pytest.raises(EcostabError, match="cannot write"):
            _files.write_text(path, "a\nb")
        assert not list(tmp_path.iterdir())
