"""Ecopath models in each of their formats, against a balance that was worked by hand."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
import rdata
from access_files import ecopath_database
from hypothesis import given, settings
from shore import noted, saved, workbook
from support import ROOT, generators

from ecostab import InputError, read_flows, read_web

FOLDER = ROOT / "tests/fixtures/flows"
DIETS, GROUPS = FOLDER / "lagoon_diets.csv", FOLDER / "lagoon_groups.csv"
XML, EXPORTED = FOLDER / "lagoon.eiixml", FOLDER / "exported"
NAMES = ("Seal", "Cod", "Sprat", "Krill", "Étrille", "Algae", "Detritus", "Offal")
# Seals and cod eat 0.9 + 3.2 of sprat and 0.7 is caught, so its biomass is 4.8 / (2 × 0.8).
# Offal gets half of the sprat's 7.5 + 1.2 of waste, and 0.302 from the nets.
BIOMASS = [0.1, 2, 3, 10, 5, 8, 50, 4.652 / 0.5]
EFFICIENCY = [
    0.002 / 0.01,
    1.5 / 2,
    0.8,
    32.4 / 80,
    2.7 / 10,
    293 / 800,
    74.5 / 705.884,
    2.5 / 4.652,
]
COD = (1 + 0.4 * 3 + 0.3 * 2 + 0.25 * 2) / 0.95
LEVELS = [1 + (0.3 * COD + 0.45 * 3) / 0.75, COD, 3, 2, 2, 1, 1, 1]


def text(path):
    return path.read_text("utf-8")


def changed(folder, path, *pairs):
    content = text(path)
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in content
        content = content.replace(old, new)
    return saved(folder, content, path.name)


def check_lagoon(reading):
    web, budget = reading.web, reading.budget
    assert reading.origin == "ecopath" and reading.even_split is None
    assert [name.casefold() for name in web.names] == [name.casefold() for name in NAMES]
    assert web.time_unit == "year" and list(web.living) == [True] * 6 + [False] * 2
    assert web.biomass == pytest.approx(BIOMASS)
    assert list(budget["ecotrophic_efficiency"]) == pytest.approx(EFFICIENCY)
    assert list(budget["trophic_level"]) == pytest.approx(LEVELS)
    assert list(budget["intake"]) == pytest.approx([2, 8, 30, 320, 50, 0, 0, 0])
    assert web.respiration == pytest.approx([1.59, 4.4, 16.5, 144, 20, 0, 0, 0])
    assert web.imports == pytest.approx([0.5, 0, 0, 0, 0, 0, 20, 0])
    assert web.catch == pytest.approx([0.002, 0.5, 0.7, 0, 0.7, 0, 0, 0])
    assert web.catch_to.sum(axis=0)[-2:] == pytest.approx([0.05, 0.302])
    assert web.export_to[7, 6] == pytest.approx((4.652 - 2.5) / 2)
    assert reading.largest_imbalance == 0


def exported_workbook(folder):
    files = sorted(EXPORTED.iterdir())  # the fates come before the diets
    return workbook(folder, **{file.stem.removeprefix("Lagoon-"): text(file) for file in files})


def r_list(folder):
    tables = {"model": pd.read_csv(GROUPS), "diet": pd.read_csv(DIETS)}
    tables = {name: table.astype({"Group": "category"}) for name, table in tables.items()}
    rdata.write_rds(folder / "lagoon.rds", tables)
    return folder / "lagoon.rds"


SOURCES = {
    "Rpath": lambda _: (DIETS, GROUPS),
    "the other way round": lambda _: (GROUPS, DIETS),
    "frames": lambda _: (pd.read_csv(DIETS), pd.read_csv(GROUPS)),
    "indexed frames": lambda _: tuple(pd.read_csv(path, index_col=0) for path in (GROUPS, DIETS)),
    "consumers in rows": lambda _: (pd.read_csv(DIETS, index_col=0).T, GROUPS),
    "columns in any order": lambda _: (DIETS, pd.read_csv(GROUPS).iloc[:, ::-1]),
    "percentages": lambda _: (100 * pd.read_csv(DIETS, index_col=0), GROUPS),
    "columns by position": lambda folder: (
        DIETS,
        changed(folder, GROUPS, "Detritus,Offal,Nets,Traps,Nets.disc,Traps.disc", "a,b,c,d,e,f"),
    ),
    "one workbook": lambda folder: (workbook(folder, model=text(GROUPS), diet=text(DIETS)), None),
    "R list": lambda folder: (r_list(folder), None),
    "eiixml": lambda _: (XML, None),
    "exported folder": lambda _: (EXPORTED, None),
    "exported workbook": lambda folder: (exported_workbook(folder), None),
    "exported files": lambda _: (
        EXPORTED / "Lagoon-Diet composition.csv",
        [file for file in sorted(EXPORTED.iterdir()) if "Diet" not in file.name],
    ),
}


@pytest.mark.parametrize("form", SOURCES)
def test_every_form_gives_the_balance(tmp_path, form):
    source, groups = SOURCES[form](tmp_path)
    check_lagoon(read_flows(source, groups))
    reading = read_web(source, groups=groups)
    check_lagoon(reading.flows)
    assert reading.web.names == NAMES and reading.dead_matter == ("Detritus", "Offal")
    assert reading.diet[0, 1:3] == pytest.approx([0.4, 0.6])


@pytest.mark.parametrize(
    "resave",
    [
        lambda t: t.replace(",", ";").replace("0.", "0,").encode("cp1252"),
        lambda t: t.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda t: t.upper().encode("utf-8-sig"),
        lambda t: f"A lagoon\n\n{t.lower()}\n\n".encode(),
    ],
)
def test_resaving_changes_nothing(tmp_path, resave):
    diets, groups = (saved(tmp_path, resave(text(path)), path.name) for path in (DIETS, GROUPS))
    check_lagoon(read_flows(diets, groups))
    check_lagoon(read_flows(DIETS, groups))


def test_the_table_of_groups_alone_asks_for_the_diets():
    with pytest.raises(InputError, match="give the diet table too"):
        read_flows(GROUPS)


def test_fleets_are_matched_whatever_their_case(tmp_path):
    folder = shutil.copytree(EXPORTED, tmp_path / "model")
    changed(folder, EXPORTED / "Lagoon-Landings.csv", "Nets,Traps", "NETS,traps")
    check_lagoon(read_flows(folder))
    changed(folder, EXPORTED / "Lagoon-Discard fate.csv", "Nets", "Seines")
    with pytest.raises(InputError, match="has no row for Nets"):
        read_flows(folder)


@pytest.mark.parametrize("old", [False, True])
def test_the_database_is_read_like_its_xml(tmp_path, old):
    content = ecopath_database(text(XML), old)
    check_lagoon(read_flows(saved(tmp_path, content, "lagoon.ewemdb")))
    with pytest.raises(InputError, match="cut short"):
        read_flows(saved(tmp_path, content[:-5000], "lagoon.ewemdb"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\0\1\0\0Standard ACE DB" + bytes(9000), "Access database cannot be read"),
        (text(XML)[:900], "damaged or cut short"),
        (text(XML).replace("Cod,0,1,2,", "Cod,0,1,two,"), "Biomass of Cod is 'two'"),
        (text(XML).replace("Cod,0,1,2,", "Cod,0,2,"), "13 cells for 14 columns.*Cod"),
        (text(XML).replace("<Row>20,19,", "<Row>20,99,"), "does not have: PreyID 99"),
        ("<EwEModel></EwEModel>", "no rows in EcopathGroup"),
        (
            '<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><EwEModel>&b;</EwEModel>',
            "declares entities",
        ),
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_flows(saved(tmp_path, content, "lagoon.eiixml"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Cod,0,2,1,", "Cod,0,2,0.5,", r"efficiency exceeds 1.* Cod \(1.5\)"),
        ("Étrille,0,5,2,", "Étrille,0,5,7,", r"respiration is negative.* Étrille \(-10%"),
        ("Sprat,0,,2,10,0.8", "Sprat,0,,2,10,", "only one may be missing.*: Sprat"),
        ("Krill,0,10,8,,,0.25", "Krill,0,10,8,,,", "needs Q/B or P/Q: Krill"),
        ("Cod,0,2,1,4,,", "Cod,0,,1,4,0.1,", "no positive biomass.*Cod"),
        ("Cod,0,2,", "Cod,0,-2,", "must not be negative: Cod"),
        ("Cod,0,2,", "Cod,0,2 t,", "\"Biomass\" of Cod is '2 t'"),
        ("Cod,0,2,", "Cod,7,2,", "type of Cod is 7"),
        ("Cod,0,2,", "Cod,1,2,", "cannot have a diet: Cod"),
        ("Cod,0,2,1,4,,", "Cod,0,2,1,4,", "row of Cod has fewer cells"),
        ("Cod,0,", "Kod,0,", "not in the table of groups: Cod; it has Kod"),
        ("Algae,1,", "Algae,0,", "have no diet: Algae"),
        ("Nets,3,", "Cod,3,", "more than one row for Cod"),
        (",0.25,,0.5,0.5,", ",0.25,,0.9,0.5,", "fates .*: Sprat"),
        (",0,0.4,", ",0,40,", "unassimilated share .*: Étrille"),
        ("Traps,3,,,,,,,,,0.5,0,,,,\n", "", "needs 4 columns after DetInput"),
    ],
)
def test_a_fault_names_its_group_and_leaves_the_links(tmp_path, old, new, cause):
    groups = changed(tmp_path, GROUPS, old, new)
    with pytest.raises(InputError, match=cause):
        read_flows(DIETS, groups)
    reading = read_web(DIETS, groups=groups)
    assert reading.flows is None and noted(reading, "Only the links were used")


def test_every_unbalanced_group_is_named_and_may_be_closed(tmp_path):
    groups = changed(tmp_path, GROUPS, "Cod,0,2,1,", "Cod,0,2,0.5,", "Algae,1,8,", "Algae,1,2,")
    with pytest.raises(InputError, match=r"Cod \(1.5\), Algae \(1.465\)"):
        read_flows(DIETS, groups)
    reading = read_flows(DIETS, groups, close_unbalanced=True)
    assert noted(reading, "The model is not balanced") and reading.web.death[1] == 0
    assert reading.budget["closed_by"][1] == "respiration lowered by 0.5"
    assert reading.budget["closed_by"][5] == "production raised by 93"


def test_rounding_is_closed_with_a_note(tmp_path):
    reading = read_flows(DIETS, changed(tmp_path, GROUPS, "Cod,0,2,1,", "Cod,0,2,0.7498,"))
    assert reading.budget["ecotrophic_efficiency"][1] == pytest.approx(1.5 / 1.4996)
    assert noted(reading, "Cod (1.00027)") and reading.web.death[1] == 0


def test_diets_are_not_rescaled(tmp_path):
    web = read_flows(changed(tmp_path, DIETS, "Krill,,0.3,", "Krill,,0.29,"), GROUPS).web
    assert web.eaten[1, 2:4] == pytest.approx([8 * 0.4, 8 * 0.29])
    with pytest.raises(InputError, match=r"sum to 1.*Cod \(0.8\)"):
        read_flows(changed(tmp_path, DIETS, "Krill,,0.3,", "Krill,,0.1,"), GROUPS)


def test_accumulation_lowers_mortality_and_is_reported(tmp_path):
    reading = read_flows(DIETS, changed(tmp_path, GROUPS, "Cod,0,2,1,4,,,0,", "Cod,0,2,1,4,,,0.2,"))
    assert reading.budget["ecotrophic_efficiency"][1] == pytest.approx(0.85)
    assert reading.web.export[1] == pytest.approx(0.2) and noted(reading, "accumulate")


def test_estimates_without_catches_keep_their_mortality(tmp_path):
    table = pd.DataFrame(
        {
            "Group name": NAMES,
            "Biomass (t/km²)": BIOMASS,
            "Production / biomass (/year)": [0.1, 1, 2, 8, 2, 100, None, None],
            "Consumption / biomass (/year)": [20, 4, 10, 32, 10, None, None, None],
            "Ecotrophic Efficiency": EFFICIENCY,
        }
    )
    reading, whole = read_flows(DIETS, table), read_flows(DIETS, GROUPS).web
    assert reading.web.death == pytest.approx(whole.death)
    assert reading.web.export[:6] == pytest.approx(whole.catch[:6])
    for assumption in ("No landings", "unassimilated share of 0.2", "No detritus fates"):
        assert noted(reading, assumption)


def test_a_mixotroph_produces_its_type(tmp_path):
    reading = read_flows(DIETS, changed(tmp_path, GROUPS, "Krill,0,", "Krill,0.25,"))
    assert reading.web.production[3] == pytest.approx(80)
    assert reading.web.eaten[3, 5:7] == pytest.approx([216, 24])
    assert reading.budget["trophic_level"][3] == pytest.approx(1.75)


def test_a_surplus_cannot_circle_for_ever(tmp_path):
    fates = "0,0,20,0,0,", "0,0,20,0,1,", "0,0,0,0.5,0,", "0,0,0,1,0,"
    with pytest.raises(InputError, match="for ever among Detritus, Offal"):
        read_flows(DIETS, changed(tmp_path, GROUPS, *fates))


@given(generators)
@settings(max_examples=20, deadline=None, derandomize=True)
def test_whichever_input_is_hidden_is_found_again(rng):
    """From a chain with omnivory and cannibalism, whose efficiencies follow by arithmetic."""
    size = rng.integers(3, 8)
    diet = np.tril(rng.random((size, size)) + 0.1, -1) + 0.01 * np.eye(size)
    diet[0] = 0
    diet[1:] /= diet[1:].sum(axis=1, keepdims=True)
    biomass, pb = 20.0 ** -np.arange(size), rng.uniform(1, 2, size)
    qb, catch = pb * rng.uniform(2, 4, size) * diet.any(axis=1), 0.1 * biomass * pb
    ee = (diet.T @ (biomass * qb) + catch) / (biomass * pb)
    names = [f"group {letter}" for letter in "abcdefg"[:size]]
    table = pd.DataFrame(
        {"name": names, "B": biomass, "PB": pb, "EE": ee, "QB": qb, "catch": catch}
    )
    table["type"] = [1] + [0] * (size - 1)
    for row, column in enumerate(rng.integers(1, 4, size)):
        table.iloc[row, column] = np.nan
    diets = pd.DataFrame(diet, names, names).rename_axis(index="predator", columns="prey")
    reading = read_flows(diets, pd.read_csv(io.StringIO(table.to_csv(index=False))))
    assert reading.web.biomass == pytest.approx(biomass, rel=1e-8)
    assert reading.web.death == pytest.approx(biomass * pb * (1 - ee), rel=1e-8)
