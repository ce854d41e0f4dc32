"""The book's ensembles, shipped or downloaded, and checked against their SHA-256 hashes."""

import os
import shutil
from pathlib import Path

from ecostab._files import replacing
from ecostab._locations import cache_folder, data_folder
from ecostab._notices import notify
from ecostab.ensembles.download import DownloadError, download, file_hash
from ecostab.ensembles.registry import read_registry, write_registry


def published_folder() -> Path:
    return data_folder() / "ensembles"


def registry_file() -> Path:
    return data_folder() / "registry.txt"


def fetch_published(filename: str) -> Path | None:
    """A verified copy from ECOSTAB_DATA_URL or else from data/; None if there is none."""
    entry = read_registry(registry_file()).get(filename)
    if entry is None:
        return None
    if folder := os.environ.get("ECOSTAB_DATA_URL", "").strip():
        address = entry.address or f"{folder.rstrip('/')}/{filename}"
        try:
            return download(address, entry.sha256, cache_folder() / "published" / filename)
        except DownloadError as error:
            notify(f"could not use {filename} from ECOSTAB_DATA_URL: {error}")

    shipped = published_folder() / filename
    if file_hash(shipped) == entry.sha256:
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
    write_registry(registry_file(), {name: str(file_hash(path)) for name, path in fresh.items()})
