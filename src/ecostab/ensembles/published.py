"""The book's ensembles, served by pooch and checked against their SHA-256 hashes."""

import logging
import os
import shutil
import warnings
from pathlib import Path

from ecostab._files import replacing
from ecostab._locations import cache_folder, data_folder
from ecostab._notices import notify

# In a notebook it asks for widgets that we do not use.
with warnings.catch_warnings(action="ignore"):
    import pooch


def published_folder() -> Path:
    return data_folder() / "ensembles"


def registry_file() -> Path:
    return data_folder() / "registry.txt"


def fetch_published(filename: str) -> Path | None:
    """A verified copy from ECOSTAB_DATA_URL or else from data/; None if there is none."""
    address = os.environ.get("ECOSTAB_DATA_URL")
    store = pooch.create(cache_folder() / "published", (address or "data").rstrip("/") + "/")
    store.load_registry(registry_file())
    if filename not in store.registry:
        return None
    pooch.get_logger().setLevel(logging.WARNING)
    if address:
        try:
            return Path(store.fetch(filename))
        except (OSError, ValueError) as error:  # ValueError is pooch's word for a wrong hash
            reason = "it does not match its SHA-256 hash" if "hash" in str(error) else error
            notify(f"could not use {filename} from ECOSTAB_DATA_URL: {reason}")

    shipped = published_folder() / filename
    if shipped.is_file() and pooch.file_hash(shipped) == store.registry[filename]:
        return shipped
    notify(f"{shipped} is missing or does not match its SHA-256 hash, and is not used")
    return None


def publish(folder: Path) -> None:
    """Make the ensembles in `folder` the shipped ones, and rewrite the registry."""
    fresh = {path.name: path for path in folder.glob("*.parquet")}
    for name, path in fresh.items():
        with replacing(published_folder() / name) as temporary:
            shutil.copyfile(path, temporary)
    for old in published_folder().iterdir():
        if old.suffix in (".parquet", ".part") and old.name not in fresh:
            old.unlink()
    with replacing(registry_file()) as temporary:
        pooch.make_registry(published_folder(), temporary)
