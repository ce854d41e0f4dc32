import networkx as nx
import numpy as np
import pandas as pd
import pytest
from shore import DIET, GRAMS, KILOGRAMS, LINKS, NAMES, diet, links, masses, noted, saved, set_aside

from ecostab import FoodWeb, InputError, read_web

NUMBER = {name: number for number, name in enumerate(NAMES, 1)}
VERTICES = "*Vertices 5\n" + "".join(f'{n} "{name}" 0.1 0.2 0.5\n' for name, n in NUMBER.items())
ARCS = "".join(f"{NUMBER[r]} {NUMBER[c]} {w}\n" for (c, r), w in DIET.items())
EATS = np.array([[DIET.get((c, r), 0) for r in NAMES] for c in NAMES])


def graph():
    flows = nx.DiGraph()
    flows.add_weighted_edges_from((r, c, float(w)) for (c, r), w in DIET.items())
    return flows


def graphml(network):
    return "\n".join(nx.generate_graphml(network))


def scor(flows=ARCS, counts="5 5", names=NAMES):
    blocks = "1 2.5\n2 .1E+01\n-1\n1 9.0\n-1 0.\n-1\n2 0.5\n-1\n"
    return f"A shore, 1984 1 2\n{counts}\n" + "\n".join(names) + f"\n{blocks}{flows}-1\n"


FILES = {
    "plain.graphml": graphml(graph()),
    "named.xml": graphml(nx.convert_node_labels_to_integers(graph(), label_attribute="name")),
    "gephi.graphml": graphml(nx.convert_node_labels_to_integers(graph(), label_attribute="label")),
    "multi.graphml": graphml(nx.MultiDiGraph(graph())),
    "arcs.net": f"% a shore\n{VERTICES}*Arcs\n{ARCS}*Edges\n",
    "networkx.net": "\n".join(nx.generate_pajek(graph())),
    "matrix.net": f"{VERTICES}*Matrix\n" + "\n".join(" ".join(map(str, row)) for row in EATS.T),
    "project.paj": (
        f"*Network shore\n{VERTICES}*Arcs\n{ARCS}\n*Vector biomass\n*Vertices 5\n1\n2\n3\n4\n5\n"
    ),
    "free.scor": scor(),
    "fixed.dat": scor(
        "".join(f"{NUMBER[r]:3}{NUMBER[c]:3} {w:.7E}\n" for (c, r), w in DIET.items()), "  5  5"
    ),
    "fortran.dat": scor(
        "".join(f"{NUMBER[r]} {NUMBER[c]} {w}D+00\n" for (c, r), w in DIET.items())
    ),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_arrows_follow_the_flow_of_energy(tmp_path, name, encoding, end):
    reading = read_web(saved(tmp_path, FILES[name].replace("\n", end).encode(encoding), name))
    assert diet(reading) == pytest.approx(DIET) and "from resource to consumer" in reading.reading


def test_pajek_lists_of_arcs(tmp_path):
    assert (
        links(read_web(saved(tmp_path, VERTICES + "*Arcslist\n1 2 3\n2 4\n3 4 5\n4 5\n"))) == LINKS
    )


def test_arrows_may_be_turned_by_choice_or_by_a_producer():
    assert links(read_web(graph().reverse(), consumers="rows")) == LINKS
    reading = read_web(nx.relabel_nodes(graph().reverse(), {"Ulva": "Kelp"}))
    assert ("Idotea", "Kelp") in links(reading)


def test_uneaten_detritus_does_not_turn_the_arrows():
    flows = graph()
    flows.add_edge("Gadus", "Detritus", weight=1)
    with pytest.raises(InputError, match="--consumers"):
        read_web(flows)
    assert links(read_web(flows, consumers="columns")) == LINKS


def test_a_pajek_project_marks_dead_matter_and_pseudo_nodes(tmp_path):
    kinds = "*partition ECO types / shore\n*vertices 8\n1\n1\n1\n1\n1\n2\n3\n5\n"
    vertices = VERTICES.replace("5", "8", 1) + '6 "Mud"\n7 "Sun"\n8 "Heat"\n'
    text = f"{kinds}*network shore\n{vertices}*arcs\n{ARCS}7 1 9\n5 8 1\n5 6 1\n6 2 3\n5 5 1\n"
    reading = read_web(saved(tmp_path, text))
    assert links(reading) == LINKS | {("Gammarus", "Mud")}
    assert reading.counts == dict(species=6, links=9, basal=1, top=0, cannibals=1, isolated=0)
    assert set_aside(reading) == {
        "pseudo-nodes": {"Sun", "Heat"},
        "flows into detritus": {"Mud"},
        "self-links": {"Gadus"},
    }


def test_the_last_nodes_of_a_scor_file_are_not_alive(tmp_path):
    reading = read_web(saved(tmp_path, scor(ARCS + "5 6 1\n6 2 3\n", "6 5", [*NAMES, "Mud"])))
    assert set_aside(reading) == {"flows into detritus": {"Mud"}}
    assert diet(reading)["Gammarus", "Mud"] == 0.75


def test_an_arrow_without_flow_is_counted_and_set_aside():
    flows = graph()
    flows.add_edge("Ulva", "Gadus", weight=0)
    reading = read_web(flows)
    assert reading.counts["links"] == 7 and links(reading) == LINKS
    assert set_aside(reading) == {"links without flow": {"Gadus"}}


def test_nodes_whose_names_were_cut_short_stay_apart(tmp_path):
    reading = read_web(saved(tmp_path, FILES["arcs.net"].replace("Idotea", "Gammarus")))
    assert reading.web.size == 5 and noted(reading, "Gammarus (2)")


def test_masses_come_from_an_attribute_but_not_from_biomass(tmp_path):
    flows = graph()
    nx.set_node_attributes(flows, 3.0, "Biomass")
    assert len(read_web(flows).estimated_masses) == 5
    nx.set_node_attributes(flows, {name: float(g) for name, g in GRAMS.items()}, "body_mass_g")
    assert masses(read_web(saved(tmp_path, graphml(flows)))) == pytest.approx(KILOGRAMS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml(graph().to_undirected()), "no direction"),
        (FILES["plain.graphml"][:-40], "damaged"),
        ('<!DOCTYPE x [<!ENTITY a "b">]>' + FILES["plain.graphml"], "entities"),
        (
            FILES["plain.graphml"].replace("</graph>", '</graph><graph edgedefault="directed"/>'),
            "several",
        ),
        (f"{VERTICES}*Edges\n{ARCS}", "no direction"),
        (f"{VERTICES}*Arcs\n1 9\n", "nodes 1 to 5"),
        (f"{VERTICES}*Arcs\n1 2 -3\n", "not negative"),
        (2 * f"*Network a\n{VERTICES}*Arcs\n{ARCS}", "several networks"),
        ("*Vertices 99999999\n", "limit of 1,000"),
        (scor().replace("-1\n", "", 3), "each ended by -1"),
        (scor(ARCS + "1 2 much\n"), "much"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_web(saved(tmp_path, text))


@pytest.mark.parametrize(
    "source",
    [
        pd.DataFrame(EATS, NAMES, NAMES),
        pd.DataFrame(EATS.T, NAMES, NAMES),
        pd.DataFrame(EATS, columns=NAMES),
        pd.DataFrame(EATS, NAMES, NAMES).replace(0, np.nan).reset_index(),
        pd.DataFrame(
            [(*pair, w) for pair, w in DIET.items()], columns=["predator", "prey", "weight"]
        ),
        pd.Series(DIET, name="weight").rename_axis(["predator", "prey"]).to_frame(),
        pd.Series(DIET).rename_axis(["predator", "prey"]).unstack(),
        FoodWeb(EATS > 0, names=NAMES, weights=EATS),
        graph(),
    ],
)
def test_python_objects(source):
    assert diet(read_web(source)) == pytest.approx(DIET)


@pytest.mark.parametrize("form", [np.array, np.matrix, np.ndarray.tolist, pd.DataFrame])
@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_arrays_need_an_orientation_and_take_masses_by_position(form):
    with pytest.raises(InputError, match="consumers="):
        read_web(form(EATS > 0))
    web = read_web(form(EATS.T > 0), consumers="columns", masses=[1, 2, 3, 4, 5]).web
    assert np.array_equal(web.eats, EATS > 0) and list(web.masses) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (np.ones((2, 3)), {}, "2 × 3"),
        (np.full((2, 2), np.nan), {}, "finite"),
        (-EATS, {}, "not negative"),
        (np.zeros((2000, 2000), bool), {}, "limit"),
        (pd.DataFrame(), {}, "no food web"),
        (nx.DiGraph(), {}, "no feeding link"),
        (7, {}, "not int"),
        (EATS, {"consumers": "cols"}, "'rows' or 'columns'"),
        (EATS, {"mass_unit": "stone"}, "unit of mass"),
        (EATS, {"masses": [1, 2]}, "one number per species"),
    ],
)
def test_unusable_objects(source, options, message):
    with pytest.raises(InputError, match=message):
        read_web(source, **options)
