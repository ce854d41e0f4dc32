import large_webs
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from support import chain, generators

from ecostab import FoodWeb, GeneralizedModel, InputError, stability_profile

PRODUCTION, FEEDING = np.linspace(-1, 1, 12), np.linspace(0.5, 2, 12)


def growth_rates(model, production=PRODUCTION, feeding=FEEDING):
    return np.array(
        [
            [scipy.linalg.eigvals(model.jacobian(s, f)).real.max() for f in feeding]
            for s in production
        ]
    )


@pytest.fixture(scope="module")
def mixed():
    """A web of 90 species that is stable on part of the grid, and its growth rates."""
    for seed in range(100):
        model = large_webs.ordinary(np.random.default_rng(seed), 90)
        if 2 <= (growth_rates(model, [-0.5, 0, 0.5], [0.7, 1.8]) < 0).sum() <= 4:
            return model, growth_rates(model)


@pytest.mark.parametrize(
    "family",
    [large_webs.ordinary, large_webs.singular, large_webs.nearly_singular, large_webs.tangled],
)
@settings(max_examples=4)
@given(rng=generators)
def test_verdicts_are_those_of_scipy(family, rng):
    model = family(rng, int(rng.integers(56, 100)))
    profile = stability_profile(model, PRODUCTION, FEEDING)
    assert np.array_equal(profile.stable, growth_rates(model) < -1e-8)
    assert sum(profile.routes.values()) == 144


def test_certificates_settle_most_points_of_both_kinds(mixed):
    profile = stability_profile(mixed[0])
    assert 0.1 < profile.proportion < 0.9
    assert profile.routes["certified"] > 850
    assert np.array_equal(profile.stable, profile.leading_eigenvalues.real < -1e-8)


@pytest.mark.parametrize("excess", [-1e-6, -1e-9, 1e-9, 1e-6])
def test_a_point_is_told_from_an_edge_just_beside_it(mixed, excess):
    model, rates = mixed
    tolerance = -np.median(np.sort(rates[rates < 0])[:-1:2][:9]) + excess
    assert np.abs(rates + tolerance).min() <= 1.01 * abs(excess)
    profile = stability_profile(model, PRODUCTION, FEEDING, tolerance=tolerance)
    assert np.array_equal(profile.stable, rates < -tolerance)


def test_axes_may_be_shuffled_and_repeat_values(mixed):
    model, rates = mixed
    rows, columns = np.random.default_rng(0).integers(12, size=(2, 20))
    profile = stability_profile(model, PRODUCTION[rows], FEEDING[columns])
    assert np.array_equal(profile.stable, rates[rows[:, None], columns] < -1e-8)
    assert profile.routes["certified"] > 0


@pytest.mark.parametrize("shape", [(1, 150), (150, 1), (70, 3)])
def test_long_and_thin_grids(mixed, shape):
    production, feeding = np.linspace(0, 1.5, shape[0]), np.linspace(1.2, 0.3, shape[1])
    profile = stability_profile(mixed[0], production, feeding)
    assert np.array_equal(profile.stable, profile.leading_eigenvalues.real < -1e-8)
    assert profile.routes["certified"] > 100


@pytest.mark.parametrize("unit", [1e-200, 1e-100, 1e100, 1e200])
def test_the_unit_of_time_changes_no_verdict(mixed, unit):
    model, rates = mixed
    share = model._parameters().mortality_share[0]
    scaled = GeneralizedModel(
        model.web, turnover=unit * model.web.masses**-0.3, mortality_share=share
    )
    profile = stability_profile(scaled, PRODUCTION, FEEDING, tolerance=unit * 1e-8)
    assert np.array_equal(profile.stable, rates < -1e-8)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_eigenvalues_scale_with_the_unit_of_time(unit):
    web = chain(3)
    plain, scaled = (
        stability_profile(GeneralizedModel(web, turnover=factor * web.masses**-0.3), [0], FEEDING)
        for factor in (1, unit)
    )
    assert scaled.leading_eigenvalues / unit == pytest.approx(plain.leading_eigenvalues)


def test_a_long_chain_is_far_from_normal_and_still_judged_rightly():
    profile = stability_profile(chain(100), [0, 0.5], np.linspace(0.6, 1.9, 25))
    assert np.array_equal(profile.stable, profile.leading_eigenvalues.real < -1e-8)


def test_species_without_links_have_one_eigenvalue_many_times():
    model = GeneralizedModel(FoodWeb(np.zeros((90, 90))), turnover=1)
    production = np.linspace(1, 2, 30)
    profile = stability_profile(model, production, [1, 2])
    assert np.array_equal(profile.stable[:, 0], production < 1.6)


def test_an_overflow_is_refused():
    with pytest.raises(InputError, match="overflows"):
        stability_profile(GeneralizedModel(chain(90), turnover=1e300), np.linspace(0, 1e9, 30))
