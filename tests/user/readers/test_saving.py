"""However a web is encoded, separated or laid out, it comes back the same."""

import contextlib
import csv
import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shore import LINKS, diet, edges, links, masses, matrix, noted, saved, set_aside
from support import generators

from ecostab import InputError, read_species, read_web

PLAIN = edges("consumer,resource", "{c},{r}")
AWKWARD = [
    "Gadus morhua",
    "Baetis sp. 2",
    "crabs, small",
    'cod "skrei"',
    "Müller's eel",
    "a;b c",
    "0-group dab",
    "ヒラメ",
    "#3 worm",
    "=SUM(A1)",
    "<b>ray</b>",
    "Nais/Dero",
]


@st.composite
def webs(draw):
    """Diet fractions with consumers in rows; each species but the first eats an earlier one."""
    names = draw(st.lists(st.sampled_from(AWKWARD), min_size=3, unique=True))
    rng, size = draw(generators), len(names)
    eats = np.tril(rng.random((size, size)) < 0.4, -1)
    eats[np.arange(1, size), rng.integers(0, np.arange(1, size))] = True
    eats[2, :2] = True
    shares = eats * rng.uniform(0.1, 1, eats.shape)
    shares[1:] /= shares[1:].sum(axis=1, keepdims=True)
    table = pd.DataFrame(shares, names, names)
    return table.iloc[rng.permutation(size), rng.permutation(size)]


@st.composite
def dialects(draw):
    separator = draw(st.sampled_from(",;\t|"))
    return {
        "sep": separator,
        "decimal": draw(st.sampled_from("." if separator == "," else ".,")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n", "\r"])),
        "encoding": draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }


def shares_of(table):
    return {pair: share for pair, share in table.stack().items() if share}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "web"


@given(webs(), dialects(), st.booleans())
def test_an_edge_list_comes_back(path, table, dialect, index):
    grams = {name: 0.0123 * 7**rank for rank, name in enumerate(table)}
    rows = [(r, grams[r], w, c, grams[c]) for (c, r), w in shares_of(table).items()]
    columns = ["Prey", "prey mass (g)", "diet share", "Predator", "predator mass (g)"]
    pd.DataFrame(rows, columns=columns).to_csv(path, index=index, **dialect)
    reading = read_web(path)
    assert diet(reading) == pytest.approx(shares_of(table))
    assert masses(reading) == pytest.approx({name: g / 1000 for name, g in grams.items()})


@settings(max_examples=60)
@given(webs(), dialects(), st.sampled_from(["rows", "columns"]), st.booleans(), st.booleans())
def test_a_matrix_comes_back(path, table, dialect, consumers, blanks, trimmed):
    written = table.loc[table.any(axis=1), table.any()] if trimmed else table
    written = written.replace(0, np.nan) if blanks else written
    (written if consumers == "rows" else written.T).to_csv(path, **dialect)
    assert diet(read_web(path, consumers=consumers)) == pytest.approx(shares_of(table))
    with contextlib.suppress(InputError):  # it may ask, but must not guess wrongly
        assert links(read_web(path)) == set(shares_of(table))


@settings(max_examples=15)
@given(webs())
def test_graphml_comes_back(path, table):
    nx.write_graphml(nx.from_pandas_adjacency(table.T.loc[table.index], nx.DiGraph), path)
    assert diet(read_web(path)) == pytest.approx(shares_of(table))


@given(webs(), dialects())
def test_a_species_table_comes_back(path, table, dialect):
    rows = [
        (name, 0.0123 * 7**i, ("reef", "open water")[: i % 2 + 1]) for i, name in enumerate(table)
    ]
    frame = pd.DataFrame(rows, columns=["Species", "Mass (kg)", "Habitats"])
    frame.assign(Habitats=frame["Habitats"].str.join(", ")).to_csv(path, index=False, **dialect)
    assert [(s.name, s.mass, s.habitats) for s in read_species(path)] == rows


@settings(max_examples=300)
@given(
    st.lists(
        st.lists(
            st.sampled_from(
                [
                    "",
                    "",
                    "0",
                    "1",
                    "2",
                    "0.5",
                    "a",
                    "b",
                    "c",
                    "prey",
                    "predator",
                    "mass",
                    "Sum",
                    '"',
                    "NA",
                    "# x",
                    "-1",
                ]
            ),
            max_size=5,
        ),
        max_size=6,
    )
)
def test_any_table_is_read_or_refused_in_words(path, rows):
    path.write_text("\n".join(map(",".join, rows)), "utf-8")
    with contextlib.suppress(InputError):
        assert read_web(path, consumers="rows").web.links > 0
    with contextlib.suppress(InputError), contextlib.redirect_stderr(io.StringIO()):
        assert read_species(path)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Épinoche à trois épines", "cp1252"),
        ("Rødspætte", "latin-1"),
        ("Окунь речной", "cp1251"),
        ("Rødspætte", "utf-16-le"),
        ("Rødspætte", "utf-16-be"),
    ],
)
def test_encodings_without_a_mark(tmp_path, name, encoding):
    reading = read_web(saved(tmp_path, PLAIN.replace("Gadus", name).encode(encoding)))
    assert name in reading.web.names and noted(reading, "not UTF-8") != ("utf" in encoding)


def test_a_name_is_one_species_in_a_file_of_mixed_encodings(tmp_path):
    content = "predator,prey\nbrême,daphnie\nbrême,gammare\n".encode() + b"brochet,br\xeame\n"
    assert ("brochet", "brême") in links(read_web(saved(tmp_path, content)))


def test_cannibalism_is_kept_on_request_and_separate_webs_are_kept(tmp_path):
    path = saved(tmp_path, PLAIN + "Gadus,Gadus\nAphis,Rosa\n")
    assert set_aside(read_web(path)) == {"self-links": {"Gadus"}}
    assert links(read_web(path, self_links=True)) == LINKS | {("Gadus", "Gadus"), ("Aphis", "Rosa")}


@pytest.mark.parametrize(
    ("name", "dead"),
    [
        ("Detritus", True),
        ("leaf_litter", True),
        ("Sediment POC", True),
        ("Bacteria in sediment", False),
        ("Detritus feeders", False),
        ("Zooplankton/detritus", False),
        ("Fish eating detritus", False),
    ],
)
def test_only_dead_matter_loses_what_flows_into_it(tmp_path, name, dead):
    reading = read_web(saved(tmp_path, PLAIN + f"{name},Ulva\nIdotea,{name}\n"))
    assert ((name, "Ulva") not in links(reading)) == dead == bool(reading.set_aside)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "seems to be a picture"),
        (b"\xd0\xcf\x11\xe0 old Excel", "not a readable workbook"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        (PLAIN.encode("utf-16")[:-1], "damaged"),
        ("Dear colleague\nhere is the web", "no food web"),
        ("consumer,resource\n", "no feeding link"),
        (PLAIN.replace("Idotea", '"Idotea', 1), "quotation mark"),
        (
            "consumer,resource\n" + "".join(f"s{i + 1},s{i}\n" for i in range(1000)),
            "limit of 1,000",
        ),
        (matrix("," * 5000 + "x," * 5000, "{s},{cells}"), "limit of 1,000"),
    ],
    ids=range(10),
)
def test_unreadable_files_are_refused_by_name(tmp_path, content, message):
    with pytest.raises(InputError, match=f"web.csv: .*{message}"):
        read_web(saved(tmp_path, content))


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_web(tmp_path / "absent.csv")
