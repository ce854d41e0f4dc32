"""Biomasses and flows through `analyze`, its command, and the calls that take any web."""

import html
import json
import shutil

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import ecostab
from ecostab import FlowModel, FlowWeb, InputError, analyze, read_flows, stability_profile
from ecostab.analysis.measured import findings
from ecostab.cli import main
from ecostab.studies.your_web.model import POND

DIETS, GROUPS = (ROOT / f"data/examples/illustrative_bay_{x}.csv" for x in ("diets", "groups"))
FIXTURES = ROOT / "tests/fixtures/flows"
QUICK = {"quick": True, "effort": 0.02, "progress": False}


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main(["analyze", *map(str, arguments), "--effort", "0.02", "--quick"])
        out, err = capsys.readouterr()
        return status, " ".join(out.split()), " ".join(err.split())

    return run


@pytest.fixture
def overfished(tmp_path):
    (path := tmp_path / "groups.csv").write_text(GROUPS.read_text().replace("1,1.2,0.1", "1,4,0.1"))
    return path


@pytest.fixture(scope="module")
def bay():
    return read_flows(DIETS, GROUPS).web


def by_eigenvalues(model):
    grid = [(s, f) for s in np.linspace(-1, 1, 30) for f in np.linspace(0.5, 2, 30)]
    return np.linalg.eigvals([model.jacobian(*point) for point in grid]).real.max(axis=1) < 0


def per_second(web):
    rates = "eaten production imports egestion respiration death catch export"
    routed = "egestion_to death_to catch_to export_to"
    flows = {name: getattr(web, name) / 3.2e7 for name in f"{rates} {routed}".split()}
    return FlowWeb(names=web.names, living=web.living, biomass=web.biomass, **flows)


def test_json_gains_the_measured_result_and_keeps_the_meaning_of_the_rest(command, bay):
    status, out, err = command(DIETS, "--groups", GROUPS, "--json")
    record = json.loads(out, parse_constant=pytest.fail)
    measured, tables = record["measured"], record["tables"]
    assert status == 0 and measured["stability"] == by_eigenvalues(FlowModel(bay)).mean()
    assert {"by_mortality", "self_limitation", "cycling_index"} <= set(measured)
    links = ecostab.read_web(DIETS, groups=GROUPS).web
    assert record["stability"] == stability_profile(links).proportion != measured["stability"]
    cod = next(row for row in tables["budget"] if row["species"] == "Cod")
    assert cod["intake"] == pytest.approx(1.5 * 3.5)
    assert cod["ecotrophic_efficiency"] == pytest.approx((0.225 + 0.105 + 0.45) / 1.05)
    flows = {(row["resource"], row["consumer"]): row["flow"] for row in tables["flows"]}
    assert flows["Herring", "Seals"] == pytest.approx(0.05 * 18 * 0.65)
    assert err.index("With the measured flows, P") < err.index("From the links alone, P")


def test_without_flows_the_new_keys_are_empty(command):
    record = json.loads(command(POND, "--json")[1])
    assert record["measured"] is None
    assert record["tables"]["budget"] == record["tables"]["flows"] == []


@pytest.mark.parametrize(
    ("name", "old", "new", "said", "expected"),
    [
        ("spring_nodes.csv", "biomass", "bimoass", 'no column "biomass"', 0),
        ("spring_nodes.csv", "TRUE,2.5", "TRUE,2.5e-12", "to Leech (fastest)", 0),
        ("lagoon_groups.csv", "Biomass", "Bimoass", 'no column "Biomass"', 2),
        ("lagoon_diets.csv", "Seal,,", "Seal,tr,", "'tr' were taken as a trace", 2),
    ],
)
def test_damage_is_named_before_any_result(command, tmp_path, name, old, new, said, expected):
    files = {"spring": ("flows", "nodes"), "lagoon": ("diets", "groups")}[name[:6]]
    web, groups = (shutil.copy(FIXTURES / f"{name[:7]}{x}.csv", tmp_path) for x in files)
    (tmp_path / name).write_text((FIXTURES / name).read_text("utf-8").replace(old, new), "utf-8")
    status, out, _ = command(web, "--groups", groups, "--consumers", "columns")
    assert status == expected and out.index(said) < out.index("P = ")


def test_ecopaths_exported_tables_may_be_named_one_by_one(command):
    folder = FIXTURES / "exported"
    diets, basic = (next(folder.glob(f"*{name}*")) for name in ("Diet", "Basic"))
    tables = [basic, *sorted(set(folder.iterdir()) - {diets, basic})]
    named = [word for table in tables for word in ("--groups", table)]
    whole, parts = (json.loads(command(*a, "--json")[1]) for a in ([folder], [diets, *named]))
    assert whole["tables"]["flows"] and whole["tables"]["budget"] == parts["tables"]["budget"]


def test_terminal_and_report_lead_with_the_flows_and_the_press_that_was_asked(command, tmp_path):
    status, out, _ = command(DIETS, "--groups", GROUPS, "--press", "cod", "--out", tmp_path)
    page = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    for text in (out, page):
        parts = ["With the measured flows, P", "links alone, mean stability is", "links alone, P"]
        assert sorted(parts, key=text.index) == parts
        assert text.index("If more Cod is caught") < (text + "all producers").index("all producers")
    assert status == 0 and "Cod: loses" in out and "Phytoplankton falls" not in out
    assert "If the production of Phytoplankton falls" in page
    assert len(pd.read_csv(tmp_path / "budget.csv")) == 8

    assert command(POND, "--out", tmp_path)[0] == 0
    assert not (tmp_path / "budget.csv").exists()


def test_a_users_own_flows_csv_is_never_replaced(command, tmp_path):
    own = shutil.copy(FIXTURES / "spring_flows.csv", tmp_path / "flows.csv")
    status, _, err = command(own, "--groups", FIXTURES / "spring_nodes.csv", "--out", tmp_path)
    assert status == 2 and "its own input" in err
    assert command(POND, "--out", tmp_path)[0] == 0
    assert own.read_bytes() == (FIXTURES / "spring_flows.csv").read_bytes()


def test_an_unbalanced_model_keeps_its_links_and_can_be_forced(command, overfished, tmp_path):
    status, out, _ = command(DIETS, "--groups", overfished, "--out", tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert status == 2 and out.startswith("The biomasses and flows could not be used")
    assert "Herring (1.21455)" in out and "--close-unbalanced" in out and "P = " in out
    assert page.index("Herring (1.21455)") < page.index("The web as read")

    out = command(DIETS, "--groups", overfished, "--close-unbalanced")[1]
    last = out[out.index("In short") :]
    assert "With the measured flows" in last and "Herring (1.21455)" in last


def test_a_failure_in_the_flows_leaves_the_answer_from_the_links(command, monkeypatch):
    def fail(*_, **__):
        raise np.linalg.LinAlgError("Singular matrix")

    monkeypatch.setattr("ecostab.analysis.run.analyze_flows", fail)
    status, out, _ = command(DIETS, "--groups", GROUPS)
    assert status == 2 and "could not be analysed: Singular matrix" in out and "P = " in out


@pytest.mark.parametrize(
    ("web", "groups", "said"),
    [
        ("fluxweb/links.csv", "fluxweb/nodes.csv", "No flow was measured"),
        ("lagoon_diets.csv", "lagoon_groups.csv", "some dead matter is a convention"),
    ],
)
def test_what_was_not_measured_is_said_beside_p(command, web, groups, said):
    out = command(FIXTURES / web, "--groups", FIXTURES / groups)[1]
    assert said in out[out.index("In short") :]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"groups": GROUPS, "press": "Herrin"}, "did you mean 'Herring'"),
        ({"groups": GROUPS, "press": ["Detritus"]}, "Detritus cannot be pressed"),
        ({"time_unit": "day"}, "does not apply"),
        ({"press": "Cod"}, "needs biomasses and flows"),
        ({"groups": GROUPS, "time_unit": "fortnight"}, "unit of time"),
    ],
)
def test_bad_options_are_refused(options, said):
    with pytest.raises(InputError, match=said):
        analyze(DIETS, **options, **QUICK)


def test_a_pool_without_biomass_gets_two_years_of_inflow_in_any_unit():
    flows = pd.read_csv(FIXTURES / "spring_flows.csv")
    flows.columns = flows.columns.str.replace(r" \(.*", "", regex=True)
    nodes = pd.read_csv(FIXTURES / "spring_nodes.csv")
    nodes.loc[~nodes["living"], "biomass (g/m2)"] = np.nan
    yearly, daily = (ecostab.read_web(flows, groups=nodes, time_unit=u) for u in ("year", "day"))
    for reading, steps in ((yearly, 1), (daily, 365.25)):
        web = reading.flows.web
        assert web.biomass[~web.living] == pytest.approx(2 * steps * (500 + 160 + 16 + 30))


def test_flows_that_are_built_or_read_already_can_be_analysed(bay):
    read = analyze(DIETS, groups=GROUPS, **QUICK)
    for source in (bay, read_flows(DIETS, GROUPS)):
        again = analyze(source, **QUICK)
        assert again.measured.stability == read.measured.stability
        assert again.reading.dead_matter == ("Detritus",)
        assert again.by_share.equals(read.by_share)


def test_the_profile_of_flows_does_not_depend_on_the_unit_of_time(bay):
    expected = by_eigenvalues(FlowModel(bay, mortality=1.1))
    assert 0 < expected.mean() < 1
    for web in (bay, per_second(bay)):
        assert (stability_profile(web, mortality=1.1).stable.ravel() == expected).all()
    fixed = stability_profile(per_second(bay), mortality=1.1, tolerance=1e-8)
    assert fixed.proportion < expected.mean()


def test_a_path_through_flows_crosses_where_an_eigenvalue_does(bay):
    model = FlowModel(per_second(bay), mortality=1.1)
    crossing = ecostab.stability_path(model, [-1, 1], [2, 0.5]).bifurcations.iloc[0]
    leading = np.linalg.eigvals(model.jacobian(crossing.production, crossing.feeding)).real.max()
    assert abs(leading * 3.2e7) < 1e-4


@pytest.mark.parametrize(
    "call",
    [
        ecostab.GeneralizedModel,
        lambda web: ecostab.BioenergeticModel(web, metabolism=1, ingestion=1, half_saturation=1),
        ecostab.stability_correlations,
        ecostab.ranked_turnover,
        ecostab.read_flows,
        ecostab.read_species,
        lambda web: ecostab.BackgroundModel(web, web, 0.1),
    ],
)
def test_calls_that_need_links_refuse_flows(call, bay):
    for given in (bay, FlowModel(bay)):
        with pytest.raises(InputError, match=r"FlowWeb|FlowModel"):
            call(given)


def test_a_web_that_is_singular_only_to_ten_digits_has_one_p_everywhere():
    fast, deaths = 1e5, 6e-11  # without the deaths of krill, the grazers would be twins
    web = ecostab.FlowWeb(
        names=["algae", "krill", "mysids"],
        biomass=[10, 2, 1],
        eaten=[[0, 0, 0], [6 * fast, 0, 0], [3 * fast, 0, 0]],
        production=[12 * fast, 0, 0],
        respiration=[0, (6 - deaths) * fast, 3 * fast],
        death=[3 * fast, deaths * fast, 0],
    )
    profile = ecostab.stability_profile(web)
    by_lapack = (profile.leading_eigenvalues.real < -profile.tolerance).mean()
    assert profile.singular and profile.proportion == by_lapack > 0.9
    found = ecostab.analyze(web, quick=True, progress=False).measured
    assert found.stability == found.compared["stability"] == by_lapack
    assert found.singular_species == profile.singular_species
    said = " ".join(findings.stability(found))
    assert "do not rely on this P" in said and "force P = 0" not in said
    compared = ecostab.compare([web], progress=False)
    assert compared.webs["measured_stability"][0] == by_lapack
    assert "do not rely on its P" in " ".join(compared.notes["note"])
