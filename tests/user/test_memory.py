"""What is accepted fits in memory, and the rest is refused at once."""

import re
import subprocess
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from scipy import sparse
from support import ROOT, chain

import ecostab
from ecostab import BackgroundEnsemble, EcostabError, InputError, WebEnsemble, _memory, _parallel
from ecostab._memory import Room, require_memory, spare_memory
from ecostab._parallel import in_parallel, worker_count
from ecostab.cli import main
from ecostab.ensembles import footprint, webs
from ecostab.ensembles.run import compute_ensemble
from ecostab.ensembles.specification import Chunk, Specification, split
from ecostab.studies.bioenergetics import experiments as bioenergetics
from ecostab.studies.bridge import experiments as bridge
from ecostab.studies.elasticities import experiments as elasticities
from ecostab.studies.generalized.experiments.census import Census, census_bands
from ecostab.studies.generalized.model import ProfileGrid
from ecostab.studies.persistence import experiments as persistence

GB = 10**9
POOL = [ecostab.Species(name=f"s{i}", mass=10 ** (i / 40 - 6)) for i in range(400)]
SWEEP = {"span": (0, 1), "points": 2, "starts": 1, "duration": 100}
REFUSAL = r"would need about .* of memory, but this machine leaves 1\.0 GB"


@pytest.fixture
def machine(monkeypatch, cache):
    """One with a gigabyte to spare, or as much as it is then told."""

    def with_room(size):
        monkeypatch.setattr(_memory, "_in_machine", lambda: Room(size, "this machine"))

    with_room(GB)
    return with_room


def peak_of(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def suggested(error):
    return int(re.search(r"up to ([\d,]+) would fit", str(error))[1].replace(",", ""))


TOO_LARGE = {
    "webs": lambda: WebEnsemble(webs=10**7),
    "sizes": lambda: WebEnsemble(pool=POOL, sizes=[400]),
    "background": lambda: BackgroundEnsemble(main=WebEnsemble(webs=10**7, sizes=[5])),
    "draws": lambda: BackgroundEnsemble(main=WebEnsemble(pool=POOL, webs=1), draws=10_000),
    "census": lambda: Census(bands=census_bands(), grid=ProfileGrid(points=400)),
    "omnivory": lambda: elasticities.OmnivorySamples(samples=10**400),
    "attractors": lambda: bioenergetics.AttractorSweep(**SWEEP | {"points": 10**12}),
    "extinctions": lambda: bioenergetics.ExtinctionSweep(
        **SWEEP | {"starts": 10**12}, threshold=1e-9
    ),
    "invasions": lambda: bioenergetics.InvasionSweep(**SWEEP | {"duration": 1e300}, absent=[6]),
    "niche": lambda: bioenergetics.NicheSweep(webs=1, points=10**12, duration=100),
    "persistence": lambda: persistence.PersistenceEnsemble(treatments=[{}], webs=10**10),
    "systems": lambda: persistence.DietEnsemble(growth=(1, 2), systems=10**10),
    "prey": lambda: persistence.DietEnsemble(growth=(1, 2), prey=[10**6]),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_an_ensemble_is_refused_before_its_chunks_are_listed(machine, monkeypatch, case):
    specification = TOO_LARGE[case]()
    monkeypatch.setattr(type(specification), "chunks", None)
    with pytest.raises(InputError, match=REFUSAL):
        ecostab.run_ensemble(specification)


LOGISTIC = {"X": {"birth": "X"}}, {"X": {"crowding": "X**2"}}, {}
MANY = np.linspace(1, 2, 10**5)
CALLS = {
    "grid": lambda: ecostab.stability_profile(chain(3), MANY, MANY),
    "range": lambda: ecostab.stability_profile(chain(3), range(10**30)),
    "view": lambda: ecostab.stability_profile(chain(3), np.broadcast_to(1.0, 10**12)),
    "path": lambda: ecostab.stability_path(chain(500), MANY, 1),
    "sparse": lambda: ecostab._checks.real_array("eats", sparse.coo_array((10**6, 10**6))),
    "widening": lambda: ecostab.widening_webs(1000, 1, 1),
    "starts": lambda: ecostab.fixed_points(ecostab.SpecificModel(*LOGISTIC), 2, starts=10**12),
    "times": lambda: ecostab.SpecificModel(*LOGISTIC).trajectory(MANY[:, None], MANY),
    "wetlands": lambda: persistence.random_networks(100_000, 1000, 1),
    "cells": lambda: bridge.sweep(None, 10**6),
    "all sweeps": lambda: bridge.check_memory(1000),
    "sampled webs": lambda: elasticities.sample_webs(WebEnsemble(webs=10**6, sizes=[5]), 2),
    "chunks": lambda: split(None, 10**12, 10),
}


@pytest.mark.parametrize("case", CALLS)
def test_a_call_with_too_large_a_count_is_refused(machine, case):
    with pytest.raises(InputError, match=REFUSAL):
        CALLS[case]()


def test_a_kind_that_states_no_need_is_refused_at_its_first_rows(machine):
    class Unstated(Specification):
        label = property(lambda _: "unstated")

        def chunks(self):
            return [Chunk(4, 0, 1), Chunk(4, 1, 10**9)]

        def compute(self, chunk):
            return WebEnsemble().compute(chunk._replace(rows=1))

    with pytest.raises(InputError, match=REFUSAL):
        compute_ensemble(Unstated(), workers=1)


@given(st.integers(1, 10**40), st.floats(1e-3, 1e9), st.integers(0, GB // 2))
def test_what_is_suggested_fits_and_is_not_far_below_the_most(count, each, besides):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_memory, "spare_memory", lambda: Room(GB, "it"))
        try:
            require_memory(count, "things", each, besides)
        except InputError as error:
            assert count * each + besides > 0.999 * GB
            most = (GB - besides) / each
            assert most < 1.1 or 0.8 * most - 1 < suggested(error) <= most
        else:
            assert count * each + besides < 1.001 * GB


def test_the_stated_need_of_a_table_is_near_the_measured_one():
    stored = compute_ensemble(WebEnsemble(webs=20, sizes=[4])).stored
    specification, rows = WebEnsemble(webs=200_000, sizes=[4]), np.arange(200_000) % 20
    table = stored.iloc[rows].reset_index(drop=True)
    measured = table.memory_usage().sum() + peak_of(lambda: specification.measures(table))
    need = specification._footprint()
    assert 0.95 * measured < need.number * need.each < 1.3 * measured


@pytest.mark.parametrize("background", [False, True])
def test_the_stated_need_of_a_chunk_is_near_the_measured_one(background):
    specification = WebEnsemble(model="full", webs=100, sizes=[25], points=2)
    if background:
        specification = BackgroundEnsemble(main=specification, pressures=[0.1, 0.2], draws=1)
    specification.compute(Chunk(25, 0, 1))
    measured = peak_of(lambda: specification.compute(Chunk(25, 0, 100)))
    assert 0.9 * measured < specification._footprint().working < 1.4 * measured


def test_a_fine_grid_is_judged_in_parts_with_the_same_result(monkeypatch):
    specification = WebEnsemble(webs=50, sizes=[4], points=100)
    whole = specification.compute(Chunk(4, 0, 50))
    monkeypatch.setattr(webs, "_POINTS_AT_ONCE", 30_000)
    parts = []
    assert peak_of(lambda: parts.append(specification.compute(Chunk(4, 0, 50)))) < 50 * 100**2 * 2
    assert_frame_equal(parts[0].table, whole.table)
    assert parts[0].routes == whole.routes


def test_fewer_threads_start_if_memory_is_short_and_a_cluster_needs_none(machine, monkeypatch):
    monkeypatch.setattr(footprint, "spare_addresses", lambda: None)
    need = WebEnsemble(pool=POOL, sizes=[150], webs=250)._footprint()
    assert 0.3 * GB < need.working < 0.4 * GB and need.threads(8) == 2
    machine(GB // 4)
    assert need.threads(0) == 0
    with pytest.raises(InputError, match="smaller sizes"):
        need.threads(1)


def test_a_stored_ensemble_that_is_too_large_is_not_called_damaged(machine, monkeypatch):
    machine(100)
    monkeypatch.setattr(_memory, "NEGLIGIBLE", 0)
    with pytest.raises(InputError, match=r"rows of .* would need"):
        ecostab.read_ensemble(ROOT / "tests" / "fixtures" / "format-1-webs.parquet")


def test_memory_that_runs_out_all_the_same_ends_in_a_message(cache, monkeypatch):
    monkeypatch.setattr(WebEnsemble, "compute", lambda *_: np.empty(2**60, dtype=bool))
    with pytest.raises(EcostabError, match="ran out of memory"):
        ecostab.run_ensemble(WebEnsemble(webs=1))


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/job/step", {"job/memory.max": 9000, "job/step/memory.max": "max"}),
        ("0::/", {"memory.max": 9000}),
        ("3:cpu:/\n4:memory:/as/the/host/sees/it", {"memory/memory.limit_in_bytes": 9000}),
    ],
    ids=["a batch job", "a container", "version 1"],
)
def test_the_limit_of_a_control_group_counts(tmp_path, monkeypatch, membership, files):
    for name, limit in files.items():
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(f"{limit}\n".encode())
        path.with_name("memory.stat").write_bytes(b"anon 1000\nfile 7000\ntotal_rss 1000\n")
    monkeypatch.setattr(_memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(_memory, "_MEMBERSHIP", tmp_path / "membership")
    assert spare_memory().size > 10**6  # as on a system without them
    (tmp_path / "membership").write_bytes(membership.encode())
    assert spare_memory() == (8000, "the limit on this container or job (cgroup)")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on addresses")
def test_under_a_real_limit_many_webs_are_refused_and_many_workers_are_not(cache):
    program = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
from ecostab.cli import main
assert main(["ensemble", "--webs", "1e7"]) == 2
assert main(["ensemble", "--webs", "2", "--workers", "100000"]) == 0
"""
    # On a machine with many cores, the threads of BLAS alone would take that many addresses.
    program = "import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'" + program
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert 10**5 < suggested(run.stderr) < 4 * GB / (28 * 55)


def test_a_range_of_sizes_beyond_any_pool_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["ensemble", "--sizes", "4:1000000000"])
    assert "no pool has 1,000,000,000 species" in capsys.readouterr().err


def threads_used(workers):
    def task(_):
        time.sleep(0.002)
        return threading.get_ident()

    return len(set(in_parallel(task, range(200), workers)))


def test_no_more_threads_start_than_the_machine_can_use(monkeypatch):
    assert 1 < threads_used(100_000) <= max(worker_count(None), 4)
    monkeypatch.setattr(_parallel, "spare_addresses", lambda: 10**8)
    assert threads_used(100_000) == 1


def test_a_thread_that_cannot_start_ends_in_a_message(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with pytest.raises(EcostabError, match="fewer workers"):
        threads_used(2)
