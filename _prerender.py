"""Quarto runs this before it renders, with whichever Python it finds."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OWN_ENVIRONMENT = ROOT / ".venv"
OWN_PYTHON = OWN_ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def main():
    if find_spec("ecostab"):
        from ecostab.book.prepare import prerender
        from ecostab.cli import report_errors

        return report_errors(prerender)
    if Path(sys.prefix).resolve() != OWN_ENVIRONMENT.resolve():
        # Use the environment that `make book` would, which a fresh clone must first make.
        make = sys.platform != "win32" and (ROOT / "Makefile").is_file() and shutil.which("make")
        if make and (status := subprocess.call([make, "--silent", "install"], cwd=ROOT)):
            return status
        if OWN_PYTHON.is_file():
            return subprocess.call([OWN_PYTHON, __file__])
    return f"ecostab is not installed for {sys.executable}; run: pip install -e ."


if __name__ == "__main__":
    sys.exit(main())
