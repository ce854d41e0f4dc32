"""The invented files in every format from which the fuzzer starts, and the cases that it makes."""

import functools
import tempfile
from pathlib import Path

import networkx as nx
import shore
from access_files import ecopath_database
from fuzz_mutations import NUMBERS, WORDS, damaged, saved_otherwise, unzipped, zipped

FIXTURES = Path(__file__).parent / "fixtures"
WEB, FLOWS = ["read_web"] * 3 + ["compare"], ["read_flows", "read_flows", "read_web"]
OPTIONS = {
    "consumers": ["rows", "columns"],
    "consumer_column": None,  # a heading
    "resource_column": None,
    "weight_column": None,
    "where": None,
    "sheet": ["1", "2", "links", "shores", "graph", "flows", "sparse", "fluxes", "²", "$"],
}
OF_WEBS = {"weights": [True, False], "self_links": [True], "mass_unit": ["kg", "fg", "t"]}
OF_FLOWS = {"close_unbalanced": [True], "time_unit": ["day", "second"]}
ACCEPTED = {
    "read_web": OPTIONS | OF_WEBS | OF_FLOWS | {"production_share": None},
    "compare": OPTIONS | OF_WEBS | {"by": None},
    "read_flows": OPTIONS
    | OF_FLOWS
    | {"efficiency": ["prey", "predator"], "biomass_preferences": [True, False]},
    "read_species": dict.fromkeys(["name_column", "mass_column", "habitat_column", "where"])
    | {"mass_unit": ["t", "fg"], "sheet": ["1"]},
}


def _graphs():
    graph = nx.DiGraph()
    for name, grams in shore.GRAMS.items():
        graph.add_node(name, mass_g=float(grams), biomass=3.0, ECO=1)
    graph.add_weighted_edges_from((r, c, float(w)) for (c, r), w in shore.DIET.items())
    place = {name: number for number, name in enumerate(shore.NAMES, 1)}
    vertices = "*Vertices 5\n" + shore.species("", '{n} "{s}"')
    arcs = "".join(f"{place[r]} {place[c]} {w}\n" for (c, r), w in shore.DIET.items())
    more = (
        "*Partition ECO\n*Vertices 5\n2\n1\n1\n1\n1\n*Vector biomass\n*Vertices 5\n5\n4\n3\n2\n1\n"
    )
    return {
        "web.graphml": "\n".join(nx.generate_graphml(graph)),
        "web.gml": "\n".join(nx.generate_gml(graph)),
        "web.paj": f"*Network shore\n{vertices}*Arcs\n{arcs}{more}",
        "lists.net": f"{vertices}*Arcslist\n1 2 3\n2 4\n3 4 5\n4 5\n",
        "matrix.net": f"{vertices}*Matrix\n" + shore.matrix("", "{cells}", between=" "),
    }


@functools.cache
def starting_points():
    """Each has the readers that suit it, and its files with the argument that takes each."""

    def held(argument, *paths):
        return [(argument, path.name, path.read_bytes()) for path in sorted(paths)]

    def typed(argument, name, text):
        return [(argument, name, text.encode())]

    webs, flows = FIXTURES / "webs", FIXTURES / "flows"
    links = shore.edges("predator,prey,weight,predator mass (g),site", "{c},{r},{w},{cm},north")
    nodes = shore.species("id,name,mass (g),type,biomass", "{n},{s},{g},animal,{n}")
    pool = shore.species("name,latin name,mass (g),habitats,d,inverted", "{s},{s} sp,{g},reef,1,no")
    texts = _graphs() | {
        "verbs.csv": shore.edges("", "{c},eats,{r}"),
        "lists.csv": "no,species,eats\n1,Ulva,\n2,Idotea,1\n3,Gobius,1;2\n4,Gadus,2;3\n",
        "named.csv": shore.matrix("Prey \\ predator,{names},mass", "{s},{cells},{g}", link="{w}"),
        "numbered.csv": shore.matrix("A title\n,Group,{numbers}", "{n},{s},{cells}", link="{p}"),
        "bare.csv": shore.matrix("", "{cells}"),
    }
    with tempfile.TemporaryDirectory() as folder:
        parts = unzipped(shore.workbook(Path(folder), links=links, nodes=nodes).read_bytes())
    del parts["docProps/core.xml"]  # its date would change the cases from run to run
    book = [("source", "web.xlsx", zipped(parts))]
    edges = typed("source", "web.csv", links)
    community = typed("folder", "trophic.links.csv", links)
    community += typed("folder", "nodes.csv", shore.species("node,M,category", "{s},{g},"))
    community += typed("folder", "properties.csv", "title,M.units\nShore,mg\n")
    single = [p for p in sorted(webs.iterdir()) if p.suffix not in (".toml", ".R")]
    tables = [
        ("lagoon_diets.csv", "lagoon_groups.csv"),
        ("spring_flows.csv", "spring_nodes.csv"),
        ("soil/typed_flows.csv", "soil/budget.csv"),
        ("soil/matrix.csv", "soil/efficiencies.csv"),
        ("fluxweb/links.csv", "fluxweb/nodes.csv"),
    ]
    lagoon = (flows / "lagoon.eiixml").read_text("utf-8")
    databases = [ecopath_database(lagoon, old) for old in (False, True)]
    return [
        *((WEB, held("source", path)) for path in single),
        *((WEB, typed("source", name, text)) for name, text in texts.items()),
        *[(WEB, book), (WEB, community), (WEB, edges + typed("groups", "nodes.csv", nodes))] * 2,
        *[(WEB, edges + typed("masses", "masses.csv", pool))] * 2,
        *[(["read_species"], typed("source", "pool.csv", pool))] * 4,
        (["read_species"], book),
        *[(FLOWS, held("source", flows / a) + held("groups", flows / b)) for a, b in tables] * 3,
        *[(FLOWS, held("source", flows / name)) for name in ("lagoon.eiixml", "spring.scor")] * 3,
        *[(FLOWS, held("folder", *(flows / "exported").iterdir()))] * 4,
        *((FLOWS, [("source", "lagoon.ewemdb", content)]) for content in databases),
    ]


def _made_up(rng):
    """A table of words that the readers know."""
    width, values = rng.randint(1, 6), rng.sample(WORDS, 4) + rng.sample(NUMBERS, 2)
    kinds = [rng.choice([shore.NAMES, shore.NAMES, "01", "12345", values]) for _ in range(width)]
    rows = [[rng.choice(rng.choice([WORDS[:25], WORDS, shore.NAMES])) for _ in kinds]]
    rows += [[rng.choice(kind) for kind in kinds] for _ in range(rng.randint(0, 8))]
    return "".join(",".join(row) + "\n" for row in rows).encode()


def made_case(rng, folder):
    """Write the files of one case. It gives the reader's name, its source and its options."""
    readers, files = rng.choice(starting_points())
    reader, target = rng.choice(readers), rng.randrange(len(files))
    arguments, rows = {"source": folder}, []
    for position, (argument, name, content) in enumerate(files):
        if position == target or rng.random() < 0.1:
            content = _made_up(rng) if rng.random() < 0.1 else damaged(content, rng)
            content = saved_otherwise(content, rng) if rng.random() < 0.06 else content
        (folder / name).write_bytes(content)
        arguments |= {} if argument == "folder" else {argument: folder / name}
        rows += [line.split(",") for line in content[:500].decode(errors="replace").split("\n")]
    for option in rng.sample(list(ACCEPTED[reader]), rng.choice([0, 0, 0, 1, 1, 2])):
        heading, cell = rng.choice(rows[0]), rng.choice(rng.choice(rows))
        made = {"where": {heading: cell}, "production_share": {cell: rng.choice([0, 0.5, 1])}}
        values = ACCEPTED[reader][option]
        arguments[option] = rng.choice(values) if values else made.get(option, heading)
    if reader != "read_species" and rng.random() < 0.3:
        arguments.setdefault("consumers", "columns")
    return reader, arguments.pop("source"), arguments
