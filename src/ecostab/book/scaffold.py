"""`ecostab init`: a working copy of the book project."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from ecostab._files import check_writable, temporary_in
from ecostab._locations import bundled_project
from ecostab.errors import EcostabError, InputError

# What a wheel carries. _quarto.yml comes last, because it marks a folder as a project.
CONTENTS = (
    "_prerender.py",
    "chapters",
    "data",
    "index.qmd",
    "notebooks",
    "references.bib",
    "style",
    "_quarto.yml",
)
_BUILD_OUTPUT = ("/_book/", "/_executed/", "/_variables.yml", "/.quarto/", "/runs/")


def copy_project(folder: Path) -> None:
    """Fill a folder that is new, or holds only hidden entries such as .git and .venv."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder} exists and is not a folder; choose a new or empty folder")
    if folder.is_dir() and (held := sorted(filter(_visible, folder.iterdir()))):
        raise InputError(f"{folder} already holds {held[0].name}; choose a new or empty folder")
    source = bundled_project()
    files = [file for name in CONTENTS for file in _files(source / name)]
    check_writable(folder)
    # Staged, so that a full disk or an interrupt leaves a folder in which to try again.
    staging = temporary_in(folder)
    try:
        for file in files:
            copy = staging / file.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)  # without the modes of a read-only package
        if not os.path.lexists(ignored := folder / ".gitignore"):
            ignored.write_text("\n".join(_BUILD_OUTPUT) + "\n", encoding="utf-8", newline="\n")
        for name in CONTENTS:
            (staging / name).rename(folder / name)
    except OSError as error:
        raise EcostabError(f"cannot copy the book into {folder}: {error.strerror}") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _files(path: Path) -> Iterator[Path]:
    if path.is_dir():
        for entry in filter(_visible, path.iterdir()):
            yield from _files(entry)
    else:
        yield path


def _visible(path: Path) -> bool:
    return not path.name.startswith(".")
