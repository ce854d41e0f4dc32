"""Where the book project, its data and the user's cache are."""

import os
from contextlib import suppress
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
_OWN_DATA = ("beaufort_species.csv", "registry.txt")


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
    return None


def data_folder() -> Path:
    """A copy that `ecostab init` made has its own data, so that edits to it take effect."""
    project = enclosing_project()
    # Another Quarto project may well have notebooks and data, but not both of these.
    if project and all((project / "data" / name).is_file() for name in _OWN_DATA):
        return project / "data"
    return bundled_project() / "data"


def cache_folder() -> Path:
    chosen = os.environ.get("ECOSTAB_CACHE")
    return (
        Path(chosen).expanduser().resolve() if chosen else platformdirs.user_cache_path("ecostab")
    )
