"""Quarto runs this before it renders, with whichever Python it finds."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OWN_ENVIRONMENT = ROOT / ".venv"


def main():
    if find_spec("ecostab"):
        from ecostab.book.prepare import prerender
        from ecostab.cli import report_errors

        return report_errors(prerender)
    can_install = (ROOT / "Makefile").is_file() and shutil.which("make")
    if not can_install or Path(sys.prefix).resolve() == OWN_ENVIRONMENT.resolve():
        return f"ecostab is not installed for {sys.executable}; run: pip install -e ."
    # A fresh clone: use the environment that `make book` would.
    return subprocess.call(["make", "--silent", "install"], cwd=ROOT) or subprocess.call(
        [OWN_ENVIRONMENT / "bin" / "python", __file__]
    )


if __name__ == "__main__":
    sys.exit(main())
