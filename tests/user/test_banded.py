import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from support import chain, generators

from ecostab import (
    GeneralizedModel,
    InputError,
    banded_web,
    ranked_turnover,
    stability_path,
    stability_profile,
    widening_webs,
)


@given(generators)
def test_counts_follow_from_the_band(rng):
    size = int(rng.integers(2, 61))
    upper = int(rng.integers(1, size // 2 + 1))
    lower = int(rng.integers(upper, size))
    web = banded_web(size, upper, lower)
    assert web.links == sum(size - gap for gap in range(upper, lower + 1))
    assert (web.basal.sum(), web.top.sum()) == (upper, upper)
    assert web.predator_ratio == pytest.approx(size / upper - 2)


@pytest.mark.parametrize(
    ("order", "predators"), [("top-down", [5, 4, 3]), ("bottom-up", [3, 4, 5])]
)
def test_links_are_added_one_at_a_time(order, predators):
    stack = np.array([web.eats for web in widening_webs(6, 1, 2, order)], dtype=int)
    assert np.argwhere(np.diff(stack, axis=0)).tolist() == [
        [i, p, p - 3] for i, p in enumerate(predators)
    ]
    assert np.array_equal(stack[-1], banded_web(6, 1, 3).eats)


def test_body_size_rules():
    web = banded_web(9, 3, 3)
    sizes = {
        rule: np.log(ranked_turnover(web, rule)) / np.log(0.008)
        for rule in ("beta", "even", "wide", "niche")
    }
    assert scipy.stats.beta(0.5, 2).cdf(sizes["beta"]) == pytest.approx(np.linspace(0, 1, 9))
    assert sizes["even"] == pytest.approx(np.linspace(0, 1, 9))
    assert sizes["wide"] == pytest.approx(4 * sizes["beta"] - 1.5)
    assert sizes["niche"] == pytest.approx(np.repeat([-0.5, 0.5, 1.5], 3))


def test_a_large_dense_web_is_not_taken_for_singular():
    """Its determinant is very sensitive, but its rank in exact arithmetic is full."""
    model = GeneralizedModel(banded_web(60, 1, 59), turnover=1)
    assert not stability_profile(model, 0, 1).singular


def test_a_path_crosses_the_hopf_line_of_predator_and_prey():
    model, s = GeneralizedModel(chain(2), turnover=[1, 0.25], mortality=2), np.linspace(0, 0.99, 30)
    for production, stabilising in ((s, False), (s[::-1], True)):
        path = stability_path(model, production, 2 - 2 * production)
        (crossing,) = path.bifurcations.itertuples()
        assert (crossing.kind, crossing.stabilising) == ("hopf", stabilising)
        assert crossing.production == pytest.approx(0.75, abs=1e-7)  # S − F = 0.25
        assert np.array_equal(path.stable, production < 0.75)
        assert path.eigenvalues.sum(axis=1).real == pytest.approx(3 * production - 2.25)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: banded_web(10, 4, 3), "needs 1 ≤ U ≤ L < N"),
        (lambda: banded_web(10, 6, 7), "U ≤ N/2"),
        (lambda: banded_web(10.5, 1, 2), "whole numbers"),
        (lambda: widening_webs(5, 1, 4), r"is \(5, 1, 5\)"),
        (lambda: widening_webs(5, 1, 2, "random"), "top-down, bottom-up"),
        (lambda: ranked_turnover(chain(3), "big"), "beta, even, wide, niche"),
        (lambda: ranked_turnover(chain(9), "niche"), "too far for double precision"),
        (lambda: stability_path(chain(2), [0, 1], [1, 2, 3]), "feeding must be"),
    ],
)
def test_bad_input_is_named(action, message):
    with pytest.raises(InputError, match=message):
        action()
