"""What decides the numbers, apart from the input: our code and the numerical packages."""

import hashlib
from functools import cache
from importlib.metadata import version

from ecostab._locations import PACKAGE


@cache
def code_identity() -> dict[str, str]:
    """Equal in two processes only if they run the same code, however it was installed."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")):
        if not name.startswith("_project/"):  # the book, which a checkout keeps elsewhere
            digest.update((PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    packages = {name: version(name) for name in ("numba", "numpy", "pandas", "scipy")}
    return {"ecostab": f"with source hash {digest.hexdigest()[:12]}", **packages}
