"""Finding a Quarto that works, and rendering with it."""

import codecs
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from ecostab._files import read_text
from ecostab.book.project import Project
from ecostab.errors import EcostabError, InputError

OLDEST = (1, 9)
_START_SECONDS = 60


class NoQuartoError(EcostabError):
    """Quarto is missing, cannot start, is too old or cannot work here; the message says which."""


def find_quarto() -> str:
    """The program on PATH, or else beside this Python."""
    program = shutil.which("quarto") or shutil.which("quarto", path=_beside_python())
    if not program:
        raise NoQuartoError("Quarto is not installed")
    version = re.search(r"(\d+)\.(\d+)\S*", _answer(program, "--version"))
    if version and (int(version[1]), int(version[2])) < OLDEST:
        raise NoQuartoError(
            f"Quarto {version[0]} at {program} is too old: "
            f"the book needs {OLDEST[0]}.{OLDEST[1]} or later"
        )
    _answer(program, "--help")  # its launcher prints the version without starting it
    return program


def _beside_python() -> str:
    """These are one folder, except on Windows."""
    return os.pathsep.join([str(Path(sys.executable).parent), sysconfig.get_path("scripts")])


def check_folder(root: Path) -> None:
    """Quarto writes each notebook's path between quotes, and would garble every figure."""
    if '"' in str(root):
        raise NoQuartoError(f'Quarto cannot embed figures from a folder with " in its path: {root}')


def check_sources(project: Project) -> None:
    """Quarto passes over a missing style, and takes a byte-order mark for text."""
    settings = re.sub(r"(?m)(^|\s)#.*", "", project.read("_quarto.yml"))
    styles = re.findall(r"(?<![\w/])style/[\w.-]+\.(?:s?css|lua|typ)\b", settings)
    for name in (*styles, *(page.path for page in project.pages)):
        read_text(path := project.root / name)
        if path.suffix in (".qmd", ".scss") and path.read_bytes().startswith(codecs.BOM_UTF8):
            raise InputError(
                f"Quarto misreads {name} for its byte-order mark; save it as UTF-8 without BOM"
            )


def _unusable_temporary_folders() -> list[str]:
    """The variables that name one. Quarto passes it to Pandoc, which expands ${x} and %20."""
    names = ("TMPDIR", "TMP", "TEMP")
    return [name for name in names if re.search(r"\$\{|%[\da-fA-F]{2}", os.environ.get(name, ""))]


def refuse_what_it_cannot_render(project: Project) -> None:
    """For a Quarto that the user started, whose settings we cannot change."""
    try:
        check_folder(project.root)
    except NoQuartoError as reason:
        raise InputError(f"{reason}. Rename it, or use `ecostab book`") from None
    for name in _unusable_temporary_folders():
        raise InputError(
            f"Quarto cannot use the temporary folder {os.environ[name]}, for its $ or %. "
            f"Set {name} to another, or use `ecostab book`"
        )
    check_sources(project)


def _answer(program: str, option: str) -> str:
    try:
        run = subprocess.run(
            [program, option],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_START_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        reason = str(error)
    else:
        if run.returncode == 0 and run.stdout.strip():
            return run.stdout
        reason = (run.stderr.strip() or f"exit status {run.returncode}").splitlines()[0]
    raise NoQuartoError(
        f"Quarto at {program} cannot start ({reason}); "
        "if it came from conda, activate its environment first"
    )


def render(program: str, root: Path, to: str | None) -> None:
    """Render every format, or only Quarto's format `to`."""
    # Without --no-clean, building one format would delete the other.
    command = [program, "render", *(["--to", to, "--no-clean"] if to else [])]
    environment = os.environ | {"QUARTO_PYTHON": sys.executable}
    for name in _unusable_temporary_folders():
        del environment[name]
    if subprocess.run(command, cwd=root, env=environment, stdout=2).returncode:
        raise EcostabError("quarto render failed; its messages are above")
