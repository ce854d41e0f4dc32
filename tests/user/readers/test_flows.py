"""Flow networks: their formats, the split of waste, and budgets that do not close."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from shore import noted, saved, workbook
from support import ROOT, generators

from ecostab import InputError, read_flows, read_web

FOLDER = ROOT / "tests/fixtures/flows"
SCOR, FLOWS, NODES = (
    (FOLDER / name).read_text("utf-8")
    for name in ("spring.scor", "spring_flows.csv", "spring_nodes.csv")
)
NAMES = ["Moss", "Snail", "Leech", "Mud"]
ARROWS = [row.split(",") for row in FLOWS.splitlines()[1:]]
BOUNDARY = [("Input", "Moss", 1200), ("Input", "Mud", 30), ("Leech", "Output", 1)]
BOUNDARY += [("Mud", "Output", 406), ("Moss", "Respiration", 400)]
BOUNDARY += [("Snail", "Respiration", 390), ("Leech", "Respiration", 33)]


def by_name(web, field, names=NAMES):
    return [getattr(web, field)[web.names.index(name)] for name in names]


def tables(folder, flows=FLOWS, nodes=NODES):
    return saved(folder, flows, "flows.csv"), saved(folder, nodes, "nodes.csv")


def graph():
    """With the attributes of enaR's objects."""
    found = nx.DiGraph()
    for name, alive, *values in pd.read_csv(FOLDER / "spring_nodes.csv").itertuples(index=False):
        stock, inflow, export, respiration = values
        found.add_node(name, living=alive, storage=stock, input=inflow, export=export)
        found.nodes[name].update(respiration=respiration, output=export + respiration)
    found.add_weighted_edges_from([(a, b, float(flow)) for a, b, flow in ARROWS], "flow")
    return found


def pajek():
    nodes = [*NAMES, "Input", "Output", "Respiration"]
    arcs = (f"{nodes.index(a) + 1} {nodes.index(b) + 1} {x}" for a, b, x in ARROWS + BOUNDARY)
    lines = ["*partition ECO types", "*vertices 7", *"1112345", "*network spring", "*vertices 7"]
    lines += [*(f'{i} "{name}"' for i, name in enumerate(nodes, 1)), "*arcs", *arcs]
    return "\n".join([*lines, "*vector bio-masses", "*vertices 7", "500.5\n40\n2.5\n3000\n0\n0\n0"])


def matrix():
    flows = pd.read_csv(FOLDER / "spring_flows.csv").set_index(["from", "to"]).iloc[:, 0]
    return flows.unstack().reindex(index=NAMES, columns=NAMES).fillna(0)


SOURCES = {
    "SCOR": lambda _: (FOLDER / "spring.scor", None),
    "tables": tables,
    "frames": lambda folder: tuple(map(pd.read_csv, tables(folder))),
    "matrix": lambda _: (matrix(), FOLDER / "spring_nodes.csv"),
    "workbook": lambda folder: (workbook(folder, nodes=NODES, flows=FLOWS), None),
    "semicolons and capitals": lambda folder: tables(
        folder, *(t.upper().replace(",", ";").replace(".", ",") for t in (FLOWS, NODES))
    ),
    "boundary as nodes": lambda folder: tables(
        folder,
        FLOWS + "".join(f"{a},{b},{flow}\n" for a, b, flow in BOUNDARY),
        "name,dead,biomass\nMoss,no,500.5\nSnail,no,40\nLeech,no,2.5\nMud,yes,3000",
    ),
    "graph": lambda _: (graph(), None),
    "GraphML": lambda folder: (saved(folder, "\n".join(nx.generate_graphml(graph()))), None),
    "Pajek": lambda folder: (saved(folder, pajek()), None),
}


@pytest.mark.parametrize("form", SOURCES)
def test_every_form_gives_the_budget(tmp_path, form):
    source, groups = SOURCES[form](tmp_path)
    linked = read_web(source, groups=groups)
    assert linked.web.links == 3 and len(linked.dead_matter) == 1
    for reading in (read_flows(source, groups), linked.flows):
        web = reading.web
        names = [name.upper() for name in NAMES] if "MUD" in web.names else NAMES
        assert reading.origin == "measured" and reading.largest_imbalance == 0
        for field, values in {
            "biomass": [500.5, 40, 2.5, 3000],
            "production": [1200, 0, 0, 0],
            "imports": [0, 0, 0, 30],
            "intake": [0, 600, 50, 0],
            "respiration": [400, 390, 33, 0],
            "export": [0, 0, 1, 406],
            "egestion": [0, 120, 10, 0],
            "death": [500, 40, 6, 0],
        }.items():
            assert by_name(web, field, names) == pytest.approx(values), field
        assert by_name(reading.even_split, "death", names) == pytest.approx([500, 80, 8, 0])
        assert noted(reading, "up to 0.2 of its intake") and not reading.placeholder_biomasses


def test_the_unit_of_time_comes_from_the_headings(tmp_path):
    assert read_flows(*tables(tmp_path)).web.time_unit == "day"
    with pytest.raises(InputError, match="different units of time"):
        read_flows(*tables(tmp_path, nodes=NODES.replace("export", "export (g/m2/yr)")))


def test_a_rate_is_known_by_its_unit(tmp_path):
    nodes = NODES.replace("export", "export (/day)").replace(",1,33", ",0.4,33")
    web = read_flows(*tables(tmp_path, nodes=nodes.replace("406", "0.1"))).web
    assert by_name(web, "export")[2] == pytest.approx(1)


def test_gaps_are_reported_node_by_node(tmp_path):
    scor = SCOR.replace("2 390", "2 450").replace("3 33", "3 30").replace("4 406", "4 506")
    reading = read_flows(saved(tmp_path, scor))
    assert list(reading.budget["imbalance"]) == pytest.approx([0, -60 / 660, 3 / 50, -100 / 806])
    assert list(reading.budget["closed_by"]) == [
        "",
        "respiration lowered by 60",
        "export raised by 3",
        "imports raised by 100",
    ]
    assert noted(reading, "at 3 of 4 groups") and noted(reading, "Mud (12.4% out")
    assert np.array_equal(reading.web.eaten, read_flows(FOLDER / "spring.scor").web.eaten)


@given(generators)
@settings(max_examples=20, deadline=None, derandomize=True)
def test_any_budget_closes_without_a_change_to_what_flows_between_nodes(rng):
    size = rng.integers(4, 9)
    names = [f"node {letter}" for letter in "abcdefgh"[:size]]
    flows = 10 ** rng.uniform(-6, 4, (size, size)) * (rng.random((size, size)) < 0.6)
    flows[0, 1], flows[1, -1], flows[1, 0], flows[-1, -1], flows[-2, -2] = 3, 2, 0, 0, 0
    nodes = pd.DataFrame(
        10 ** rng.uniform(-3, 3, (size, 4)), names, ["biomass", "import", "export", "respiration"]
    ).assign(living=np.arange(size) < size - 2)
    reading = read_flows(pd.DataFrame(flows, names, names), nodes, consumers="columns")
    for web in filter(None, (reading.web, reading.even_split)):
        assert web.eaten.T + web.recycled == pytest.approx(flows, rel=1e-9)
        assert web.gains == pytest.approx(web.losses, rel=1e-8)
    gaps = nodes["import"] + flows.sum(0) - flows.sum(1) - nodes["export"] - nodes["respiration"]
    assert list(reading.budget.eval("gains - losses")) == pytest.approx(list(gaps))


def test_placeholders_are_noticed(tmp_path):
    ones = SCOR.replace("1 500.5\n2 40\n3 2.5\n4 3000", "1 1\n2 1\n3 1\n4 1")
    reading = read_flows(saved(tmp_path, ones))
    assert reading.placeholder_biomasses and "placeholders" in reading.notes[0]


def test_a_pool_without_biomass_gets_the_convention(tmp_path):
    reading = read_flows(saved(tmp_path, SCOR.replace("4 3000\n", "")))
    assert reading.web.biomass[3] == pytest.approx(706 / 0.5) and noted(reading, "no measurement")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 40\n", "", "no biomass: Snail"),
        ("2 40\n", "2 -40\n", "negative: Snail"),
        ("2 40\n", "2 many\n", "of Snail is 'many'"),
        ("2 390", "2 -390", '"respiration" must not be negative: Snail'),
        ("3 33", "7 33", "'7 33' under respiration"),
        ("3 33", "2 33", "listed once"),
    ],
)
def test_unusable_flows_leave_the_links_as_they_were(tmp_path, old, new, cause):
    path = saved(tmp_path, SCOR.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_flows(path)
    reading = read_web(path)
    assert reading.flows is None and noted(reading, cause)
    assert np.array_equal(reading.diet, read_web(FOLDER / "spring.scor").diet)


@pytest.mark.parametrize(
    ("flows", "nodes", "cause"),
    [
        (FLOWS.replace("Leech,50", "Leech,"), NODES, "needs its flow: Snail – Leech"),
        (FLOWS, NODES.replace("Leech", "Leach"), "no row for Leech; check .* Leach"),
        (FLOWS, NODES.replace("Mud", "Muds"), "no row for Mud; check"),
        (FLOWS, NODES + "Snail,TRUE,4,0,0,0", "more than one row for Snail"),
        (FLOWS, NODES.replace("FALSE", "hardly"), "of Mud is 'hardly'"),
        (FLOWS, NODES.replace("biomass", "stuff"), "no biomasses were found"),
    ],
    ids=range(6),
)
def test_faults_in_tables_are_named(tmp_path, flows, nodes, cause):
    with pytest.raises(InputError, match=cause):
        read_flows(*tables(tmp_path, flows, nodes), consumers="columns")


@pytest.mark.parametrize("files", [("typed_flows", "budget"), ("matrix", "efficiencies")])
def test_a_stated_split_is_used(files):
    reading = read_flows(*(FOLDER / "soil" / f"{name}.csv" for name in files))
    budget = pd.read_csv(FOLDER / "soil/budget.csv", index_col=0)
    budget = budget.rename(columns={"other_mortality": "death"})
    for field in ("biomass", "production", "egestion", "respiration", "death"):
        assert by_name(reading.web, field, budget.index) == pytest.approx(list(budget[field]))
    assert reading.web.egestion_to.sum() == pytest.approx(50) and reading.even_split is None
    assert not noted(reading, "taken as feeding")


def test_what_has_no_column_is_found_by_difference(tmp_path):
    nodes = "name,type,biomass\nMoss,plant,500\nSnail,animal,40\nLeech,animal,2\nMud,detritus,90"
    reading = read_flows(*tables(tmp_path, nodes=nodes))
    assert by_name(reading.web, "respiration") == pytest.approx([0, 390, 34, 0])
    assert by_name(reading.web, "production") == pytest.approx([800, 0, 0, 0])
    assert noted(reading, "No respiration is given") and noted(reading, "No production is given")


def test_the_growth_of_a_consumer_is_no_gain(tmp_path):
    nodes = pd.read_csv(FOLDER / "spring_nodes.csv").assign(production=[0, 90, 7, 0])
    reading = read_flows(FOLDER / "spring_flows.csv", nodes)
    assert by_name(reading.web, "production") == pytest.approx([1200, 0, 0, 0])
    assert noted(reading, "taken as growth")


def test_an_inorganic_pool_becomes_production_and_respiration(tmp_path):
    flows = FLOWS + "DIC,Moss,1200\nMoss,DIC,400\nSnail,DIC,390\n"
    nodes = NODES.replace("1200,0,400", "0,0,0").replace(",390", ",0") + "DIC,FALSE,9,410,0,0"
    web = read_flows(*tables(tmp_path, flows, nodes)).web
    assert web.size == 4 and by_name(web, "production") == pytest.approx([1200, 0, 0, 0])
    assert by_name(web, "respiration") == pytest.approx([400, 390, 33, 0])


def test_links_alone_have_no_flows():
    reading = read_web(FOLDER / "spring_flows.csv", consumers="columns")
    assert reading.flows is None and not noted(reading, "Only the links")
