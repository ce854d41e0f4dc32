"""Random, cascade and niche webs."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.sparse.csgraph import shortest_path

from ecostab import InputError, random_web

MODELS = ["random", "cascade", "niche"]
ANY_WEB = {"tolerance": None, "isolated": "keep", "unfed": "keep"}


def many(count, *arguments, **options):
    rng = np.random.default_rng(1)
    return np.array([random_web(*arguments, seed=rng, **options).eats for _ in range(count)])


def all_fed(eats):
    return np.isfinite(shortest_path(eats)[:, ~eats.any(axis=1)]).any(axis=1).all()


@settings(max_examples=40)
@given(
    st.sampled_from(MODELS),
    st.integers(10, 24),
    st.floats(0.1, 0.2),
    st.booleans(),
    st.integers(0, 2**32),
)
def test_every_web_obeys_the_rules(model, size, connectance, self_links, seed):
    web = random_web(size, connectance, model=model, self_links=self_links, seed=seed)
    wanted = connectance * size * (size if self_links else size - 1)
    assert abs(web.links - wanted) <= max(0.03 * wanted, 0.5) + 1e-6
    assert "isolated" not in web.roles and all_fed(web.eats)
    assert self_links or not web.eats.diagonal().any()
    if model == "cascade":
        assert not np.triu(web.eats).any()


@pytest.mark.parametrize(("size", "links"), [(2, 1), (3, 2), (3, 3), (30, 35), (500, 1000)])
def test_a_web_can_be_matched_in_size_and_connectance(size, links):
    web = random_web(size, links / (size * (size - 1)), seed=1)
    assert web.size == size and web.links == pytest.approx(links, rel=0.03)


def test_niche_diets_have_no_gaps_and_may_include_the_eater():
    webs = many(50, 20, 0.2, self_links=True)
    starts = np.diff(webs.astype(int), axis=2, prepend=0) == 1
    assert starts.sum(axis=2).max() == 1
    assert webs.diagonal(axis1=1, axis2=2).any() and np.triu(webs, 1).any()
    assert not webs[:, 0].any()


def test_niche_links_are_as_many_as_the_ranges_inside_the_axis():
    # Ranges that overhang the axis lose their end, so the mean falls short of C.
    def covered(breadth, value):
        width = breadth * value
        overhang = max(0, value + width / 2 - 1) ** 2 / 2 / (value - width / 2)
        return (width - overhang) * 0.25 * (1 - breadth) ** -0.75

    expected = integrate.dblquad(covered, 0, 1, 0, 1, epsabs=1e-4)[0]
    shares = many(1000, 40, 0.4, **ANY_WEB).sum(axis=(1, 2)) / (40 * 39)
    assert shares.mean() == pytest.approx(expected, abs=4 * stats.sem(shares))
    assert shares.mean() < 0.4 - 4 * stats.sem(shares)


@pytest.mark.parametrize("model", ["random", "cascade"])
def test_without_rules_the_links_are_binomial(model):
    links = many(1000, 10, 0.2, model=model, **ANY_WEB).sum(axis=(1, 2))
    law = stats.binom(90, 0.2) if model == "random" else stats.binom(45, 0.4)
    assert links.mean() == pytest.approx(law.mean(), abs=4 * stats.sem(links))
    assert links.var() == pytest.approx(law.var(), rel=0.2)


def test_random_webs_with_a_given_basal_count_are_uniform_over_all_that_qualify():
    options = {"model": "random", "basal": 1, "isolated": "reject"}
    seen, counts = np.unique(many(600, 3, 0.5, **options), axis=0, return_counts=True)
    every = np.array(list(product([False, True], repeat=9))).reshape(-1, 3, 3)
    qualify = [
        eats
        for eats in every
        if eats.sum() == 3 and eats.trace() == 0 and eats.any(axis=1).sum() == 2 and all_fed(eats)
    ]
    assert np.array_equal(seen, qualify)
    assert stats.chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("model", MODELS)
def test_the_number_of_basal_species_can_be_fixed(model):
    assert random_web(30, 0.15, model=model, basal=6, seed=2).basal.sum() == 6


def test_each_rule_can_be_lifted():
    lonely = many(20, 20, 0.04, isolated="keep")
    assert (~lonely.any(axis=1) & ~lonely.any(axis=2)).any()
    assert not all(map(all_fed, many(20, 20, 0.3, model="random", unfed="keep")))
    assert np.ptp(many(20, 20, 0.2, tolerance=None).sum(axis=(1, 2))) > 10


def test_a_seed_fixes_the_web():
    first, again, other = (random_web(20, 0.15, seed=seed).eats for seed in (5, 5, 6))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": 1}, "size should be greater than or equal to 2"),
        ({"size": 10**6}, "size should be less than or equal to 2000"),
        ({"connectance": float("nan")}, "connectance should be a finite number"),
        ({"connectance": 0.6}, "niche model reaches a connectance of at most 0.5"),
        ({"connectance": 0.5, "model": "cascade", "self_links": True}, "at most 0.483"),
        ({"model": "nested"}, "'random', 'cascade' or 'niche'"),
        ({"basal": 30}, "basal must be below the size"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"connectance": 0.005, "isolated": "reject", "tries": 50}, "50 tries: 50 had an isolated"),
        ({"connectance": 0.6, "model": "random", "tries": 50}, "no path to a basal one"),
    ],
)
def test_impossible_requests_are_refused_with_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        random_web(**{"size": 30, "connectance": 0.15, "seed": 1, **arguments})
