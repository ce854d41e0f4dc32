"""The decorator for numba kernels, and the cache of their machine code."""

import copy
import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from ecostab._files import replacing
from ecostab._locations import PACKAGE, cache_folder
from ecostab.errors import EcostabError

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code in the user's cache."""
    return _compiled(function, False)


def reordering_kernel(function: Function) -> Function:
    """A kernel that may add in any order and fuse products, so that its sums are vectorised."""
    return _compiled(function, {"reassoc", "contract"})


def _compiled(function: Function, fastmath: Any) -> Function:
    jit = partial(numba.njit, nogil=True, error_model="numpy", fastmath=fastmath)
    parent = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "compiled")
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(parent / _kernels_hash())
    try:
        compiled = jit(cache=True)(function)
    except RuntimeError:  # nowhere to write: compile in every process
        return cast(Function, jit()(function))
    finally:
        numba.config.CACHE_DIR = previous
    with suppress(Exception):  # numba's internals have changed: keep its ordinary cache
        compiled._cache = _CheckedCache(compiled._cache)
    return cast(Function, compiled)


@cache
def _kernels_hash() -> str:
    """Numba misses edits to a callee in another file, so this covers all of them."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.glob("*/**/_[a-z]*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class _CheckedCache:
    """Numba's own files have no checksum, share an index that two processes can muddle, and
    stop the program when the disk is full.

    Putting ours in their place rests on its internals, so each step has the ordinary cache to
    fall back on.
    """

    def __init__(self, ordinary: Any) -> None:
        self._ordinary, self._checked = ordinary, copy.copy(ordinary)
        source = ordinary._impl.filename_base, ordinary._impl.locator.get_source_stamp()
        self._checked._cache_file = _CheckedFiles(Path(ordinary.cache_path), source)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._ordinary, name)

    def load_overload(self, *arguments: Any, **options: Any) -> Any:
        for store in (self._checked, self._ordinary):
            with suppress(Exception):
                if (compiled := store.load_overload(*arguments, **options)) is not None:
                    return compiled
        return None

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        try:
            self._checked.save_overload(*arguments, **options)
        except (OSError, EcostabError):
            pass
        except Exception:
            with suppress(OSError):
                self._ordinary.save_overload(*arguments, **options)


class _CheckedFiles:
    """A file for each signature and processor, which is used only if its checksum matches."""

    def __init__(self, folder: Path, source: object) -> None:
        self._folder, self._versions = folder, (numba.__version__, _kernels_hash(), source)

    def save(self, key: object, code: object) -> None:
        from numba.core.serialize import dumps

        path, content = self._path(key), dumps((key, code))
        with replacing(path) as temporary:
            temporary.write_bytes(hashlib.sha256(content).digest() + content)

    def load(self, key: object) -> object:
        try:
            whole = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, content = whole[:32], whole[32:]
        if checksum != hashlib.sha256(content).digest():
            return None
        stored_key, code = pickle.loads(content)
        return code if stored_key == key else None

    def _path(self, key: object) -> Path:
        """A short name, because a path on Windows may have only 260 characters."""
        name = hashlib.sha256(repr((self._versions, key)).encode()).hexdigest()[:16]
        return self._folder / f"{name}.code"
