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
    """Quarto is missing, cannot start or is too old; the message says which."""


def find_quarto() -> str:
    """The program on PATH, or else beside this Python."""
    beside = os.pathsep.join([str(Path(sys.executable).parent), sysconfig.get_path("scripts")])
    program = shutil.which("quarto") or shutil.which("quarto", path=beside)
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
    if subprocess.run(command, cwd=root, env=environment, stdout=2).returncode:
        raise EcostabError("quarto render failed; its messages are above")
