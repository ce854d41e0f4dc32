"""`ecostab analyze`, its report, and the chapter that teaches it."""

import base64
import csv
import html
import json
import re
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest
from support import rerun, twins

from ecostab import InputError, analyze, read_web, stability_profile, write_report
from ecostab.cli import main
from ecostab.studies.your_web.model import POND, POND_MASSES

AWKWARD = ["<script>alert(1)</script>", "=SUM(A1)", "$x^$ & {{ 7 }}", "3-4", "-a;@b", "磷虾 é"]


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main(["analyze", *map(str, arguments), "--effort", "0.02"])
        out, err = capsys.readouterr()
        return status, out, err

    return run


@pytest.fixture
def awkward(tmp_path):
    """A chain, with twins on its second level."""
    pairs = [(1, 0), (2, 0), (3, 1), (3, 2), (4, 3), (5, 4)]
    rows = [(AWKWARD[i], AWKWARD[j]) for i, j in pairs]
    path = tmp_path / ("&amp;web.csv" if sys.platform == "win32" else "<b>web.csv")
    pd.DataFrame(rows, columns=["predator", "prey"]).to_csv(path, index=False)
    return path


def test_json_has_the_counts_as_read_and_the_reading_goes_beside_it(command):
    status, out, err = command(POND, "--masses", POND_MASSES, "--json")
    record = json.loads(out, parse_constant=pytest.fail)
    counts = {"species": 15, "links": 26, "basal": 3, "top": 2, "cannibals": 1, "stability": 0}
    assert status == 0 and {name: record[name] for name in counts} == counts
    assert record["analysed"]["links"] == len(record["tables"]["links"]) == 25
    assert record["singular_species"] == ["ramshorn snail", "pond snail"]
    assert record["set_aside"][0]["names"] == ["perch"]
    assert '"consumer" eats "resource"' in err and "singular" in err


def test_the_text_answers_every_question(command):
    status, out, _ = command(POND, "--add-link", "roach", "pond snail")
    text = " ".join(out.split())
    assert status == 0
    for part in (
        '"consumer" eats "resource"',
        "Set aside: self-links (perch)",
        "No mass was given for any species",
        "restores: ramshorn snail, pond snail",
        "Hopf",
        "Recovery rates",
        "Removing periphyton leaves",
        "If roach also ate pond snail",
        "Most influential",
        "draws are stable",
        "niche webs of its size",
    ):
        assert part in text


def test_the_mean_and_its_place_lead_and_then_the_doubt_about_masses(capsys, tmp_path):
    assert main(["analyze", str(POND), "--effort", "0.1", "--out", str(tmp_path)]) == 0
    out = " ".join(capsys.readouterr().out.split())
    page = (tmp_path / "report.html").read_text("utf-8")
    found = analyze(POND, effort=0.1, progress=False)
    record = json.loads(found.to_json())
    low, high = record["mass_doubt"]["mean_stability"]
    parts = (
        f"Mean stability is {found.mean_stability:.3f}",
        f"more stable than {record['peers']['less_stable']:.0%} of published webs",
        f"from {low:.3f} to {high:.3f}",
        "P = 0.000 at mortality share 0",
    )
    for text in (out, page):
        assert sorted(parts, key=text.index) == list(parts)
    assert page.index(parts[0]) < page.index("The web as read")
    assert " ".join(f"{point['stability']:.3f}" for point in record["curve"]) in out


def test_a_quick_run_has_the_mean_but_redraws_no_masses():
    record = json.loads(analyze(twins(), quick=True).to_json())
    assert record["mean_stability"] > record["stability"] == 0 and record["mass_doubt"] is None
    doubt = json.loads(analyze(POND, quick=True).to_json())["mass_doubt"]
    assert (doubt["estimated"], doubt["draws"], doubt["place"]) == (15, 0, None)


def test_analyze_and_compare_give_the_same_numbers(capsys):
    bay = [str(POND.with_name(f"illustrative_bay_{name}.csv")) for name in ("diets", "groups")]
    for given in ([str(POND), "--masses", str(POND_MASSES)], [bay[0], "--groups", bay[1]]):
        assert main(["analyze", *given, "--json", "--quick", "--effort", "0.02"]) == 0
        alone = json.loads(capsys.readouterr().out)
        assert main(["compare", *given, "--json"]) == 0
        (row,) = json.loads(capsys.readouterr().out)
        for key in ("mean_stability", "place", "peers", "curve", "stability", "singular"):
            assert alone[key] == row[key]
    assert row["measured"] == {key: alone["measured"][key] for key in row["measured"]}


def test_an_unsettled_matrix_needs_its_consumers(command, tmp_path):
    (file := tmp_path / "m.csv").write_text(",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0\n")
    status, out, err = command(file, "--out", tmp_path / "report")
    assert (status, out) == (2, "") and "--consumers" in err
    assert not (tmp_path / "report").exists()
    record = json.loads(command(file, "--consumers", "columns", "--json", "--quick")[1])
    assert (
        record["stability"] == stability_profile(read_web(file, consumers="columns").web).proportion
    )
    assert record["tables"]["species"][0]["role"] == "basal"


@pytest.mark.parametrize("options", [("--mortality-share", 2), ("--add-link", "pike", "shark")])
def test_bad_options_get_a_message(command, options):
    status, _, err = command(POND, *options)
    assert status == 2 and err.startswith("ecostab: error: ")


def test_names_stay_text_in_the_page_its_figures_and_the_tables(command, awkward, tmp_path):
    assert command(awkward, "--out", tmp_path / "out")[0] == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "<script" not in page and "<b>" not in page
    assert not re.search(r'(src|href)="(?!data:|#)|url\(', page)
    assert all(html.escape(name) in page for name in AWKWARD)
    pictures = [base64.b64decode(data) for data in re.findall(r'base64,([^"]+)', page)]
    assert len(pictures) == 5
    drawn = "".join("".join(ElementTree.fromstring(pictures[1]).itertext()).split())
    assert all(name.replace(" ", "") in drawn for name in AWKWARD)

    species = pd.read_csv(tmp_path / "out" / "species.csv")["species"]
    assert {name.replace("'", "") for name in species} == set(AWKWARD)
    assert {"'=SUM(A1)", "'3-4", "'-a;'@b", "磷虾 é"} < set(species)
    for file in (tmp_path / "out").glob("*.csv"):
        with file.open(encoding="utf-8-sig", newline="") as lines:
            cells = {cell for row in csv.reader(lines) for cell in row}
        assert not [cell for cell in cells if re.match(r"[=+@]|-\D", cell)]


def test_a_report_replaces_only_an_earlier_report(tmp_path):
    first = analyze(twins(), add_links=[("cod", "algae")], quick=True, effort=0.02)
    second = analyze(twins(), detail_share=0, quick=True, effort=0.02)
    (tmp_path / "notes.txt").write_text("mine")
    assert tmp_path / "additions.csv" in write_report(first, tmp_path)
    written = write_report(second, tmp_path)
    assert set(tmp_path.glob("[!.]*")) == {*written, tmp_path / "notes.txt"}
    assert tmp_path / "additions.csv" not in written

    (tmp_path / "species.csv").write_text("my edits")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=r"species\.csv"):
        write_report(first, tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_report_never_replaces_its_input(command, tmp_path):
    (file := tmp_path / "links.csv").write_bytes(POND.read_bytes())
    status, out, err = command(file, "--out", tmp_path)
    assert (status, out) == (2, "") and "its own input" in err
    assert file.read_bytes() == POND.read_bytes()


def test_nor_does_it_replace_its_input_under_another_name(command, tmp_path):
    assert command(POND, "--quick", "--out", tmp_path)[0] == 0
    (other := tmp_path / "again.csv").hardlink_to(tmp_path / "links.csv")  # as LINKS.csv on a Mac
    status, _, err = command(other, "--no-weights", "--out", tmp_path)
    assert status == 2 and "its own input" in err


def test_the_chapter_reruns_on_a_file_given_by_a_relative_path(awkward, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, page = rerun("your-web", tmp_path / "run", web=awkward.name, mortality_share=0.2, effort=0.1)
    text = " ".join(html.unescape(page).split())
    expected = analyze(awkward, mortality_share=0.2, quick=True, effort=0.02).stability
    assert f"P = {expected:.3f} at mortality share 0.2" in text
    assert "As read: 6 species and 6 links" in text and "ramshorn" not in text
    assert "<script>alert" not in page and AWKWARD[0] in text


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("web", "absent.csv", "absent.csv"), ("new_consumer", "pike", "needs both")],
)
def test_the_chapter_refuses_bad_input_before_it_runs(name, value, message, tmp_path, capsys):
    assert main(["run", "your-web", "-p", name, value, "--out", str(tmp_path / "run")]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "run").exists()
