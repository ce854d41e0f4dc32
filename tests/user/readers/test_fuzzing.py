"""Any input gives a result or an InputError. tests/fuzzing.py says how to try for longer."""

from collections import Counter

import fuzzing
import pytest
from fuzz_mutations import unzipped, zipped
from shore import LINKS, edges, links, noted, saved, workbook

from ecostab import InputError, read_flows, read_web

EDGES = edges("consumer,resource", "{c},{r}")
LONG = "9" * 5000  # Python refuses to make an integer of it
RANGE = "too large or too small"


def test_damaged_and_made_up_files():
    outcomes = {number: outcome for number, outcome, _ in fuzzing.run(1, range(800))}
    assert not {n: fault for n, fault in outcomes.items() if isinstance(fault, Exception)}
    counts = Counter(outcomes.values())
    assert min(counts["read"], counts["refused"]) > 150  # the damage is neither all fatal nor idle


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (edges("consumer,resource,weight", "{c},{r},1.7e308"), RANGE),
        ("consumer,resource,consumer mass (fg)\nCod,Ulva,1e-320\n", RANGE),
        (f"*Vertices 2\n*Arcs\n1 {LONG}\n", "must join two of the nodes"),
        (f"*Vertices 2\n{LONG} a\n", "not one of the 2 vertices"),
        ('graph [\n label "a\n\n]', "GML is damaged"),
        ("a,b" + "]" * 100_000 + "\nc,d\nd,e\n", "--consumers"),
        ("a,b,kind\nc,d," + "parasit" * 15_000 + " x\nd,e,f\n", "--consumers"),
        ("<!-- -->" * 200 + "x", "no food web"),
    ],
    ids=range(8),
)
def test_what_once_gave_a_traceback_a_warning_or_a_hang(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_web(saved(tmp_path, text))
    assert len(str(refusal.value)) < 6000


def test_comments_that_end_in_spaces_do_not_hang_the_search_for_gml(tmp_path):
    assert links(read_web(saved(tmp_path, "# a remark  \n\n" * 60 + EDGES))) == LINKS


def test_flows_beyond_the_range_of_floats_leave_the_links(tmp_path):
    web = saved(tmp_path, "consumer,resource\nCod,Algae\n")
    nodes = saved(tmp_path, "name,biomass,mass (fg)\nCod,1,1e-320\nAlgae,1,1\n", "nodes.csv")
    with pytest.raises(InputError, match=RANGE):
        read_flows(web, nodes)
    nodes = saved(tmp_path, "name,biomass,losses\nCod,1e300,1e300\nAlgae,1,1\n", "nodes.csv")
    reading = read_web(web, groups=nodes)
    assert links(reading) == {("Cod", "Algae")} and RANGE in reading.flow_fault


def test_a_long_row_among_the_nodes_of_a_flow_network(tmp_path):
    flows = saved(tmp_path, "from,to,flow\nAlgae,Cod,3\n")
    nodes = saved(tmp_path, "name,biomass\nAlgae,1\nCod,2\nSee,the,notes\n", "nodes.csv")
    with pytest.raises(InputError, match="more cells than there are headings"):
        read_flows(flows, nodes)


def test_a_species_without_a_name_gets_one_and_a_note(tmp_path):
    reading = read_web(saved(tmp_path, "Cod,0,1,0\n,0,0,1\nUlva,0,0,0\n"), consumers="rows")
    assert links(reading) == {("Cod", "species 2"), ("species 2", "Ulva")}
    assert noted(reading, "without a name")


def test_ragged_rows_are_split_into_webs_without_a_warning(tmp_path, recwarn):
    text = "A title\n" + edges("web,consumer,resource", "lake,{c},{r}")
    (web,), _ = fuzzing.read_all(saved(tmp_path, text), "web", {}, False)
    assert links(web.reading) == LINKS and not recwarn


def test_a_workbook_with_damaged_styles_prints_nothing(tmp_path, capsys):
    parts = unzipped(workbook(tmp_path, links=EDGES).read_bytes())
    parts["xl/styles.xml"] = parts["xl/styles.xml"].replace(b'xfId="0"', b'xfId="7"')
    with pytest.raises(InputError, match="not a readable workbook"):
        read_web(saved(tmp_path, zipped(parts)))
    assert not capsys.readouterr().out
