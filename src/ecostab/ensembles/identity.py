"""What decides the numbers, apart from the input: our code and the numerical packages."""

import hashlib
from importlib.metadata import version

from ecostab._locations import PACKAGE


def _source_hash() -> str:
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py")):
        # The book is elsewhere in a checkout, and editors leave hidden files.
        if not name.startswith("_project/") and "/." not in f"/{name}":
            digest.update((PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


# Equal in two processes only if they run the same code, however it was installed.
# Taken on import, because the files may change under a process that keeps the old code.
CODE_IDENTITY = {
    "ecostab": f"with source hash {_source_hash()}",
    **{name: version(name) for name in ("numba", "numpy", "pandas", "scipy")},
}
