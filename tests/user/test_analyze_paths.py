"""`analyze` and `compare` on files and folders with awkward names."""

import html
import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest

from ecostab.cli import main

CHAIN = "consumer,resource\nsnail,alga\nperch,snail\n"
MASSES = "name,mass (g)\nalga,5\nsnail,2\nperch,1\n"
ODD = "{a} {{0}} [x] 'b' 100%s %20 #1 磷虾 é" + ' "c"' * (sys.platform != "win32")


def page_in(folder):
    page = (folder / "report.html").read_text("utf-8")
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r'id="([^"]+)"', page))
    return html.unescape(page)


def test_any_name_will_do_for_a_web_its_masses_and_the_report(cache, tmp_path, capsys):
    (folder := tmp_path / ODD).mkdir()
    web, masses, out = folder / f"{ODD}.csv", folder / f"{ODD}_masses.csv", tmp_path / f"{ODD} 2"
    web.write_text(CHAIN)
    masses.write_text(MASSES)
    assert main(["analyze", str(web), "--masses", str(masses), "--quick", "--out", str(out)]) == 0
    assert web.name in page_in(out) and str(out / "report.html") in capsys.readouterr().err
    assert list(pd.read_csv(out / "species.csv")["mass_estimated"]) == [False] * 3

    assert main(["compare", str(folder), "--out", str(out / ODD)]) == 0
    (row,) = pd.read_csv(out / ODD / "webs.csv").itertuples()
    assert (row.web, row.estimated_masses) == (ODD, 0) and ODD in page_in(out / ODD)


def test_no_file_is_named_for_a_users_text(cache, tmp_path):
    sites = ["CON", "a/b", "end.", "x:y?"]
    rows = [f"{link},{site}" for site in sites for link in CHAIN.split()[1:]]
    (table := tmp_path / "t.csv").write_text("\n".join(["consumer,resource,site", *rows]))
    assert main(["compare", str(table), "--by", "site", "--out", str(tmp_path / "out")]) == 0
    written = {path.name for path in tmp_path.glob("out/[!.]*")}
    assert written == {"report.html", "webs.csv", "curves.csv", "notes.csv"}
    assert set(pd.read_csv(tmp_path / "out/webs.csv")["web"]) == set(sites)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every file's name is Unicode")
def test_names_that_are_not_utf_8(cache, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("w").mkdir()
    name = os.fsdecode(b"w/caf\xe9")
    files = {".csv": CHAIN, "_masses.csv": MASSES, "2.csv": f"{CHAIN}pike,perch\n", ".md": "Ours"}
    for ending, text in (files | {"3.csv": "?"}).items():
        Path(name + ending).write_text(text, "utf-8")
    masses = ["--masses", f"{name}_masses.csv"]
    assert main(["analyze", f"{name}.csv", *masses, "--quick", "--out", "one"]) == 0
    assert main(["compare", "w", "--pair", "caf ", "caf 2", "--out", "all"]) == 2
    assert "no result for 1 of the 3 webs" in capfd.readouterr().err
    assert set(pd.read_csv("all/webs.csv")["file"]) == {rf"w/caf\udce9{n}.csv" for n in ("", 2, 3)}
    assert "caf 2" in page_in(Path("all"))
    assert "pike is gained" in set(pd.read_csv("all/changes.csv")["change"])
