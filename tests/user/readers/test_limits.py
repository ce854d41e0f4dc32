"""Files that are huge, or stand for something huge, and files with awkward names."""

import bz2
import gzip
import lzma
import struct
import sys
import tracemalloc

import pandas as pd
import pytest
from fuzz_mutations import unzipped, zipped
from shore import KILOGRAMS, LINKS, edges, links, masses, saved, species, workbook
from support import ROOT

from ecostab import InputError, read_flows, read_species, read_web
from ecostab.analysis.compare.reading import read_all

FIXTURES = ROOT / "tests/fixtures"
EDGES, MASSES = edges("consumer,resource", "{c},{r}"), species("name,mass (g)", "{s},{g}")
SPECIES = "limit of 1,000"
ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'


def refused(path, cause, read=read_web):
    """The most bytes that Python held meanwhile."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def compared(source, by=None):
    return read_all(source, by, {}, False)[0]


@pytest.mark.parametrize(
    ("header", "row", "read"),
    [
        ("consumer,resource\n", "a{0},b{0}\n", read_web),
        ("consumer,resource\n", "a,b{0}\n", read_flows),
        ("", "a{0},a{0}0\n", read_web),
        ("name,mass (g)\n", "a{0},1\n", read_species),
    ],
)
def test_too_many_species_are_refused_from_the_first_rows(tmp_path, header, row, read):
    """Had the rest been parsed, the refusal would be for its open quotation mark."""
    text = header + "".join(map(row.format, range(150_000))) + '"open'
    with pytest.raises(InputError, match=SPECIES):
        read(saved(tmp_path, text))


def test_a_long_data_frame_is_refused_from_its_first_rows():
    names = [*map("a{}".format, range(30_000)), "x" * 200_000]
    with pytest.raises(InputError, match=SPECIES):
        read_web(pd.DataFrame({"consumer": names, "resource": "b"}))


def test_small_webs_are_chosen_from_a_database_with_a_notice(tmp_path, capsys):
    others = "".join(f"sea,a{i},b{i},{'remark ' * 100}\n" for i in range(8000))
    text = "web,consumer,resource,remarks\n" + others + edges("", "shore,{c},{r},")
    path = saved(tmp_path, text)
    assert links(read_web(path, where={"web": "shore"})) == LINKS
    sea, shore = compared(path, "web")
    assert SPECIES in sea.error and links(shore.reading) == LINKS
    assert capsys.readouterr().err.count("reading 6 MB from web.csv") == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ("0,1," * 600 + "\n") * 1200, SPECIES),
        (lambda: "ab," * 1_000_000, "a line has 3,000,000 characters"),
        (lambda: EDGES + "a," + "b" * 200_000, "limit of 131,072"),
        (lambda: EDGES + "\n" * 6_000_000, "more lines than"),
        (lambda: "consumer,resource" + ",x" * 1000 + "\n" + "a\n" * 60_000, "more cells than"),
        (lambda: f"no,species,eats\n1,{'a' * 99_000},\n2,b,{'1;' * 9000}\n", "lists of species"),
        (lambda: "*Vertices 1000000000\n", SPECIES),
        (lambda: "graph [ " + "a [ " * 100_000, "nested too deeply"),
        (lambda: "[" * 1_000_000, "JSON"),
        (lambda: "<graphml>" + "<a>" * 1_000_000, "levels of nesting"),
        (lambda: "<EwEModel>" + "<a>" * 1_000_000, "levels of nesting"),
        (lambda: "<graphml>" + "".join(map('<edge source="{}"/>'.format, range(2000))), SPECIES),
        (lambda: '<!DOCTYPE x [<!ATTLIST a b CDATA "c">]><graphml/>', "expand hugely"),
        (lambda: f'<?xml version="1.0"?>{ENTITIES}<gexf>&b;</gexf>', "GEXF"),
    ],
    ids=range(14),
)
def test_huge_text_is_refused_in_little_memory(tmp_path, make, cause):
    assert refused(saved(tmp_path, make()), cause) < 80e6  # 50 MB are set aside for any file


def test_an_ecopath_table_with_too_many_groups(tmp_path):
    text = (FIXTURES / "flows/lagoon_groups.csv").read_text("utf-8")
    _, rest = text.splitlines()[2].split(",", 1)
    groups = saved(tmp_path, text + "".join(f"x{i},{rest}\n" for i in range(1500)))
    with pytest.raises(InputError, match=SPECIES):
        read_flows(FIXTURES / "flows/lagoon_diets.csv", groups)


def test_scor_that_declares_too_many_nodes(tmp_path):
    refused(saved(tmp_path, "A sea\n500000 499999\nCod\n-1\n", "sea.scor"), SPECIES)


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_compressed_file_that_expands_hugely(tmp_path, packer):
    bomb = packer.compress(b"X\n\0\0\0\3" + bytes(2_000_000)) * 1000
    assert refused(saved(tmp_path, bomb, "web.rds"), "unpacks to more than") < 200e6
    refused(saved(tmp_path, gzip.compress(bomb)), "unpacks to more than|more than once")


def changed(path, part, old, new):
    parts = unzipped(path.read_bytes())
    assert old.encode() in parts[part]
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode(), 1)})


def with_rows(folder, rows):
    book, end = workbook(folder, links=EDGES), "</sheetData>"
    return saved(folder, changed(book, "xl/worksheets/sheet1.xml", end, rows + end))


def test_the_sizes_that_an_archive_declares_are_not_trusted(tmp_path):
    path = with_rows(tmp_path, " " * 120_000_000)
    refused(path, "unpacks to more than")
    size = struct.pack("<I", len(unzipped(path.read_bytes())["xl/worksheets/sheet1.xml"]))
    lying = path.read_bytes().replace(size, struct.pack("<I", 1000))
    assert refused(saved(tmp_path, lying), "not a readable workbook") < 80e6


def test_distant_cells_of_a_workbook(tmp_path):
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    assert links(read_web(with_rows(tmp_path, far))) == LINKS
    with pytest.raises(InputError, match="more rows than"):
        read_web(with_rows(tmp_path, '<row r="2000000000"/>'))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_inside_a_workbook(tmp_path, encoding):
    parts = unzipped(workbook(tmp_path, links=EDGES).read_bytes())
    parts["xl/sharedStrings.xml"] = f"{ENTITIES}<sst>&b;</sst>".encode(encoding)
    refused(saved(tmp_path, zipped(parts)), "declares entities")


def test_repeated_rows_of_an_ods_file(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr("ecostab.readers.isolation.MEMORY", 200_000_000)
    rows = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="90" office:value-type="float" office:value="1"/>'
        "</table:table-row></table:table>"
    )
    bomb = changed(FIXTURES / "webs/pond.ods", "content.xml", "</table:table>", rows)
    refused(saved(tmp_path, bomb), "expands to more than|vastly many cells")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("while True: pass", "not a readable workbook"),
        ("import os; os._exit(3)", "not a readable workbook"),
        ("import time; held = b'x' * 300_000_000; time.sleep(60)", "expands to more than 0.2 GB"),
    ],
    ids=["loops", "dies", "swells"],
)
def test_a_parser_that_runs_wild_is_stopped(tmp_path, monkeypatch, capfd, fault, cause):
    monkeypatch.setattr("ecostab.readers.isolation.MEMORY", 200_000_000)
    monkeypatch.setattr("ecostab.readers.isolation.SECONDS", 0.5 if "while" in fault else 10)
    saved(tmp_path, fault, "python_calamine.py")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=cause):
        read_web(FIXTURES / "webs/pond.ods")
    assert capfd.readouterr() == ("", "")


def r_data(*pieces):
    """R's serialization, from integers, floats, and bytes that are strings or else symbols."""

    def packed(piece):
        if isinstance(piece, bytes):
            return struct.pack(">ii", 0x40009, len(piece)) + piece
        return struct.pack(">d" if isinstance(piece, float) else ">i", piece)

    return b"X\n" + b"".join(map(packed, [2, 0x40000, 0x20300, *pieces]))


def sequence(count):
    return [238, 2, 1, b"compact_intseq", 254, 14, 3, float(count), 1.0, 1.0, 254]


def attribute(name, *value):
    return [0x402, 1, name, *value]


@pytest.mark.parametrize(
    ("pieces", "cause"),
    [
        ([19, 2_000_000_000], "cannot be read"),
        (sequence(2e9), "no matrix"),
        ([19, 100, *sequence(3e6) * 100], "expand hugely"),
        ([0x20E, 0, *attribute(b"dim", 13, 2, 2_000_000_000, 0), 254], "more rows than"),
        ([21, 200_000_000, 254, 0], "expands to more than|cannot be read"),
        ([19, 1] * 100_000, "cannot be read"),
        (
            [
                0x219,
                *attribute(b"i", 13, 1, 2_000_000_000),
                *attribute(b"p", 13, 3, 0, 1, 1),
                *attribute(b"x", 14, 1, 1.0),
                *attribute(b"Dim", 13, 2, 2, 2),
                *attribute(b"class", 16, 1, b"dgCMatrix"),
                254,
            ],
            "cannot be read",
        ),
    ],
    ids=["length", "sequence", "sequences", "dim", "byte code", "nesting", "sparse index"],
)
def test_r_data_that_declare_something_huge(tmp_path, pieces, cause):
    read_web(FIXTURES / "webs/matrix.rds", consumers="columns")  # its imports are not counted
    assert refused(saved(tmp_path, r_data(*pieces)), cause) < 150e6


def test_large_r_data_are_read_alike_in_a_process_of_their_own(tmp_path, monkeypatch):
    monkeypatch.setattr("ecostab.readers.r_objects._SMALL", 0)
    with pytest.raises(InputError):  # which empties the cache of one file
        read_web(saved(tmp_path, r_data(254)))
    assert links(read_web(FIXTURES / "webs/workspace.RData", sheet="graph")) == LINKS


@pytest.mark.parametrize("name", ["{0} {a}", "[ab]", "100%s", "it's", "池 озеро", "a*?", 'a "b"'])
def test_awkward_file_names(tmp_path, name):
    if sys.platform == "win32" and set(name) & set('*?"'):
        pytest.skip("Windows allows no such name")
    (folder := tmp_path / name).mkdir()
    web, weighed = saved(folder, EDGES, f"{name}.csv"), saved(folder, MASSES, f"{name} masses.csv")
    assert masses(read_web(web, masses=weighed)) == pytest.approx(KILOGRAMS)
    assert len(read_species(weighed)) == 5
    for source in (folder, folder / "*.csv"):  # as the shells of Windows pass it on
        (found,) = compared(source)
        assert found.name == name and masses(found.reading) == pytest.approx(KILOGRAMS)


@pytest.mark.parametrize("name", ["a" * 5000, "a\0b"], ids=["long", "null"])
def test_a_name_that_no_file_can_have(name):
    for read in (read_web, read_species, lambda path: read_web(path, groups=path)):
        with pytest.raises(InputError, match="cannot be read"):
            read(name)


def test_the_hidden_twins_that_macos_leaves_are_passed_over(tmp_path):
    for file in (FIXTURES / "flows/exported").iterdir():
        saved(tmp_path, file.read_bytes(), file.name)
        saved(tmp_path, b"\0\5\x16\7", f"._{file.name}")
    assert read_flows(tmp_path).origin == "ecopath"
