import re
import shutil

import pytest
from support import ROOT

FILES = [ROOT / "README.md", ROOT / "index.qmd", *ROOT.glob("chapters/*"), *ROOT.glob("docs/*.md")]
PAGES = sorted(f.relative_to(ROOT).as_posix() for f in FILES if "```python" in f.read_text("utf-8"))


@pytest.mark.parametrize("page", PAGES)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "data/examples", "data/examples")
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    exec("\n".join(examples), {})
