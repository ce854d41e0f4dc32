"""A kernel that is silent, stopped, killed or broken ends in a message, and leaves no process."""

import os
import sys
from unittest.mock import Mock

import nbformat
import psutil
import pytest
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager, NoSuchKernel
from nbformat.v4 import new_code_cell, new_notebook
from papermill.clientwrap import PapermillNotebookClient

from ecostab.book import execution, kernel
from ecostab.errors import EcostabError

RULES = """
from ecostab.chapter.parameters import ChapterParameters
class Parameters(ChapterParameters): pass
"""


@pytest.fixture
def run(tmp_path):
    """Run one cell, and check afterwards that every process that this started has ended."""
    before = set(psutil.Process().children(recursive=True))

    def running(source):
        rules = new_code_cell(RULES, metadata={"tags": ["parameter-rules", "skip-execution"]})
        nbformat.write(new_notebook(cells=[rules, new_code_cell(source)]), tmp_path / "one.ipynb")
        return execution.execute(tmp_path / "one.ipynb")

    yield running
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.fixture
def impatient(monkeypatch):
    """From the first cell on, since a busy machine may be slow to start a kernel."""
    begin = kernel.Kernel._begin

    def beginning(self, **details):
        monkeypatch.setattr(kernel, "PATIENCE", 3)
        begin(self, **details)

    monkeypatch.setattr(kernel.Kernel, "_begin", beginning)


def replace_kernel(monkeypatch, *command):
    spec = KernelSpec(argv=list(command), language="python")
    monkeypatch.setattr(KernelSpecManager, "get_kernel_spec", lambda *_: spec)


def test_a_kernel_that_never_answers(run, monkeypatch):
    replace_kernel(monkeypatch, sys.executable, "-c", "import time; time.sleep(600)")
    monkeypatch.setattr(kernel, "PATIENCE", 1)
    with pytest.raises(EcostabError, match=r"kernel of one\.ipynb never answered"):
        run("1")


def test_a_kernel_that_dies_at_once_gives_its_last_words(run, monkeypatch, capfd):
    replace_kernel(monkeypatch, sys.executable, "-c", "import no_such_kernel")
    with pytest.raises(EcostabError, match=r"cannot start \(.*No module named 'no_such_kernel'"):
        run("1")
    assert "Traceback" not in capfd.readouterr().err


def test_a_kernel_that_fails_to_start_once_is_started_again(run, monkeypatch):
    """As when another program has taken one of its ports."""
    specs = [KernelSpec(argv=[sys.executable, "-c", "exit(1)"], language="python")]
    usual = KernelSpecManager.get_kernel_spec
    monkeypatch.setattr(
        KernelSpecManager, "get_kernel_spec", lambda *given: specs.pop() if specs else usual(*given)
    )
    assert run("6 * 7").cells[1].outputs[0].data["text/plain"] == "42"
    assert not specs


def test_a_kernel_that_is_not_installed(run, monkeypatch):
    replace_kernel(monkeypatch, "no-such-python")
    with pytest.raises(EcostabError, match=r"cannot start \(FileNotFoundError"):
        run("1")

    def absent(_, name):
        raise NoSuchKernel(name)

    monkeypatch.setattr(KernelSpecManager, "get_kernel_spec", absent)
    with pytest.raises(EcostabError, match=r"cannot start \(NoSuchKernel.*ipykernel"):
        run("1")


def test_a_broken_kernel_of_the_users_is_passed_over(run, monkeypatch, tmp_path):
    (tmp_path / "kernels/python3").mkdir(parents=True)
    (tmp_path / "kernels/python3/kernel.json").write_text("{", encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", os.fspath(tmp_path))
    assert run("import sys; print(sys.prefix)").cells[1].outputs[0].text.strip() == sys.prefix


@pytest.mark.parametrize(
    ("source", "message"),
    [
        pytest.param(
            "import os, signal; os.kill(os.getpid(), signal.SIGSTOP)",
            "stopped answering",
            marks=pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGSTOP"),
        ),
        ("import os; os._exit(9)", "was killed"),
        ("raise MemoryError", "out of memory"),
        ("from ecostab import EcostabError; raise EcostabError('lost')", r"^one\.ipynb: lost$"),
        ("raise SystemExit", "exited before its last cell"),
    ],
)
def test_a_kernel_that_fails_in_a_cell(run, impatient, source, message):
    with pytest.raises(EcostabError, match=message):
        run(source)


def test_an_answer_that_the_client_misses(run, impatient, monkeypatch):
    """As in jupyter-client 8.0.0, where the kernel's heart beats and the wait has no end."""
    wait = PapermillNotebookClient.wait_for_reply
    monkeypatch.setattr(PapermillNotebookClient, "shell_timeout_interval", 1)
    monkeypatch.setattr(PapermillNotebookClient, "wait_for_reply", lambda c, _: wait(c, "another"))
    with pytest.raises(EcostabError, match="stopped answering"):
        run("1")


@pytest.mark.skipif(sys.platform == "win32", reason="it calls the C library of Unix")
def test_a_long_cell_is_left_alone_though_it_holds_the_gil_and_uses_no_processor(run, impatient):
    notebook = run("import ctypes; ctypes.PyDLL(None).sleep(6)")
    assert notebook.cells[1].outputs[0].data["text/plain"] == "0"


@pytest.mark.parametrize(("beating", "minutes"), [(True, 10), (False, 1)])
def test_a_cell_that_is_not_yet_called_busy_is_given_longer_while_the_heart_beats(beating, minutes):
    watched = kernel.Kernel()
    watched._client = Mock(**{"hb_channel.is_beating.return_value": beating})
    watched._begin(new_code_cell("1"))
    assert not watched.is_silent(0) and not watched.is_silent(60 * minutes - 1)
    assert watched.is_silent(2)
