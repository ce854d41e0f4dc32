"""The ladder of models against the library's own, and the fetching of published webs."""

import functools
import http.server
import itertools
import shutil
import threading

import numpy as np
import pandas as pd
import pooch
import pytest
from flow_webs import fished_chain, random_flows
from hypothesis import given
from hypothesis import strategies as st
from invented_sources import COVE, invented, seed
from pandas.testing import assert_frame_equal
from support import ROOT

from ecostab import FlowModel, FoodWeb, GeneralizedModel, InputError, analyze, read_flows
from ecostab.analysis.measured.run import analyze_flows
from ecostab.ensembles import published
from ecostab.ensembles.cache import RECOMPUTE_VARIABLE
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.sources import results
from ecostab.studies.measured import experiments, sources
from ecostab.studies.measured.experiments import collection, one_web, stored
from ecostab.studies.measured.model import DISSERTATION, MEASURED, STEPS, Ladder, name_of

POINT = 0.3, 1.2


def jacobian(web, steps, mortality=1.6):
    return Ladder(web).family(steps, mortality).at(0, *POINT)


@given(st.integers(0, 10_000), st.floats(1, 2))
def test_all_steps_give_the_measured_model(draw, mortality):
    web = random_flows(draw)
    try:
        found = jacobian(web, STEPS, mortality)
    except InputError as error:
        assert "end in a loop" in str(error)
    else:
        expected = FlowModel(web, mortality=mortality).jacobian(*POINT)
        np.testing.assert_allclose(found, expected, atol=1e-11)


def test_no_step_gives_what_analyze_makes_of_the_links():
    reading = read_flows(COVE)
    links = FoodWeb(reading.web.eaten > 0)
    found = one_web.stabilities(reading, [DISSERTATION], [1.6], 30)[DISSERTATION].item()
    assert 0 < found < 1 and found == analyze(links, quick=True).stability


@pytest.mark.parametrize(
    ("steps", "changed"),
    [
        ([], {}),
        (["turnover"], {"turnover": [10, 12, 5]}),
        (["losses"], {"mortality_share": [0.4, 50 / 60, 1]}),
        (["respiration"], {"mortality": [1.6, 1.06, 1.06]}),
    ],
)
def test_a_step_changes_one_parameter_of_a_chain(steps, changed):
    links = FoodWeb(np.eye(3, k=-1), masses=[1e-6, 1e-4, 1e-2])
    expected = GeneralizedModel(links, **changed).jacobian(*POINT)
    np.testing.assert_allclose(jacobian(fished_chain(), steps), expected, atol=1e-12)


def test_contributions_are_means_over_every_order():
    ladder = pd.DataFrame(np.random.default_rng(0).random((3, 32)), columns=list(stored.LADDER))
    expected = pd.DataFrame(0.0, ladder.index, list(STEPS))
    for order in itertools.permutations(STEPS):
        for i, step in enumerate(order):
            expected[step] += (ladder[name_of(order[: i + 1])] - ladder[name_of(order[:i])]) / 120
    assert_frame_equal(experiments.contributions(ladder), expected)


def test_the_facts_of_a_budget_worked_by_hand():
    facts = one_web.facts(read_flows(COVE))
    # Diatoms, copepods, clams, sprat and seals; a fifth of intake is egested.
    levels, turnover = [1, 2, 2, 3, 3.5], [1000 / 10, 320 / 8, 480 / 60, 64 / 5, 12 / 0.5]
    slope = np.polyfit(-0.6 * np.array(levels), np.log10(turnover), 1)[0]
    assert list(facts) == list(one_web.FACTS)
    assert facts["slope"] == pytest.approx(slope)
    assert facts["unpredated"] == pytest.approx(np.median([0.4, 250 / 320, 465 / 480, 54 / 64]))
    assert facts["died"] == pytest.approx(np.median([0.3, 30 / 320, 95 / 480, 5 / 64]))
    assert facts["detritivory"] == pytest.approx(400 / 1095)


@pytest.mark.parametrize(("sprat", "seal", "traces"), [(5, 0.1, 0), (0.3, 0.3, 0), (1e-5, 1e-5, 2)])
def test_tokens_of_absence_are_counted(tmp_path, sprat, seal, traces):
    text = COVE.read_text().replace("4 5\n5 0.5\n", f"4 {sprat}\n5 {seal}\n")
    (tmp_path / "cove.scor").write_text(text)
    assert one_web.facts(read_flows(tmp_path / "cove.scor"))["traces"] == traces


def test_stored_responses_come_back_as_they_were_found(cache):
    seed(invented().file, COVE)
    table = results(stored.MeasuredPresses(webs=[invented()], points=128))
    found = one_web.responses(read_flows(COVE).web, 128, 1)
    assert_frame_equal(stored.unpacked(table["responses"][0]), found, check_dtype=False)


def test_signs_under_shared_elasticities_are_those_of_a_plain_solve():
    web, signs = read_flows(COVE).web, []
    cells = (np.arange(4) + 0.5) / 4
    for s, f, m in itertools.product(2 * cells - 1, 0.5 + 1.5 * cells, 1 + cells):
        matrix = FlowModel(web, mortality=m).jacobian(s, f)
        if np.linalg.eigvals(matrix).real.max() < 0:
            signs.append(np.sign(np.linalg.solve(matrix, np.diag(1 / web.biomass)[:, 1:5])))
    found = one_web.responses(web, 128, 1).query("press == 'fishing'")["unanimous_if_shared"]
    assert list(found) == list((np.ptp(signs, axis=0) == 0).T.ravel())
    assert found.any() and not found.all()


def test_a_collection_applies_its_rules_and_computes_any_mortality(tmp_path, cache, monkeypatch):
    text, stocks = COVE.read_text(), "1 10\n2 8\n3 60\n4 5\n5 0.5\n"
    variants = {
        "": text,
        collection.UNREADABLE: text.replace("5 0.5\n", "5 0\n"),
        collection.PLACEHOLDERS: text.replace(stocks, "1 1\n2 1\n3 1\n4 1\n5 1\n"),
        collection.UNBALANCED: text.replace("2 220\n", "2 120\n"),
        collection.TRACES: text.replace("4 5\n5 0.5\n", "4 0.01\n5 0.01\n"),
    }
    rows = []
    for number, variant in enumerate(variants.values()):
        (file := tmp_path / f"{number}.scor").write_text(variant)
        seed(source := invented(file).file, file)
        rows.append({"web": file.stem, "file": file.name, **source.model_dump()})
    table = pd.DataFrame(rows).assign(system="cove")
    for name in ("measured_webs.csv", "measured_files.csv"):
        columns = pd.read_csv(ROOT / "data" / name).columns
        table.reindex(columns=columns).to_csv(tmp_path / name, index=False)
    monkeypatch.setattr("ecostab._tables.data_folder", lambda: tmp_path)

    webs = experiments.published_collection(1.01, closure=0.05)
    assert list(webs.listed["left_out"]) == list(variants)
    assert list(webs.doubtful.index) == ["3", "4"]
    expected = analyze_flows(read_flows(COVE), mortality=1.01).compared
    assert webs.ladder.loc["0", MEASURED] == expected["stability"]
    for choice in ("without_recycling", "respiration_by_intake", "even_split"):
        assert webs.curves.loc[(1.01, "0"), choice] == expected[choice]
    assert list(experiments.published_collection(1.01, closure=0.3).webs.index) == ["0", "3"]


def test_every_published_file_is_pinned_to_a_commit():
    files = {file for web in sources.published_webs(sources.catalogue()) for file in web.files}
    assert files and all(len(bytes.fromhex(file.address.split("/")[5])) == 20 for file in files)


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def served(tmp_path, cache, monkeypatch):
    """A specification whose web only a local server has, that file, and the server."""
    (tmp_path / "remote").mkdir()
    file = tmp_path / "remote" / COVE.name
    shutil.copyfile(COVE, file)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(QuietHandler, directory=file.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        web = invented(folder=f"http://127.0.0.1:{server.server_port}")
        yield stored.MeasuredBudgets(webs=[web]), file, server
        server.shutdown()


def go_offline(_, server):
    server.shutdown()
    server.server_close()


def test_a_web_is_fetched_once(served):
    specification, file, server = served
    assert results(specification)["groups"].item() == 6
    go_offline(file, server)
    assert compute_ensemble(specification).table["groups"].item() == 6


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda file, _: file.write_text(COVE.read_text().replace("400", "401")), "SHA-256"),
        (lambda file, _: file.unlink(), "404"),
        (go_offline, "no connection"),
    ],
    ids=["changed", "missing", "offline"],
)
def test_a_failed_download_is_explained_and_nothing_is_kept(served, cache, spoil, cause):
    specification, file, server = served
    spoil(file, server)
    source = specification.webs[0].file
    with pytest.raises(InputError, match=cause) as raised:
        results(specification)
    assert source.address in str(raised.value) and str(source.path) in str(raised.value)
    assert not [path for path in cache.rglob("*") if path.is_file()]


@pytest.mark.parametrize("online", [True, False])
def test_recomputing_the_book_keeps_its_results(served, tmp_path, monkeypatch, capsys, online):
    specification, file, server = served
    monkeypatch.setattr(published, "data_folder", lambda: tmp_path / "data")
    shipped = published.published_folder() / specification.filename
    (first := compute_ensemble(specification)).save(shipped)
    pooch.make_registry(shipped.parent, published.registry_file())
    (source := specification.webs[0].file).path.unlink()
    if not online:
        go_offline(file, server)

    monkeypatch.setenv(RECOMPUTE_VARIABLE, str(tmp_path / "fresh"))
    assert_frame_equal(results(specification), first.table)
    published.publish(tmp_path / "fresh")
    assert shipped.is_file() and source.path.is_file() == online
    assert ("NOT recomputed" in capsys.readouterr().err) != online
