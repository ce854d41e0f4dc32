"""Nothing that tests/surface/promised.txt lists is lost, and all that is public is listed."""

import argparse
import sys
from types import ModuleType

import pytest
from support import ROOT
from surface import objects, promises
from surface.declared import commands, declared, studies
from surface.produced import files, keys, produced


@pytest.fixture(scope="module")
def today(built, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("surface")
    return declared(ROOT, promises.listed()) | produced(ROOT, built, scratch)


def test_no_promise_is_broken(today):
    faults = promises.broken(promises.listed(), today)
    assert not faults, "\n".join(["Programs that work today would break:", *faults])


def test_all_that_is_public_is_promised(today):
    new = promises.unlisted(promises.listed(), today)
    advice = "Make these private, or promise them for ever with `python tests/add_promises.py`:"
    assert not new, "\n".join([advice, *new])


def test_the_list_is_sorted_and_has_no_line_twice():
    assert promises.listed() == sorted(set(promises.listed()))


def lines_of(facts):
    return [promises.line(*fact) for fact in facts.items()]


def faults_between(before, after):
    return promises.broken(lines_of(before), after)


def function(parameters):
    namespace = {"__name__": "ecostab.invented"}
    exec(f"def f({parameters}): pass", namespace)
    return objects.describe("f", namespace["f"])


@pytest.mark.parametrize(
    ("now", "said"),
    [
        ("net, seed=1, *, quick=False, **more", "f (web) is gone"),
        ("web, size=3, seed=1, *, quick=False, **more", "f (seed) has lost 'position 2'"),
        ("web, *, seed=1, quick=False, **more", "f (seed) has lost 'position 2'"),
        ("web, /, seed=1, *, quick=False, **more", "f (web) has lost 'keyword'"),
        ("web, seed, *, quick=False, **more", "f (seed) has lost 'default 1'"),
        ("web, seed=2, *, quick=False, **more", "f (seed) has lost 'default 1'"),
        ("web, seed=1, *, size, quick=False, **more", "f (size) is new and required"),
        ("web, seed=1, *, quick=False", "f (**) is gone"),
        ("web, seed=1, size=3, *, quick=False, **more", None),
        ("web=None, seed=1, quick=False, **others", None),
        ("web: int, seed: int = 1, *, quick=False, **more", None),
    ],
)
def test_a_changed_signature_is_named_unless_every_call_still_works(now, said):
    faults = faults_between(function("web, seed=1, *, quick=False, **more"), function(now))
    assert said in "\n".join(faults) if said else not faults


RESULTS = """
from typing import NamedTuple
from pydantic import BaseModel

class Peak(NamedTuple):
    height: float
    place: float

class Rules(BaseModel):
    webs: int = 10

class Result:
    def __init__(self):
        self.stable, self._kept = True, None

    @property
    def peaks(self) -> list[Peak]: ...

def study() -> Result | None: ...
"""


@pytest.fixture
def classes(tmp_path, monkeypatch):
    def facts(source):
        module = ModuleType("ecostab.invented")
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.py").write_text(source)
        module.__file__ = str(path)
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(compile(source, path, "exec"), vars(module))
        found = objects.describe("Rules", module.Rules)
        for kind in {module.Rules, *objects.results([module.study])}:
            found |= objects.members(kind.__name__, kind)
        return found

    return facts


def test_a_class_has_only_its_own_public_members(classes):
    assert set(classes(RESULTS)) == {
        *("Rules", "Rules (webs)", "Rules.webs"),
        *("Result.stable", "Result.peaks", "Peak.height", "Peak.place"),
    }


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("self.stable", "self.steady", "Result.stable is gone"),
        ("@property", "", "Result.peaks has lost 'attribute'"),
        ("    place:", "    width: float\n    place:", "Peak.place has lost 'item 2'"),
        ("webs: int = 10", "webs: int = 10\n    size: int", "Rules (size) is new and required"),
    ],
)
def test_a_changed_class_is_named(classes, old, new, said):
    (fault,) = faults_between(classes(RESULTS), classes(RESULTS.replace(old, new)))
    assert fault.startswith(said)


def command(*extra, **changes):
    parser = argparse.ArgumentParser()
    parser.add_argument("--to", **{"choices": ["html", "pdf"], "action": "append"} | changes)
    for name in extra:
        parser.add_argument(name)
    return commands(parser, "book")


def test_a_changed_flag_is_named():
    for now, said in (
        (command(choices=["pdf"]), "book --to has lost 'choice html'"),
        (command(nargs=2), "book --to has lost 'takes 1'"),
        (command(action="store"), "book --to has lost 'repeatable'"),
        (command(required=True), "book --to has lost 'optional'"),
        (command("folder"), "book <1> is new and required"),
    ):
        (fault,) = faults_between(command(), now)
        assert fault.startswith(said)
    assert not faults_between(command(), command("--out", choices=["html", "pdf", "epub"]))


def test_a_lost_key_column_or_file_is_named(tmp_path):
    before = keys("$", {"rows": [{"p": 0.5, "web": "a"}]}, {})
    assert faults_between(before, keys("$", {"rows": [{"p": "0.5", "name": "a"}]}, {})) == [
        "$.rows[].p has lost 'number', and is now 'text'",
        "$.rows[].web is gone",
    ]
    (tmp_path / "report.html").touch()
    (tmp_path / "webs.csv").write_text("web,p\n")
    before = files("out", tmp_path)
    (tmp_path / "report.html").unlink()
    (tmp_path / "webs.csv").write_text("p,place\n")
    gone = ["out report.html is gone", "out webs.csv web is gone"]
    assert faults_between(before, files("out", tmp_path)) == gone


def test_a_studys_name_stays_promised_when_no_notebook_uses_it(tmp_path):
    lines = ["study intro.figures.basins: callable", "study intro.figures.absent: callable"]
    assert promises.broken(lines[1:], studies(tmp_path, lines)) == [
        "study intro.figures.absent is gone"
    ]
    assert lines[0] in lines_of(studies(tmp_path, lines))


def test_adding_keeps_every_line_and_refuses_while_a_promise_is_broken(tmp_path):
    (path := tmp_path / "promised.txt").touch()
    first = promises.add(function("web"), path)
    more = promises.add(function("web=None, seed=1"), path)
    assert len(more) == 2 and promises.listed(path) == sorted(first + more)
    assert promises.add(function("web=None, seed=1"), path) == []
    with pytest.raises(SystemExit, match=r"\(size\) is new and required"):
        promises.add(function("web=None, seed=1, *, size"), path)
    assert promises.listed(path) == sorted(first + more)
