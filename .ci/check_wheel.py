"""Build a wheel, install it outside the checkout, and use it as a reader would."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def run(*command: object, folder: Path) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run(
        [str(part) for part in command],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        check=True,
    ).stdout


def install(folder: Path) -> Path:
    """The command. The wheel is built from the source archive, so that is checked too."""
    run(sys.executable, "-m", "uv", "build", "--quiet", "--out-dir", folder, folder=CHECKOUT)
    (wheel,) = folder.glob("*.whl")
    venv.create(folder / "environment", with_pip=True)
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    options = ["--quiet", "--only-binary", ":all:", "--constraint", CHECKOUT / "constraints.txt"]
    run(programs / "python", "-m", "pip", "install", *options, wheel, folder=folder)
    return programs / "ecostab"


def use(ecostab: Path, folder: Path) -> None:
    book = folder / "my {book}"
    run(ecostab, "init", book, folder=folder)

    pond = book / "data" / "examples" / "illustrative_pond.csv"
    answer = json.loads(run(ecostab, "analyze", pond, "--json", "--out", "pond", folder=folder))
    assert answer["links"] > 0 and 0 <= answer["stability"] <= 1, answer
    assert "image/svg" in (folder / "pond" / "report.html").read_text(encoding="utf-8")

    # This chapter reads shipped ensembles, and its findings hold by default.
    findings = json.loads(run(ecostab, "run", "background", "--json", folder=book))["findings"]
    assert findings and all(finding["holds"] for finding in findings), findings
    print(f"The wheel works: {answer['links']} links analysed, {len(findings)} findings hold.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        use(install(Path(name)), Path(name))
