"""Ensembles on a real Dask cluster, whose workers are processes on the loopback interface."""

import json
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest
from invented_sources import COVE, invented, seed
from pandas.testing import assert_frame_equal
from support import ROOT

from ecostab import EcostabError, InputError, WebEnsemble, read_ensemble, run_ensemble
from ecostab.analysis.compare.judging import WebJob
from ecostab.cli import main
from ecostab.ensembles import cluster as cluster_module
from ecostab.ensembles.journal import Journal
from ecostab.ensembles.run import compute_ensemble

distributed = pytest.importorskip("distributed")

MANY_CHUNKS = WebEnsemble(model="full", webs=5, sizes=range(3, 27), points=4)
FREE_PORT = "127.0.0.1:0"
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", FREE_PORT, "--no-dashboard"]
WORKER = ["--no-nanny", "--nthreads", "1", "--local-directory"]
# The command, which stops after its third chunk until its standard input closes.
PAUSING = """
import itertools, sys, ecostab.cli
from ecostab.ensembles.journal import Journal
add, counter = Journal.add, itertools.count(1)
def pausing(journal, finished):
    add(journal, finished)
    if next(counter) == 3:
        print("paused", flush=True)
        sys.stdin.read()
Journal.add = pausing
sys.exit(ecostab.cli.main())
"""


@contextmanager
def local_cluster(workers, folder):
    """The cluster, and its workers' processes by name."""
    options = [*LOOPBACK, *WORKER, str(folder)]
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address=FREE_PORT,
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        command = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address, *options]
        processes = {
            name: subprocess.Popen([*command, "--name", name], stderr=subprocess.DEVNULL)
            for name in workers
        }
        try:
            if workers:
                cluster.wait_for_workers(len(workers), timeout=120)
            yield cluster, processes
        finally:
            for process in processes.values():
                process.kill()
                process.wait()


@contextmanager
def python(*arguments, **options):
    with subprocess.Popen([sys.executable, *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def separate_scheduler(folder):
    """The address and process of a scheduler with one worker, started as a user would."""
    folder.mkdir()
    file, address, deadline = folder / "scheduler.json", None, time.monotonic() + 120
    options = [*LOOPBACK, "--port", "0", "--scheduler-file", file]
    with python("-m", "dask", "scheduler", *options, stderr=subprocess.DEVNULL) as scheduler:
        while not address:
            assert scheduler.poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
            with suppress(OSError, ValueError):
                address = json.loads(file.read_bytes())["address"]
        options = [address, *LOOPBACK, *WORKER, folder]
        with python("-m", "dask", "worker", *options, stderr=subprocess.DEVNULL):
            yield address, scheduler


def after_chunks(count, action, monkeypatch):
    """Act once, when a run has kept that many chunks."""
    add, added = Journal.add, []

    def counting(journal, finished):
        add(journal, finished)
        added.append(finished.position)
        if len(added) == count:
            action()

    monkeypatch.setattr(Journal, "add", counting)
    return added


def assert_same(found, expected):
    assert_frame_equal(found.stored, expected.stored, check_exact=True)
    assert found.routes == expected.routes


def test_a_cluster_gives_local_results_through_every_fault(cache, tmp_path, monkeypatch, capsys):
    """One story, because starting the workers is the slow part."""
    reseeded = MANY_CHUNKS.model_copy(update={"seed": 2})
    expected = {spec: compute_ensemble(spec) for spec in (MANY_CHUNKS, reseeded)}
    with local_cluster(["left", "right"], tmp_path) as (cluster, processes):
        address = cluster.scheduler_address

        def kill_the_busier_worker():
            workers = list(cluster.scheduler.workers.values())
            victim = max(workers, key=lambda worker: len(worker.processing) + len(worker.has_what))
            assert victim.processing or victim.has_what
            processes[victim.name].kill()

        with monkeypatch.context() as patch:
            added = after_chunks(3, kill_the_busier_worker, patch)
            patch.setattr(WebEnsemble, "compute", None)  # nothing is computed in this process
            assert_same(run_ensemble(MANY_CHUNKS, scheduler=address), expected[MANY_CHUNKS])
        assert sorted(added) == list(range(24)) and len(cluster.scheduler.workers) == 1

        seed(invented().file, COVE)
        for path in sorted(ROOT.glob("tests/fixtures/format-*.parquet")):
            specification = read_ensemble(path).specification
            local = compute_ensemble(specification)
            assert_same(run_ensemble(specification, scheduler=address, recompute=True), local)

        with pytest.raises(InputError, match="belongs to a Dask worker"):
            run_ensemble(reseeded, scheduler=next(iter(cluster.scheduler.workers)))

        with monkeypatch.context() as patch:
            patch.setitem(cluster_module.CODE_IDENTITY, "numpy", "1.0")
            with pytest.raises(EcostabError, match=r"but this run has numpy 1\.0"):
                run_ensemble(reseeded, scheduler=address)

        with monkeypatch.context() as patch:
            after_chunks(3, cluster.close, patch)
            with pytest.raises(EcostabError, match="lost the Dask scheduler"):
                run_ensemble(reseeded, scheduler=address)
    assert_same(run_ensemble(reseeded), expected[reseeded])
    assert "resuming" in capsys.readouterr().err


def test_commands_outlive_a_killed_scheduler_and_resume_on_another(
    cache, tmp_path, monkeypatch, capsys
):
    chains = [tmp_path / f"chain of {size}.csv" for size in range(3, 15)]
    for size, path in enumerate(chains, 3):
        links = "".join(f"t{i + 1},t{i}\n" for i in range(size - 1))
        path.write_text(f"consumer,resource\n{links}", encoding="utf-8")
    commands = [
        ["ensemble", "--webs", "5", "--sizes", "3:14", "--recompute", "--json"],
        ["compare", *map(str, chains), "--json"],
    ]

    def printed(command):
        assert main(command) == 0
        return capsys.readouterr()

    expected = [printed(command).out for command in commands]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with separate_scheduler(tmp_path / "first") as (address, scheduler), ExitStack() as stack:
        runs = [
            stack.enter_context(python("-c", PAUSING, *command, "--scheduler", address, **pipes))
            for command in commands
        ]
        assert [run.stdout.readline().strip() for run in runs] == [b"paused"] * 2
        scheduler.kill()
        scheduler.wait()
        for run in runs:
            output, notices = run.communicate(timeout=120)
            lines = notices.decode(errors="replace").splitlines()
            assert [line for line in lines if line.strip() and " rows" not in line] == [
                f"ecostab: error: lost the Dask scheduler at {address}; run this again to resume"
            ]
            assert run.returncode == 1 and not output

    monkeypatch.setattr(WebEnsemble, "compute", None)  # nothing is computed in this process
    monkeypatch.setattr(WebJob, "__call__", None)
    with separate_scheduler(tmp_path / "second") as (address, scheduler):
        for command, local in zip(commands, expected, strict=True):
            resumed = printed([*command, "--scheduler", address])
            assert resumed.out == local and "3 of 12 chunks are done" in resumed.err

        if hasattr(signal, "SIGSTOP"):  # Windows cannot freeze a process

            def freeze():
                scheduler.send_signal(signal.SIGSTOP)
                for wait in ("SILENT_SECONDS", "CONNECT_SECONDS"):
                    monkeypatch.setattr(cluster_module, wait, 0.3)

            after_chunks(1, freeze, monkeypatch)
            with pytest.raises(EcostabError, match="lost the Dask scheduler"):
                run_ensemble(MANY_CHUNKS, scheduler=address)


def test_a_cluster_without_workers_is_waited_for(cache, tmp_path, monkeypatch):
    def interrupt(notice):
        raise KeyboardInterrupt(notice)

    monkeypatch.setattr(cluster_module, "notify", interrupt)
    with local_cluster([], tmp_path) as (cluster, _):
        monkeypatch.setenv("ECOSTAB_SCHEDULER", cluster.scheduler_address)
        with pytest.raises(KeyboardInterrupt, match="no workers; waiting"):
            run_ensemble(MANY_CHUNKS)


@pytest.fixture
def port(monkeypatch):
    """A socket of our own, at which nothing answers."""
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound


def address_of(port, protocol="tcp"):
    return f"{protocol}://127.0.0.1:{port.getsockname()[1]}"


@pytest.mark.parametrize("listening", [False, True], ids=["refuses", "stays silent"])
def test_a_scheduler_that_does_not_answer_is_named(cache, port, listening):
    if listening:
        port.listen()
    with pytest.raises(EcostabError, match=f"no Dask scheduler answered at {address_of(port)}"):
        run_ensemble(MANY_CHUNKS, scheduler=address_of(port))


def test_a_stored_result_needs_no_scheduler(cache, port):
    local = run_ensemble(MANY_CHUNKS)
    assert_same(run_ensemble(MANY_CHUNKS, scheduler=address_of(port)), local)


def test_a_missing_extra_is_named(cache, port, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(EcostabError, match="'cluster' extra"):
        run_ensemble(MANY_CHUNKS, scheduler=address_of(port))


def test_what_is_not_an_address_is_refused(cache, port):
    for address in ("", " ", 8786, address_of(port, "tpc")):
        with pytest.raises(InputError, match="address"):
            run_ensemble(MANY_CHUNKS, scheduler=address)
