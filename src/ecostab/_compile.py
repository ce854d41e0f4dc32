"""The decorator for numba kernels."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from ecostab._locations import PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _compiled_folder() -> str:
    # Numba misses edits to a callee in another file, so the folder is named for all of them.
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.glob("*/_[a-z]*.py")):
        digest.update(path.read_bytes())
    parent = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "compiled")
    return str(parent / digest.hexdigest()[:16])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code in the user's cache."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _compiled_folder()
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # nowhere to write: compile in every process
    finally:
        numba.config.CACHE_DIR = previous
    return cast(Function, compiled)
