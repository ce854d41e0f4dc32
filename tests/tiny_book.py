"""A tiny book project, with its own copy of the library."""

import html
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pypdf
import yaml
from nbformat.v4 import new_code_cell, new_notebook
from support import ROOT, visible_text

NAME = r"<i>*cod*</i> #emph[x] $y$ @fig-z | _a_ \ //"
MARKERS = ["+ plus", "- minus", "= equals", "/ slash", "7. seven"]
CHAPTER = """# Tiny {#sec-tiny}

We drew {{< var tiny.webs >}} webs of {{< var tiny.name >}} [@awender2023].
See @fig-line, @tbl-names and @eq-one.
[@awender2023 [sec. 2] drew more than our {{< var tiny.webs >}} webs, at $b = 0$.]{finding=tiny.few}
[The spare webs number {{< var tiny.spare >}}.]{finding=tiny.spare}
[Both hold, as published.]{finding="tiny.few tiny.webs:reproduced"}
There are {{< var tiny.spare >}} to spare.

$$
x = {{< var tiny.webs >}}
$$ {#eq-one}

{{< embed /_executed/tiny.ipynb#fig-line >}}

{{< embed /_executed/tiny.ipynb#tbl-names >}}

{{< embed /_executed/tiny.ipynb#fig-live >}}
"""
CELLS = {
    "parameters": "webs = 17",
    "parameter-rules": """
import ecostab
class Parameters(ecostab.ChapterParameters):
    webs: int
""",
    "setup": f"""
import ecostab
from ecostab.plots.theme import panels
from ecostab import Chapter, Table
chapter = Chapter("tiny", Parameters, globals())
table = ecostab.run_ensemble(ecostab.WebEnsemble(webs=webs, sizes=[3])).table
chapter.values(webs=len(table), name={NAME!r})
chapter.claim("webs", len(table))
chapter.values(spare=webs - 10 if webs > 10 else float("nan"))
chapter.findings(few=webs < 20, spare=True if webs > 10 else None, empty=webs < 25)
chapter.headline("Webs drawn", len(table))
""",
    "figure": """
#| label: fig-line
#| fig-cap: "A line. [It is not there.]{finding=tiny.empty}"
#| fig-alt: It is empty.
panels()[0]
""",
    "explorable": """
#| label: fig-live
#| fig-cap: Alive.
#| fig-alt: A word.
still = '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="30">'
still += '<text y="20" font-family="Libertinus Serif">Still</text></svg>'
display({"image/svg+xml": still, "text/html": "<button>Press</button>"}, raw=True)
""",
    "table": f"""
#| label: tbl-names
#| tbl-cap: Names.
Table({{'Name': n}} for n in {[NAME, *MARKERS]!r})
""",
    "record": "chapter",
}
PROGRAM = "import sys, ecostab.cli; sys.exit(ecostab.cli.main())"
# Conda and pip install Quarto beside Python, where it is found without PATH.
_NOTHING_BESIDE = "import ecostab.book.quarto as q; q._beside_python = lambda: ''"


def ecostab(root, *arguments, path="", **variables):
    """Run the project's own copy of the library, by default with no Quarto to be found."""
    environment = os.environ | {"PYTHONPATH": str(root / "src"), "PATH": path}
    environment |= {"PYTHONIOENCODING": "utf-8"} | variables
    program = PROGRAM if path else f"{_NOTHING_BESIDE}; {PROGRAM}"
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(
        command, cwd=root, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )


def build(root):
    for name in ("src", "style"):
        shutil.copytree(ROOT / name, root / name)
    shutil.copytree(ROOT / "data", root / "data", ignore=shutil.ignore_patterns("*.parquet"))
    for name in ("_prerender.py", "references.bib"):
        shutil.copy(ROOT / name, root)
    settings = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
    part = {"part": "Small things", "chapters": ["chapters/tiny.qmd"]}
    settings["book"]["chapters"] = ["index.qmd", part, "chapters/references.qmd"]
    settings["book"]["appendices"] = ["chapters/extra.qmd"]
    cells = [new_code_cell(text.strip(), metadata={"tags": [tag]}) for tag, text in CELLS.items()]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    files = {
        "_quarto.yml": yaml.safe_dump(settings),
        "index.qmd": "# Preface {.unnumbered}\n\nRead @sec-tiny and @sec-extra.\n",
        "chapters/tiny.qmd": CHAPTER,
        "chapters/references.qmd": "# References {.unnumbered}\n\n::: {#refs}\n:::\n",
        "chapters/extra.qmd": "# Extra {#sec-extra}\n\nRecall @fig-line.\n",
        "notebooks/tiny.ipynb": nbformat.writes(
            new_notebook(cells=cells, metadata={"kernelspec": kernel})
        ),
        "data/published.csv": "id,source,quantity,published\ntiny.webs,Sec 1,webs,17\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8", newline="\n")
    run = ecostab(root, "book")
    assert run.returncode == 0, run.stderr
    assert "running tiny.ipynb" in run.stderr
    return root


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def check_both_formats(root):
    page = (root / "_book/chapters/tiny.html").read_text(encoding="utf-8")
    pdf = pypdf.PdfReader(root / "_book/ecostab.pdf")
    printed = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    for text in (words(page), printed):
        assert f"We drew 17 webs of {NAME} (Awender 2023)." in text
        assert "See Figure 1.1, Table 1.1 and Equation 1.1." in text
        assert text.count(NAME) == 2 and " ".join(MARKERS) in text
        assert "Figure 1.2: Alive." in text
    assert "<button>Press</button>" in page and "Still" in printed and "Press" not in printed
    assert not re.search(r'<(script|link)[^>]+(src|href)="http', page)
    for phrase in ("Read Chapter 1 and Appendix A.", "Recall Figure 1.1.", "Small things", "PhD"):
        assert phrase in printed
    assert 'alt="It is empty."' in page and "<mn>17</mn>" in page
    (image,) = re.findall(r'<img src="([^"]+)"', page)
    folded = [
        words(code) for code in re.findall(r'(?s)<details class="code-fold".*?</details>', page)
    ]
    assert len(folded) == 3 and "panels()[0]" in folded[0] and "panels()" not in printed
    (notebook,) = re.findall(r'href="([^"]+\.ipynb)"', page)
    download = (root / "_book/chapters" / notebook).read_bytes()
    assert download == (root / "notebooks/tiny.ipynb").read_bytes()
    assert "in this run" not in page + printed and "variant" not in visible_text(page) + printed
    assert (root / "_book/chapters" / image).is_file()
    assert "tiny.html#fig-line" in (root / "_book/chapters/extra.html").read_text(encoding="utf-8")
