import itertools
import math

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.stats import chisquare

from ecostab import (
    Foraging,
    InputError,
    LinkRules,
    Species,
    WebEnsemble,
    beaufort_species,
    run_ensemble,
)
from ecostab.ensembles.specification import Chunk
from ecostab.webs.linking import MODELS, draw_webs, link_probabilities

POOL = beaufort_species()
AT = {species.name: i for i, species in enumerate(POOL)}


def test_the_link_curve_takes_two_logarithms():
    # ln ln e^e = 1 and ln ln e = 0
    ours = Foraging().link_probability([math.e**math.e, math.e, 1, 0.01])
    assert ours == pytest.approx([1 / (1 + math.exp(-3.27)), 1 / (1 + math.exp(-1.41)), 0, 0])


def test_specialists_eat_what_the_text_says():
    plain, special = (link_probabilities(POOL, MODELS[name]) for name in ("base", "traits"))
    mammals = {name for name, i in AT.items() if POOL[i].mass > 50}
    assert {name for name, i in AT.items() if special[AT["Polar bear"], i] > 0.01} == mammals - {
        "Polar bear"
    }
    assert special[AT["Pacific walrus"], AT["Bivalves"]] > 0.9
    assert special[AT["Bowhead whale"], AT["Ringed seal"]] == 0
    assert plain[AT["Bowhead whale"], AT["Ringed seal"]] > 0.6
    assert np.array_equal(plain[:24], special[:24])


def test_habitats_cut_only_links_between_strangers():
    plain, divided = (link_probabilities(POOL, MODELS[name]) for name in ("base", "habitats"))
    assert divided[AT["Bivalves"], AT["Copepods"]] == 0 < plain[AT["Bivalves"], AT["Copepods"]]
    assert divided[AT["Mysids"], AT["Copepods"]] == plain[AT["Mysids"], AT["Copepods"]]


@pytest.mark.parametrize("model", MODELS)
def test_webs_are_connected_and_weighted_by_their_model(model):
    webs = WebEnsemble(model=model).draw(Chunk(6, 0, 60))
    chance = link_probabilities(POOL, MODELS[model])
    for members, eats, weights in zip(webs.members, webs.eats, webs.weights, strict=True):
        assert connected_components(eats, directed=False)[0] == 1
        assert (np.diff(members) > 0).all() and not eats.diagonal().any()
        expected = chance[np.ix_(members, members)] if MODELS[model].weights else 1
        assert np.array_equal(weights, eats * expected)


@pytest.mark.parametrize("required", [(), ("s3",)])
def test_webs_come_up_as_often_as_enumeration_says(required):
    """Species and links are redrawn together, so well-linked sets of species are commoner."""
    pool = [Species(name=f"s{i}", mass=mass) for i, mass in enumerate([1, 1.7, 3e4, 2e6])]
    chance, expected = link_probabilities(pool, LinkRules()), {}
    for members in itertools.combinations(range(4), 3):
        p = chance[np.ix_(members, members)][np.tril_indices(3, -1)]
        for links in itertools.product([False, True], repeat=3):
            if sum(links) >= 2 and (not required or 3 in members):
                expected[members, links] = np.where(links, p, 1 - p).prod()
    webs = draw_webs(pool, LinkRules(), 3, 20_000, np.random.default_rng(1), required)
    seen = dict.fromkeys(expected, 0)
    for members, eats in zip(webs.members, webs.eats, strict=True):
        seen[tuple(members), tuple(eats[np.tril_indices(3, -1)])] += 1
    shares = np.array(list(expected.values())) / sum(expected.values())
    assert chisquare(list(seen.values()), 20_000 * shares).pvalue > 0.001


def test_a_pool_that_cannot_connect_is_refused():
    pool = [Species(name=name, mass=1) for name in "abc"]
    with pytest.raises(InputError, match="no connected web of 3 species"):
        run_ensemble(WebEnsemble(pool=pool, sizes=[3], webs=1))
