"""The folder of a report, in which only an earlier report's unchanged files are replaced."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ecostab._files import check_writable, replacing, write_text
from ecostab.analysis.measured.result import TABLES as FLOW_TABLES
from ecostab.analysis.result import TABLES
from ecostab.errors import InputError

PAGE = "report.html"
COMPARISON_TABLES = ("webs", "curves", "notes", "changes")
# Each has a line with the hash and the name of every file that we wrote.
_ANALYSIS_RECORD, _COMPARISON_RECORD = ".ecostab-report", ".ecostab-comparison"


@dataclass(frozen=True)
class Folder:
    """Where a `kind` of report writes `files`. The `unused` ones it removes, if it wrote them."""

    path: Path
    kind: str
    record: str
    files: tuple[str, ...]
    unused: tuple[str, ...] = ()

    def check(self, inputs: Iterable[Path] = ()) -> set[str]:
        """Refuse a folder where a report would destroy something; give the record of our files."""
        check_writable(self.path)
        recorded, read = _recorded(self.path / self.record), list(filter(Path.exists, inputs))
        found = set()
        for path in (self.path / name for name in (*self.files, *self.unused)):
            if not (path.exists() or path.is_symlink()):
                continue
            line = _current(path)
            if path.name in self.unused and line not in recorded:
                continue
            # Where letter case does not count, one file has several names.
            if path.exists() and any(map(path.samefile, read)):
                raise InputError(
                    f"the report would replace its own input, {path}; choose another folder"
                )
            if line not in recorded:
                raise InputError(
                    f"the report would replace {path}, which is not from an earlier {self.kind} "
                    "or has been changed since; move it, or choose another folder"
                )
            found.add(line)
        return found

    def fill(self, page: bytes, tables: Mapping[str, bytes]) -> list[Path]:
        earlier, files = self.check(), {PAGE: page, **tables}
        # The record comes first and keeps the old lines, so an interrupted run can be repeated.
        lines = earlier | {_line(name, content) for name, content in files.items()}
        write_text(self.path / self.record, "".join(f"{line}\n" for line in sorted(lines)))
        for name in (*self.files, *self.unused):
            if name in files:
                with replacing(self.path / name) as temporary:
                    temporary.write_bytes(files[name])
            elif any(line.endswith(f"  {name}") for line in earlier):
                (self.path / name).unlink(missing_ok=True)  # it would pass for part of this report
        return [self.path / name for name in files]


def analysis_folder(path: Path, flows: bool) -> Folder:
    """A report without `flows` leaves alone a user's own file with a name such as flows.csv."""
    used, unused = (TABLES + FLOW_TABLES, ()) if flows else (TABLES, FLOW_TABLES)
    return Folder(path, "analysis", _ANALYSIS_RECORD, (PAGE, *_csv(used)), _csv(unused))


def comparison_folder(path: Path) -> Folder:
    return Folder(path, "comparison", _COMPARISON_RECORD, (PAGE, *_csv(COMPARISON_TABLES)))


def written_files(folder: Path) -> set[str]:
    """The names of the files that a comparison or an analysis wrote there, and still has."""
    lines = _recorded(folder / _ANALYSIS_RECORD) | _recorded(folder / _COMPARISON_RECORD)
    names = {line.partition("  ")[2] for line in lines}
    return {p.name for p in folder.iterdir() if p.name in names and _current(p) in lines}


def _csv(tables: Iterable[str]) -> tuple[str, ...]:
    return tuple(f"{table}.csv" for table in tables)


def _recorded(record: Path) -> set[str]:
    with suppress(OSError):
        return set(filter(None, record.read_text("utf-8", "replace").splitlines()))
    return set()


def _current(path: Path) -> str:
    return _line(path.name, path.read_bytes()) if path.is_file() and not path.is_symlink() else ""


def _line(name: str, content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()}  {name}"
