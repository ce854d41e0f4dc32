"""The facts that can be read off the library, the notebooks, the parser and the docs."""

import argparse
import ast
import inspect
import json
import pkgutil
import re
from contextlib import suppress
from typing import get_args
from unittest.mock import patch

import ecostab
from ecostab.cli import main
from surface.objects import describe, members, results, spelt
from surface.promises import REQUIRED


def library():
    public, facts = {name: getattr(ecostab, name) for name in ecostab.__all__}, {}
    for name, thing in public.items():
        facts |= describe(f"library {name}", thing)
    classes = set(filter(inspect.isclass, public.values())) | results(public.values())
    assert len({kind.__name__ for kind in classes}) == len(classes), "two classes share a name"
    for kind in classes:
        facts |= members(f"library {kind.__name__}", kind)
    return facts


def studies(root, lines):
    """What the notebooks use of their studies, and what `lines` say that earlier ones used."""
    names, attributes, promised, facts = {}, {}, {}, {}
    for path in sorted(root.glob("notebooks/*.ipynb")):
        nodes = list(ast.walk(ast.parse(_code(path))))
        for name in _study_names(nodes):
            names.setdefault(name.split(".")[0], set()).add(name)
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        attributes[path.stem.replace("-", "_")] = used
    for study, rest in re.findall(r"(?m)^study (\w+)\.([\w.]+)", "\n".join(lines)):
        names.setdefault(study, set()).add(f"{study}.{rest}")
    for study, kind, name in re.findall(r"(?m)^study (\w+) (\w+)\.(\w+)", "\n".join(lines)):
        promised.setdefault(f"study {study} {kind}", set()).add(name)

    for study in names:
        things, used = [], attributes.get(study, set())
        for name in names[study]:
            with suppress(ImportError, AttributeError):  # it is then reported as gone
                things.append(pkgutil.resolve_name(f"ecostab.studies.{name}"))
                facts |= describe(f"study {name}", things[-1])
        classes = set(filter(inspect.isclass, things))
        reached = classes | results(things, used)
        for kind in classes | results(things):
            subject = f"study {study} {kind.__name__}"
            wanted = promised.get(subject, set())
            if kind in reached and kind.__name__ not in ecostab.__all__:
                # A notebook may unpack a named tuple without naming its fields.
                wanted = wanted | used | set(getattr(kind, "_fields", ()))
            facts |= members(subject, kind, wanted)
    return facts


def _study_names(nodes):
    imported = {
        alias.asname or alias.name: f"{node.module}.{alias.name}".removeprefix("ecostab.studies.")
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("ecostab.studies.")
        for alias in node.names
    }
    yield from imported.values()
    for node in nodes:
        if isinstance(node, ast.Attribute) and (owner := imported.get(ast.unparse(node.value))):
            yield f"{owner}.{node.attr}"


def _code(notebook, tags=None):
    cells = json.loads(notebook.read_bytes())["cells"]
    return "\n".join(
        "".join(cell["source"])
        for cell in cells
        if cell["cell_type"] == "code"
        and (tags is None or tags & set(cell["metadata"].get("tags", [])))
    )


def chapters(root):
    facts = {}
    for path in root.glob("notebooks/*.ipynb"):
        namespace = {}
        exec(_code(path, {"parameters", "parameter-rules"}), namespace)
        facts[f"chapter {path.stem}"] = []
        for name, field in namespace["Parameters"].model_fields.items():
            choices = sorted(c for c in get_args(field.annotation) if isinstance(c, str))
            default = f"default {spelt(namespace[name])}" if name in namespace else REQUIRED
            facts[f"chapter {path.stem} {name}"] = [default, *(f"choice {c}" for c in choices)]
    return facts


def _parser():
    stop = patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    )
    with stop as parse, suppress(SystemExit):
        main([])
    return parse.call_args.args[0]


def commands(parser, subject="command ecostab"):
    facts = {subject: []}
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                facts |= commands(command, f"{subject} {name}")
        else:
            for name in action.option_strings or [f"<{positional.index(action) + 1}>"]:
                facts[f"{subject} {name}"] = _flag(action)
    return facts


def _flag(action):
    counts = {None: [1], "?": [0, 1], "+": [1, "many"], "*": [0, 1, "many"]}
    has_default = action.default not in (None, argparse.SUPPRESS, []) and action.nargs != 0
    return [
        REQUIRED if action.required else "optional",
        *(f"takes {count}" for count in counts.get(action.nargs, [action.nargs])),
        *["repeatable"] * isinstance(action, argparse._AppendAction),
        *[f"default {spelt(action.default)}"] * has_default,
        *(f"choice {choice}" for choice in sorted(action.choices or ())),
    ]


def environment(root):
    """The variables that the docs name and the library reads."""
    pattern = r"\b(ECOSTAB_[A-Z_]+|NUMBA_CACHE_DIR)\b"
    documented, read = (
        {name for path in root.glob(files) for name in re.findall(form, path.read_text("utf-8"))}
        for files, form in (("docs/*.md", pattern), ("src/**/*.py", f'"{pattern}"'))
    )
    return {f"environment {name}": [] for name in documented & read}


def declared(root, lines):
    of_notebooks = studies(root, lines) | chapters(root)
    return library() | of_notebooks | commands(_parser()) | environment(root)
