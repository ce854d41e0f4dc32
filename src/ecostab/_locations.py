"""Where the bundled book project and the user's cache are."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent


def bundled_project() -> Path:
    """The checkout, or the copy of the book project inside an installed package."""
    checkout = PACKAGE.parent.parent
    return checkout if (checkout / "_quarto.yml").is_file() else PACKAGE / "_project"


def data_folder() -> Path:
    return bundled_project() / "data"


def cache_folder() -> Path:
    chosen = os.environ.get("ECOSTAB_CACHE")
    return (
        Path(chosen).expanduser().resolve() if chosen else platformdirs.user_cache_path("ecostab")
    )
