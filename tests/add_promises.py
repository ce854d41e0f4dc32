"""Add what is newly public to surface/promised.txt: `python tests/add_promises.py`."""

import tempfile
from pathlib import Path

import tiny_book
from support import ROOT
from surface import promises
from surface.declared import declared
from surface.produced import produced

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        book = tiny_book.build(Path(folder, "book"))
        facts = declared(ROOT, promises.listed()) | produced(ROOT, book, Path(folder))
    print("\n".join(promises.add(facts)) or "There is nothing to add.")
