"""Where the book project, its data and the user's cache are."""

import os
from contextlib import suppress
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
_OWN_DATA = ("beaufort_species.csv", "beaufort_newcomers.csv", "registry.txt")


def bundled_project() -> Path:
    """The checkout, or the copy of the book project inside an installed package."""
    checkout = PACKAGE.parent.parent
    return checkout if (checkout / "_quarto.yml").is_file() else PACKAGE / "_project"


def enclosing_project() -> Path | None:
    """The book project that holds the working folder."""
    with suppress(OSError):  # the working folder may be deleted or forbidden
        for folder in (Path.cwd(), *Path.cwd().parents):
            if (folder / "_quarto.yml").is_file() and (folder / "notebooks").is_dir():
                return folder
            # A copy that has lost one of those is still the user's, and must say what it lacks.
            if (folder / "_prerender.py").is_file() and _has_own_data(folder):
                return folder
    return None


def data_folder() -> Path:
    """A copy that `ecostab init` made has its own data, so that edits to it take effect."""
    project = enclosing_project()
    return (project if project and _has_own_data(project) else bundled_project()) / "data"


def _has_own_data(project: Path) -> bool:
    """Another Quarto project may have one of these, and a copy of ours may have lost one."""
    return sum((project / "data" / name).is_file() for name in _OWN_DATA) > 1


def cache_folder() -> Path:
    if not (chosen := os.environ.get("ECOSTAB_CACHE")):
        return platformdirs.user_cache_path("ecostab")
    with suppress(RuntimeError):  # as in a shell, ~name is a plain name if there is no such user
        return Path(chosen).expanduser().resolve()
    return Path(chosen).absolute()
