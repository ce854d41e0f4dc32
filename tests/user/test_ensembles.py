import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from invented_sources import COVE, invented, seed
from pandas.testing import assert_frame_equal
from support import ROOT

from ecostab import (
    EcostabError,
    GeneralizedModel,
    InputError,
    LinkRules,
    WebEnsemble,
    beaufort_species,
    read_ensemble,
    run_ensemble,
)
from ecostab._locations import PACKAGE
from ecostab.ensembles import cache as cache_module
from ecostab.ensembles.result import FORMAT_VERSION

FIXTURES = sorted((ROOT / "tests" / "fixtures").glob("format-*.parquet"))
SMALL = {"model": "full", "webs": 260, "sizes": [4, 9], "points": 6}


def small(**changes):
    return WebEnsemble(**SMALL | changes)


def test_results_do_not_depend_on_workers():
    one, three = (run_ensemble(small(), workers=n, recompute=True) for n in (1, 3))
    assert_frame_equal(one.table, three.table)
    assert len(one.table) == 520


def test_fewer_webs_or_sizes_are_a_slice_of_more():
    whole, part = run_ensemble(small()).table, run_ensemble(small(webs=7, sizes=[9])).table
    assert_frame_equal(part, whole.query("size == 9 and draw < 7").reset_index(drop=True))


def test_seeds_and_chunks_give_different_webs():
    links = run_ensemble(small()).table.query("size == 9")["links"].tolist()
    assert links[:10] != links[250:]
    assert links != run_ensemble(small(seed=2)).table.query("size == 9")["links"].tolist()


def test_every_row_describes_the_web_that_it_redraws():
    ensemble = run_ensemble(small(mortality=1.2, tolerance=1e-3, feeding=(0.2, 1.1)))
    production, feeding = np.linspace(-1, 1, 6), np.linspace(0.2, 1.1, 6)
    for _, row in ensemble.table.iloc[::17].iterrows():
        web = ensemble.specification.web(row)
        assert web.names == tuple(s.name for s in beaufort_species() if row[f"has {s.name}"])
        assert (row["links"], row["basal"], row["top"]) == (
            web.links,
            web.basal.sum(),
            web.top.sum(),
        )
        assert (row["connectance"], row["predator_ratio"]) == (web.connectance, web.predator_ratio)
        model = GeneralizedModel(web, mortality=1.2)
        spectra = np.linalg.eigvals([model.jacobian(s, f) for s in production for f in feeding])
        assert row["stability"] == (spectra.real.max(axis=1) < -1e-3).mean()


def test_a_file_opens_in_pandas_and_holds_its_specification(tmp_path):
    ensemble = run_ensemble(small(model=LinkRules(traits=True, habitats=True)))
    ensemble.save(tmp_path / "webs.parquet")
    assert_frame_equal(pd.read_parquet(tmp_path / "webs.parquet"), ensemble.stored)
    header = json.loads(pq.read_schema(tmp_path / "webs.parquet").metadata[b"ecostab"])
    assert header["format"] == 1 and len(header["specification"]["pool"]) == 30
    assert read_ensemble(tmp_path / "webs.parquet").specification == ensemble.specification


@pytest.mark.parametrize("folder", ["a b", "{網} 100%", "it's", "~", "run:1"])
def test_a_file_is_saved_and_read_in_any_folder(folder, tmp_path, monkeypatch):
    if ":" in folder and sys.platform == "win32":
        pytest.skip("Windows allows no colon in a name")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
    ensemble = run_ensemble(small())
    ensemble.save(f"{folder}/webs.parquet")
    assert (tmp_path / folder / "webs.parquet").is_file()
    assert_frame_equal(read_ensemble(f"{folder}/webs.parquet").stored, ensemble.stored)


def test_every_kind_and_every_format_has_a_stored_fixture():
    # A new process, since `read_ensemble` must find each kind without any other import.
    program = "import sys, ecostab\nfor path in sys.argv[1:]:\n"
    program += "    print(ecostab.read_ensemble(path).specification.kind)"
    known = set(
        subprocess.check_output([sys.executable, "-c", program, *FIXTURES], text=True).split()
    )
    sources = (path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    declared = re.findall(r'^    kind: ClassVar\[str\] = "(.+)"', "".join(sources), re.MULTILINE)
    assert sorted(declared) == sorted(known)
    names = {path.stem for path in FIXTURES}
    assert {f"format-{FORMAT_VERSION}-{kind}" for kind in known} <= names
    assert {f"format-{version}-webs" for version in range(1, FORMAT_VERSION + 1)} <= names


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_each_stored_fixture_opens_whole_and_recomputes(path):
    """These files are never regenerated: they stand for what users have stored."""
    seed(invented().file, COVE)
    stored = read_ensemble(path)
    header = json.loads(pq.read_schema(path).metadata[b"ecostab"])
    assert path.name == f"format-{header['format']}-{stored.specification.kind}.parquet"
    assert_frame_equal(stored.stored, pd.read_parquet(path))
    fresh = run_ensemble(stored.specification, recompute=True)
    assert list(fresh.table) == list(stored.table)
    chaotic = list(stored.specification.chaotic)
    assert_frame_equal(stored.stored.drop(columns=chaotic), fresh.stored.drop(columns=chaotic))


def test_a_newer_format_is_refused_and_kept(tmp_path):
    table = pq.read_table(ROOT / "tests" / "fixtures" / "format-1-webs.parquet")
    pq.write_table(table.replace_schema_metadata({"ecostab": '{"format": 99}'}), tmp_path / "new")
    with pytest.raises(EcostabError, match="newer ecostab"):
        read_ensemble(tmp_path / "new")


def test_other_files_are_refused(tmp_path):
    pd.DataFrame({"size": [3]}).to_parquet(tmp_path / "plain.parquet")
    (tmp_path / "text.csv").write_text("size\n3\n")
    for name in ("plain.parquet", "text.csv"):
        with pytest.raises(InputError, match="not an ecostab ensemble"):
            read_ensemble(tmp_path / name)
    with pytest.raises(InputError, match="no file"):
        read_ensemble(tmp_path / "absent")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(table, path, **_):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    ensemble = run_ensemble(small())
    (tmp_path / "webs.parquet").write_bytes(b"old")
    monkeypatch.setattr(pq, "write_table", full_disk)
    with pytest.raises(EcostabError, match="No space left"):
        ensemble.save(tmp_path / "webs.parquet")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_second_run_comes_from_the_cache(cache, monkeypatch):
    first = run_ensemble(small())
    monkeypatch.setattr(cache_module, "compute_ensemble", None)
    assert_frame_equal(run_ensemble(small()).table, first.table)


def test_no_flipped_byte_in_a_file_gives_a_wrong_result(tmp_path):
    ensemble, path = run_ensemble(small(webs=20)), tmp_path / "webs.parquet"
    ensemble.save(path)
    whole, refused = path.read_bytes(), 0
    for position in range(0, len(whole), 53):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 1]) + whole[position + 1 :])
        try:
            found = read_ensemble(path)
        except EcostabError:
            refused += 1
        else:
            assert found.stored.equals(ensemble.stored)
            assert found.specification == ensemble.specification
    assert refused > 10


def test_a_truncated_cache_file_is_computed_again(cache, capsys):
    first = run_ensemble(small())
    (path,) = cache.glob("ensembles/*")
    path.write_bytes(path.read_bytes()[:900])
    assert_frame_equal(run_ensemble(small()).table, first.table)
    assert "damaged" in capsys.readouterr().err
    assert_frame_equal(read_ensemble(path).table, first.table)


def test_an_unusable_cache_does_not_lose_the_result(cache, capsys):
    cache.write_text("a file where the folder should be")
    assert len(run_ensemble(small()).table) == 520
    assert "not cached" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model": "ful"}, "the models are base, traits"),
        ({"webs": 0}, "webs should be greater than or equal to 1"),
        ({"webs": 2.5}, "webs should be a valid integer"),
        ({"sizes": [31]}, "exceeds the pool of 30"),
        ({"sizes": []}, "sizes"),
        ({"sizes": range(4, 10**30)}, "sizes must have at most 1,000,000 values"),
        ({"seed": -1}, "seed"),
        ({"sead": 1}, "unknown parameter 'sead'"),
        ({"required": ["Yeti"]}, "'Yeti' is not in the pool"),
        ({"tolerance": float("nan")}, "finite"),
        ({"pool": beaufort_species() * 2}, "repeated"),
    ],
)
def test_bad_specifications_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        small(**changes)
