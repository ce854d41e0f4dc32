"""The reader of Access databases."""

import struct
from contextlib import suppress

import pytest
from access_files import Database, Memo
from hypothesis import given, settings
from hypothesis import strategies as st

from ecostab import InputError
from ecostab.readers.access import access_tables

ROWS = [
    {"Id": 1, "Name": "Cod", "Mass": 2.5, "Fished": True, "Note": Memo("long " * 700), "Home": "x"},
    {"Id": -2, "Name": "Rødspætte " * 20, "Mass": None, "Fished": False, "Note": None, "Home": "y"},
    {"Id": 3, "Name": "a" * 250, "Mass": 0.0, "Fished": False, "Note": None, "Home": "Ness " * 9},
]
STALE = [ROWS[0] | {"Name": "Gone"}]
BOTH_LAYOUTS = pytest.mark.parametrize("old", [False, True])


def fish(old, **options):
    return bytes(Database(old).add("Other", [{"Id": 1}]).add("Fish", ROWS, **options))


@BOTH_LAYOUTS
def test_live_rows_are_read_once_and_stale_ones_never(old):
    content = fish(old, moved=[1], deleted=STALE, freed=STALE)
    assert access_tables(content, ["Fish", "Absent"]) == {"Fish": ROWS}


def test_text_may_switch_between_one_byte_a_letter_and_two():
    mixed = b"\xff\xfeCod \0" + "鱈".encode("utf-16-le") + b"\0 \xe6"
    content = bytes(Database().add("Fish", [{"Name": "x" * (len(mixed) - 2)}]))
    content = content.replace(b"\xff\xfe" + b"x" * (len(mixed) - 2), mixed)
    assert access_tables(content, ["Fish"]) == {"Fish": [{"Name": "Cod 鱈 æ"}]}


@BOTH_LAYOUTS
def test_a_table_that_has_lost_a_row_is_refused(old):
    with pytest.raises(InputError, match="damaged, cut short"):
        access_tables(fish(old, promised=4), ["Fish"])


def test_pointers_that_run_in_a_circle_are_refused():
    database = Database().add("Fish", [{"Id": 1}], moved=[0])
    definition, pointer = database.pages[3], database.pages[5]
    database.pages[5] = pointer[:-4] + struct.pack("<I", 5 << 8)
    with pytest.raises(InputError, match="damaged"):
        access_tables(bytes(database), ["Fish"])
    database.pages[5] = pointer
    assert access_tables(bytes(database), ["Fish"]) == {"Fish": [{"Id": 1}]}
    database.pages[3] = definition[:4] + struct.pack("<I", 3) + definition[8:]
    with pytest.raises(InputError, match="damaged"):
        access_tables(bytes(database), ["Fish"])


@BOTH_LAYOUTS
@settings(max_examples=200)
@given(changes=st.lists(st.tuples(st.integers(0, 30), st.integers(-60, 200), st.integers(0, 255))))
def test_any_damage_gives_rows_or_a_clear_error(old, changes):
    content = bytearray(fish(old, moved=[1]))
    for page, place, byte in changes:  # pages are full only near their ends
        content[(page * (2048 if old else 4096) + place) % len(content)] = byte
    with suppress(InputError):
        tables = access_tables(bytes(content), ["Fish"])
        assert all(isinstance(row, dict) for row in tables.get("Fish", []))
