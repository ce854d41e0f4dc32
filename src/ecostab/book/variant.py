"""A variant of the book: other parameters for some chapters, from _parameters.yml."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import yaml

from ecostab._checks import refuse_unknown
from ecostab.book.notebook import changed_parameters
from ecostab.book.project import Project
from ecostab.errors import InputError

Variant = dict[str, dict[str, Any]]

FILE = "_parameters.yml"
# `ecostab book --parameters` names its file here, for Quarto's pre-render step.
FILE_VARIABLE = "_ECOSTAB_PARAMETERS"
_EXAMPLE = "such as\n  beaufort:\n    webs: 200"


def read_variant(project: Project) -> Variant:
    """The checked parameters of each chapter that leaves its defaults."""
    path = Path(os.environ.get(FILE_VARIABLE) or project.root / FILE)
    if not (path.exists() or os.environ.get(FILE_VARIABLE)):
        return {}
    try:
        chapters = yaml.load(path.read_bytes(), _TextLoader) or {}
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"cannot read {path}: {reason}") from None
    except yaml.reader.ReaderError:
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(chapters, dict) or any(
        given and not isinstance(given, dict) for given in chapters.values()
    ):
        raise InputError(f"{path} must give names and values under each chapter, {_EXAMPLE}")
    variant = {}
    for chapter, given in chapters.items():
        try:
            if chapter not in (Path(page.path).stem for page in project.pages):
                refuse_unknown("chapter", [chapter], project.chapters)
            project.page_of(chapter)
            variant[chapter] = changed_parameters(project.notebook(chapter), given or {})
        except InputError as error:
            raise InputError(f"{path}, under {chapter}: {error}") from None
    return {chapter: changed for chapter, changed in variant.items() if changed}


class _TextLoader(yaml.BaseLoader):
    """Values stay text, as on the command line: YAML would read 010 as 8, and "no" as false."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = [key.value for key, _ in node.value]
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise yaml.YAMLError(f"{repeated[0]!r} is given twice")
        return super().construct_mapping(node, deep)


def refuse_quarto_parameters() -> None:
    """Quarto runs no notebook, so it drops -P in silence, and it tells no script of it.

    Only the command line of the Quarto that started this process shows it.
    """
    for parent in psutil.Process().parents():
        with suppress(psutil.Error):
            words = parent.cmdline()
            if any(Path(word).name in ("quarto.js", "quarto.ts") for word in words):
                if any(re.match(r"-P|--execute-param", word) for word in words):
                    raise InputError(
                        f"Quarto's -P and --execute-params cannot reach the notebooks. Put the "
                        f"parameters in {FILE}, beside _quarto.yml, {_EXAMPLE}"
                    )
                return
