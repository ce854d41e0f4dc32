"""Calling Pandoc, and walking its JSON tree."""

import json
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pypandoc

from ecostab.book.project import Project
from ecostab.errors import EcostabError

Node = dict[str, Any]


def pandoc(
    text: str, *options: str, strict: bool = True, files: Mapping[str, str] | None = None
) -> str:
    """`files` has the text of each file that the options name.

    Pandoc gets copies, under these names alone: it reads some paths as addresses, and its Lua
    cannot open every path on Windows.
    """
    command = [
        pypandoc.get_pandoc_path(),
        "--fail-if-warnings" if strict else "--quiet",
        "--wrap=none",
        *options,
    ]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for name, content in (files or {}).items():
            Path(scratch, name).parent.mkdir(exist_ok=True)
            Path(scratch, name).write_text(content, encoding="utf-8", newline="\n")
        run = subprocess.run(
            command,
            input=text,
            cwd=scratch,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    if run.returncode:
        cause = run.stderr.partition("stack traceback:")[0].strip()
        raise EcostabError(f"Pandoc failed: {cause or f'exit status {run.returncode}'}")
    return run.stdout


def write(document: Node, blocks: list[Node], *options: str, **settings: Any) -> str:
    """Convert some of a document's blocks."""
    return pandoc(json.dumps(document | {"blocks": blocks}), "--from=json", *options, **settings)


def lua_filter(project: Project, path: str) -> dict[str, str]:
    """As one of `files`. A book that an earlier release copied out may have none."""
    return {path: project.read(path) if (project.root / path).exists() else "return {}"}


def node(kind: str, *content: Any) -> Node:
    return {"t": kind, "c": content[0] if len(content) == 1 else list(content)}


def attributes(identifier: str = "", *classes: str) -> list[Any]:
    return [identifier, list(classes), []]


def nodes(tree: Any) -> Iterator[Node]:
    """Every element, in reading order."""
    if isinstance(tree, dict):
        if "t" in tree:
            yield tree
        for value in tree.values():
            yield from nodes(value)
    elif isinstance(tree, list):
        for item in tree:
            yield from nodes(item)


def replace(tree: Any, change: Callable[[Node], list[Node] | None]) -> Any:
    """A copy in which `change` has replaced the elements for which it returns a list."""
    if isinstance(tree, dict):
        return {key: replace(value, change) for key, value in tree.items()}
    if not isinstance(tree, list):
        return tree
    result: list[Any] = []
    for item in (replace(item, change) for item in tree):
        changed = change(item) if isinstance(item, dict) and "t" in item else None
        result += [item] if changed is None else changed
    return result


def plain_text(inlines: list[Node]) -> str:
    return "".join(
        item["c"] if item["t"] == "Str" else " "
        for item in nodes(inlines)
        if item["t"] in ("Str", "Space", "SoftBreak")
    )
