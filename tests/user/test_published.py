import functools
import hashlib
import http.server
import os
import threading

import pooch
import pytest
from hypothesis import given
from hypothesis import strategies as st
from invented_sources import seed_from
from pandas.testing import assert_frame_equal
from support import ROOT

from ecostab import InputError, WebEnsemble, read_ensemble, run_ensemble
from ecostab.ensembles import cache as cache_module
from ecostab.ensembles import published
from ecostab.ensembles.registry import read_registry
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.sources import FromSources

SHIPPED = sorted((ROOT / "data" / "ensembles").glob("*.parquet"))
SPECIFICATION = WebEnsemble(webs=30, sizes=[5], points=5)
# Where in the list of chunks the slices are taken, and their rows. Costly kinds get less.
PLACES, ROWS = (0, 1 / 3, 1 / 2, 1), 60
CHEAPER = {
    "background": (PLACES, 15),
    "census": ((0, 1 / 3, 1), 1),
    "link-weights": ((1 / 3, 1), ROWS),
    "niche-routes": ((0, 1), 1),
    "webs": (PLACES, 25),
}


def test_the_registry_lists_exactly_the_shipped_files():
    lines = (ROOT / "data" / "registry.txt").read_text(encoding="utf-8").splitlines()
    assert dict(map(str.split, lines)) == {path.name: pooch.file_hash(path) for path in SHIPPED}
    assert 0 < sum(path.stat().st_size for path in SHIPPED) < 25e6


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_slice_of_each_shipped_ensemble_recomputes(path, user_cache):
    shipped = read_ensemble(path)
    specification = shipped.specification
    assert specification.filename == path.name
    chunks = specification.chunks()
    assert len(shipped.stored) == sum(chunk.rows for chunk in chunks)
    if isinstance(specification, FromSources) and not seed_from(user_cache, specification):
        pytest.skip("the published webs are not in the cache; the stored fixtures cover this kind")
    places, most = CHEAPER.get(specification.kind, (PLACES, ROWS))
    for position in {min(int(place * len(chunks)), len(chunks) - 1) for place in places}:
        start = sum(chunk.rows for chunk in chunks[:position])
        rows = min(chunks[position].rows, most)
        fresh = specification.compute(chunks[position]._replace(rows=rows)).table
        stored = shipped.stored[start : start + rows].reset_index(drop=True)
        chaotic = list(specification.chaotic)
        assert_frame_equal(fresh.drop(columns=chaotic), stored.drop(columns=chaotic))


@pytest.fixture
def served(tmp_path, monkeypatch, cache):
    """A published file that only a local server has, and the ensembles computed instead of it."""
    remote, data = tmp_path / "remote", tmp_path / "data"
    compute_ensemble(SPECIFICATION).save(remote / SPECIFICATION.filename)
    (data / "ensembles").mkdir(parents=True)
    pooch.make_registry(remote, data / "registry.txt")
    monkeypatch.setattr(published, "data_folder", lambda: data)

    computed = []

    def counting(specification, **options):
        computed.append(specification)
        return compute_ensemble(specification, **options)

    monkeypatch.setattr(cache_module, "compute_ensemble", counting)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=remote)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("ECOSTAB_DATA_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield remote / SPECIFICATION.filename, computed
        server.shutdown()


def test_a_published_file_is_fetched_once(served):
    file, computed = served
    expected = read_ensemble(file).table
    assert_frame_equal(run_ensemble(SPECIFICATION).table, expected)
    file.unlink()
    assert_frame_equal(run_ensemble(SPECIFICATION).table, expected)
    assert not computed


@pytest.mark.parametrize(
    ("spoil", "notice"),
    [
        (lambda file: file.write_bytes(file.read_bytes()[::-1]), "SHA-256"),
        (lambda file: file.write_bytes(file.read_bytes()[:-100]), "SHA-256"),
        (lambda file: file.unlink(), "404"),
    ],
    ids=["corrupt", "truncated", "missing"],
)
def test_a_bad_download_is_reported_and_never_kept(served, cache, capsys, spoil, notice):
    file, computed = served
    expected = read_ensemble(file).table
    spoil(file)
    assert_frame_equal(run_ensemble(SPECIFICATION).table, expected)
    messages = capsys.readouterr().err.splitlines()
    assert any("ECOSTAB_DATA_URL" in line and notice in line for line in messages)
    assert computed == [SPECIFICATION] and not list(cache.glob("published/*"))


def test_the_shipped_copy_is_used_only_if_its_hash_is_right(served, monkeypatch, capsys):
    file, computed = served
    monkeypatch.delenv("ECOSTAB_DATA_URL")
    local = file.rename(published.published_folder() / file.name)
    run_ensemble(SPECIFICATION)
    assert not computed
    local.write_bytes(local.read_bytes() + b"!")
    run_ensemble(SPECIFICATION)
    assert computed and "SHA-256" in capsys.readouterr().err


def test_recomputing_passes_over_a_published_file(served):
    run_ensemble(SPECIFICATION, recompute=True)
    assert served[1] == [SPECIFICATION]


def test_publishing_replaces_the_shipped_files_and_their_registry(served):
    file, _ = served
    (published.published_folder() / "superseded.parquet").write_bytes(b"old")
    published.registry_file().write_text("")
    published.publish(file.parent)
    assert [path.name for path in published.published_folder().iterdir()] == [file.name]
    assert published.registry_file().read_text().split() == [file.name, pooch.file_hash(file)]


def test_publishing_writes_the_same_bytes_on_every_system(served):
    file, _ = served
    for name in ("B.parquet", "a.parquet"):
        file.with_name(name).write_bytes(b"")
    (published.published_folder() / ".DS_Store").write_bytes(b"")
    published.publish(file.parent)
    empty = hashlib.sha256().hexdigest()
    expected = f"B.parquet {empty}\na.parquet {empty}\n{file.name} {pooch.file_hash(file)}\n"
    assert published.registry_file().read_bytes() == expected.encode()


def test_a_missing_file_is_not_called_a_wrong_hash(served, monkeypatch, capsys):
    monkeypatch.setenv("ECOSTAB_DATA_URL", os.environ["ECOSTAB_DATA_URL"] + "/hashed")
    run_ensemble(SPECIFICATION)
    assert "ECOSTAB_DATA_URL: the server answered 404\n" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("layout", "encoding"),
    [
        ("{name} {hash}\r\n", "utf-8-sig"),
        ("{name} {hash}\r\n", "utf-16"),
        ("\ufeff{name} {hash}\n", "utf-16-be"),
        ("{name} {hash}\n", "utf-32"),
        ("# Zoë's copy\r\r{name}\t{upper}", "latin-1"),
        ("'{name}' SHA256:{hash}\n{name} {hash}\n", "ascii"),
        ("{name} {hash} {address}/{name}\n", "ascii"),
    ],
)
def test_a_registry_works_however_an_editor_saved_it(served, layout, encoding):
    file, computed = served
    digest, address = pooch.file_hash(file), os.environ["ECOSTAB_DATA_URL"]
    text = layout.format(name=file.name, hash=digest, upper=digest.upper(), address=address)
    published.registry_file().write_bytes(text.encode(encoding))
    run_ensemble(SPECIFICATION)
    assert not computed


def test_an_empty_registry_lists_nothing_and_a_missing_one_is_named(served):
    published.registry_file().write_bytes(b"")
    run_ensemble(SPECIFICATION)
    assert served[1] == [SPECIFICATION]
    published.registry_file().unlink()
    with pytest.raises(InputError, match=r"cannot read .*registry\.txt"):
        run_ensemble(SPECIFICATION)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b'"b.parquet ' + b"0" * 64, "quotation mark"),
        (b"b.parquet", "name and its SHA-256 hash"),
        (b"b.parquet " + b"0" * 63, "64 hexadecimal digits"),
        (b"<<<<<<< HEAD", "64 hexadecimal digits"),
        (b"a.parquet " + b"1" * 64, "an earlier line differs"),
        (b"PAR1\x15\x00\xff\xfe", "not text"),
        ("b.parquet".encode("utf-16-le"), "not text"),
    ],
)
def test_a_bad_line_of_the_registry_is_named(served, line, cause):
    published.registry_file().write_bytes(b"a.parquet " + b"0" * 64 + b"\r\n\r\n" + line)
    with pytest.raises(InputError, match=rf"registry\.txt, line 3: .*{cause}"):
        run_ensemble(SPECIFICATION)


@given(
    st.lists(st.binary(max_size=6) | st.sampled_from([b"\xff\xfe", b"'", b" ", b"\n", b"a" * 64]))
)
def test_any_registry_is_read_or_refused(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "registry.txt"
    path.write_bytes(b"".join(pieces))
    try:
        assert all(len(entry.sha256) == 64 for entry in read_registry(path).values())
    except InputError as error:
        assert f"{path}, line " in str(error)
