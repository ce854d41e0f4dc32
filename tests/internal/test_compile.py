"""The cache of machine code. Each call of `kernel` stands for a new process."""

import errno
import sys
from pathlib import Path

import numba
import pytest
from numba.core.caching import Cache, IndexDataCacheFile

from ecostab._compile import kernel


def half(number):
    return number / 2


def loads_from_cache(*arguments):
    compiled = kernel(half)
    assert [compiled(number) for number in arguments] == [number / 2 for number in arguments]
    return sum(compiled.stats.cache_hits.values())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


def test_damaged_or_swapped_machine_code_is_compiled_again(tmp_path):
    assert loads_from_cache(3, 5.0) == 0
    assert loads_from_cache(3, 5.0) == 2
    first, second = tmp_path.rglob("*.code")
    whole = bytearray(first.read_bytes())
    second.write_bytes(whole)
    whole[len(whole) // 2] ^= 1
    first.write_bytes(whole)
    assert loads_from_cache(3, 5.0) == 0
    assert loads_from_cache(3, 5.0) == 2


def test_a_full_disk_does_not_stop_a_kernel(tmp_path, monkeypatch):
    def full_disk(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    assert loads_from_cache(3) == 0
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def lose_a_module(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba.core.serialize", None)


def rename_an_attribute(monkeypatch):
    def renamed(self, function, create=Cache.__init__):
        create(self, function)
        self._impl.locator.get_source_stamp = None

    monkeypatch.setattr(Cache, "__init__", renamed)


def call_a_new_method(monkeypatch):
    for name in ("load_overload", "save_overload"):
        monkeypatch.setattr(Cache, name, after_new_method(getattr(Cache, name)))
    monkeypatch.setattr(IndexDataCacheFile, "prepare", lambda self: None, raising=False)


def after_new_method(method):
    return lambda self, *arguments: self._cache_file.prepare() or method(self, *arguments)


@pytest.mark.parametrize("change", [lose_a_module, rename_an_attribute, call_a_new_method])
def test_the_ordinary_cache_takes_over_if_numba_changes_its_internals(
    change, tmp_path, monkeypatch
):
    numba.njit(half)(1)  # so that numba has imported all that it needs
    change(monkeypatch)
    assert loads_from_cache(3) == 0
    assert loads_from_cache(3) == 1
    assert {path.suffix for path in tmp_path.rglob("*.*")} == {".nbi", ".nbc"}
