"""Results that contradict each finding and each claim of the chapter on persistence."""

import nbformat
import numpy as np
import pandas as pd
import pytest
from support import blank_chapter, refutes, rerun

from ecostab import run_ensemble
from ecostab.book.notebook import recorded as recorded_in
from ecostab.ensembles.estimates import Estimate
from ecostab.studies.persistence import experiments, findings

DRAWS = 40
MODELS = ["random", "cascade", "niche"]


def recorded(record, *results):
    chapter = blank_chapter("persistence")
    record(chapter, *results)
    return chapter


def verdicts(chapter):
    return {c["id"].partition(".")[2]: c["verdict"] for c in chapter.record()["claims"]}


def assert_differ(chapter, *claims):
    assert {claim: verdicts(chapter)[claim] for claim in claims} == dict.fromkeys(claims, "differs")


def crossed(**levels):
    cells = pd.MultiIndex.from_product([*levels.values(), range(DRAWS)], names=[*levels, "draw"])
    return cells.to_frame(index=False)


def invented(law, **levels):
    table = crossed(**levels)
    noise = np.random.default_rng(0).normal(0, 0.01, len(table))
    return table.assign(persistence=table.eval(law) + noise)


def grid(law):
    table = invented(law, size=[15, 30, 45, 60], connectance=[0.075, 0.15, 0.225, 0.3])
    return table.assign(
        basal_share=np.random.default_rng(1).random(len(table)) + table["size"] / 99
    )


def with_laws(law):
    laws, ratio = experiments.laws(grid(law)), Estimate(3, 0.1)
    return recorded(findings.record_laws, {0.2: laws, 0: laws}, {0.2: ratio, 0: ratio})


@refutes("ratio_short", "type_2_tie", "product_fits_better")
def test_a_rising_plane():
    chapter = with_laws("size / 200 + connectance")
    assert_differ(chapter, "size_lowers", "connectance_lowers")
    assert verdicts(chapter)["linear_effects"] == "reproduced"
    return chapter


@pytest.mark.parametrize("law", ["1 / (size * connectance)", "5 / size + 0.04 / connectance"])
def test_a_hyperbola_is_not_linear(law):
    assert_differ(with_laws(law), "linear_effects")


@refutes(
    "basal_share_falls", "basal_decides", "basal_beats_plane", "plane_adds_little", "slopes_shrink"
)
def test_a_basal_share_that_does_nothing():
    table = grid("1 - size / 200 - connectance")
    return recorded(
        findings.record_basal_law, experiments.laws(table), experiments.basal_law(table)
    )


@refutes("type_3_overshoots", "interference_keeps_helping", "random_webs_unmoved")
def test_a_gradual_gain_with_q_and_harm_from_interference():
    shaped = invented("0.3 + q / 2", model=MODELS, q=[0, 0.1, 0.5, 1])
    crowded = invented("0.3 - interference / 10", model=MODELS, interference=[0, 1, 2])
    chapter = recorded(findings.record_responses, shaped, crowded)
    assert_differ(chapter, "switching_helps", "interference_helps")
    return chapter


def test_large_webs_that_interference_harms():
    table = invented(
        "0.3 + (treatment == 1) * 0.2 - treatment / 20", treatment=[0, 1, 2], size=[50]
    )
    assert_differ(recorded(findings.record_large_webs, table), "large_webs_helped")


@refutes(
    "high_preference_harms",
    "other_preferences_mild",
    "q_helps_any_preference",
    "high_preference_blunts_q",
)
def test_preferences_with_the_opposite_effects():
    table = invented("0.5 + q", preferences=experiments.PREFERENCES, q=[0, 0.2])
    table["persistence"] -= 2 * table["q"] * (table["preferences"] == "low")
    return recorded(findings.record_preferences, table)


def ranked(*means):
    table = crossed(model=MODELS)
    kept = table["model"].map(dict(zip(MODELS, means, strict=True)))
    return table.assign(
        persistence=kept, consumer_persistence=kept, basal_species=3, basal_survivors=3
    )


@refutes("basal_counts_differ", "species_are_lost")
def test_webs_that_are_alike_and_keep_their_species():
    chapter = recorded(findings.record_as_drawn, ranked(1, 1, 1))
    assert_differ(chapter, "generator_ranking")
    return chapter


@refutes("niche_last", "cascade_lead_gone", "consumers_agree")
def test_a_ranking_that_survives_equal_basal_counts():
    return recorded(findings.record_fixed_basal, ranked(0.2, 0.4, 0.6))


@refutes("basal_share_rises", "shrinking_explains_most", "stability_rises", "stability_unbiased")
def test_remnants_with_fewer_basal_species_and_less_stability():
    start = crossed().assign(basal=0.5, consumer_level=3, stability=0.5)
    chapter = recorded(
        findings.record_structure, {"start": start, "end": start / 2, "matched": start}
    )
    assert_differ(chapter, "survivor_structure")
    return chapter


@refutes("tolerance_harmless", "settings_alter_survivors", "settings_move_little", "still_dying")
def test_results_that_depend_on_the_tolerance_alone():
    same = pd.DataFrame({"change": np.zeros(100), "altered": False})
    reruns = {("threshold", 1e-6, 0): same, ("duration", 1e4, 0): same}
    reruns["tolerance", 1e-10, 0] = same.assign(change=0.3, altered=True)
    return recorded(findings.record_reruns, reruns)


def wetlands(birds, herbivores, **levels):
    table = crossed(**levels).rename(columns={"draw": "network"})
    table = table.assign(bird_patches=birds, herbivore_patches=herbivores)
    return table.assign(
        bird_biomass=2.0, herbivore_biomass=1.0, birds_alone=0, settled=True, gathered=False
    )


@refutes("runaway")
def test_birds_that_multiply_at_another_rate():
    return recorded(findings.record_runaway, 0.3, wetlands(6, 4), 150)


@refutes("birds_spread", "birds_fewer")
def test_abundant_birds_that_keep_to_the_herbivores_patches():
    ((wetland, _),) = experiments.random_networks(1, 6, seed=1)
    chapter = recorded(findings.record_migration, wetland, wetlands(4, 4))
    assert_differ(chapter, "migration_unsettled")
    return chapter


@refutes("birds_die_first", "range_erratic")
def test_birds_that_outlast_the_herbivores_only_with_emigration():
    rates = [0.1, 0.3, 0.5]
    corrected = wetlands(np.repeat([6, 6, 0], DRAWS), np.repeat([6, 0, 0], DRAWS), mortality=rates)
    chapter = recorded(findings.record_rescue, corrected, wetlands(0, 0, mortality=rates))
    assert verdicts(chapter)["migration_sustains"] == "reproduced"
    assert_differ(chapter, "migration_sustains_printed")
    return chapter


def test_birds_in_one_patch_without_herbivores_are_no_rescue():
    runs = wetlands(6, 4, mortality=[0.3]).assign(birds_alone=2)
    assert set(verdicts(recorded(findings.record_rescue, runs, runs)).values()) == {"undecided"}


@refutes("numerous_hold_on")
def test_birds_that_last_only_where_they_can_invade():
    return recorded(findings.record_limits, 0.3, 0.4, wetlands(6, 4).assign(rare_growth=0.1))


def test_a_decline_that_outlasts_the_run_decides_nothing():
    chapter = recorded(findings.record_limits, 0.3, 0.4, wetlands(6, 4).assign(rare_growth=-1e-4))
    assert chapter.record()["findings"] == {"persistence.numerous_hold_on": None}


def diets(switching, fixed):
    """Each list has the number of systems that persist, with 1, 8 and 16 prey."""
    table = crossed(prey=[1, 8, 16])
    for name, counts in {"switching": switching, "fixed": fixed}.items():
        table[name] = table["draw"] < np.repeat(counts, DRAWS)
    return table.assign(switching_invades=~table["switching"])


@refutes("poor_prey_reverse")
def test_variety_that_harms_with_rich_prey_and_helps_with_poor():
    falling, rising = diets([35, 5, 0], [0, 0, 0]), diets([5, 35, 40], [0, 0, 0])
    chapter = recorded(findings.record_diets, falling, rising)
    assert_differ(chapter, "diet_switching_sustains")
    return chapter


@pytest.mark.parametrize(
    ("switching", "verdict"), [([5, 35, 40], "reproduced"), ([0, 5, 40], "differs")]
)
def test_the_claim_on_diets_needs_a_limit_and_ignores_the_control(switching, verdict):
    table = diets(switching, fixed=[40, 40, 40])
    chapter = recorded(findings.record_diets, table, table)
    assert verdicts(chapter)["diet_switching_sustains"] == verdict


@refutes("variety_helps_fixed_diets", "switching_saves_none", "invasion_predicts")
def test_switching_that_saves_predators():
    table = diets([5, 35, 40], [5, 5, 5])
    return recorded(findings.record_fixed_diets, table, table)


def test_a_rerun_with_other_webs_and_dynamics(tmp_path):
    web = {"size": 20, "connectance": 0.2, "q": 0.4, "duration": 200}
    claims, page = rerun("persistence", tmp_path, webs=3, patches=3, mortality=0.35, **web)
    standard = experiments.Treatment(**web)
    treatments = standard.varied(size=[10, 20, 30, 40], connectance=[0.1, 0.2, 0.3, 0.4])
    table = run_ensemble(experiments.PersistenceEnsemble(treatments=treatments, webs=3)).table
    correlations = table[["connectance", "size"]].corrwith(table["persistence"])
    expected = (correlations["connectance"] / correlations["size"]) ** 2
    assert claims["persistence.variance_ratio"] == pytest.approx(expected)
    assert "Every treatment has 3 webs" in page
    found = recorded_in(nbformat.read(tmp_path / "persistence.ipynb", 4), "persistence")["findings"]
    assert found["persistence.runaway"] is True
    assert found["persistence.tolerance_harmless"] is None
