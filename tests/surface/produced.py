"""The facts that only a run shows: JSON keys, the files written, and the columns of tables."""

import io
import json
from contextlib import chdir, redirect_stdout

import pandas as pd

import ecostab
from ecostab.cli import main

_TYPES = {
    bool: "boolean",
    int: "number",
    float: "number",
    str: "text",
    list: "list",
    dict: "object",
}
# Two parts, twins that make it singular, a cannibal to set aside, and no masses.
_LINKS = "krill,algae mysids,algae cod,krill cod,mysids cod,cod snail,kelp"


def keys(subject, value, facts):
    """Add each path into a JSON value, with the types that are found there."""
    types = facts.setdefault(subject, [])
    if value is not None:
        types[:] = sorted({*types, _TYPES[type(value)]})
    if isinstance(value, dict):
        for key, part in value.items():
            keys(f"{subject}.{key}", part, facts)
    elif isinstance(value, list):
        for part in value:
            keys(f"{subject}[]", part, facts)
    return facts


def files(subject, folder):
    facts, readers = {}, {".csv": pd.read_csv, ".parquet": pd.read_parquet}
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and not path.name.startswith("."):
            facts[f"{subject} {name}"] = []
            if path.suffix in readers:
                facts |= _columns(f"{subject} {name}", readers[path.suffix](path))
    return facts


def _columns(subject, table):
    return {f"{subject} {column}": [] for column in table.columns}


def runs(root, scratch):
    """The arguments of runs that between them fill every part of the JSON."""
    before, after, bay = scratch / "before.csv", scratch / "after.csv", scratch / "bay"
    for path, links in ((before, _LINKS), (after, f"{_LINKS} seal,cod")):
        path.write_text("\n".join(["consumer,resource", *links.split()]), encoding="utf-8")
    bay.mkdir()
    for part in ("diets", "groups"):
        example = root / f"data/examples/illustrative_bay_{part}.csv"
        (bay / f"bay_{part}.csv").write_bytes(example.read_bytes())
    return [
        ["analyze", before, "--effort", 0.1, "--add-link", "cod", "algae", "--out"],
        ["analyze", bay / "bay_diets.csv", "--groups", bay / "bay_groups.csv", "--quick", "--out"],
        ["compare", before, after, bay, "--pair", "before", "after", "--out"],
        ["ensemble", "--webs", 3, "--sizes", "3:4", "--out"],
        ["run", "tiny", "-p", "webs", 12, "--out"],
        ["run", "tiny", "--vary", "webs", 12, "--out"],
        ["claims"],
    ]


def run(arguments, out, facts):
    command = arguments[0]
    if arguments[-1] == "--out":
        arguments = [*arguments, out / "FILE.parquet" if command == "ensemble" else out]
    with redirect_stdout(io.StringIO()) as printed:
        assert main([*map(str, arguments), "--json"]) == 0, arguments
    keys(f"json {command} $", json.loads(printed.getvalue()), facts)
    facts |= files(f"out {command}", out)


def tables():
    """Of the library's results that no command writes."""
    web = ecostab.FoodWeb([[0, 0, 0], [1, 0, 0], [1, 1, 0]], masses=[1e-6, 1e-3, 1])
    model = ecostab.SpecificModel(
        gains={"x": {"growth": "r*x"}}, losses={"x": {"death": "x*x"}}, parameters={"r": 1}
    )
    path = ecostab.stability_path(web, [-1, 1], [1, 1])
    main_webs = ecostab.WebEnsemble(webs=2, sizes=[3])
    background = ecostab.BackgroundEnsemble(main=main_webs, pressures=[0.01], draws=5)
    found = {
        "StabilityProfile.bifurcations()": ecostab.stability_profile(web).bifurcations(),
        "run_ensemble(WebEnsemble).table": ecostab.run_ensemble(main_webs).table,
        "run_ensemble(BackgroundEnsemble).table": ecostab.run_ensemble(background).table,
    }
    holders = (
        path,
        ecostab.continue_branch(model, [1], "r", span=(0.5, 2)),
        ecostab.stability_correlations(web, samples=50, progress=False),
    )
    for holder in holders:
        for name in dir(holder):
            if not name.startswith("_") and isinstance(getattr(holder, name), pd.DataFrame):
                found[f"{type(holder).__name__}.{name}"] = getattr(holder, name)
    return {k: [] for name, table in found.items() for k in _columns(f"table {name}", table)}


def produced(root, book, scratch):
    """`book` is the tiny book, built."""
    facts = tables()
    with chdir(book):
        for number, arguments in enumerate(runs(root, scratch)):
            run(arguments, scratch / f"out-{number}", facts)
    return facts
