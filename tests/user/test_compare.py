"""Several webs side by side: what is read, what comes out, and runs that are cut short."""

import json
import re
import subprocess
import sys
from contextlib import suppress
from inspect import signature
from pathlib import Path

import pandas as pd
import pytest
import rdata
from support import ROOT, twins, visible_text

import ecostab
from ecostab.analysis.compare.judging import WebJob
from ecostab.analysis.mean import mean_stability
from ecostab.analysis.measured.run import analyze_flows
from ecostab.cli import main

CHAIN = "consumer,resource\nsnail,alga\nperch,snail\npike,perch\n"
FORK = "consumer,resource\nsnail,alga\nmayfly,alga\nperch,snail\nperch,mayfly\nperch,perch\n"
MASSES = "name,mass (g)\nalga,5\nsnail,2\nperch,1\n"
BASE = "Group,Type,Biomass,PB,QB,EE\nalga,1,10,50,,\nsnail,0,4,3,12,\nDetritus,2,20,,,\n"
DIET = "Group,alga,snail\nalga,,0.8\nsnail,,\nDetritus,,0.2\nImport,,\n"


@pytest.fixture(autouse=True)
def elsewhere(cache, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def compared(webs, **options):
    return ecostab.compare(webs, progress=False, **options)


def means(webs, **options):
    return compared(webs, **options).webs.set_index("web")["mean_stability"].to_dict()


def alone(source, **options):
    return mean_stability(ecostab.read_web(source, **options).web)


def community(folder, links):
    names = sorted(set(re.split("[,\n]", links)[2:-1]))
    return {
        f"{folder}/trophic.links.csv": links,
        f"{folder}/nodes.csv": "\n".join(["node", *names]),
    }


def test_the_numbers_are_those_of_analyze_and_an_error_keeps_its_row(capsys):
    write({"fork.csv": FORK, "bad.csv": "a,b,c\nx,y,z\n", "m.csv": MASSES})
    options = ["--masses", "m.csv", "--self-links", "--mortality-share", "0.03", "--json"]
    assert main(["compare", "bad.csv", "fork.csv", "absent.csv", *options]) == 2
    output = capsys.readouterr()
    bad, fork, absent = json.loads(output.out)
    assert "no food web was found" in bad["error"] and "cannot be read" in absent["error"]
    assert (
        bad["mean_stability"] is None and bad.keys() == fork.keys() and "2 of the 3" in output.err
    )
    assert main(["analyze", "fork.csv", "--quick", "--effort", "0.01", *options]) == 0
    single = json.loads(capsys.readouterr().out)
    assert {"species", "links", "stability", "set_aside", "notes"} <= fork.keys() & single.keys()
    assert all(fork[key] == single[key] for key in fork.keys() & single.keys())
    assert fork["mean_stability"] == alone("fork.csv", masses="m.csv", self_links=True)


def test_a_folder_with_side_files_and_names_that_collide():
    write({"w/a/pond.csv": CHAIN, "w/a/pond_masses.csv": MASSES, "w/b/pond.csv": CHAIN})
    write({"w/README.md": "Ours", "w/weights.csv": MASSES, **community("w/tarn", FORK)})
    write({"w/bay_base.csv": BASE, "w/bay_diet.csv": DIET, "w/odd.dat": "?"})
    found = compared("w")
    table = found.webs.set_index("web")
    assert list(table.index) == ["a/pond.csv", "b/pond.csv", "bay_diet", "odd", "tarn"]
    weighed, plain = table["mean_stability"][:2]
    assert alone("w/a/pond.csv", masses="w/a/pond_masses.csv") == weighed != plain
    assert list(table["error"].notna()) == [False, False, False, True, False]
    said = " ".join(found.notes["note"])
    assert all(name in said for name in ("README.md", "weights.csv", "pond_masses.csv"))

    measured = analyze_flows(ecostab.read_web("w/bay_diet.csv", groups="w/bay_base.csv").flows)
    own = json.loads(found.to_json())[2]["measured"]
    assert own == {key: measured.record()[key] for key in own} and "placeholder_biomasses" in own
    assert table["measured_stability"].dropna().to_dict() == {"bay_diet": measured.stability}
    assert list(means(sorted(Path("w/tarn").iterdir()))) == ["tarn"]
    assert list(means(["w/tarn", "w/tarn"])) == ["tarn", "tarn (2)"]


def test_a_link_back_into_the_folder_is_passed_over():
    write({"w/b/pond.csv": CHAIN})
    try:
        Path("w/b/again").symlink_to("..", target_is_directory=True)
    except OSError:
        pytest.skip("this user may not make symbolic links")
    found = compared("w")
    assert list(found.webs["web"]) == ["pond"] and "again" in " ".join(found.notes["note"])


def test_collections_workbooks_and_python_objects():
    write({"chain.csv": CHAIN, "fork.csv": FORK, "c/communities/3/nodes.csv": "node\nalga\n"})
    write(community("c/communities/10", CHAIN) | community("c/communities/2", FORK))
    chain, fork = alone("chain.csv"), alone("fork.csv")
    table = compared("c").webs
    assert list(table["web"]) == ["2", "3", "10"] and table["error"][1]
    assert list(table["mean_stability"].dropna()) == [fork, chain]
    frames = {"May": pd.read_csv("chain.csv"), "June": pd.read_csv("fork.csv")}
    with pd.ExcelWriter("months.xlsx") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name, index=False)
    assert means("months.xlsx") == means(frames) == {"May": chain, "June": fork}
    assert means("months.xlsx", sheet="June") == {"months": fork}
    objects = means([twins(), ecostab.read_web("chain.csv"), frames["June"]])
    assert objects == {"web 1": mean_stability(twins()), "web 2": chain, "web 3": fork}


def test_a_collection_in_r_data_and_a_web_that_is_named_like_a_side_file():
    write({"w/lake.csv": CHAIN, "w/lake_groups.csv": FORK})
    chain, fork = alone("w/lake.csv"), alone("w/lake_groups.csv")
    assert means("w") == {"lake": chain, "lake_groups": fork}

    def tables(file):
        links = pd.read_csv(file).astype(object)
        nodes = pd.DataFrame({"node": sorted(set(links.to_numpy().flat))}, dtype=object)
        return {"nodes": nodes, "trophic.links": links}

    plots = {"Plot 1": tables("w/lake.csv"), "Plot 10": tables("w/lake_groups.csv")}
    rdata.write_rda("plots.rda", {"plots": plots | {"Bare": {"nodes": plots["Plot 1"]["nodes"]}}})
    table = compared("plots.rda").webs.set_index("web")
    assert table["mean_stability"].dropna().to_dict() == {"Plot 1": chain, "Plot 10": fork}
    assert table["error"]["Bare"]
    assert means(pond := ROOT / "tests/fixtures/webs/pond.rds") == {"pond": alone(pond)}


def test_a_table_is_split_as_where_would_choose():
    rows = [f"{row},Upper,1" for row in CHAIN.split()[1:]] + ["pike,snail,upper.,2", "pike,alga,,1"]
    rows += [f"{row},lower,1" for row in FORK.split()[1:]]
    write({"t.csv": "\n".join(["consumer,resource,site,year", *rows])})
    for years in (["1"], ["1", "2"]):
        expected = {s: alone("t.csv", where={"year": years, "site": s}) for s in ("Upper", "lower")}
        assert means("t.csv", by="site", where={"year": years}) == expected
    assert means(pd.read_csv("t.csv"), by="site") == expected
    assert "(1) are in no web" in compared("t.csv", by="site").notes["note"][0]
    assert "plot" in compared("t.csv", by="plot").webs["error"][0]


def test_a_production_share_applies_where_its_species_is():
    write({"chain.csv": CHAIN, "fork.csv": FORK})
    share = {"mayfly": 0.5}
    expected = {"chain": alone("chain.csv"), "fork": alone("fork.csv", production_share=share)}
    assert means(["chain.csv", "fork.csv"], production_share=share) == expected
    for wrong in ({"production_share": {"mayflx": 0.5}}, {"masses": "absent"}, {"colour": 1}):
        with pytest.raises(ecostab.InputError):
            compared("fork.csv", **wrong)


def test_the_options_for_flows_apply_where_there_are_flows(capsys):
    overgrazed = BASE.replace("alga,1,10,", "alga,1,0.7,")
    write({"w/bay_diet.csv": DIET, "w/bay_base.csv": overgrazed, "w/chain.csv": CHAIN})
    for flags, closed in (([], False), (["--close-unbalanced"], True)):
        assert main(["compare", "w", "--json", "--effort", "0.01", *flags]) == 0
        bay, chain = json.loads(capsys.readouterr().out)
        assert bool(bay["measured"]) == closed and chain["mean_stability"] == alone("w/chain.csv")
    for web, unit, said in (("w/chain.csv", "day", "no web has"), ("w", "moon", "unit of time")):
        assert main(["compare", web, "--time-unit", unit]) == 2
        assert said in capsys.readouterr().err


def test_both_commands_have_a_flag_for_every_reading_option(capsys):
    for command in ("analyze", "compare"):
        with suppress(SystemExit):
            main([command, "--help"])
        flags = set(re.findall(r"--([\w-]+)", capsys.readouterr().out))
        assert {n.replace("_", "-") for n in signature(ecostab.read_web).parameters} - flags == {
            "source"
        }


def test_a_table_in_which_nothing_both_eats_and_is_eaten_is_questioned(capsys):
    write({"chain.csv": CHAIN, "visits.csv": "consumer,resource\nbee,rose\nfly,rose\nbee,ivy\n"})
    warning = "No species both eats and is eaten in these"
    assert main(["compare", "chain.csv", "visits.csv"]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert re.search(rf"{warning}[^:]*: visits\.", out)
    assert main(["compare", "chain.csv"]) == 0 and warning not in capsys.readouterr().out


def test_the_report_is_whole_safe_and_destroys_nothing():
    name = "=&amp;$x^$" if sys.platform == "win32" else "=<script>$x^$"
    write({f"w/{name}.csv": CHAIN, "w/3-4.csv": FORK})
    for _ in range(2):  # the second run must not take the first one's tables for webs
        assert main(["compare", "w", "--out", "w", "--effort", "0.05"]) == 0
    page = Path("w/report.html").read_text("utf-8")
    assert page.count('src="data:') == page.count("src=") == 3 and "<script" not in page
    assert name in visible_text(page) and not re.search(r"\b(nan|None)\b", visible_text(page))
    assert sorted(pd.read_csv("w/webs.csv")["web"]) == ["'3-4", f"'{name}"]
    write({"w/webs.csv": "mine"})
    assert (
        main(["compare", "w", "--out", "w"]) == 2
        and Path("w/webs.csv").read_text("utf-8") == "mine"
    )
    assert main(["compare", "absent.csv", "--out", "none"]) == 2
    assert "cannot be read" in Path("none/report.html").read_text("utf-8")


def ladders(count):
    for size in range(2, 2 + count):
        write({f"w/{size}.csv": CHAIN + "".join(f"t{i + 1},t{i}\n" for i in range(2 * size))})
    return sorted(Path("w").iterdir())


# The command, which hangs in its fourth web.
HANGING = """
import itertools, sys
from ecostab.analysis.compare.judging import WebJob
from ecostab.cli import main
judge, calls = WebJob.__call__, itertools.count()
def hanging(job):
    if next(calls) == 3:
        print("hanging", flush=True)
        sys.stdin.read()
    return judge(job)
WebJob.__call__ = hanging
main(["compare", "w", "--workers", "1"])
"""


def test_a_killed_run_resumes_in_any_order_but_not_with_an_edited_file(cache, monkeypatch):
    files = ladders(5)
    expected = means(files, workers=1)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HANGING], text=True, **pipes) as process:
        said = process.stdout.readline()
        process.kill()
    assert said == "hanging\n"
    judge, calls = WebJob.__call__, []
    monkeypatch.setattr(WebJob, "__call__", lambda job: calls.append(job) or judge(job))
    kept = files[-1].read_text()
    files[-1].write_text(kept + "t12,t1\n")
    assert means(files)["6"] == alone(files[-1]) != expected["6"]
    files[-1].write_text(kept)
    calls.clear()
    assert means(files[::-1], workers=3) == expected and len(calls) == 2
    assert not list(cache.glob("ensembles/*"))


def test_a_cluster_gives_the_same_without_seeing_the_files(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    files, options = ladders(3), {"pair": ("2", "3")}
    expected = compared(files, **options).to_json()
    free = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    (away := tmp_path / "away").mkdir()
    monkeypatch.chdir(away)
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **free) as cluster:
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(WebJob, "__call__", None)  # nothing is computed in this process
        assert compared(files, scheduler=cluster.scheduler_address, **options).to_json() == expected
