"""Runs that are killed, share a cache, fill the disk or meet damaged files."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from ecostab import WebEnsemble, read_ensemble, run_ensemble
from ecostab.book import build
from ecostab.book.project import Project
from ecostab.book.scaffold import copy_project
from ecostab.ensembles import journal as journal_module
from ecostab.ensembles.journal import Journal
from ecostab.ensembles.run import compute_ensemble

SPECIFICATION = WebEnsemble(webs=4, sizes=range(3, 11))  # a chunk for each size
COMMAND = ["ensemble", "--webs", "4", "--sizes", "3:10", "--workers", "1", "--json"]
# The command, which stops before the chunk of one size until its standard input closes.
PROGRAM = """
import signal, sys, ecostab, ecostab.cli
signal.signal(signal.SIGINT, signal.default_int_handler)
compute = ecostab.WebEnsemble.compute
def pausing(specification, chunk):
    if chunk.group == {pause_at}:
        print("paused", flush=True)
        sys.stdin.read()
    return compute(specification, chunk)
ecostab.WebEnsemble.compute = pausing
{setup}
sys.exit(ecostab.cli.main())
"""


@pytest.fixture(scope="module")
def expected():
    return compute_ensemble(SPECIFICATION)


@pytest.fixture
def start(cache, expected):
    """Start a real process, and wait until it pauses."""
    processes = []

    def started(pause_at, setup=""):
        command = [sys.executable, "-c", PROGRAM.format(pause_at=pause_at, setup=setup), *COMMAND]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        processes.append(subprocess.Popen(command, text=True, errors="replace", **pipes))
        assert processes[-1].stdout.readline() == "paused\n"
        return processes[-1]

    yield started
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def finish(cache, expected, monkeypatch):
    """Run to the end, check the result and the cache, and give the sizes that were computed."""
    compute, sizes = WebEnsemble.compute, []

    def counting(specification, chunk):
        sizes.append(chunk.group)
        return compute(specification, chunk)

    def finished(**options):
        sizes.clear()
        with monkeypatch.context() as patch:
            patch.setattr(WebEnsemble, "compute", counting)
            ensemble = run_ensemble(SPECIFICATION, **options)
        (path,) = (cache / "ensembles").iterdir()
        for found in (ensemble, read_ensemble(path)):
            assert_frame_equal(found.stored, expected.stored, check_exact=True)
            assert found.routes == expected.routes
        return sorted(sizes)

    return finished


def notices_of_a_correct_run(process, expected):
    output, notices = process.communicate(timeout=120)
    assert process.returncode == 0, notices
    means = [row["mean_stability"] for row in json.loads(output)["by_size"]]
    assert means == pytest.approx(expected.table.groupby("size")["stability"].mean().tolist())
    return notices


def test_a_run_that_is_killed_resumes(start, finish):
    killed = start(pause_at=5)
    killed.kill()
    killed.wait()
    assert finish() == list(range(5, 11))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_a_run_that_is_killed_and_then_interrupted_resumes_each_time(start, finish, capsys):
    killed = start(pause_at=5)
    killed.kill()
    killed.wait()

    # The pause ends only once the interrupt has cancelled the waiting chunks.
    announcing = """
from concurrent.futures import ThreadPoolExecutor as Pool
shutdown = Pool.shutdown
def announcing(pool, **options):
    shutdown(pool, wait=False, **options)
    print("cancelled", flush=True)
    shutdown(pool)
Pool.shutdown = announcing
"""
    interrupted = start(pause_at=7, setup=announcing)
    interrupted.send_signal(signal.SIGINT)
    assert interrupted.stdout.readline() == "cancelled\n"
    _, notices = interrupted.communicate(timeout=120)
    assert interrupted.returncode == 130 and "Traceback" not in notices
    assert "2 of 8 chunks are done" in notices

    assert finish(workers=2) == [8, 9, 10]
    assert "5 of 8 chunks are done" in capsys.readouterr().err


def test_runs_that_share_a_cache_agree_whoever_ends_first(start, finish, expected):
    first, second = start(pause_at=5), start(pause_at=8)
    assert finish() == [8, 9, 10]  # it takes the chunks of both, and then removes their files
    for process in (first, second):  # both go on at once
        process.stdin.close()
        process.stdin = None
    for process in (first, second):
        assert "damaged" not in notices_of_a_correct_run(process, expected)
    assert finish() == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of files")
def test_a_full_disk_loses_neither_the_result_nor_the_chunks_that_fitted(
    start, finish, expected, cache
):
    # Room for a few chunks and part of the next, but not for the whole ensemble.
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
    notices = notices_of_a_correct_run(start(pause_at=3, setup=limit), expected)
    assert "cannot keep finished chunks" in notices and "not cached" in notices
    assert len([line for line in notices.splitlines() if line.startswith("ecostab:")]) == 2
    (journal,) = (cache / "ensembles").iterdir()
    whole_lines = journal.read_bytes().count(b"\n")
    assert whole_lines and finish() == list(range(3 + whole_lines, 11))


@pytest.fixture
def journal(cache):
    """The file of a run that was killed after its last chunk."""
    compute_ensemble(SPECIFICATION, workers=1, journal=Journal(cache / "ensembles", SPECIFICATION))
    (path,) = (cache / "ensembles").iterdir()
    return path


def test_damage_to_a_journal_costs_only_the_chunks_that_it_touches(journal, finish, capsys):
    lines = journal.read_bytes().splitlines(keepends=True)
    lines[1] = lines[1][:200] + bytes([lines[1][200] ^ 1]) + lines[1][201:]
    lines[4] = bytes(100) + lines[4][100:]  # as after a power cut
    lines[7] = lines[7][:-40]
    journal.write_bytes(b"".join([*lines[:3], lines[0], *lines[3:]]))
    assert finish() == [4, 7, 10]
    assert "damaged" in capsys.readouterr().err


def test_no_flipped_byte_in_a_journal_gives_a_wrong_chunk(journal, expected):
    whole, reader = journal.read_bytes(), Journal(journal.parent, SPECIFICATION)
    whole = whole[: whole.index(b"\n", whole.index(b"\n") + 1) + 1]  # two chunks
    for position in range(0, len(whole), 11):
        journal.write_bytes(whole[:position] + bytes([whole[position] ^ 4]) + whole[position + 1 :])
        kept = list(reader.kept())
        assert len(kept) < 2
        for chunk in kept:
            rows = expected.stored["stable"][4 * chunk.position :][:4]
            assert np.array_equal(chunk.columns["stable"], rows)


def test_chunks_of_other_code_are_not_used(journal, finish, monkeypatch):
    monkeypatch.setitem(journal_module.CODE_IDENTITY, "ecostab", "of another day")
    assert finish() == list(range(3, 11))


def test_chunks_of_another_specification_are_not_used(journal, cache):
    other = SPECIFICATION.model_copy(update={"seed": 2})
    fresh = compute_ensemble(other, journal=Journal(journal.parent, other))
    (theirs,) = set(journal.parent.iterdir()) - {journal}
    theirs.write_bytes(journal.read_bytes())
    assert_frame_equal(run_ensemble(other).stored, fresh.stored)


def test_recomputing_resumes_but_uses_no_finished_file(journal, finish):
    assert finish(recompute=True) == []
    assert finish(recompute=True) == list(range(3, 11))


def test_a_cache_file_that_seems_newer_is_replaced(finish, cache, expected, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("ecostab.ensembles.result.FORMAT_VERSION", 9)  # one flipped bit from "1"
        expected.save(cache / "ensembles" / SPECIFICATION.filename)
    assert finish() == list(range(3, 11))


def test_only_old_leavings_are_swept_away(cache):
    folder = cache / "ensembles"
    folder.mkdir(parents=True)
    ages = {".a.part": 2, ".b.part": 0, "a.chunks": 31, "b.chunks": 29, "a.parquet": 999}
    for name, days in ages.items():
        (folder / name).touch()
        os.utime(folder / name, (time.time() - days * 86400,) * 2)
    run_ensemble(SPECIFICATION)
    left = {path.name for path in folder.iterdir()}
    assert left == {".b.part", "b.chunks", "a.parquet", SPECIFICATION.filename}


def test_recomputing_the_book_resumes_only_an_unfinished_run_of_the_same_book(
    tmp_path, monkeypatch
):
    copy_project(tmp_path)
    project, found = Project(tmp_path), []
    ensemble, notebook = project.executed / "ensembles" / "x", project.executed / "intro.ipynb"

    def prepare(*_, **__):
        found.append(ensemble.exists())
        assert not notebook.exists()
        ensemble.parent.mkdir(exist_ok=True)
        ensemble.touch()
        notebook.touch()
        if len(found) != 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(build, "prepare", prepare)
    for attempt in range(4):
        if attempt == 3:
            project.notebook("intro").write_bytes(project.notebook("bridge").read_bytes())
        with suppress(KeyboardInterrupt):
            build.recompute_notebooks(project)
    assert found == [False, True, False, False]
