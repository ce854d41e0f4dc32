import re

import pytest
from support import ROOT


@pytest.mark.parametrize(
    "page",
    ["README.md", "index.qmd", "chapters/intro.qmd", "docs/library.md", "docs/specific-models.md"],
)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
