"""Finding a Quarto that works, and rendering with it."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from ecostab.errors import EcostabError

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


def unusable_temporary_folders() -> list[str]:
    """The variables that name one. Quarto passes it to Pandoc, which expands ${x} and %20."""
    names = ("TMPDIR", "TMP", "TEMP")
    return [name for name in names if re.search(r"\$\{|%[\da-fA-F]{2}", os.environ.get(name, ""))]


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
    for name in unusable_temporary_folders():
        del environment[name]
    if subprocess.run(command, cwd=root, env=environment, stdout=2).returncode:
        raise EcostabError("quarto render failed; its messages are above")
